"""Drivers' hours, shared tankers and closed legs, on their way in and out."""

import datetime as dt
import json

import openpyxl
import pytest

from routing_core.files import plan_frames, read_plan, write_plan, write_tables
from routing_core.intake import build_problem
from routing_core.model import parse_hours
from tests.files.sample import START, Saved, content, faults_of, read, rows_of
from tests.files.test_output import FROZEN, csv_records
from tests.report.plans import long_night

SHIFTS = """\
vehicle_id,terminal_id,capacity_litres,start,tanker_id,max_shift_min,max_driving_min,break_after_min,break_min,\
cost_per_hour
V1-day,T1,32000,06:00,V1,780,540,270,30,52.5
V1-night,T1,32000,18:00,V1,,,,,
"""
LEGS = """\
from_id,to_id,km,minutes,closed
T1,007,104.5,95,
007,T1,,,yes
T1,7,88,80,no
7,T1,99999,0,yes
"""


def saved(**texts):
    sample = Saved()
    sample.tables |= {name: rows_of(text) for name, text in {"shifts": SHIFTS, "legs": LEGS, **texts}.items()}
    return sample


@pytest.mark.parametrize("form", [Saved.folder, Saved.workbook])
def test_the_columns_are_read_and_written_back(form, tmp_path):
    """The figures of a closed leg may be empty, and are never warned of."""
    tables = read(form(saved(), tmp_path))
    assert [
        (
            row.tanker_id,
            row.max_shift_min,
            row.max_driving_min,
            row.break_after_min,
            row.break_min,
            row.cost_per_hour,
        )
        for row in tables.shifts
    ] == [("V1", 780, 540, 270, 30, 52.5), ("V1", None, None, None, 45, 0)]
    assert (tables.legs.closed.tolist(), tables.warnings) == ([False, True, False, True], ())
    for path in tmp_path / "again", tmp_path / "again.xlsx":
        write_tables(tables, path)
        again = read(path)
        assert (content(again), again.warnings) == (content(tables), ())
        assert again.legs.closed.tolist() == tables.legs.closed.tolist()


def test_tables_that_use_none_of_it_are_written_without_the_columns(tmp_path):
    write_tables(read(Saved().folder(tmp_path)), tmp_path)
    for name in "shifts", "legs":
        assert rows_of((tmp_path / f"{name}.csv").read_text())[0] == Saved().tables[name][0]


@pytest.mark.parametrize(
    ("typed", "minutes"),
    [("13:00", 780), ("4:30", 270), ("9 h", 540), ("4,5h", 270), ("4h30", 270), ("600 min", 600)],
)
def test_a_limit_may_be_typed_as_a_duration(typed, minutes, tmp_path):
    tables = read(saved().put("shifts", 2, "max_shift_min", typed).folder(tmp_path))
    assert tables.shifts[0].max_shift_min == minutes


def test_a_list_of_closed_legs_needs_no_figures_and_the_rest_is_estimated(tmp_path):
    roads = build_problem(read(saved(legs="from_id,to_id,closed\nT1,7,yes\n").folder(tmp_path))).roads
    assert roads.estimated and roads.leg("T1", "7") is None and roads.leg("7", "T1")
    faults = faults_of(saved(legs="from_id,to_id,closed\nT1,7,yes\n7,T1,no\n").folder(tmp_path))
    assert [(fault.row, fault.column) for fault in faults] == [(3, "km"), (3, "minutes")]


@pytest.mark.parametrize(
    ("table", "row", "column", "value", "says"),
    [
        ("shifts", 2, "max_shift_min", "0", "empty for no limit"),
        ("shifts", 2, "max_driving_min", "-540", "negative"),
        ("shifts", 2, "break_after_min", "0", "cannot be 0"),
        ("shifts", 2, "break_min", "0", "empty for 45"),
        ("shifts", 2, "break_min", "45:00", "not a number"),
        ("shifts", 2, "cost_per_hour", "-1", "negative"),
        ("shifts", 2, "tanker_id", "x" * 300, "limit"),
        ("shifts", 3, "start", "6:00", "'V1-day' at 06:00 every day in row 2"),
        ("shifts", 3, "vehicle_id", "V1-day", "both the tanker_id"),
        ("legs", 2, "km", "", "set closed to yes"),
        ("legs", 2, "km", "-1", "set closed to yes"),
        ("legs", 3, "km", "far", "not a number"),
        ("legs", 2, "closed", "perhaps", "yes or no"),
    ],
)
def test_a_wrong_cell_is_named(table, row, column, value, says, tmp_path):
    (fault,) = faults_of(saved().put(table, row, column, value).folder(tmp_path))
    assert (fault.row, fault.column) == (row, column) and says in str(fault)


