"""The five steps of a run. Each takes and returns ids, and is safe to repeat.

`DatabaseUnavailableError` (store/_database.py) is worth a retry. Any other `FuelrouteError`, such as
`InputError` or `InvalidPlanError`, would only come again: fail at once, with its message.
"""

import datetime as dt
import logging
import uuid
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from itertools import zip_longest
from threading import Event

from routing_core._settings import settings
from routing_core.model._budget import Budget
from routing_core.model._errors import FuelrouteError
from routing_core.model._progress import Progress, silent
from routing_core.model._split import split_days
from routing_core.pipeline._choice import best_annealed
from routing_core.pipeline._kernels import prepare
from routing_core.pipeline._lanes import size
from routing_core.pipeline._options import cores
from routing_core.pipeline._publish import publish_run
from routing_core.pipeline._run import open_run
from routing_core.pipeline._snapshot import Request, take_snapshot
from routing_core.pipeline._snapshot import Trigger as Trigger
from routing_core.pipeline._solving import anneal_regions, annealer, batches, on_all_cores, solve_task
from routing_core.refine import _refine
from routing_core.store import _outbox as outbox
from routing_core.store import _work as work
from routing_core.store._database import Database
from routing_core.store._snapshots import delete_unpublished
from routing_core.store._work import Part, Result

# Shares of a run's seconds. Only `allocate` moves stations between days, so it has most of the annealing.
ALLOCATE_SHARE, DAYS_SHARE, REFINE_SHARE = 0.4, 0.1, 0.5
# A scheduled task takes seconds to start, so a large run's parts are solved in batches.
MAX_DAY_TASKS, MAX_REFINE_TASKS = 14, 4

log = logging.getLogger(__name__)


def snapshot(
    db: Database,
    *,
    trigger: Trigger,
    run_key: str,
    start: dt.date | None = None,
    days: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    now: dt.datetime | None = None,
) -> int | None:
    """Store the horizon's input, and return the run's id, or None if there is nothing new to plan.

    Leave `start`, `days` and `seconds` None unless the user gave them: the horizon is chosen here. The same
    `run_key` (Airflow's run id) gives the same run.
    """
    return take_snapshot(
        db, Request(trigger, start, days, seconds, seed, now or dt.datetime.now(dt.UTC)), run_key
    )


def allocate(db: Database, run: int, progress: Progress = silent) -> list[int]:
    """Anneal each region over the whole horizon, and return the day tasks, of which there may be none."""
    with db.reading() as connection:
        if work.read_results(connection, run, "allocate"):
            return work.task_ids(connection, run, "solve_day")
    opened = open_run(db, run)
    regions, seconds = opened.regions, opened.snapshot.seconds
    results = anneal_regions(
        regions, opened.rest.previous, ALLOCATE_SHARE * seconds, opened.snapshot.seed, progress
    )
    day_sizes = {
        Part(number, day): size(problem)
        for number, region in enumerate(regions)
        for day, problem in split_days(region, best_annealed(region, number, results)).items()
    }
    region_sizes = {part: size(regions[part.region]) for part in results}
    with db.writing() as connection:
        work.hold_run(connection, run)
        if not work.read_results(connection, run, "allocate"):
            work.write_results(connection, run, "allocate", results)
            day_tasks = batches(day_sizes, max(MAX_DAY_TASKS, cores()), DAYS_SHARE * seconds, cores())
            work.write_tasks(connection, run, "solve_day", day_tasks)
            region_tasks = batches(
                region_sizes, max(MAX_REFINE_TASKS, cores()), REFINE_SHARE * seconds, cores()
            )
            work.write_tasks(connection, run, "refine", region_tasks)
        return work.task_ids(connection, run, "solve_day")


