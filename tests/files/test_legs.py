"""Legs as square tables and as the matrices of benchmarks, and figures that stand for no road."""

import numpy as np
import pytest

from tests.files.sample import Saved, content, faults_of, read, rows_of

KM = ",T1,007,7\nT1,0,104.5,88\n007,106,0,12.5\n7,89,13,0\n"
MINUTES = "min,7,T1,007\n7,x,81,16\n007,15,97,x\nT1,80,x,95\n"
LEGS = [
    *(("007", "7", 12.5, 15), ("007", "T1", 106, 97), ("7", "007", 13, 16)),
    *(("7", "T1", 89, 81), ("T1", "007", 104.5, 95), ("T1", "7", 88, 80)),
]


def square(km=KM, minutes=MINUTES, **fields):
    saved = Saved(**fields)
    saved.tables["legs"] = rows_of(km)
    saved.tables |= {"minutes": rows_of(minutes)} if minutes else {}
    return saved


@pytest.mark.parametrize("form", [Saved.folder, Saved.workbook])
@pytest.mark.parametrize("layout", [list, lambda rows: [["Odległości"], [], *(["", *r, ""] for r in rows)]])
def test_square_tables_are_matched_by_id_and_read_from_row_to_column(form, layout, tmp_path):
    tables = read(form(square(layouts=[layout]), tmp_path))
    assert (content(tables)[2], tables.warnings) == (LEGS, ())


def test_decimal_commas_and_a_missing_corner(tmp_path):
    folder = square().folder(tmp_path)
    (folder / "legs.csv").write_text("T1;007;7\nT1;0,0;104,5;88,0\n007;106,0;0,0;12,5\n7;89,0;13,0;0,0\n")
    assert content(read(folder))[2] == LEGS


def test_a_triangle_with_a_closed_leg(tmp_path):
    saved = square(",T1,007,7\nT1,-,-,-\n007,106\n7,89,closed\n", ",T1,007,7\nT1\n007,97\n7,81\n")
    tables = read(saved.folder(tmp_path))
    assert content(tables)[2] == [LEGS[1], ("7", "007", 0, 0), LEGS[3]]
    assert tables.legs.closed.tolist() == [False, False, True]


def test_square_legs_from_elsewhere_bring_their_minutes(tmp_path):
    folder, other = Saved().folder(tmp_path / "input"), square().folder(tmp_path / "other")
    for legs in other / "legs.csv", square().workbook(tmp_path):
        assert content(read(folder, legs=legs))[2] == LEGS


@pytest.mark.parametrize(
    ("km", "minutes", "says"),
    [
        (KM, None, "their minutes are missing"),
        (KM, "a,b\n1,2\n", "not a square table"),
        (KM.replace("88", "far"), MINUTES, "legs.csv, row 2, column 7: 'far' is not a number"),
        (KM, MINUTES.replace("97", "-97"), "minutes.csv, row 3, column T1: -97 is negative"),
        (KM, MINUTES.replace("97", ""), "minutes.csv, row 3, column T1: the value is missing"),
        (KM, MINUTES.replace("T1,80,x,95\n", ""), "minutes.csv: there is no row for 'T1'"),
        (KM.replace("88", "88,5"), MINUTES, "row 2: the row has a value under no id"),
        (KM + "7,1,1,0\n", MINUTES, "row 5: '7' is a duplicate of row 4"),
        (",T1,007,Far\nT1,,5,5\n", ",T1,007,Far\nT1,,5,5\n", "row 1, column Far: unknown place"),
    ],
)
def test_a_fault_of_a_square_table_is_named_where_it_is(km, minutes, says, tmp_path):
    (fault,) = faults_of(square(km, minutes).folder(tmp_path))
    assert says in str(fault)


def test_minutes_beside_ordinary_legs_are_not_dropped_in_silence(tmp_path):
    (Saved().folder(tmp_path) / "minutes.csv").write_text(MINUTES)
    (warning,) = read(tmp_path).warnings
    assert "'minutes.csv' is not read" in warning


@pytest.mark.parametrize("coordinates", [True, False])
@pytest.mark.parametrize("figures", [(0, 0), (0, 30), (99999, 99999), (9999, 60), (50, 99999), (999, 999)])
def test_figures_that_stand_for_no_road(figures, coordinates, tmp_path):
    saved = Saved() if coordinates else Saved().change({"lat", "lon"}, lambda _: "")
    saved.tables["legs"] += [["007", "S3", *figures], ["S3", "007", *figures], ["7", "7", *figures]]
    (warning,) = read(saved.folder(tmp_path)).warnings
    assert "rows 10, 11" in warning and "between '007' and 'S3'" in warning and "closed" in warning


@pytest.mark.parametrize("coordinates", [True, False])
def test_two_stations_on_one_site_are_0_km_apart(coordinates, tmp_path):
    saved = Saved() if coordinates else Saved().change({"lat", "lon"}, lambda _: "")
    saved.tables["stations"].append(["twin", *saved.tables["stations"][1][1:]])
    saved.tables["legs"] += [["007", "twin", 0, 0], ["T1", "twin", 104, 95], ["7", "twin", 2.5, 6]]
    assert read(saved.folder(tmp_path)).warnings == ()


WEIGHTS = np.array([[0, 12, 31, 25], [12, 0, 22, 33], [31, 22, 0, 14], [25, 33, 14, 0]])
LAYOUTS = {
    "FULL_MATRIX": " ".join(map(str, WEIGHTS.flat)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), "12 31 25 22 33 14"),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), "12 31 22 25 33 14"),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), "0 12 31 25 0 22 33 0 14 0"),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), "0 12 0 31 22 0 25 33 14 0"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_vrplib_layout(layout, tmp_path):
    """With lines wrapped anywhere, values after the sections, and demands in any order."""
    path, weights = tmp_path / "four.vrp", LAYOUTS[layout].replace("25 ", "25\n")
    text = (
        f"DIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_SECTION\n{weights}\n"
        f"EDGE_WEIGHT_FORMAT : {layout}\nDEMAND_SECTION\n1 0\n3 5\n4 5\n2 5\nCAPACITY : 10\nEOF\n"
    )
    path.write_text(text)
    tables = read(path)
    assert [km for _, _, km, _ in content(tables)[2]] == WEIGHTS[WEIGHTS > 0].tolist()
    assert tables.shifts[0].capacity_litres == 10
    path.write_text(text.replace("14", "", 1))
    assert f"as {layout} needs {len(weights.split())}" in faults_of(path)[0].message


SOLOMON = """\
R1

VEHICLE
NUMBER     CAPACITY
  2          50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0        0         0          0          0        500          0
    1        1.5       2         10         20        100         10
"""


def test_solomons_own_format(tmp_path):
    path = tmp_path / "r1.txt"
    path.write_text(SOLOMON)
    terminals, _, legs, shifts, (demand,) = content(read(path, rounding="exact"))
    assert terminals[0].terminal_id == "0" and legs[0] == ("0", "1", 2.5, 2.5)
    assert [(row.capacity_litres, row.end) for row in shifts] == [(50, 500)] * 2
    assert (demand.litres, demand.earliest, demand.deadline, demand.service_min) == (10, 20, 100, 10)
    for old, new, says in (
        ("1.5", "", "row 11: a customer needs 7"),
        ("1.5", "x", "row 11"),
        ("50\n", "\n", "capacity"),
    ):
        path.write_text(SOLOMON.replace(old, new))
        assert says in str(faults_of(path)[0])
