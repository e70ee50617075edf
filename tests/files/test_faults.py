"""Bad input is refused with its file, row, column and cure; likely slips get a warning."""

import datetime as dt
import math
import os
import random
import zipfile
from contextlib import suppress
from dataclasses import replace

import pytest

from routing_core.intake import build_problem, validate
from routing_core.model import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES, MAX_STATIONS, InputError, Legs
from tests.files.sample import Saved, faults_of, read, save_book

WRONG_CELLS = [
    ("terminals", 2, "loading_min", "-5", "negative"),
    ("terminals", 2, "lat", "152.5", "degrees"),
    ("terminals", 2, "name", "P\0ock", "NUL"),
    ("stations", 2, "priority", "-1", "negative"),
    ("stations", 2, "max_visits", "1.5", "whole"),
    ("stations", 2, "delivery_hours", "mornings", "6-22"),
    ("stations", 3, "delivery_hours", "22.cze", "Excel has turned"),
    ("stations", 4, "name", "x" * 3000, "limit"),
    ("legs", 2, "km", "-1", "negative"),
    ("legs", 3, "km", "", "missing"),
    ("legs", 4, "minutes", "inf", "finite"),
    ("legs", 5, "minutes", "1e999", "finite"),
    ("legs", 6, "to_id", "S33", "Did you mean 'S3'"),
    ("legs", 7, "from_id", "", "missing"),
    ("shifts", 2, "start", "6:75", "clock time"),
    ("shifts", 2, "end", "1830", "clock time"),
    ("shifts", 2, "full_load", "maybe", "yes or no"),
    ("shifts", 3, "date", "soon", "not a date"),
    ("shifts", 3, "min_trips", "2", "max_trips is 1"),
    ("shifts", 4, "terminal_id", "T11", "Did you mean 'T1'"),
    ("shifts", 4, "capacity_litres", "0", "holds nothing"),
    ("shifts", 4, "vehicle_id", "", "missing"),
    ("demands", 2, "due", "2027-01-10", "before the date"),
    ("demands", 2, "station_id", "07", "leading zeros"),
    ("demands", 2, "litres", "12 50", "not a number"),
    ("demands", 2, "earliest", "6.5", "clock time"),
    ("demands", 3, "litres", "NaN", "finite"),
    ("demands", 3, "date", "2027-02-30", "not a date"),
    ("demands", 3, "need", "perhaps", "must or may"),
    ("demands", 4, "litres", "1_000", "not a number"),
    ("demands", 4, "date", "2027-01-13 06:30", "no time"),
    ("demands", 4, "due", "9999-12-31", "year"),
    ("demands", 4, "station_id", "1,23E+12", "Excel has shortened"),
]


@pytest.mark.parametrize(("table", "row", "column", "value", "says"), WRONG_CELLS, ids=lambda v: repr(v)[:20])
def test_a_wrong_cell_gives_one_fault_in_its_place(table, row, column, value, says, tmp_path):
    """And no others that merely follow from it."""
    (fault,) = faults_of(Saved().put(table, row, column, value).folder(tmp_path))
    assert (fault.file, fault.row, fault.column) == (str(tmp_path / f"{table}.csv"), row, column)
    assert says in str(fault) and fault.cure


def test_all_faults_come_in_one_pass(tmp_path):
    """Those of reading and of validation together, with rows counted as a spreadsheet shows them."""
    saved = Saved(layouts=[lambda rows: [["A title\non two lines"], [], *rows]])
    for table, row, column, value, _ in WRONG_CELLS:
        saved.put(table, row, column, value)
    found = {(fault.file, fault.row, fault.column) for fault in faults_of(saved.folder(tmp_path))}
    assert found == {
        (str(tmp_path / f"{table}.csv"), row + 2, column) for table, row, column, *_ in WRONG_CELLS
    }


@pytest.mark.parametrize(
    ("table", "column"),
    [("stations", "lat"), ("legs", "km"), ("shifts", "fixed_cost"), ("demands", "litres")],
)
def test_duplicates_that_disagree(table, column, tmp_path):
    """The fault names both rows."""
    saved = Saved()
    rows = saved.tables[table]
    rows.append(list(rows[1]))
    (fault,) = faults_of(saved.put(table, len(rows), column, "50").folder(tmp_path))
    assert fault.row == len(rows) and "duplicate of row 2" in fault.message


def test_a_station_may_not_share_a_terminals_id(tmp_path):
    """Legs could not tell them apart."""
    saved = Saved()
    saved.tables["stations"].append(["T1"])
    (fault,) = faults_of(saved.folder(tmp_path))
    assert (fault.row, fault.column) == (5, "station_id")


