"""One way to solve a MIP, with Gurobi or with HiGHS."""

import logging
import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Protocol

import numpy as np

from routing_core.mip.gurobi import LIMITED_SIZE, GurobiFailedError, GurobiRun, licence
from routing_core.mip.highs import HighsRun
from routing_core.mip.linear import Floats, Model, Solution
from routing_core.model import Budget, FuelrouteError

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.1
_RETRY_SECONDS = 300  # until `auto` tries a failed Gurobi again: a licence server can be slow to say no

_gurobi_failed_at = -math.inf

log = logging.getLogger(__name__)


class _Run(Protocol):
    so_far: Solution

    def solve(self) -> Solution: ...

    def interrupt(self) -> None: ...


def choose_solver(solver: str, variables: int = 0, rows: int = 0) -> str:
    """Resolve `auto` for a model of this size, where `rows` is `Model.constraints`.

    Raises FuelrouteError if `gurobi` is asked for in vain.
    """
    if solver == "highs" or (solver == "auto" and time.monotonic() < _gurobi_failed_at + _RETRY_SECONDS):
        return "highs"
    size, obstacle = licence()
    if obstacle and solver == "auto":
        _set_gurobi_aside(obstacle)
    elif obstacle is None and max(variables, rows) > size:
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
    chosen = choose_solver(solver, len(model.cost), model.constraints)
    if not len(model.cost):
        feasible = bool(np.all(model.row_lower <= 0) and np.all(model.row_upper >= 0))
        return Solution(chosen, np.zeros(0), 0.0, True) if feasible else Solution(chosen, None, np.inf)
    if budget.seconds_left() <= 0:
        return Solution(chosen)
    seed %= 2_000_000_000
    if chosen == "highs":
        return _supervise(HighsRun(model, budget, start, seed), budget)
    run = GurobiRun(model, budget, start, threads, seed)
    try:
        return _supervise(run, budget)
    except GurobiFailedError as error:
        if solver == "gurobi":
            raise
        _set_gurobi_aside(error.cause)
    found = run.so_far.values
    solution = solve_mip(model, budget, solver="highs", start=start if found is None else found, seed=seed)
    return replace(solution, values=found) if solution.values is None else solution


def _set_gurobi_aside(cause: str) -> None:
    global _gurobi_failed_at
    _gurobi_failed_at = time.monotonic()
    log.warning("HiGHS takes over, since Gurobi failed: %s. It is tried again in five minutes.", cause)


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
