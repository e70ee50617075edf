"""Gurobi and HiGHS behind one interface, and what Gurobi's licence changes."""

import itertools
import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest

from routing_core.mip import LIMITED_SIZE, solve_mip
from routing_core.refine import refine
from routing_core.rules import evaluate
from tests.mip.models import knapsack
from tests.problems import scheduled
from tests.refine.helpers import AMPLE, SOLVERS, needs_limited_licence, scattered, tuned


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solves_a_mip_and_recognises_an_infeasible_one(solver):
    solution = solve_mip(knapsack(), AMPLE, solver=solver)
    assert (solution.solver, solution.optimal, solution.bound) == (solver, True, pytest.approx(-13))
    assert np.allclose(solution.values, [0, 1, 1])
    infeasible = solve_mip(knapsack(least_items=3), AMPLE, solver=solver)
    assert (infeasible.values, infeasible.bound) == (None, math.inf)


@needs_limited_licence
@pytest.mark.parametrize("solver", ["auto", "gurobi"])
def test_a_pool_is_cut_to_fit_gurobis_licence(solver):
    parameters = tuned(pricing={"most_legs": 0})  # so that the pool is all there is
    problem, start = scattered(30)
    triples = itertools.combinations(problem.stations, 3)
    pool = [entry for trip in triples for entry in scheduled({(0, "VS0"): [trip]}).items()]
    assert len(pool) > 2 * LIMITED_SIZE
    refined = refine(problem, start, pool, AMPLE, solver=solver, parameters=parameters)
    outcome = evaluate(problem, refined.schedule)
    assert (refined.solver, len(refined.schedule), outcome.unmet, outcome.violations) == (
        "gurobi",
        10,
        [],
        [],
    )


def fuelroute(*arguments, **environment):
    command = [sys.executable, "-m", "routing_core", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


def test_without_a_usable_licence_highs_takes_over_and_the_plan_says_so(tmp_path):
    (tmp_path / "gurobi.lic").write_text("This is no licence.\n")
    unlicensed = {"GRB_LICENSE_FILE": str(tmp_path / "gurobi.lic")}
    fuelroute("generate", tmp_path / "in", "--no-limits", "--stations", 12, "--terminals", 1, "--days", 2)
    solve = "solve", tmp_path / "in", "--iterations", 100, "--out", tmp_path / "plan.json"

    refused = fuelroute(*solve, "--solver", "gurobi", **unlicensed)
    assert refused.returncode == 1
    assert "no usable licence" in refused.stderr and "Traceback" not in refused.stderr

    assert fuelroute(*solve, "--solver", "auto", **unlicensed).returncode == 0
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["solver"], plan["lower_bound"]) == ("highs", pytest.approx(plan["cost"], abs=1e-3))