@pytest.mark.parametrize(
    ("table", "column", "value", "says"),
    [
        ("stations", "delivery_hours", dt.date(2026, 6, 22), "Excel has turned"),
        ("demands", "station_id", dt.date(2026, 1, 2), "Excel has turned"),
        ("legs", "km", dt.date(2026, 5, 12), "is a date"),
        ("demands", "deadline", 6.25, "clock time"),
    ],
)
def test_what_excel_has_made_of_a_cell(table, column, value, says, tmp_path):
    """It turns 6-22, 1-2 and 12.5 into dates."""
    (fault,) = faults_of(Saved().put(table, 2, column, value).workbook(tmp_path))
    assert (fault.row, fault.column) == (2, column) and says in fault.message


def test_an_unreadable_table_leaves_the_others_checked(tmp_path):
    """But ids are not called unknown because their table is missing."""
    saved = Saved().put("stations", 1, "station_id", "staton_id").put("demands", 2, "litres", "-1")
    saved.tables["shift"] = saved.tables.pop("shifts")
    header, table, litres = faults_of(saved.folder(tmp_path))
    assert header.column == "station_id" and "'staton_id'" in header.cure
    assert "shifts table is missing" in table.message and "'shift.csv'" in table.cure
    assert litres.column == "litres"


@pytest.mark.parametrize(
    ("text", "row", "says"),
    [
        ("", None, "empty"),
        ("2027-01-11,007,5000\n", 1, "column is missing"),
        ("date,station_id,litres,Litres\n", 1, "twice"),
        ("date,station_id,litres\n2027-01-11,007,5000,5\n", 2, "more cells"),
        ('date,station_id,litres,note\n2027-01-11,007,5,"a\n2027-01-12,007,5,b\n', 2, "not closed"),
        (
            'date,station_id,litres,note\n2027-01-11,007,5,"a\n2027-01-12,7,5,b\n2027-01-13,7,5,c"\n',
            2,
            "not closed",
        ),
    ],
)
def test_a_broken_file(text, row, says, tmp_path):
    """No row or cell is lost in silence."""
    (Saved().folder(tmp_path) / "demands.csv").write_text(text)
    fault = faults_of(tmp_path)[0]
    assert fault.row == row and says in fault.message


@pytest.mark.parametrize("legs", [None, "", "from_id,to_id,km,minutes\n"])
def test_no_legs_need_coordinates(legs, tmp_path):
    """A legs file that is missing, empty or only a header means that they are estimated."""

    def folder(saved):
        path = saved.folder(tmp_path) / "legs.csv"
        path.unlink() if legs is None else path.write_text(legs)
        return tmp_path

    assert build_problem(read(folder(Saved()))).roads.estimated
    (fault,) = faults_of(folder(Saved().put("stations", 3, "lon", "")))
    assert fault.row == 3 and "no legs" in fault.message


def swap_coordinates(saved, tables=("terminals", "stations")):
    for table in tables:
        saved.tables[table][0][2:4] = "lon", "lat"


def scaled(column, factor):
    return lambda saved: saved.change({column}, lambda text: f"{float(text) * factor:.2f}")


SLIPS = {
    "look swapped": swap_coordinates,
    "lon 52.5463 look swapped": lambda saved: swap_coordinates(saved, ["terminals"]),
    "far from": lambda saved: saved.put("stations", 2, "lat", "0").put("stations", 2, "lon", "0"),
    "only one of": lambda saved: saved.put("stations", 2, "lat", ""),
    "not metres": scaled("km", 1000),
    "not hours": scaled("minutes", 1 / 60),
    "not seconds": scaled("minutes", 60),
    "cubic metres": scaled("litres", 0.001),
    "very little for these stations": scaled("capacity_litres", 0.001),
    "before the earliest": lambda saved: saved.put("demands", 2, "deadline", "02:00"),
    "start of the day": lambda saved: saved.put("demands", 3, "deadline", "0"),
    "three days": lambda saved: saved.put("demands", 2, "deadline", "110:00"),
    "no effect": lambda saved: saved.put("demands", 2, "need", "may"),
    "two vehicles": lambda saved: saved.put("shifts", 3, "vehicle_id", "1"),
    "no shifts": lambda saved: saved.tables.update(shifts=saved.tables["shifts"][:1]),
    "'leg.csv'": lambda saved: saved.tables.update(leg=saved.tables.pop("legs")),
    "row of totals": lambda saved: saved.tables["terminals"].append(["Total", "", "", "", "45"]),
    "no title": lambda saved: saved.put("demands", 1, "deadline", ""),
    "belongs in the stations": lambda saved: saved.put("demands", 1, "service_min", "Priority"),
}


