"""Samat and VRPLIB files become tables that mean what the files mean."""

import dataclasses
import datetime as dt
import itertools
import math

import pytest

from routing_core.files import write_tables
from routing_core.intake import build_problem
from routing_core.model import DAY, DemandRow, ShiftRow, Terminal
from routing_core.rules import evaluate
from tests import shared
from tests.files.sample import SAMAT, SAMAT_LEGS, START, Saved, content, faults_of, read, rows_of

SECOND_DAY = START + dt.timedelta(1)
VRPLIB = """\
NAME : GEOFF-3
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
SERVICE_TIME : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1.5 2
3 2 3
DEMAND_SECTION
1 0
2 4
3 5
TIME_WINDOW_SECTION
1 0 5000
3 30 40
2 0 4900
DEPOT_SECTION
1
-1
EOF
"""


def samat(tmp_path, *cells):
    saved = Saved({"s": rows_of(SAMAT, ";"), "odl": rows_of(SAMAT_LEGS, ";")}, delimiter=";")
    for cell in cells:
        saved.put(*cell)
    saved.folder(tmp_path)
    return {"path": tmp_path / "s.csv", "legs": tmp_path / "odl.csv"}


def vrplib(tmp_path, old="", new=""):
    (tmp_path / "a.vrp").write_text(VRPLIB.replace(old, new))
    return tmp_path / "a.vrp"


def test_samat_becomes_the_five_tables(tmp_path):
    """Hours become minutes, a forbidden day has no litres, and legs to other places are dropped."""
    tables = read(**samat(tmp_path))
    assert tables.terminals == (Terminal("100", None, 54.35, 18.72, 60),)
    assert tables.shifts == tuple(
        ShiftRow(vehicle, "100", 30000, date, 0, end, True, 1, tanker_id=f"{date} {vehicle}")
        for vehicle, date, end in (("1", START, None), ("1", SECOND_DAY, 1200), ("2", SECOND_DAY, 1200))
    )
    assert tables.demands[:4] == (
        DemandRow(START, "101", 7300, 62.4, need="may"),
        DemandRow(SECOND_DAY, "101", 11800, 90, deadline=450),
        DemandRow(START, "102", 0, 75, due=SECOND_DAY),
        DemandRow(SECOND_DAY, "102", 14400, 93.6, need="may"),
    )
    assert tables.legs.ids == ("100", "101", "102", "103") and tables.warnings == ()
    assert content(tables)[2][:2] == [("100", "101", 98.35, 98.4), ("100", "102", 1.25, 1.2)]
    write_tables(tables, tmp_path / "five")
    assert content(read(tmp_path / "five")) == content(tables)


@pytest.mark.parametrize("cell", [("s", 3, "Mozna2", "0"), ("s", 3, "Popyt2", "0")])
def test_a_musi_that_no_day_allows_stays_as_unserved(cell, tmp_path):
    """And is warned of in the file's own words."""
    tables = read(**samat(tmp_path, cell))
    problem = build_problem(tables)
    assert "101" in [requirement.station_id for requirement in evaluate(problem, {}).unmet]
    assert problem.demands[1, "101", ""].windows() == []
    assert "row 3, column Musi2" in tables.warnings[0]


def test_a_mistyped_samat_id_is_warned_of(tmp_path):
    """Its legs are dropped, as are those of any place that the station file lacks."""
    (warning,) = read(**samat(tmp_path, ("s", 5, "ID", "130"))).warnings
    assert "row 5, column ID: '130' has no legs" in warning


def test_samat_ids_may_differ_in_letter_case(tmp_path):
    cells = ("s", 5, "ID", "A3"), ("odl", 6, "Id_do", "a3"), ("odl", 7, "id_od", "A3")
    tables = read(**samat(tmp_path, *cells))
    assert len(tables.legs) == 6 and "letter case" in tables.warnings[0]


def test_a_terminals_unreadable_litres_do_not_make_it_a_faulty_station(tmp_path):
    faults = faults_of(**samat(tmp_path, ("s", 2, "Popyt1", "(30000)"), ("s", 2, "Popyt2", "(30000)")))
    assert [fault.column for fault in faults] == ["Popyt1", "Popyt2"]


