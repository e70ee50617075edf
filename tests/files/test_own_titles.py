"""The user's own titles, columns that are not read, repeated rows, and one line for one fault."""

import datetime as dt
import re

import pytest

from routing_core.cli import main
from routing_core.files import read_lone_tables
from routing_core.model import DeliveryRow, InputError
from tests.files.sample import CLEAN, SAMAT, SAMAT_LEGS, Saved, content, faults_of, read, rows_of
from tests.problems import demand, tiny_tables

HEADER = ["table", "title", "column"]
FORMS = pytest.mark.parametrize("form", [Saved.folder, Saved.workbook])


def error_of(path):
    with pytest.raises(InputError) as raised:
        read(path)
    return str(raised.value)


def with_columns(*rows):
    saved = Saved()
    saved.tables["columns"] = [HEADER, *(row.split(",") for row in rows)]
    return saved


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return content(read(Saved().folder(tmp_path_factory.mktemp("clean"))))


@FORMS
def test_every_title_may_be_the_users_own(form, clean, tmp_path):
    """In any letter case, and under a heading."""
    saved = with_columns()
    for table in CLEAN:
        header = saved.tables[table][0]
        saved.tables["columns"] += [[table, f"POLE {at} [l]", name] for at, name in enumerate(header)]
        saved.tables[table][:1] = [["Wykaz"], [f"Pole {at}\n(l)" for at in range(len(header))]]
    tables = read(form(saved, tmp_path))
    assert (content(tables), tables.warnings) == (clean, ())


def test_own_titles_go_before_ours_and_may_differ_only_in_signs(clean, tmp_path):
    saved = with_columns("stations,name,station_id", "stations,N+,name", "stations,N,lat")
    saved.tables["stations"][0][:3] = "name", "N+", "N"
    assert content(read(saved.folder(tmp_path))) == clean


@FORMS
def test_a_missing_column_shows_the_titles_and_the_rows_that_cure_it(form, clean, tmp_path):
    saved = Saved()
    saved.tables["demands"][0][1:3] = "Stacja", "Litres, total"
    text = error_of(form(saved, tmp_path))
    assert text.count("'date', 'Stacja', 'Litres, total', 'service_min'") == 1
    saved.tables["columns"] = rows_of("\n".join(text.replace("YOUR TITLE", "Stacja").split("\n    ")[1:]))
    assert content(read(form(saved, tmp_path))) == clean


@FORMS
def test_the_titles_are_found_under_a_heading_when_none_is_known(form, tmp_path):
    saved = Saved()
    saved.tables["stations"] = [["Wykaz stacji"], ["Nr", "Miasto", "Martwy zapas"], ["7", "Łódź", "500"]]
    assert "The titles found are 'Nr', 'Miasto', 'Martwy zapas'" in error_of(form(saved, tmp_path))


@pytest.mark.parametrize(
    ("row", "column", "says"),
    [
        ("station,Nr,name", "table", "Did you mean stations?"),
        ("stations,Nr,hours", "column", "not a column of stations"),
        ("stations,,name", "title", "missing"),
        ("stations,Czynne,name", "title", "another meaning in row 2"),
    ],
)
def test_a_wrong_row_of_columns(row, column, says, tmp_path):
    (fault,) = faults_of(with_columns("stations,Czynne,delivery_hours", row).folder(tmp_path))
    assert (fault.row, fault.column) == (3, column) and says in str(fault)


def test_a_fault_names_the_users_title_and_a_title_not_found_is_warned_of(tmp_path):
    saved = with_columns("stations,Czynne,delivery_hours").put("stations", 2, "delivery_hours", "rano")
    (fault,) = faults_of(saved.put("stations", 1, "delivery_hours", "Czynne").folder(tmp_path))
    assert fault.column == "Czynne (delivery_hours)"
    (warning,) = read(saved.drop("stations", "Czynne").folder(tmp_path)).warnings
    assert "no column has the title 'Czynne'" in warning


def test_one_warning_names_the_columns_not_read_unless_they_are_set_aside(tmp_path):
    saved = with_columns("stations,Uwagi,", "stations,Region,-")
    saved.tables["stations"][0] += ["Zbiornik", "Uwagi", "Martwy zapas", "Region"]
    (warning,) = read(saved.folder(tmp_path)).warnings
    assert "the columns 'Zbiornik', 'Martwy zapas' are not read" in warning


@FORMS
@pytest.mark.parametrize("table", CLEAN)
def test_rows_that_differ_only_in_a_column_not_read_are_refused(table, form, clean, tmp_path):
    """While exact repeats count once, with a warning."""
    saved = Saved()
    rows = saved.tables[table] = [[*row, f"nr {at}"] for at, row in enumerate(saved.tables[table])]
    rows.append(list(rows[1]))
    tables = read(form(saved, tmp_path))
    assert content(tables) == clean and f"row {len(rows)} repeats row 2" in tables.warnings[1]
    rows[-1][-1] = "another"
    (fault,) = faults_of(form(saved, tmp_path))
    assert fault.row == len(rows) and "from row 2 only in 'nr 0'" in fault.message


