"""Real Gurobi, when its licence fails or limits it, and when it is late."""

import math
import threading

import numpy as np
import pytest

from routing_core.mip import LIMITED_SIZE, ModelBuilder, gurobi, licence, solve_mip, solvers
from routing_core.mip.environments import close_idle, empty_model
from routing_core.model import Budget, FuelrouteError
from tests.mip.models import knapsack

AMPLE = Budget(iterations=10_000)

pytestmark = pytest.mark.skipif(bool(licence().fault), reason=f"Gurobi cannot run: {licence().fault}")
needs_limited_licence = pytest.mark.skipif(
    licence().size != LIMITED_SIZE, reason="Gurobi's licence is not the size-limited one"
)


@pytest.fixture(autouse=True)
def forget_failures(monkeypatch):
    monkeypatch.setattr(solvers, "_gurobi_failed_at", -math.inf)


@pytest.fixture
def licence_lost(monkeypatch, tmp_path):
    """After one solve, no further environment can be opened."""
    close_idle()
    assert solve_mip(knapsack(), AMPLE).solver == "gurobi"
    (tmp_path / "gurobi.lic").write_text("This is no licence.\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))


def rows(count, lower, upper):
    builder = ModelBuilder()
    variable = builder.variable(1, integer=True)
    for _ in range(count):
        builder.row([(variable, 1)], lower, upper)
    return builder.build()


def test_later_mips_open_no_further_environment(licence_lost):
    for _ in range(3):
        assert solve_mip(knapsack(), AMPLE, solver="gurobi").optimal


def test_with_auto_highs_takes_over_when_the_licence_fails_in_mid_run(licence_lost, caplog, monkeypatch):
    with empty_model():  # as the MIP of another region would
        solutions = [solve_mip(knapsack(), AMPLE) for _ in range(2)]

    assert [(one.solver, one.optimal, round(one.bound)) for one in solutions] == 2 * [("highs", True, -13)]
    (warning,) = caplog.messages
    assert "HiGHS takes over" in warning and "license" in warning
    monkeypatch.setattr(solvers, "_RETRY_SECONDS", 0)
    assert solve_mip(knapsack(), AMPLE).solver == "gurobi"


def test_a_licence_that_fails_at_the_first_probe_is_logged_and_tried_again(caplog, monkeypatch, tmp_path):
    close_idle()
    gurobi._probe.cache_clear()
    (tmp_path / "gurobi.lic").write_text("This is no licence.\n")
    with monkeypatch.context() as broken:
        broken.setenv("GRB_LICENSE_FILE", str(tmp_path / "gurobi.lic"))
        assert [solve_mip(knapsack(), AMPLE).solver for _ in range(2)] == ["highs", "highs"]

    (warning,) = caplog.messages
    assert "no usable licence" in warning and "tried again" in warning
    monkeypatch.setattr(solvers, "_RETRY_SECONDS", 0)
    assert solve_mip(knapsack(), AMPLE).solver == "gurobi"


def test_whoever_insists_on_gurobi_is_told_why_it_failed(licence_lost):
    with empty_model(), pytest.raises(FuelrouteError, match=r"Gurobi failed: \w.*license.*--solver highs"):
        solve_mip(knapsack(), AMPLE, solver="gurobi")


@needs_limited_licence
@pytest.mark.parametrize(
    ("lower", "upper", "most"), [(1, 5, 1000), (1, 1, 2000), (1, math.inf, 2000), (-math.inf, 5, 2000)]
)
def test_rows_are_counted_as_the_licence_counts_them(lower, upper, most):
    assert solve_mip(rows(most, lower, upper), AMPLE, solver="gurobi").optimal
    too_large = rows(most + 1, lower, upper)
    with pytest.raises(FuelrouteError, match=r"this model has 1 and 2,00[12]"):
        solve_mip(too_large, AMPLE, solver="gurobi")
    with pytest.raises(FuelrouteError, match="Gurobi failed: the model is too large for its licence"):
        gurobi.GurobiRun(too_large, AMPLE, None, 1, 0).solve()
    assert solve_mip(too_large, AMPLE).solver == "highs"


def test_what_it_has_found_is_kept_though_it_returns_late(monkeypatch):
    budget, returned = Budget(iterations=10_000), threading.Event()
    follow = gurobi.GurobiRun._follow

    def stall_after_the_optimum(run, *arguments):
        follow(run, *arguments)
        if run.so_far.values is not None and np.allclose(run.so_far.values, [0, 1, 1]):
            budget.stop.set()
            returned.wait()

    monkeypatch.setattr(gurobi.GurobiRun, "_follow", stall_after_the_optimum)
    solution = solve_mip(knapsack(), budget, solver="gurobi")
    returned.set()

    assert np.allclose(solution.values, [0, 1, 1])
    assert not solution.optimal and solution.bound <= -13
    for thread in threading.enumerate():  # so that its environment is not handed back during another test
        if thread.name.startswith("mip_"):
            thread.join()
