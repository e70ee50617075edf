"""Generated networks are believable, clean, and can be served in full."""

from collections import defaultdict

import numpy as np
import pytest
from typer.testing import CliRunner

from routing_core.cli.app import app
from routing_core.examples import generate
from routing_core.examples.nights import NIGHT_HOURS
from routing_core.files import read_tables, write_plan, write_tables
from routing_core.intake import build_problem, validate
from routing_core.model import Call, InputError
from routing_core.rules import EUROPEAN_LIMITS, assemble, drive_shift
from tests.files.sample import START, content, read
from tests.shared import inspector, needs_shared, referee


def network(stations=60, terminals=2, days=3, seed=0, connected=False, hours=False, **options):
    return generate(
        stations=stations,
        terminals=terminals,
        days=days,
        seed=seed,
        start=START,
        connected=connected,
        hours=hours,
        **options,
    )


def first_fit(problem):
    """A plan with no search: each order on its last day, at the end of the first trip that takes it."""
    schedule = defaultdict(list)

    def place(requirement):
        station = requirement.station_id
        call = Call(requirement.last_day, station, problem.products_at[requirement.last_day, station])
        for key, shift in problem.shifts.items():
            if call.day in shift.days and not shift.full_load:
                leg = problem.roads.leg(shift.terminal_id, station)
                trips = schedule[key]
                options = [[*trips[:-1], (*trips[-1], call)]] if trips else []
                for option in [*options, [*trips, (call,)]] if leg else []:
                    if not any(trip.violations for trip in drive_shift(problem, shift, option)):
                        yield leg[0], key, option

    def choosiest_first(requirement):
        station = problem.stations[requirement.station_id]
        return station.delivery_hours != NIGHT_HOURS, not station.max_vehicle_litres

    one_a_stop = {(need.last_day, need.station_id): need for need in problem.requirements}
    for requirement in sorted(one_a_stop.values(), key=choosiest_first):
        for _, key, trips in sorted(place(requirement), key=lambda option: option[0])[:1]:
            schedule[key] = trips
    return {key: tuple(trips) for key, trips in schedule.items() if trips}


SIZES = [(1, 1, 1), (1, 3, 4), (2, 1, 9), (7, 2, 3), (60, 2, 3), (90, 1, 2), (100, 23, 7)]


