"""Refinement part by part: large networks, tanks and split orders."""

import itertools
import random
from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.model import AllowanceRow, Budget, Call, SalesHourRow, Station, SupplyRow
from routing_core.refine import refine
from routing_core.rules import evaluate
from tests.problems import HOUR, MONDAY, demand, scheduled, shift, tank, tiny_problem, tiny_tables
from tests.refine.helpers import AMPLE, SOLVERS, scattered, tuned

V1, V2, V3 = (0, "V1"), (0, "V2"), (0, "V3")


def to(station_id, *litres, day=0, **fields):
    return Call(day, station_id, litres=litres, **fields)


def refined(problem, start, pool=(), solver="highs"):
    """The outcome of refining a valid start, which must have gained."""
    result = refine(problem, start, list(pool), Budget(iterations=1), solver=solver)
    before, after = evaluate(problem, start), evaluate(problem, result.schedule)
    assert before.violations == after.violations == []
    assert after.score.beats(before.score) and (result.solver, result.lower_bound) == (solver, None)
    return after


def litres_of(outcome):
    stops = [stop for trips in outcome.trips.values() for trip in trips for stop in trip.stops]
    return [
        (stop.station_id, stop.litres)
        for stop in sorted(stops, key=lambda stop: (stop.call.day, stop.unload))
    ]


def test_a_region_that_is_too_large_is_refined_part_by_part():
    problem, alone = scattered(30)
    parameters = tuned(sizes={"most_places": 20}, heuristics={"part_stops": 10})
    result = refine(problem, alone, [], AMPLE, solver="highs", parameters=parameters)
    outcome = evaluate(problem, result.schedule)
    assert (outcome.violations, outcome.unmet, result.lower_bound) == ([], [], None)
    assert outcome.cost < 0.45 * evaluate(problem, alone).cost


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_litres_and_the_routes_are_chosen_together(solver):
    tanks = [tank("A", 6_000, 4_000, holding_cost=0.001), tank("B", 7_000, 4_000, holding_cost=0.001)]
    problem = tiny_problem([], tanks=tanks, days=2, legs={"T A": 60, "T B": 60, "A B": 5})
    start = {V1: ((to("A", 9_000),),), (1, "V1"): ((to("B", 9_000, day=1),),)}
    outcome = refined(problem, start, [(V1, ((to("A"), to("B")),))], solver)
    assert litres_of(outcome) == [("A", 4_000), ("B", 3_000)]


@pytest.mark.parametrize("seed", range(6))
def test_no_choice_of_days_and_steps_beats_refinement_with_a_full_pool(seed):
    rng = random.Random(seed)
    tanks = [
        tank(name, rng.choice([3_000, 4_500]), 2_000, 8_000, min_litres=1_000, step_litres=2_000, **costs)
        for name in "AB"
        for costs in [{"holding_cost": rng.choice([0.001, 0.01]), "end_value": rng.choice([0, 0.015])}]
    ]
    problem = tiny_problem([], [shift(capacity_litres=6_000, start=6 * HOUR)], tanks=tanks, days=2)
    loads = [(a, b) for a in range(4) for b in range(4 - a)]

    def schedule(choice):
        trips = [
            tuple(to(name, 2_000 * steps, day=day) for name, steps in zip("AB", load, strict=True) if steps)
            for day, load in enumerate(choice)
        ]
        return {(day, "V1"): (trip,) for day, trip in enumerate(trips) if trip}

    outcomes = [(evaluate(problem, own), own) for own in map(schedule, itertools.product(loads, repeat=2))]
    served = [(out.score.cost, own) for out, own in outcomes if not out.violations and not out.score[0]]
    (best, _), *_, (_, worst) = sorted(served, key=lambda entry: entry[0])
    pool = [entry for load in [(1, 0), (0, 1), (1, 1)] for entry in schedule([load, load]).items()]
    assert refined(problem, worst, pool).score.cost == pytest.approx(best)


def test_a_tank_that_runs_short_does_not_keep_later_days_from_gaining():
    problem = tiny_problem(
        [], [shift(start=12 * HOUR)], tanks=[tank("A", 1_000, 4_000, holding_cost=0.01)], days=3
    )
    start = {V1: ((to("A", 4_000),),), (1, "V1"): ((to("A", 17_000, day=1),),)}
    outcome = refined(problem, start)
    assert outcome.score[0] <= evaluate(problem, start).score[0] and litres_of(outcome)[1][1] < 9_000


def test_litres_are_moved_to_a_tank_that_would_fall_under_its_minimum():
    tanks = [tank("A", 3_000, 2_500), tank("B", 9_000, 1_000)]
    problem = tiny_problem([], [shift(capacity_litres=4_000)], tanks=tanks, days=1)
    assert refined(problem, {V1: ((to("A", 1_000), to("B", 3_000)),)}).score[0] == 0


