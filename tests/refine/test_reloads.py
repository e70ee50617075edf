"""The bound by single trips, its cuts and its draft."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from routing_core.intake import build_problem
from routing_core.mip import Effort
from routing_core.model import Budget
from routing_core.refine.columns import NumberedProblem, encode
from routing_core.refine.cuts import WorkloadCuts, least_weights
from routing_core.refine.reloads import bound_and_draft, single_trips, split
from routing_core.rules import evaluate
from routing_core.search import anneal
from tests.exhaustive import best_schedule
from tests.problems import (
    HOUR,
    MONDAY,
    demand,
    product_tables,
    random_tables,
    shift,
    timed_tables,
    tiny_problem,
)
from tests.refine.helpers import AMPLE, unsplit


def bounded(problem, schedule):
    relaxed, score = NumberedProblem(single_trips(problem)), evaluate(problem, schedule).score
    return score, *bound_and_draft(problem, relaxed, schedule, [], Effort.of(AMPLE))


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_by_single_trips_never_passes_the_optimum(seed):
    tables = (random_tables, timed_tables, product_tables)[seed % 3](seed, 5 - seed % 3, 1)
    shifts = (replace(row, fixed_cost=150.0, max_trips=2 * bool(row.max_trips)) for row in tables.shifts)
    problem = unsplit(build_problem(replace(tables, shifts=tuple(shifts)), MONDAY, 1))
    if problem.demands and problem.shifts:
        score, bound, _ = bounded(problem, best_schedule(problem))
        assert bound <= score.cost + 1e-4


def test_a_shift_that_time_allows_two_trips_pays_half_its_fixed_cost_for_each():
    shifts = [shift(f"V{n}", 10_000, end=4 * HOUR, max_trips=10, fixed_cost=1_000) for n in range(4)]
    problem = tiny_problem(
        [demand(name, 10_000) for name in "ABCD"], shifts, legs={f"T {n}": 60 for n in "ABCD"}
    )
    score, bound, draft = bounded(problem, anneal(problem, Budget(iterations=500)).schedule)
    assert score.cost == evaluate(problem, draft).score.cost == 2_480
    assert bound == pytest.approx(2_480)


def test_cuts_forbid_three_half_trips_for_three_stations():
    shifts = [shift(f"V{n}", 20_000, max_trips=2, fixed_cost=2) for n in range(3)]
    legs = {"T A": 50, "T B": 50, "T C": 50, "A B": 2, "B C": 2, "A C": 2}
    problem = tiny_problem([demand(name, 10_000) for name in "ABC"], shifts, legs=legs)
    score, bound, _ = bounded(problem, anneal(problem, Budget(iterations=500)).schedule)
    assert bound == pytest.approx(score.cost) == 204


def five_lone_trips(**deadline):
    """Each takes two hours, and a shift has time for three."""
    shifts = [shift(f"V{n}", 10_000, end=6 * HOUR, max_trips=10, fixed_cost=900) for n in range(5)]
    demands = [demand(name, 10_000, **deadline) for name in "ABCDE"]
    problem = tiny_problem(demands, shifts, legs={f"T {n}": 60 for n in "ABCDE"})
    return bounded(problem, anneal(problem, Budget(iterations=500)).schedule)[:2]


def test_two_thirds_of_a_shift_are_paid_for_in_full():
    score, bound = five_lone_trips()
    assert bound == pytest.approx(score.cost) == 600 + 2 * 900


def test_trips_that_must_all_leave_at_once_pay_for_a_shift_each():
    score, bound = five_lone_trips(deadline=90)
    assert bound == pytest.approx(score.cost) == 600 + 5 * 900


@pytest.mark.parametrize("seed", range(24))
def test_no_shift_weighs_more_than_one_in_any_cut(seed):
    tables = (random_tables, timed_tables, product_tables)[seed % 3](seed, 14, 2)
    shifts = (replace(row, max_trips=4, end=row.end or 20 * HOUR) for row in tables.shifts)
    problem = unsplit(build_problem(replace(tables, shifts=tuple(shifts)), MONDAY, 2))
    relaxed, rng = NumberedProblem(single_trips(problem)), np.random.default_rng(seed)
    cuts = WorkloadCuts(relaxed, {number: [number] for number in range(len(relaxed.types))})
    cuts.limits = [*range(len(relaxed.types))] * 12
    cuts.profiles = random_profiles(rng, len(cuts.limits))
    for key, duty in anneal(problem, Budget(iterations=500)).pool:
        trips = encode(relaxed, split([(key, (trip,)) for trip in duty]))
        row, _, weight = cuts.entries(trips, np.arange(len(cuts.limits)))
        assert np.bincount(row, weight).max(initial=0) <= 1 + 1e-9


def random_profiles(rng, count):
    weights = rng.random((count, 30)) ** 20
    return np.column_stack([np.zeros(count), np.cumsum(weights, axis=1) / weights.sum(axis=1, keepdims=True)])


def test_a_trip_weighs_as_much_as_its_lightest_start_on_a_fine_grid():
    rng, rows = np.random.default_rng(0), np.arange(50)
    profiles, length = random_profiles(rng, len(rows)), rng.integers(0, 100, len(rows)) / 8
    earliest, latest = np.sort(rng.integers(0, 140, (2, len(rows))), axis=0) / 8
    weights = least_weights(profiles, rows, np.column_stack([earliest, latest, length]), rows)
    for row in rows:
        starts = np.arange(earliest[row], latest[row] + 0.1, 1 / 8)
        first, last = (np.interp(starts + lasts, range(31), profiles[row]) for lasts in (0, length[row]))
        assert weights[row] == pytest.approx((last - first).min())


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_passes_the_optimum_where_deadlines_and_openings_bind(seed):
    rng = random.Random(seed)
    points = {name: (rng.uniform(0, 90), rng.uniform(0, 90)) for name in "TABCDE"}
    legs = {f"{a} {b}": round(1 + math.dist(points[a], points[b])) for a in points for b in points if a < b}
    shifts = [shift(f"V{n}", 20_000, end=10 * HOUR, max_trips=3, fixed_cost=300) for n in range(3)]
    demands = []
    for name in "ABCDE":
        opens = rng.choice([0, 0, 3 * HOUR])
        litres, deadline = rng.randint(5_000, 15_000), opens + rng.randint(130, 330)
        demands.append(demand(name, litres, service_min=20, earliest=opens, deadline=deadline))
    problem = tiny_problem(demands, shifts, legs=legs, loading_min=20)
    score, bound, _ = bounded(problem, best_schedule(problem))
    assert 0.5 * score.cost < bound <= score.cost + 1e-4


def test_a_day_of_sixty_stations_is_bounded_within_a_few_percent():
    rng = random.Random(0)
    points = {name: (rng.uniform(0, 150), rng.uniform(0, 150)) for name in ["T", *map(str, range(60))]}
    legs = {f"{a} {b}": round(1 + math.dist(points[a], points[b])) for a in points for b in points if a < b}
    shifts = [shift(f"V{n}", start=5 * HOUR, end=20 * HOUR, max_trips=4, fixed_cost=120) for n in range(20)]
    demands = [demand(name, rng.randint(5_000, 18_000), service_min=30) for name in points if name != "T"]
    problem = tiny_problem(demands, shifts, legs=legs, loading_min=40)
    score, bound, draft = bounded(problem, anneal(problem, Budget(iterations=30_000)).schedule)
    assert 0.94 * score.cost < bound < score.cost
    assert draft and not evaluate(problem, draft).violations