@pytest.mark.parametrize(("connected", "hours"), [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize(("stations", "terminals", "days"), SIZES)
def test_the_fleet_suffices_without_a_search(stations, terminals, days, connected, hours):
    """At every size and seed, with no warning, and with dates that span the days asked for."""
    for seed in range(3):
        tables = network(stations, terminals, days, seed, connected, hours)
        problem = build_problem(tables)
        assert (len(problem.stations), len(problem.terminals), problem.days) == (stations, terminals, days)
        assert validate(tables) == problem.warnings == ()
        assert problem.requirements and assemble(problem, first_fit(problem)).complete


@pytest.mark.parametrize("hours", [False, True])
@pytest.mark.parametrize(("stations", "terminals", "days"), [(1, 1, 1), (7, 2, 9), (60, 2, 3)])
def test_with_products_the_fleet_suffices_too(stations, terminals, days, hours):
    for seed in range(2):
        tables = network(stations, terminals, days, seed, hours=hours, products=True)
        problem = build_problem(tables)
        assert problem.products == ["diesel", "pb95", "pb98"]
        assert all(shift.compartments for shift in problem.shifts.values())
        assert validate(tables) == problem.warnings == ()
        assert assemble(problem, first_fit(problem)).complete


@pytest.mark.parametrize(
    ("share", "products", "tanks"), [(0.5, False, 30), (1.0, False, 60), (0.5, True, 90)]
)
def test_tanks_are_believable_and_take_the_place_of_orders(share, products, tanks):
    tables = network(days=7, hours=products, products=products, tank_share=share)
    problem = build_problem(tables)
    assert (len(problem.tanks), problem.days, problem.start) == (tanks, 7, START)
    assert validate(tables) == problem.warnings == ()
    with_tanks, with_orders = ({row.station_id for row in rows} for rows in (tables.tanks, tables.demands))
    assert sorted([*with_tanks, *with_orders]) == list(problem.stations)
    for row in tables.tanks:
        assert 5_000 <= row.capacity_litres <= 60_000 and row.end_value is None
        assert 1 < (row.capacity_litres - row.min_litres) / row.daily_sales < 16.1
        assert 1_000 <= row.min_drop_litres <= row.capacity_litres / 4 and row.step_litres in (100, 500)
    assert len({tank.hourly for tank in problem.tanks.values()}) == 3  # motorway, town and village
    busy = {row.station_id for row in tables.stations if row.name.endswith("motorway")}
    assert busy and all(problem.stations[name].stops_per_day == 3 for name in busy)
    assert all(
        sum(row.daily_sales for row in tables.tanks if row.station_id == name) > 30_000 for name in busy
    )
    assert {len(set(tank.sales)) > 1 for tank in problem.tanks.values()} == {True, False}
    shortfalls = (entry for entry in assemble(problem, {}).shortfalls if entry.station_id not in busy)
    first_short = {entry.date for entry in shortfalls if "since" not in entry.detail}
    assert START not in first_short and len(first_short) >= 5


def test_it_has_every_feature_of_a_real_network():
    """So that a demonstration shows them."""
    tables = network(200, 6, 5)
    problem = build_problem(tables)
    km, _ = problem.roads.matrices(list(problem.stations)[:30])
    assert np.isfinite(km).all() and (km != km.T).mean() > 0.8
    assert (km[:, :, None] + km[None, :, :] < km[:, None, :]).any()  # a detour beats a direct leg
    assert all(49 < row.lat < 54.9 and 14.1 < row.lon < 24.1 for row in tables.stations)
    for table, columns in {
        tables.stations: ("delivery_hours", "max_vehicle_litres", "min_drop_litres", "priority"),
        tables.shifts: ("capacity_litres", "full_load", "max_trips", "cost_per_km"),
        tables.demands: ("need", "due", "deadline"),
    }.items():
        assert all(len({getattr(row, column) for row in table}) > 1 for column in columns)


def test_regions_keep_the_legs_linear_and_connected_makes_one_network():
    """Ten times the stations and terminals have about ten times the legs."""
    assert len(network(1000, 40, 1).legs) < 12 * len(network(100, 4, 1).legs)
    for connected, networks in (False, 4), (True, 1):
        problem = build_problem(network(400, 6, 1, connected=connected))
        assert len(set(problem.roads.networks([*problem.terminals, *problem.stations]))) == networks


def test_the_seed_decides_the_network():
    """The same one gives the same, and another gives another."""
    assert content(network(seed=5)) == content(network(seed=5)) != content(network(seed=6))


@pytest.mark.parametrize("name", ["folder", "template.xlsx"])
def test_what_is_written_reads_back_the_same(name, tmp_path):
    """As CSV files, and as a workbook."""
    write_tables(network(25), tmp_path / "new" / name)
    tables = read(tmp_path / "new" / name)
    assert content(tables) == content(network(25)) and tables.warnings == ()


@needs_shared
def test_the_referee_reads_it_and_accepts_a_plan(tmp_path):
    """The CSV files are clean, and the plan's JSON has the agreed form."""
    write_tables(network(), tmp_path)
    problem = build_problem(read(tmp_path))
    write_plan(tmp_path / "plan.json", assemble(problem, first_fit(problem)), problem)
    assert "unserved priority 0, missing trips 0" in referee(tmp_path, tmp_path / "plan.json")


@needs_shared
def test_with_hours_night_shifts_share_tankers_and_serve_the_next_morning(tmp_path):
    write_tables(network(hours=True), tmp_path)
    tables = read(tmp_path)
    assert content(tables) == content(network(hours=True)) and tables.warnings == ()
    limits = {
        (row.max_shift_min, row.max_driving_min, row.break_after_min, row.break_min) for row in tables.shifts
    }
    assert limits == {(780, 540, 270, 45)}
    problem = build_problem(tables)
    assert problem.tankers[0, "T1-semi-1-day"] == problem.tankers[0, "T1-semi-1-night"]
    plan = assemble(problem, first_fit(problem))
    assert any(stop.date > route.date for route in plan.routes for stop in route.stops)
    write_plan(tmp_path / "plan.json", plan, problem)
    assert inspector(tmp_path, tmp_path / "plan.json").shortage == 0


@pytest.mark.parametrize(
    "size", [{"stations": 0}, {"terminals": 0}, {"days": 61}, {"seed": -1}, {"stations": 9000}]
)
def test_impossible_sizes_are_refused(size):
    """The last would have eighty million legs."""
    with pytest.raises(InputError, match="limit"):
        network(**size)


@pytest.mark.parametrize(
    ("options", "limits"),
    [
        ([], (780, 540, 270, 360)),
        (["--no-limits"], (None,) * 4),
        (["--no-limits", "--hours"], (780, 540, 270, 360)),
    ],
)
def test_the_command_writes_legal_hours_unless_told_not_to(tmp_path, options, limits):
    assert CliRunner().invoke(app, ["generate", str(tmp_path), "--stations", "5", *options]).exit_code == 0
    shifts = read_tables(tmp_path, start=START).shifts
    assert {tuple(getattr(row, column) for column in EUROPEAN_LIMITS) for row in shifts} == {limits}


def test_the_command_names_each_table_that_it_fills(tmp_path):
    said = (
        CliRunner().invoke(app, ["generate", str(tmp_path), "--stations", "5", "--tanks", "--supply"]).output
    )
    for table in "yards", "supply", "allowances", "sales_hours":
        assert f"{table} {len(getattr(read_tables(tmp_path, start=START), table))}" in said
