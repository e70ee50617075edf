"""Pricing that chooses terminals and starts from yards, and the allowances in the master problem."""

import json
import random
from dataclasses import replace

import pytest

import routing_core
from routing_core.model import Resumed
from routing_core.refine import refine
from routing_core.rules import evaluate
from tests.exhaustive import optimum
from tests.problems import supply_problem
from tests.refine.helpers import AMPLE, FORGETFUL, assert_honest, unsplit
from tests.shared import SHARED, needs_shared


@pytest.mark.parametrize("seed", range(100, 124))
def test_it_proves_the_exhaustive_optimum(seed):
    problem = unsplit(supply_problem(seed, days=1 + seed % 2))
    refined = refine(
        problem, {}, [], AMPLE, solver="highs", **{"parameters": FORGETFUL} if seed % 4 > 1 else {}
    )
    assert_honest(problem, {}, refined, optimum(problem))
    assert refined.optimal


@pytest.mark.parametrize("seed", range(200, 216))
def test_it_does_so_for_shifts_that_are_resumed_at_any_terminal(seed):
    problem, rng = unsplit(supply_problem(seed, days=1)), random.Random(seed)

    def resumed(shift):
        driven, place_id = rng.choice([0, 40]), rng.choice([None, *shift.terminal_ids])
        state = Resumed(shift.start - rng.choice([0, 20, 90]), driven, driven + rng.choice([0, 60]), place_id)
        return replace(shift, resumed=state)

    problem = replace(problem, shifts={key: resumed(shift) for key, shift in problem.shifts.items()})
    refined = refine(problem, {}, [], AMPLE, solver="highs")
    assert_honest(problem, {}, refined, optimum(problem))
    assert refined.optimal


@needs_shared
@pytest.mark.parametrize("folder", ["cases-drivers", "cases-supply"])
def test_the_shared_cases_with_orders_are_proven_from_an_empty_plan(folder):
    for case in json.loads((SHARED / folder / "expected.json").read_text()):
        problem = routing_core.read(SHARED / folder / case["case"], start=case["start"], days=case["days"])
        if not problem.tanks:
            refined = refine(problem, {}, [], AMPLE, solver="highs")
            expected = case["unserved_priority"], case["missing_trips"], case["cost"]
            assert evaluate(problem, refined.schedule).score == pytest.approx(expected), case["case"]
            assert refined.optimal and refined.lower_bound == pytest.approx(case["cost"]), case["case"]