def test_a_longer_loading_on_one_day_delays_that_days_shifts(tmp_path):
    """A terminal has only one loading time."""
    tables = read(**samat(tmp_path, ("s", 2, "Service_time2", "1,5")))
    assert [row.start + tables.terminals[0].loading_min for row in tables.shifts] == [60, 90, 90]


@pytest.mark.parametrize(
    "cell",
    [
        ("s", 3, "Popyt2", "-5"),
        ("s", 4, "Service_time1", "long"),
        ("s", 4, "Service_time2", "-1"),
        ("s", 3, "Mozna1", "2"),
        ("s", 2, "Mozna1", "999999"),
        ("s", 3, "Musi1", ""),
        ("odl", 5, "czas", "-1"),
        ("odl", 3, "km", "far"),
    ],
)
def test_samat_faults_name_the_files_own_columns(cell, tmp_path):
    """Not those of the tables that it becomes."""
    (fault,) = faults_of(**samat(tmp_path, cell))
    assert (fault.file, fault.row, fault.column) == (str(tmp_path / f"{cell[0]}.csv"), cell[1], cell[2])


def test_samat_needs_legs_a_terminal_and_windows_of_two_days(tmp_path):
    """Each is refused by name."""
    assert "--legs" in faults_of(samat(tmp_path)["path"])[0].cure
    no_terminal = samat(tmp_path, *(("s", 2, column, "0") for column in ("Popyt1", "Popyt2", "Mozna2")))
    assert "no row is a terminal" in faults_of(**no_terminal)[0].message
    assert faults_of(**samat(tmp_path, ("s", 1, "Musi1_2", "Musi1_3")))[0].column == "Musi1_3"


@pytest.mark.parametrize(
    ("rounding", "km"), [("round", [3, 4]), ("dimacs", [2.5, 3.6]), ("exact", [2.5, math.sqrt(13)])]
)
def test_vrplib_roundings(rounding, km, tmp_path):
    """A half rounds up, and a leg's minutes are its km."""
    legs = content(read(vrplib(tmp_path), rounding=rounding))[2]
    assert legs[:2] == [("1", "2", km[0], km[0]), ("1", "3", km[1], km[1])] and len(legs) == 6


def test_vrplib_becomes_one_day(tmp_path):
    """Lines count by their numbers, not their order. With no capacity, a vehicle holds everything."""
    tables = read(vrplib(tmp_path))
    assert tables.demands == (DemandRow(START, "2", 4, 10, None, 4900), DemandRow(START, "3", 5, 10, 30, 40))
    assert tables.shifts == tuple(ShiftRow(vehicle, "1", 9, START, 0, 5000) for vehicle in "12")
    assert (tables.zone, tables.warnings) == ("UTC", ())


def test_vrplib_with_several_depots(tmp_path):
    """A vehicle has the window of its own depot."""
    sections = (
        "VEHICLES_DEPOT_SECTION\n1 2\n2 1\nVEHICLES_MAX_DURATION_SECTION\n1 50\n2 60\nDEPOT_SECTION\n1\n2"
    )
    tables = read(vrplib(tmp_path, "DEPOT_SECTION\n1", sections))
    shifts = [(row.terminal_id, row.end, row.max_shift_min) for row in tables.shifts]
    assert shifts == [("2", 4900, 50), ("1", 5000, 60)]
    assert [row.station_id for row in tables.demands] == ["3"]


@pytest.mark.parametrize(
    ("lines", "limits"),
    [
        ("DISTANCE : 90", (None, 90)),
        ("DISTANCE : 90\nSERVICE_TIME : 10", (90, None)),
        ("DISTANCE : 90\nVEHICLES_MAX_DURATION : 120", (120, 90)),
        ("DISTANCE : 90\nSERVICE_TIME : 10\nVEHICLES_MAX_DURATION : 80", (80, None)),
        ("DISTANCE : 999999999", (None, None)),
    ],
)
def test_vrplib_distance_limits_travel_and_service(lines, limits, tmp_path):
    row = read(vrplib(tmp_path, "SERVICE_TIME : 10", lines)).shifts[0]
    assert (row.max_shift_min, row.max_driving_min) == limits