@pytest.mark.parametrize("says", SLIPS)
def test_a_likely_slip_is_warned_of(says, tmp_path):
    """The input is still read."""
    saved = Saved()
    SLIPS[says](saved)
    assert says in "\n".join(read(saved.folder(tmp_path)).warnings)


@pytest.mark.parametrize(
    "title", ["dedline", "deadlnie", "Deadlines", "deadline (hh:mm)", "delivery deadline"]
)
def test_a_misspelt_header_is_never_just_ignored(title, tmp_path):
    """The warning names the column that it nearly is."""
    (warning,) = read(Saved().put("demands", 1, "deadline", title).folder(tmp_path)).warnings
    assert title in warning and "Did you mean deadline?" in warning


def test_rows_from_no_file_are_named_by_their_key(tmp_path):
    """As the rows of Postgres are."""
    tables = read(Saved().folder(tmp_path))
    wrong = replace(tables.demands[0], litres=math.nan, deadline=-1.0)
    with pytest.raises(InputError) as raised:
        validate(replace(tables, demands=(wrong,), legs=Legs.of([("T1", "S4", 1, 1)])))
    assert [(fault.file, fault.row, fault.column) for fault in raised.value.faults] == [
        ("demands", "(2027-01-11, 007)", "litres"),
        ("demands", "(2027-01-11, 007)", "deadline"),
        ("legs", "(T1, S4)", "to_id"),
    ]


def test_a_flood_of_faults_is_counted(tmp_path):
    """Five hundred of a column are listed, and the faults of other columns still show."""
    saved = Saved().put("demands", 2, "litres", "-1")
    saved.tables["legs"] += [["007", "S3", "-1", "5"]] * 5000
    faults = faults_of(saved.folder(tmp_path))
    assert len(faults) == 502 and "4,500 more" in faults[-1].message


def test_too_many_stations(tmp_path):
    """The limit itself is accepted."""
    saved = Saved()
    saved.tables["stations"] += [[f"X{number}"] for number in range(MAX_STATIONS - 3)]
    assert len(read(saved.folder(tmp_path)).stations) == MAX_STATIONS
    saved.tables["stations"].append(["one more"])
    (fault,) = faults_of(saved.folder(tmp_path))
    assert f"limit of {MAX_STATIONS:,}" in fault.message


def test_too_large_a_file_is_refused_unread(tmp_path):
    """The file is sparse, and would be refused for another cause if it were read."""
    os.truncate(Saved().folder(tmp_path) / "legs.csv", MAX_FILE_BYTES + 10**6)
    (fault,) = faults_of(tmp_path)
    assert "over the limit of 2,000 MB" in fault.message


def test_a_workbook_is_refused_by_its_unpacked_size(tmp_path):
    """The archive's directory says so, before anything is unpacked."""
    path = Saved().workbook(tmp_path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/media/photo.bmp", b"")
        archive.getinfo("xl/media/photo.bmp").file_size = MAX_DOCUMENT_BYTES
    assert "unpacks to" in faults_of(path)[0].message


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_built(tmp_path):
    """Calamine would set aside memory for seventeen thousand million cells."""
    book = Saved().book()
    book["legs"]["XFD1048576"] = "x"
    (fault,) = faults_of(save_book(book, tmp_path))
    assert "cells" in fault.message and fault.file.endswith("sheet legs")


@pytest.mark.parametrize(
    ("name", "data", "says"),
    [
        ("absent", None, "no such file"),
        ("demands.csv", b"date,station_id,litres\n", "only one of the five"),
        ("notes.txt", b"hello\n", "not recognised"),
        ("book.xlsx", b"date,litres\n", "not an .xlsx"),
        ("book.xls", b"\xd0\xcf\x11\xe0....", "Save it as .xlsx"),
    ],
)
def test_what_is_not_an_input(name, data, says, tmp_path):
    """Each gets its own cure, as does a folder with no table."""
    assert "there are no files" in faults_of(tmp_path)[0].message
    if data:
        (tmp_path / name).write_bytes(data)
    assert says in str(faults_of(tmp_path / name)[0])


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_give_faults_or_a_problem(seed, tmp_path):
    """Never another exception."""
    rng = random.Random(seed)
    workbook = Saved().workbook(tmp_path)
    files = [(path, path.parent) for path in sorted(Saved().folder(tmp_path / "csv").iterdir())]
    for path, target in rng.choices([*files, (workbook, workbook)], k=40):
        whole = path.read_bytes()
        data = bytearray(whole)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 3)] = rng.choices(b'019.,;:-"e \n\0\xff', k=rng.randint(0, 3))
        path.write_bytes(data)
        with suppress(InputError):
            assert build_problem(read(target)).days >= 1
        path.write_bytes(whole)
