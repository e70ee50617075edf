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
from routing_core.planning import (
    Found,
    Method,
    Options,
    allocate,
    cores,
    in_turn,
    on_threads,
    prepare,
    refine,
    refine_sector,
    refinement_sectors,
    size,
)
from routing_core.store import Connection, read_results

Results = dict[Part, Result]


def allocate_regions(
    regions: Sequence[Problem],
    previous: Schedule,
    seconds: float,
    seed: int,
    progress: Progress = silent,
    threads: int | None = None,
    step: Callable[[Problem, Schedule, Budget, Options], Result] = allocate,
) -> Results:
    """Anneal whole regions, by default on all the cores of this machine."""
    prepare(Method.ANNEAL)

    def solve(number: int, budget: Budget, own_threads: int) -> Results:
        options = Options(seed=seed, threads=own_threads)
        return _timed(lambda: {Part(number): step(regions[number], previous, budget, options)})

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
    if WHOLE_HORIZON not in allocated:
        raise FuelrouteError(f"Run {run} has nothing to publish, since allocate has not finished.")
    whole, reheated = refined.get(WHOLE_HORIZON), refined.get(REHEATED)
    return Found(allocated[WHOLE_HORIZON], days, whole, reheated, sectors=by_sector(refined))


def by_sector(results: Mapping[int, Result]) -> dict[int, Result]:
    """Return those of a step's results for a region that are of sectors, by their number."""
    numbers = {day: Part(0, day).sector for day in results}
    return {number: results[day] for day, number in numbers.items() if number is not None}


def parts_to_refine(regions: Sequence[Problem]) -> dict[Part, int]:
    """Return the regions, or their sectors, each with its size."""
    return {
        Part.of_sector(number, sector) if count > 1 else Part(number): size(region) // count
        for number, region in enumerate(regions)
        for count in [refinement_sectors(region)]
        for sector in range(count)
    }


def refine_part(part: Part, region: Problem, found: Found, budget: Budget, options: Options) -> Results:
    """Refine a region or one of its sectors."""
    if part.sector is None:
        return refinement_results(part.region, refine(region, found, budget, options))
    return {part: refine_sector(region, found, part.sector, budget, options)}


def refinement_results(region: int, found: Found) -> Results:
    """The inverse of `read_found`, for the refinement step."""
    results = {Part(region): found.refined, Part(region, REHEATED): found.reheated}
    return {part: result for part, result in results.items() if result}


def _timed(solve: Callable[[], Results]) -> Results:
    began, results = dt.datetime.now(dt.UTC), solve()
    return {part: replace(result, span=(began, dt.datetime.now(dt.UTC))) for part, result in results.items()}