def test_vrplib_with_a_matrix(tmp_path):
    """Given weights are used as they are."""
    matrix = "EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 1.5 2\n3 0 4\n5 6 0"
    assert read(vrplib(tmp_path, "EUC_2D", matrix)).legs.km.tolist() == [1.5, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("VEHICLES : 2", "DISTANCE : 0", "column DISTANCE: the limit is not above zero"),
        ("VEHICLES : 2", "VEHICLES_MAX_DURATION : -4", "VEHICLES_MAX_DURATION"),
        ("DEPOT_SECTION", "VEHICLES_DEPOT_SECTION\n1 1\n2 3\nDEPOT_SECTION", "node 3 is not a depot"),
        ("1\n-1", "1\n9\n-1", "nodes of the instance"),
        ("1\n-1", "1\n1\n-1", "each once"),
        ("DEPOT_SECTION", "BACKHAUL_SECTION\n1 0\n2 0\n3 1\nDEPOT_SECTION", "BACKHAUL"),
        ("VRPTW", "PDPTW", "PDPTW"),
        ("EUC_2D", "GEO", "GEO"),
        ("1\n-1", "1\n2\n-1", "VEHICLES_DEPOT_SECTION is missing"),
        ("3 5\n", "3 0\n", "no demand"),
        ("3 5\n", "3 -5\n", "node 3, column DEMAND: -5 is negative"),
        ("3 5\n", "3 five\n", "row 14"),
        ("3 2 3\n", "", "NODE_COORD"),
        ("3 2 3\n", "3 2 nan\n", "row 10"),
        ("DIMENSION : 3", "DIMENSION : 4", "DIMENSION is 4"),
        ("DIMENSION : 3", "DIMENSION : 30000", "limit"),
        ("VEHICLES : 2", "VEHICLES : 2000000000", "limit"),
        ("TYPE : VRPTW", "nonsense", "not a VRPLIB file"),
    ],
)
def test_vrplib_refuses_by_name(old, new, says, tmp_path):
    """What cannot be expressed, and what is broken."""
    assert says in str(faults_of(vrplib(tmp_path, old, new))[0])


def shared_inputs():
    data = shared.SHARED / "data"
    yield from ((path, None, "round") for path in sorted(shared.SHARED.glob("cases/*/")))
    yield from ((path, shared.SAMAT_LEGS, "round") for path in sorted(shared.SAMAT.glob("[ds]*.csv")))
    yield data / "cvrp" / "X-n101-k25.vrp", None, "round"
    yield data / "vrptw" / "R101.vrp", None, "dimacs"
    yield data / "hfvrp" / "X101-FSMFD.vrp", None, "exact"


@shared.needs_shared
@pytest.mark.parametrize(
    ("path", "legs", "rounding"), list(shared_inputs()), ids=lambda v: getattr(v, "stem", "")
)
def test_the_referee_reads_the_same_problem(path, legs, rounding):
    """Demands, requirements, visit limits, shifts and legs all agree."""
    ours = build_problem(read(path, legs=legs, rounding=rounding))
    theirs = shared.referee_module().read(path, {"start": str(ours.start), "days": ours.days}, legs, rounding)
    on_the_road = {key for key, shift in theirs.shifts.items() if shift.max_trips}
    assert ({key[:2] for key in ours.demands}, ours.shifts.keys()) == (theirs.demands.keys(), on_the_road)
    for key, demand in ours.demands.items():
        figures = demand.litres, demand.service_min, demand.earliest, demand.deadline
        assert figures == pytest.approx(tuple(vars(theirs.demands[key[:2]]).values()))
    for key, shift in ours.shifts.items():
        if (
            path.is_dir() and (key[0] + 1, key[1]) in ours.shifts
        ):  # the referee lets a tanker's shifts overlap
            next_start = DAY + theirs.shifts[key[0] + 1, key[1]].start
            theirs.shifts[key] = dataclasses.replace(
                theirs.shifts[key], end=min(theirs.shifts[key].end, next_start)
            )
        assert tuple(vars(theirs.shifts[key]).values()) == dataclasses.astuple(shift)[1:11]
    assert sorted(dataclasses.astuple(need)[:3] for need in ours.requirements) == sorted(theirs.musts)
    assert ours.visit_limits == {(station, ""): theirs.max_visits(station) for _, station in theirs.demands}
    for pair in itertools.permutations([*ours.terminals, *ours.stations][:20], 2):
        leg = theirs.legs[pair] if path.suffix == ".vrp" else theirs.legs.get(pair)
        assert ours.roads.leg(*pair) == pytest.approx(leg)