def test_a_repeated_samat_terminal_brings_no_more_tankers(tmp_path):
    (tmp_path / "s.csv").write_text(SAMAT + SAMAT.splitlines()[1])
    (tmp_path / "odl.csv").write_text(SAMAT_LEGS + SAMAT_LEGS.splitlines()[1])
    tables = read(tmp_path / "s.csv", legs=tmp_path / "odl.csv")
    assert len(tables.shifts) == 3 and ["counts once" in line for line in tables.warnings] == [True, True]


@pytest.mark.parametrize("name", ["deliveries.csv", "deliveries-monday.csv"])
def test_deliveries_are_read_like_the_other_tables(name, tmp_path):
    """A file on its own takes the titles from beside it."""

    def deliveries(last):
        text = (
            f"date,Stacja,litres,product,delivered_at,WZ\n2027-01-11,A,90,-,b/d,1\n2027-01-11,A,90,,,{last}\n"
        )
        (tmp_path / name).write_text(text)
        stored = tiny_tables([demand("A", 1)])
        lone = read_lone_tables(tmp_path / name if "-" in name else tmp_path, stored, "UTC")
        return lone.deliveries, lone.warnings

    (tmp_path / "columns.csv").write_text("table,title,column\ndeliveries,Stacja,station_id\n")
    rows, (unread, repeated) = deliveries(1)
    assert rows == (DeliveryRow(dt.date(2027, 1, 11), "A", 90),)
    assert "'WZ' is not read" in unread and "counts once" in repeated
    with pytest.raises(InputError, match="only in 'WZ'"):
        deliveries(2)


@FORMS
@pytest.mark.parametrize("mark", ["-", "–", "b/d", "N/A", "brak"])
def test_a_mark_for_nothing_is_an_empty_cell(mark, form, clean, tmp_path):
    saved = Saved()
    saved.tables = {name: [[c or mark for c in row] for row in rows] for name, rows in saved.tables.items()}
    tables = read(form(saved, tmp_path))
    assert (content(tables), tables.warnings) == (clean, ())
    (fault,) = faults_of(form(saved.put("demands", 2, "litres", mark), tmp_path))
    assert "missing" in fault.message


def stations(column, values):
    saved = Saved()
    saved.tables["stations"] = [["station_id", column], ["007"], ["7"], ["S3"]]
    saved.tables["stations"] += [[f"X{number}", value] for number, value in enumerate(values)]
    return saved


@pytest.mark.parametrize(
    ("column", "values", "says"),
    [
        ("delivery_hours", ["rano", "6-22", "rano", "rano"], "rows 5, 7, 8, column delivery_hours: 'rano'"),
        ("delivery_hours", ["rano"] * 380 + ["", "rano"], "rows 5-384, 386, column"),
        (
            "priority",
            ["a", "b", "c"],
            "rows 5, 6, 7, column priority: 'a' is not a number, and likewise for 'b', 'c'",
        ),
        (
            "priority",
            [str(-number) for number in range(1, 200)],
            "rows 5-203, column priority: -1 is negative",
        ),
    ],
)
def test_the_same_fault_in_many_rows_is_one_line(column, values, says, tmp_path):
    (line,) = error_of(stations(column, values).folder(tmp_path)).splitlines()
    assert says in line


@pytest.mark.parametrize(
    ("column", "value", "says"),
    [("priority", "0", "not worth a km"), ("delivery_hours", "6-22, święta 8-14", "holidays are not known")],
)
def test_the_same_warning_in_many_rows_is_one_line(column, value, says, tmp_path):
    (warning,) = read(stations(column, [value] * 5).folder(tmp_path)).warnings
    assert f"rows 5, 6, 7, 8, 9, column {column}" in warning and says in warning


def test_load_reads_alike_and_warns_once(database_url, monkeypatch, capsys, tmp_path):
    saved = with_columns("stations,Nr,station_id", "deliveries,Wydano,litres", "deliveries,Wydano,litres")
    saved.put("stations", 2, "delivery_hours", "od 6 do 22 pn-pt").put("stations", 1, "station_id", "Nr")
    saved.tables["deliveries"] = rows_of("date,station_id,Wydano,WZ\n2027-01-11,007,900,1")
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    monkeypatch.setattr("sys.argv", ["fuelroute", "load", str(saved.workbook(tmp_path))])
    with pytest.raises(SystemExit) as stopped:
        main()
    out, error = capsys.readouterr()
    assert not stopped.value.code and re.search(r"stations +3 ", out) and re.search(r"deliveries +1 ", out)
    assert (error.count("counts once"), error.count("'WZ' is not read")) == (1, 1)