def test_a_leg_may_be_closed_twice_but_not_be_open_too(tmp_path):
    assert len(read(saved(legs=LEGS + "007,T1,5,5,yes\n").folder(tmp_path)).legs) == 4
    (fault,) = faults_of(saved(legs=LEGS + "T1,007,,,yes\n").folder(tmp_path))
    assert (fault.row, fault.column) == (6, "closed") and "row 2, and only one is closed" in fault.message


@pytest.mark.parametrize(
    ("rows", "clash"),
    [
        (",A,06:00,1 ,B,30:00,1", True),
        (",A,06:00,1 ,B,06:00,0", False),
        ("11,A,06:00,1 11,B,06:00,1", True),
        ("11,A,06:00,1 12,B,06:00,1", False),
        ("11,A,06:00,1 ,B,06:00,1", True),
        ("11,A,06:00,1 ,A,06:00,1", False),
        ("11,A,06:00,1 ,B,06:00,1 11,B,06:00,0", False),
        ("11,A,06:00,1 ,B,06:00,1 11,B,18:00,1", False),
        ("11,A,06:00,1 ,B,06:00,1 12,B,06:00,0", True),
        ("11,A,24:00,1 12,B,00:00,1", True),
        ("11,A,24:00,1 ,A,00:00,1", True),
        ("12,A,00:00,1 ,A,24:00,1", True),
        ("12,A,00:00,1 ,A,24:00,1 11,A,24:00,0", False),
        ("11,A,06:00,1 11,A,06:00,1", False),
    ],
)
def test_a_tanker_starts_one_shift_at_a_time(rows, clash, tmp_path):
    """Each row is a day of the month or none, a vehicle, a start and max_trips."""
    lines = ["2027-01-" * row[0].isdigit() + row + ",T1,30000,X" for row in rows.split()]
    header = "date,vehicle_id,start,max_trips,terminal_id,capacity_litres,tanker_id"
    folder = saved(shifts="\n".join([header, *lines])).folder(tmp_path)
    if clash:
        (fault,) = faults_of(folder)
        assert "the tanker 'X' starts two shifts at once" in fault.message
    else:
        assert all("counts once" in warning for warning in read(folder).warnings)


@pytest.mark.parametrize(
    ("row", "column", "value", "says"),
    [
        (2, "max_driving_min", "9", "write 540"),
        (2, "break_after_min", "4.5", "write 270"),
        (2, "break_min", "0.75", "write 45"),
        (3, "break_min", "30", "no break is planned"),
        (3, "break_min", "45", "no break is planned"),
        (3, "tanker_id", "v1", "'v1' and 'V1' count as two tankers"),
    ],
)
def test_a_slip_is_warned_of(row, column, value, says, tmp_path):
    (warning,) = read(saved().put("shifts", row, column, value).folder(tmp_path)).warnings
    assert f"row {row}, column {column}" in warning and says in warning


def test_every_format_has_the_hours_and_the_date_served(tmp_path):
    problem, plan = long_night()
    for ending in "xlsx", "csv", "geojson":
        write_plan(tmp_path / f"plan.{ending}", plan, problem)
    first = {"duty_min": 490, "driving_min": 380, "break_min": 90}
    breaks = "2027-01-11T20:00:00+01:00/2027-01-11T20:45:00+01:00"

    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    header, route, _ = book["routes"].values
    assert dict(zip(header[12:16], route[12:16], strict=True)) == {**first, "breaks": breaks}
    header, *stops = book["stops"].values
    served = [stop[header.index("demand_date")] for stop in stops]
    assert served == [dt.datetime(2027, 1, day) for day in (11, 12, 12)]

    stop = csv_records(tmp_path / "plan.csv")[1]
    assert list(stop)[12:17] == ["deadline", "due", "reason", "detail", "demand_date"]
    assert (stop["date"], stop["demand_date"]) == ("2027-01-11", "2027-01-12")
    assert (stop["trip_driving_min"], stop["trip_breaks"]) == ("380", breaks)

    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert first.items() <= features[1]["properties"].items()
    assert plan_frames(plan)["routes"].driving_min.tolist() == [380, 20]


def test_an_older_plan_has_no_hours_and_serves_its_shifts_dates():
    frames = plan_frames(read_plan(FROZEN))
    assert frames["routes"].duty_min.isna().all() and frames["stops"].demand_date[0].date() == START


@pytest.mark.parametrize(
    ("stored", "meaning"),
    [
        ("6-2; Mo-Su 8-14", "6-2 8-14"),
        ("Sa 8-14; Mo-Su 6-22", "6-22; Sa 8-14"),
        ("8-14 Mo-Fr Su, 6-22", "Mo-Fr 8-14; Su 6-22"),
    ],
)
def test_the_hours_in_the_upgrade_notes_mean_what_those_say(stored, meaning):
    assert parse_hours(stored) == parse_hours(meaning)
