"""Call `planning` for the parts of a stored run, and key what it finds as the database does."""

import datetime as dt
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from threading import Event

from routing_core.model import (
    REHEATED,
    WHOLE_HORIZON,
    Budget,
    FuelrouteError,
    Part,
    Problem,
    Progress,
    Result,
    Schedule,
    Task,
    silent,
)
from routing_core.planning import Found, Method, Options, allocate, cores, in_turn, on_threads, prepare
from routing_core.store import Connection, read_results

Results = dict[Part, Result]


def allocate_regions(
    regions: Sequence[Problem],
    previous: Schedule,
    seconds: float,
    seed: int,
    progress: Progress = silent,
    threads: int | None = None,
) -> Results:
    """Anneal whole regions, by default on all the cores of this machine."""
    prepare(Method.ANNEAL)

    def solve(number: int, budget: Budget, own_threads: int) -> Results:
        options = Options(seed=seed, threads=own_threads)
        return _timed(lambda: {Part(number): allocate(regions[number], previous, budget, options)})

    def show(share_done: float | None) -> None:
        progress("Annealing the horizon", share_done)

    show(0.0)
    found = on_threads(regions, Budget.of_seconds(seconds), threads or cores(), solve, show)
    return {part: result for results in found for part, result in results.items()}


def solve_task(
    task: Task, problems: Mapping[Part, Problem], solve: Callable[[Part, Budget], Results], stop: Event | None
) -> Results:
    """Solve a task's parts in turn, within its seconds."""
    budget = Budget(until=time.monotonic() + task.seconds, stop=stop or Event())
    found = in_turn(problems, budget, lambda part, share: _timed(lambda: solve(part, share)))
    return {part: result for results in found.values() for part, result in results.items()}


def read_found(connection: Connection, run: int, region: int, *, pools: bool = False) -> Found:
    """What the steps have stored for a region so far."""
    allocated = read_results(connection, run, "allocate", region, pools=pools)
    days = read_results(connection, run, "solve_day", region, pools=pools)
    refined = read_results(connection, run, "refine", region)
    if not allocated:
        raise FuelrouteError(f"Run {run} has nothing to publish, since allocate has not finished.")
    return Found(allocated[WHOLE_HORIZON], days, refined.get(WHOLE_HORIZON), refined.get(REHEATED))


def refinement_results(region: int, found: Found) -> Results:
    """The inverse of `read_found`, for the refinement step."""
    results = {Part(region): found.refined, Part(region, REHEATED): found.reheated}
    return {part: result for part, result in results.items() if result}


def _timed(solve: Callable[[], Results]) -> Results:
    began, results = dt.datetime.now(dt.UTC), solve()
    return {part: replace(result, span=(began, dt.datetime.now(dt.UTC))) for part, result in results.items()}
