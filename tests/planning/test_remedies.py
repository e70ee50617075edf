"""A reason names what would really help, and no tanker stays idle where it could."""

import re
from dataclasses import replace

import pytest

import routing_core
from routing_core.intake import build_problem
from routing_core.model import Call, Legs, Station
from routing_core.rules import assemble, evaluate, fixed_by, remainder, with_idle_tankers_sent
from tests.problems import MONDAY, demand, shift, tank, tank_problem, tank_tables, tiny_problem

DAYS = 3
NAMED_IN_THE_SENTENCE = "exceeds_capacity", "cannot_fill_tanker", "visit_limit", "fleet_exhausted"


def solved(tables):
    problem = build_problem(tables, MONDAY, DAYS)
    return routing_core.solve(problem, method="anneal", iterations=2_000, threads=1)


def with_stations(tables, station_id, **columns):
    rows = (
        replace(row, **columns) if station_id in (None, row.station_id) else row for row in tables.stations
    )
    return replace(tables, stations=tuple(rows))


def with_shifts(tables, **columns):
    return replace(tables, shifts=tuple(replace(row, **columns) for row in tables.shifts))


def with_twin_shifts(tables):
    twins = (
        replace(row, vehicle_id=f"{row.vehicle_id}b", tanker_id=row.tanker_id and "Xb", min_trips=0)
        for row in tables.shifts
    )
    return replace(tables, shifts=(*tables.shifts, *twins))


def with_legs(tables, terminal_ids, station_id):
    """Open legs of ten minutes between these terminals and the station."""
    legs = tables.legs
    pairs = [
        (legs.ids[one], legs.ids[other]) for one, other in zip(legs.origin, legs.destination, strict=True)
    ]
    figures = dict(zip(pairs, zip(legs.km, legs.minutes, strict=True), strict=True))
    new = {pair: (10, 10) for place in terminal_ids for pair in ((place, station_id), (station_id, place))}
    closed = {pair for pair, is_closed in zip(pairs, legs.closed, strict=True) if is_closed} - new.keys()
    return replace(tables, legs=Legs.of([(*pair, *leg) for pair, leg in (figures | new).items()], closed))


def with_shift_nearby(tables, station_id):
    """A small tanker with no limits, which is on duty all day at a terminal ten minutes away."""
    return replace(
        with_legs(tables, ["Near"], station_id),
        terminals=(*tables.terminals, replace(tables.terminals[0], terminal_id="Near", loading_min=0)),
        shifts=(*tables.shifts, shift("New", 12_000, terminal_id="Near")),
    )


def with_remedy(tables, entry):
    """Do what the sentence says, and what the docs say for a reason whose sentence names no remedy."""
    before, station_id = tables, entry.station_id
    lifted = {"stops_per_day": 3, "max_visits": None, "min_drop_litres": 0.0, "delivery_hours": None}
    for column, place in re.findall(r"(?:raise|lower|widen) (\w+) at (\w+)", entry.detail):
        tables = with_stations(tables, place, **{column: lifted[column]})
    if "add legs between" in entry.detail:
        tables = with_legs(tables, [row.terminal_id for row in tables.terminals], station_id)
    if "set full_load to no" in entry.detail:
        tables = with_shifts(tables, full_load=False)
    if "add a shift like it" in entry.detail:
        tables = with_twin_shifts(tables)
    if "Raise its capacity_litres" in entry.detail:
        tanks = (
            replace(row, capacity_litres=3 * row.capacity_litres, min_litres=0)
            if row.station_id == station_id
            else row
            for row in tables.tanks
        )
        tables = replace(tables, tanks=tuple(tanks))
    if tables is not before and entry.reason in NAMED_IN_THE_SENTENCE:
        return tables
    if entry.reason == "fleet_exhausted":
        return with_twin_shifts(tables)
    if entry.reason == "cannot_fill_tanker":
        return with_shifts(tables, full_load=False)
    if entry.reason == "visit_limit" and "calls twice" not in entry.detail:
        return with_stations(tables, None, max_visits=None, stops_per_day=3)
    if entry.reason == "delivery_hours":
        return with_stations(tables, None, delivery_hours=None)
    return with_shift_nearby(tables, station_id)


