"""What the tests of refinement share."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from routing_core.intake import build_problem
from routing_core.mip import LIMITED_SIZE, licence
from routing_core.model import Budget
from routing_core.refine import Parameters
from routing_core.rules import evaluate
from tests.exhaustive import all_duties, best_schedule
from tests.problems import (
    MONDAY,
    demand,
    product_problem,
    random_tables,
    scheduled,
    shift,
    supply_problem,
    timed_problem,
    tiny_problem,
)

AMPLE = Budget(iterations=10_000_000)  # never used up, and free of the clock

needs_gurobi = pytest.mark.skipif(bool(licence().fault), reason=f"Gurobi cannot run: {licence().fault}")
needs_limited_licence = pytest.mark.skipif(
    licence().size != LIMITED_SIZE, reason="Gurobi's licence is not the size-limited one"
)
SOLVERS = ["highs", pytest.param("gurobi", marks=needs_gurobi)]


def tuned(**groups):
    """The default parameters, but for some of each named group."""
    defaults = Parameters()
    return replace(
        defaults, **{name: replace(getattr(defaults, name), **own) for name, own in groups.items()}
    )


# As for a large problem: heuristic labelling first, then ng-routes, and MIPs over a few duties at a time.
FORGETFUL = tuned(pricing={"exact_steps": 0, "neighbours": 1}, master={"first_mip_columns": 4})


def unsplit(problem):
    """The problem in which no order may be split, as exhaustive search and the bound need."""
    return replace(problem, demands={key: replace(own, split=False) for key, own in problem.demands.items()})


def every_duty(problem):
    """The pool of all valid duties."""
    return [
        (keys[0], duty) for shift, keys in problem.fleet.items() for duty, *_ in all_duties(problem, shift)
    ]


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
    if seed % 5 < 2:
        problem = mixed(seed, stations=5 + seed % 2)
    else:
        problem = supply_problem(seed) if seed % 5 == 4 else (timed_problem, product_problem)[seed % 2](seed)
    best = best_schedule(problem := unsplit(problem))
    return problem, best, evaluate(problem, best).score


def assert_honest(problem, start, refined, best):
    """The plan is valid and no worse than its start, and every claim holds against the best score."""
    outcome = evaluate(problem, refined.schedule)
    assert not outcome.violations
    assert not evaluate(problem, start).score.beats(outcome.score)
    assert refined.lower_bound is None or refined.lower_bound <= best.cost + 1e-4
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