def solve_day(db: Database, run: int, task: int, stop: Event | None = None) -> None:
    """Anneal the days of one task, each with the stations allocated to it."""
    opened = open_run(db, run)
    with db.reading() as connection:
        todo = work.read_task(connection, run, "solve_day", task)
        allocated = work.read_results(connection, run, "allocate")
    schedules = {part.region: allocated[Part(part.region)].schedule for part in todo.parts}
    days = {number: split_days(opened.regions[number], schedule) for number, schedule in schedules.items()}
    problems = {part: days[part.region][part.day] for part in todo.parts}
    start = {key: duty for schedule in schedules.values() for key, duty in schedule.items()}
    results = solve_task(todo, problems, annealer(problems, start, opened.snapshot.seed), stop or Event())
    with db.writing() as connection:
        work.write_results(connection, run, "solve_day", results)


def refine_tasks(db: Database, run: int) -> list[int]:
    """The refinement tasks, of which there may be none. Known once `allocate` is done."""
    with db.reading() as connection:
        return work.task_ids(connection, run, "refine")


def refine(db: Database, run: int, task: int, stop: Event | None = None) -> None:
    """Refine the regions of one task, once the day tasks have ended. A solver's failure becomes a note."""
    opened, solver = open_run(db, run), settings().solver
    with db.reading() as connection:
        todo = work.read_task(connection, run, "refine", task)
        annealed = work.read_results(connection, run, "allocate") | work.read_results(
            connection, run, "solve_day"
        )
        pools = {part: work.read_pools(connection, run, part.region) for part in todo.parts}
    regions = {part: opened.regions[part.region] for part in todo.parts}
    starts = {part: best_annealed(region, part.region, annealed) for part, region in regions.items()}

    def solve(part: Part, budget: Budget, threads: int) -> Result:
        pool = list(dict.fromkeys(entry for rank in zip_longest(*pools[part]) for entry in rank if entry))
        solve_mip = partial(_refine.refine, solver=solver, threads=threads, seed=opened.snapshot.seed)
        try:
            findings = asdict(solve_mip(regions[part], starts[part], pool, budget))
        except Exception as error:  # whatever goes wrong in there, the annealed plan must still go out
            log.warning("Refinement failed: %s", error, exc_info=not isinstance(error, FuelrouteError))
            return Result({}, findings={"failure": str(error).rstrip(".") or type(error).__name__})
        return Result(findings.pop("schedule"), findings=findings)

    with suppress(Exception):  # it would come again in `solve`, and become a note there
        _refine.compile_kernels()
    results = solve_task(todo, regions, solve, stop or Event())
    with db.writing() as connection:
        work.write_results(connection, run, "refine", results)


def publish(db: Database, run: int) -> int | None:
    """Publish the best valid plan and return its id, or None if a newer snapshot's plan is current.

    It needs only `allocate` to have succeeded, so call it even when day or refinement tasks have failed.
    """
    return publish_run(db, run)


def run_all(
    db: Database,
    *,
    trigger: Trigger = "manual",
    start: dt.date | None = None,
    days: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    now: dt.datetime | None = None,
    progress: Progress = silent,
) -> int | None:
    """Take all five steps in this process. Return the plan's id, or None if nothing was published."""
    progress("Reading the input", None)
    run_key = f"process-{uuid.uuid4()}"
    run = snapshot(
        db, trigger=trigger, run_key=run_key, start=start, days=days, seconds=seconds, seed=seed, now=now
    )
    if run is None:
        return None
    try:
        budget = open_run(db, run).snapshot.seconds
        prepare("anneal", progress)
        with suppress(Exception):  # as in `refine`
            prepare("auto", progress)
        jobs = [partial(solve_day, db, run, task) for task in allocate(db, run, progress)]
        on_all_cores(jobs, "Annealing each day", DAYS_SHARE * budget, progress)
        jobs = [partial(refine, db, run, task) for task in refine_tasks(db, run)]
        on_all_cores(jobs, "Refining", REFINE_SHARE * budget, progress)
        progress("Publishing", None)
        return publish(db, run)
    except BaseException:
        # Nothing will retry this run, so hand its changes back at once. Failing that, its claim lapses.
        with suppress(FuelrouteError), db.writing() as connection:
            outbox.release(connection, run)
            delete_unpublished(connection, run)
        raise
