"""One way to solve a MIP, with Gurobi or with HiGHS."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Protocol

import numpy as np

from routing_core.mip.gurobi import LIMITED_SIZE, GurobiRun, licence
from routing_core.mip.highs import HighsRun
from routing_core.mip.linear import Floats, Model, Solution
from routing_core.model import Budget, FuelrouteError

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.1


class _Run(Protocol):
    so_far: Solution

    def solve(self) -> Solution: ...

    def interrupt(self) -> None: ...


def choose_solver(solver: str, variables: int = 0, rows: int = 0) -> str:
    """Resolve `auto` for a model of this size. Raises FuelrouteError if `gurobi` is asked for in vain."""
    if solver == "highs":
        return solver
    obstacle = licence().fault
    if obstacle is None and max(variables, rows) > licence().size:
        obstacle = (
            f"its licence allows {LIMITED_SIZE:,} variables and {LIMITED_SIZE:,} constraints, "
            f"and this model has {variables:,} and {rows:,}"
        )
    if obstacle and solver == "gurobi":
        raise FuelrouteError(f"Gurobi cannot run: {obstacle}. Use --solver highs, or install a full licence.")
    return "highs" if obstacle else "gurobi"


def solve_mip(
    model: Model,
    budget: Budget,
    *,
    solver: str = "auto",
    start: Floats | None = None,
    threads: int = 1,
    seed: int = 0,
) -> Solution:
    """Solve to optimality, or until the budget ends. Its iterations count branch-and-bound nodes."""
    solver = choose_solver(solver, len(model.cost), len(model.row_lower))
    if not len(model.cost):
        feasible = bool(np.all(model.row_lower <= 0) and np.all(model.row_upper >= 0))
        return Solution(solver, np.zeros(0), 0.0, True) if feasible else Solution(solver, None, np.inf)
    if budget.seconds_left() <= 0:
        return Solution(solver)
    seed %= 2_000_000_000
    if solver == "gurobi":
        return _supervise(GurobiRun(model, budget, start, threads, seed), budget)
    return _supervise(HighsRun(model, budget, start, seed), budget)


def _supervise(run: _Run, budget: Budget) -> Solution:
    """Solve on a thread of its own, which is left to wind down alone if it overstays.

    HiGHS does not look at the clock in every phase, and on the main thread Gurobi takes over Ctrl-C.
    """
    worker = ThreadPoolExecutor(1, thread_name_prefix="mip")  # the command line knows it by this name
    result = worker.submit(run.solve)
    worker.shutdown(wait=False)
    try:
        while budget.seconds_left() > 0 and not result.done():
            wait([result], min(_POLL_SECONDS, budget.seconds_left()))
    finally:
        run.interrupt()
    wait([result], min(_GRACE_SECONDS, max(0.0, budget.until + _GRACE_SECONDS - time.monotonic())))
    return result.result() if result.done() else run.so_far
