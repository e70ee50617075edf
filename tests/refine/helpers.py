"""What the tests of refinement share."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from routing_core.intake import build_problem
from routing_core.mip import LIMITED_SIZE, licence
from routing_core.model import Budget
from routing_core.rules import evaluate
from tests.exhaustive import best_schedule
from tests.problems import (
    MONDAY,
    demand,
    product_problem,
    random_tables,
    scheduled,
    shift,
    timed_problem,
    tiny_problem,
)

AMPLE = Budget(iterations=10_000_000)  # never used up, and free of the clock

needs_gurobi = pytest.mark.skipif(bool(licence().fault), reason=f"Gurobi cannot run: {licence().fault}")
needs_limited_licence = pytest.mark.skipif(
    licence().size != LIMITED_SIZE, reason="Gurobi's licence is not the size-limited one"
)
SOLVERS = ["highs", pytest.param("gurobi", marks=needs_gurobi)]


def mixed(seed, stations, days=2):
    """A random problem that mixes every rule. Every third has small tankers, so that they must reload."""
    tables = random_tables(seed, stations, days)
    if seed % 3 == 0:
        shifts = (
            replace(row, capacity_litres=14_000, max_trips=3 * bool(row.max_trips)) for row in tables.shifts
        )
        tables = replace(tables, shifts=tuple(shifts))
    return build_problem(tables, MONDAY, days)


@cache
def solved(seed):
    """A mixed problem, its best schedule by exhaustive search, and that one's score."""
    problem = (
        (timed_problem, product_problem)[seed % 2](seed)
        if seed % 5 > 1
        else mixed(seed, stations=5 + seed % 2)
    )
    best = best_schedule(problem)
    return problem, best, evaluate(problem, best).score


def assert_honest(problem, start, refined, best):
    """The plan is valid and no worse than its start, and every claim holds against the best score."""
    outcome = evaluate(problem, refined.schedule)
    assert not outcome.violations
    assert not evaluate(problem, start).score.beats(outcome.score)
    assert (refined.lower_bound or 0) <= best.cost + 1e-4
    if refined.service_proven:
        assert outcome.score[:2] == pytest.approx(best[:2])
    if refined.optimal:
        assert outcome.score == pytest.approx(best)


def scattered(stations, seed=0, litres=(3_000, 9_000)):
    """One day's orders on a plane, and the plan that gives each a tanker of its own."""
    rng = random.Random(seed)
    names = [f"S{number}" for number in range(stations)]
    points = {name: (rng.uniform(0, 100), rng.uniform(0, 100)) for name in ["T", *names]}
    legs = {
        f"{a} {b}": round(1 + math.dist(points[a], points[b]), 1) for a in points for b in points if a < b
    }
    demands = [demand(name, rng.randint(*litres)) for name in names]
    problem = tiny_problem(demands, [shift(f"V{name}") for name in names], legs=legs)
    return problem, scheduled({(0, f"V{name}"): [[name]] for name in names})