def motorway(**columns):
    """One tank that takes two stops a day, from a morning's tanker and an afternoon's."""
    shifts = [shift("V1", start=6 * HOUR - 10), shift("V2", start=12 * HOUR - 10)]
    tanks = [tank("A", 14_000, 24_000, **columns)]
    return tiny_tables([], shifts, tanks=tanks, stations=[Station("A", stops_per_day=2)])


def test_two_deliveries_in_a_day_each_get_the_room_that_is_sure_by_then():
    tables = motorway(end_value=0.1, sure_share=0.75)
    problem = build_problem(
        replace(tables, shifts=[replace(row, capacity_litres=9_000) for row in tables.shifts]), MONDAY, 1
    )
    outcome = refined(problem, {V1: ((to("A", 6_000),),), V2: ((to("A", 6_000, turn=1),),)})
    assert outcome.score[0] == 0 and sum(litres for _, litres in litres_of(outcome)) == 6_000 + 0.75 * 12_000


def test_hourly_sales_decide_whether_the_later_tanker_is_enough():
    tables = motorway(capacity_litres=40_000, holding_cost=0.001)
    start = {V1: ((to("A", 13_000),),), V2: ((to("A", 1_000, turn=1),),)}
    shifts = tables.shifts[0], replace(tables.shifts[1], cost_per_km=0.5)
    for hour, vehicle in (9, V1), (15, V2):
        rows = (SalesHourRow(hour, 1.0),)
        problem = build_problem(replace(tables, shifts=shifts, sales_hours=rows), MONDAY, 1)
        outcome = refined(problem, start)
        assert (list(outcome.trips), litres_of(outcome)) == ([vehicle], [("A", 12_000)])


def test_a_delivery_keeps_its_steps_its_least_and_an_order_at_the_tank():
    columns = {"holding_cost": 0.01, "step_litres": 500, "min_drop_litres": 3_000}
    tanks = [tank(name, 3_000, 2_200, **columns) for name in "AB"]
    problem = tiny_problem([demand("B", 4_200, deadline=2 * HOUR)], tanks=tanks, days=1)
    outcome = refined(problem, {V1: ((to("A", 9_000), to("B", 9_000, for_order=True)),)})
    assert (litres_of(outcome), outcome.unmet) == ([("A", 3_000), ("B", 4_500)], [])


def test_a_token_amount_is_not_brought_where_the_start_brought_more():
    problem = tiny_problem([], tanks=[tank("A", 4_000, 2_100, holding_cost=0.01)], days=1)
    problem = replace(
        problem, tanks={key: replace(own, token_litres=1_000) for key, own in problem.tanks.items()}
    )
    assert litres_of(refined(problem, {V1: ((to("A", 9_000),),)})) == [("A", 1_000)]


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_order_is_split_so_that_two_tankers_do_for_three(solver):
    stations = [Station(name, stops_per_day=2, min_drop_litres=5_000) for name in "ABC"]
    legs = {f"T {name}": 100 for name in "ABC"} | {"A B": 5, "B C": 5}
    orders = [
        demand(name, litres, split=True) for name, litres in zip("ABC", [22_000, 20_000, 18_000], strict=True)
    ]
    problem = tiny_problem(orders, [shift(f"V{n}") for n in (1, 2, 3)], stations=stations, legs=legs)
    start = scheduled({V1: ["A"], V2: ["B"], V3: ["C"]})
    outcome = refined(problem, start, [(V1, ((to(name), to("B")),)) for name in "AC"], solver)
    assert sorted(litres_of(outcome)) == [("A", 22_000), ("B", 8_000), ("B", 12_000), ("C", 18_000)]


def test_one_split_order_does_not_put_an_end_to_pricing():
    orders = [demand("A", 40_000), demand("B", 5_000), demand("C", 5_000)]
    shifts = [shift(f"V{n}") for n in range(1, 5)]
    problem = tiny_problem(orders, shifts, stations=[Station("A", stops_per_day=2)])
    start = {V1: ((to("A", 20_000),),), V2: ((to("A", 20_000),),), **scheduled({V3: ["B"], (0, "V4"): ["C"]})}
    assert refined(problem, start).cost == 70


def test_a_tank_takes_what_the_allowance_leaves_of_the_cheap_fuel():
    shifts = [shift("V1"), shift("V2", terminal_id="U")]
    stations = [Station("A", stops_per_day=2)]
    tables = replace(
        tiny_tables([], shifts, tanks=[tank("A", 4_000, 12_000)], stations=stations),
        supply=(SupplyRow("T", price=5.0), SupplyRow("U", price=5.1)),
        allowances=(AllowanceRow("T", MONDAY, MONDAY, 7_000),),
    )
    outcome = refined(build_problem(tables, MONDAY, 1), {V1: ((to("A", 3_000),),), V2: ((to("A", 9_000),),)})
    assert [trip.stops[0].litres for key in (V1, V2) for trip in outcome.trips[key]] == [7_000, 3_000]
    assert outcome.cost == pytest.approx(40 + 300)
