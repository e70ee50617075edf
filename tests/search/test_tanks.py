"""The search and the refinement on random tanks, with every other rule mixed in."""

import itertools

import pytest

import routing_core
from routing_core.model import Budget, Call, Station
from routing_core.planning import split_days
from routing_core.refine import refine
from routing_core.rules import evaluate
from routing_core.search import Start, anneal
from tests.problems import HOUR, forecourt_problem, shift, tank, tank_problem, tiny_problem


@pytest.mark.parametrize("seed", range(36))
def test_every_step_gives_a_valid_plan_and_none_a_worse_one(seed):
    problem = (tank_problem, forecourt_problem)[seed % 2](seed, stations=6, days=4)
    annealed = anneal(problem, Budget(iterations=1_500), seed=seed)
    outcome = evaluate(problem, annealed.schedule)
    assert outcome.violations == []
    assert not evaluate(problem, {}).score.beats(outcome.score)
    again = evaluate(problem, anneal(problem, Budget(iterations=200), start=annealed.schedule).schedule)
    assert again.violations == [] and not outcome.score.beats(again.score)
    days = split_days(problem, annealed.schedule).values()
    for day in days:
        own = {key: duty for key, duty in annealed.schedule.items() if key in day.shifts}
        routed = anneal(day, Budget(iterations=200), start=Start(own, keeps_litres=True)).schedule
        assert _litres(routed) == _litres(own)
    if seed % 3 == seed // 3 % 3:
        refined = refine(problem, annealed.schedule, annealed.pool[:12], Budget(iterations=1), solver="highs")
        after = evaluate(problem, refined.schedule)
        assert after.violations == [] and not outcome.score.beats(after.score)
        assert routing_core.check(problem, routing_core.solve(problem, method="anneal", iterations=300)) == []


def _litres(schedule):
    calls = [call for duty in schedule.values() for trip in duty for call in trip if call.litres]
    return {entry for call in calls for entry in zip(call.orders, call.litres, strict=True)}


@pytest.mark.parametrize("seed", [0, 3])
def test_no_choice_of_days_and_thousands_of_litres_beats_the_search(seed):
    tanks = [
        tank("A", 3_000 + 1_000 * seed, 2_000, 7_000, min_litres=1_000, holding_cost=0.004 * (seed - 1)),
        tank("B", 4_000, 2_000, 6_000, min_litres=1_000, end_value=0.01 * (seed % 2)),
    ]
    problem = tiny_problem([], [shift(capacity_litres=4_000, start=6 * HOUR)], tanks=tanks, days=3)
    found = evaluate(problem, anneal(problem, Budget(iterations=3_000)).schedule).score
    loads = [(a, b) for a in range(5) for b in range(5 - a)]
    for choice in itertools.product(loads, repeat=3):
        trips = [
            tuple(Call(day, name, litres=(1_000 * q,)) for name, q in zip("AB", load, strict=True) if q)
            for day, load in enumerate(choice)
        ]
        outcome = evaluate(problem, {(day, "V1"): (trip,) for day, trip in enumerate(trips) if trip})
        assert outcome.violations or not outcome.score.beats(found)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_refinement_chooses_the_litres_and_the_routes(solver):
    tanks = [tank("A", 6_000, 4_000, holding_cost=0.001), tank("B", 7_000, 4_000, holding_cost=0.001)]
    start = {(0, "V1"): ((Call(0, "A", litres=(9_000,)),),), (1, "V1"): ((Call(1, "B", litres=(9_000,)),),)}
    problem = tiny_problem([], tanks=tanks, days=2, legs={"T A": 60, "T B": 60, "A B": 5})
    pool = [((0, "V1"), ((Call(0, "A"), Call(0, "B")),))]
    refined = refine(problem, start, pool, Budget(iterations=1), solver=solver)
    assert refined.schedule == {(0, "V1"): ((Call(0, "A", litres=(4_000,)), Call(0, "B", litres=(3_000,))),)}
    assert (refined.solver, refined.lower_bound) == (solver, None)


def test_by_default_a_tanker_leaves_full_and_a_neighbour_is_topped_up():
    tanks = [tank("A", 5_000, 3_000, end_value=None), tank("B", 8_000, 1_000, end_value=None)]
    legs = {"T A": 80, "T B": 80, "A B": 6}
    plan = routing_core.solve(
        tiny_problem([], [shift(capacity_litres=25_000)], tanks=tanks, legs=legs, days=3), iterations=3_000
    )
    assert [(len(route.stops), route.litres) for route in plan.routes] == [(2, 25_000)]


def test_two_products_make_up_one_minimum_drop():
    tanks = [tank("A", 3_000, 2_000, 8_000, product=product) for product in ("diesel", "pb95")]
    problem = tiny_problem([], tanks=tanks, stations=[Station("A", min_drop_litres=9_000)], days=1)
    plan = routing_core.solve(problem, method="anneal", iterations=2_000)
    assert plan.complete and plan.routes[0].litres >= 9_000
