"""Refinement stops when told to, repeats itself, and leaves to annealing what it cannot help with."""

import threading

import pytest

import routing_core
from routing_core.mip import GrowingLp
from routing_core.mip import effort as effort_module
from routing_core.mip.gurobi import GurobiRun
from routing_core.mip.highs import HighsRun
from routing_core.model import Budget
from routing_core.refine import compile_kernels, lexicographic, refine
from routing_core.refine.pricing import Pricer
from routing_core.rules import evaluate
from tests.refine.helpers import AMPLE, needs_gurobi, scattered
from tests.shared import SAMAT, SAMAT_LEGS, needs_shared, referee


@pytest.mark.parametrize(
    ("owner", "step", "solver"),
    [
        (GrowingLp, "solve", "highs"),
        (Pricer, "price", "highs"),
        (Pricer, "enumerate", "highs"),
        (HighsRun, "solve", "highs"),
        pytest.param(GurobiRun, "solve", "gurobi", marks=needs_gurobi),
    ],
)
def test_a_stop_in_any_step_ends_the_run_with_a_valid_plan(owner, step, solver, monkeypatch):
    problem, start = scattered(24)
    stop, run_step, calls = threading.Event(), getattr(owner, step), []

    def interrupted(*arguments, **options):
        calls.append(step)
        stop.set()
        return run_step(*arguments, **options)

    monkeypatch.setattr(owner, step, interrupted)
    refined = refine(problem, start, [], Budget(iterations=AMPLE.iterations, stop=stop), solver=solver)
    outcome = evaluate(problem, refined.schedule)
    assert calls == [step]
    assert not (outcome.violations or outcome.unmet or refined.optimal)


def test_with_no_time_the_start_comes_back_with_no_bound():
    problem, start = scattered(10)
    refined = refine(problem, start, [], Budget.of_seconds(0), solver="highs")
    assert (refined.schedule, refined.lower_bound, refined.optimal) == (start, None, False)


def test_a_budget_of_iterations_gives_the_same_result_again(monkeypatch):
    monkeypatch.setattr(effort_module, "_LEAST_SECONDS", 0.0)
    problem, start = scattered(20)
    first, second = (refine(problem, start, [], Budget(iterations=30_000), solver="highs") for _ in range(2))
    assert first == second and first.schedule != start


def test_many_long_trips_are_left_to_annealing():
    problem, _ = scattered(150, litres=(100, 2_000))
    plan = routing_core.solve(problem, seconds=0.5, threads=1)
    assert (plan.refine_cost, plan.lower_bound, plan.winner) == (None, None, "anneal")
    assert any("annealing had all" in note for note in plan.notes)


def test_when_refinement_fails_the_annealed_plan_stands(monkeypatch):
    def fail(*_):
        raise MemoryError("out of memory")

    compile_kernels()
    monkeypatch.setattr(lexicographic, "NumberedProblem", fail)
    plan = routing_core.solve(scattered(8)[0], iterations=500)
    assert plan.complete and plan.lower_bound is None
    assert plan.notes == ("Refinement failed, so the annealed trips stand: out of memory.",)


@needs_shared
@pytest.mark.parametrize("solver", ["highs", pytest.param("gurobi", marks=needs_gurobi)])
@pytest.mark.parametrize(
    ("name", "km"),
    [
        ("stacjeR04_07_01", 2237.817),
        ("deadlines-a", 2896.750),
        ("deadlines-b", 2710.175),
        ("deadlines-c", 2449.188),
    ],
)
def test_the_papers_instance_and_its_variants_are_proven(name, km, solver, tmp_path):
    problem = routing_core.read(SAMAT / f"{name}.csv", legs=SAMAT_LEGS)
    plan = routing_core.solve(problem, solver=solver, iterations=10_000, threads=1)
    assert (plan.cost, plan.lower_bound) == pytest.approx((km, km), abs=1e-3)
    assert plan.complete and plan.solver == solver
    routing_core.write(problem, plan, tmp_path / "plan.json")
    referee(SAMAT / f"{name}.csv", tmp_path / "plan.json", "--legs", SAMAT_LEGS)