def litres_short(plan, entry):
    return sum(one.litres for one in plan.shortfalls if one.station_id == entry.station_id)


def helps(tables, plan, entry):
    after = solved(with_remedy(tables, entry))
    return after.unserved_priority < plan.unserved_priority - 1e-7 and (
        "Raise its capacity" not in entry.detail or litres_short(after, entry) < litres_short(plan, entry)
    )


@pytest.mark.parametrize("seed", [*range(16), 19, 43, 74, 82, 168, 210, 213, 380])
def test_the_remedy_that_is_named_makes_the_shortage_smaller(seed):
    tables = tank_tables(seed)
    plan = solved(tables)
    assert [entry for entry in (*plan.shortfalls, *plan.unserved) if "did not find" in entry.detail] == []
    one_of_each = {(entry.station_id, entry.reason): entry for entry in reversed(plan.shortfalls)}
    assert [entry for entry in one_of_each.values() if not helps(tables, plan, entry)] == []


@pytest.mark.parametrize("seed", range(60))
def test_even_from_an_empty_plan_no_tanker_stays_idle_where_it_could_help(seed):
    problem = tank_problem(seed)
    schedule = with_idle_tankers_sent(problem, {})
    plan = assemble(problem, schedule)
    assert [entry for entry in (*plan.shortfalls, *plan.unserved) if "did not find" in entry.detail] == []
    assert not schedule or plan.unserved_priority < evaluate(problem, {}).score.unserved_priority


DAY_SHIFTS = [shift(name, start=360, end=1080) for name in ("V1", "V2")]
ONE_LOAD = {(0, "V1"): ((Call(0, "A", litres=(30_000,)),),)}


@pytest.mark.parametrize(
    ("shifts", "stops", "reason", "words"),
    [
        (DAY_SHIFTS, 1, "visit_limit", "only 1 tanker a day: raise stops_per_day at A."),
        (DAY_SHIFTS[:1], 1, "visit_limit", "raise stops_per_day at A and add a shift like it."),
        (DAY_SHIFTS[:1], 2, "fleet_exhausted", "at work on other deliveries: add a shift like it."),
    ],
)
def test_a_tank_that_sells_more_than_one_delivery_brings(shifts, stops, reason, words):
    tanks, stations = [tank("A", 20_000, 60_000, 100_000)], [Station("A", stops_per_day=stops)]
    (short,) = assemble(tiny_problem([], shifts, tanks=tanks, stations=stations, days=1), ONE_LOAD).shortfalls
    assert short.reason == reason and words in short.detail
    assert ("set stops_per_day to 2" in short.detail) == (stops == 1)


def test_a_tank_that_has_had_its_delivery_is_not_called_unreachable():
    problem = tiny_problem([], DAY_SHIFTS, tanks=[tank("A", 20_000, 60_000, 100_000)], days=1)
    (short,) = assemble(remainder(problem, fixed_by(problem, ONE_LOAD)), {}).shortfalls
    assert short.reason == "visit_limit" and "has had its delivery" in short.detail


@pytest.mark.parametrize("closed", [{"shifts": {}}, {"shifts": {}, "demands": {}}])
def test_a_tank_whose_shifts_are_over_is_not_called_unreachable(closed):
    problem = tiny_problem([], DAY_SHIFTS, tanks=[tank("A", 3_000, 4_800)], days=1)
    (short,) = assemble(replace(problem, **closed), {}).shortfalls
    assert short.reason == "no_suitable_vehicle"


@pytest.mark.parametrize(
    ("idle", "why"),
    [
        ({"capacity_litres": 8_000}, "its tanker cannot take the load."),
        ({"start": 360, "end": 375}, "its shift is too short (earliest return 06:20, end of shift 06:15)."),
        ({"full_load": True}, "it could not empty its full load."),
    ],
)
def test_an_exhausted_fleet_says_why_its_idle_shift_cannot_go(idle, why):
    orders = [demand("A", 20_000), demand("B", 20_000)]
    problem = tiny_problem(orders, [shift(), shift("V2", **idle)])
    (unmet,) = assemble(problem, {(0, "V1"): ((Call(0, "A"),),)}).unserved
    assert unmet.reason == "fleet_exhausted"
    assert unmet.detail.endswith(f"The idle vehicle V2 on 2027-01-11 cannot go, since {why}")
