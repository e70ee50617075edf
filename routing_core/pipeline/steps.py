"""The five steps of a run. Each takes and returns ids, and is safe to repeat.

`DatabaseUnavailableError` is worth a retry. Any other `FuelrouteError`, such as
`InputError` or `InvalidPlanError`, would only come again: fail at once, with its message.
"""

import datetime as dt
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from threading import Event

from routing_core.model import Budget, FuelrouteError, Part, Progress, Task, silent
from routing_core.pipeline.allocating import anneal_regions
from routing_core.pipeline.forecasting import forecast
from routing_core.pipeline.new_legs import fetch_new_legs
from routing_core.pipeline.publishing import publish_run
from routing_core.pipeline.run import open_run
from routing_core.pipeline.snapshotting import Request, Trigger, take_snapshot
from routing_core.pipeline.solving import (
    Results,
    parts_to_refine,
    read_found,
    refine_part,
    solve_task,
)
from routing_core.planning import (
    SHARES,
    Method,
    Options,
    batches,
    best_annealed,
    cores,
    prepare,
    side_by_side,
    size,
    split_days,
)
from routing_core.planning import solve_day as solve_one_day
from routing_core.store import (
    Database,
    delete_unpublished,
    end_run,
    hold_run,
    read_task,
    release_changes,
    take_alerts,
    task_ids,
    write_results,
    write_road_notes,
    write_tasks,
)

# A scheduled task takes seconds to start, so a large run's parts are solved in batches.
MAX_DAY_TASKS, MAX_REFINE_TASKS = 14, 4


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
    progress: Progress = silent,
    after_forecast: bool = False,
) -> int | None:
    """Store the horizon's input, and return the run's id, or None if there is nothing new to plan.

    Leave `start`, `days` and `seconds` None unless the user gave them: the horizon is chosen here. The same
    `run_key` (Airflow's run id) gives the same run. The forecast is renewed first, unless `after_forecast`.
    """
    request = Request(trigger, start, days, seconds, seed, now or dt.datetime.now(dt.UTC))
    with _failure_logged(db, run_key):
        if not after_forecast:
            forecast(db, nightly=trigger == "schedule", start=start, days=days, now=now, progress=progress)
        notes = fetch_new_legs(db, progress)
        request = replace(request, now=now or dt.datetime.now(dt.UTC))  # trips may have left meanwhile
        run = take_snapshot(db, request, run_key)
        if run is not None and notes:
            write_road_notes(db, run, notes)
        return run


def allocate(db: Database, run: int, progress: Progress = silent) -> list[int]:
    """Anneal each region that is still to do, and return the day tasks, of which there may be none."""
    with db.reading() as connection:
        if task_ids(connection, run, "refine"):
            return task_ids(connection, run, "solve_day")
    opened = open_run(db, run)
    regions, seconds = opened.regions, opened.snapshot.seconds
    region_sizes = {Part(number): size(region) for number, region in enumerate(regions)}
    anneal_regions(db, run, Task(tuple(region_sizes), SHARES.allocate * seconds, cores()), progress)
    with db.reading() as connection:
        found = [read_found(connection, run, number) for number in range(len(regions))]
    day_sizes = {
        Part(number, day): size(problem)
        for number, region in enumerate(regions)
        for day, problem in split_days(region, best_annealed(region, found[number]).schedule).items()
    }
    with db.writing() as connection:
        hold_run(connection, run)
        if not task_ids(connection, run, "refine"):
            day_tasks = batches(day_sizes, max(MAX_DAY_TASKS, cores()), SHARES.days * seconds, cores())
            write_tasks(connection, run, "solve_day", day_tasks)
            region_tasks = batches(
                parts_to_refine(regions), max(MAX_REFINE_TASKS, cores()), SHARES.refine * seconds, cores()
            )
            write_tasks(connection, run, "refine", region_tasks)
        return task_ids(connection, run, "solve_day")


def solve_day(db: Database, run: int, task: int, stop: Event | None = None) -> None:
    """Anneal the days of one task, each with the stations allocated to it."""
    opened = open_run(db, run)
    with db.reading() as connection:
        todo = read_task(connection, run, "solve_day", task)
        numbers = {part.region for part in todo.parts}
        allocated = {number: read_found(connection, run, number).allocated.schedule for number in numbers}
    days = {number: split_days(opened.regions[number], schedule) for number, schedule in allocated.items()}
    problems = {part: days[part.region][part.day] for part in todo.parts}
    options = Options(seed=opened.snapshot.seed, threads=todo.threads)

    def solve(part: Part, budget: Budget) -> Results:
        return {part: solve_one_day(problems[part], allocated[part.region], budget, options)}

    prepare(Method.ANNEAL)
    results = solve_task(todo, problems, solve, stop)
    with db.writing() as connection:
        write_results(connection, run, "solve_day", results)


def refine_tasks(db: Database, run: int) -> list[int]:
    """The refinement tasks, of which there may be none. Known once `allocate` is done."""
    with db.reading() as connection:
        return task_ids(connection, run, "refine")


def refine(db: Database, run: int, task: int, stop: Event | None = None) -> None:
    """Refine the regions of one task, once the day tasks have ended. A solver's failure becomes a note."""
    opened = open_run(db, run)
    with db.reading() as connection:
        todo = read_task(connection, run, "refine", task)
        found = {part: read_found(connection, run, part.region, pools=True) for part in todo.parts}
    regions = {part: opened.regions[part.region] for part in todo.parts}
    options = Options(seed=opened.snapshot.seed, threads=todo.threads)

    def solve(part: Part, budget: Budget) -> Results:
        return refine_part(part, regions[part], found[part], budget, options)

    _prepare_all()
    results = solve_task(todo, regions, solve, stop)
    with db.writing() as connection:
        write_results(connection, run, "refine", results)


def publish(db: Database, run: int, now: dt.datetime | None = None) -> int | None:
    """Publish the best valid plan and return its id, or None if newer runs have planned all its dates.

    It needs only `allocate` to have succeeded, so call it even when day or refinement tasks have failed.
    """
    with _failure_logged(db, run):
        return publish_run(db, run, now)


def send_alerts(db: Database, send: Callable[[str], None]) -> None:
    """Hand over the alerts that runs have raised without failing.

    If `send` fails, they stay for next time.
    """
    with db.writing() as connection:
        for alert in take_alerts(connection):
            send(alert)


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
        db,
        trigger=trigger,
        run_key=run_key,
        start=start,
        days=days,
        seconds=seconds,
        seed=seed,
        now=now,
        progress=progress,
    )
    if run is None:
        return None
    try:
        budget = open_run(db, run).snapshot.seconds
        _prepare_all(progress)
        jobs = [partial(solve_day, db, run, task) for task in allocate(db, run, progress)]
        _on_all_cores(jobs, "Annealing each day", SHARES.days * budget, progress)
        jobs = [partial(refine, db, run, task) for task in refine_tasks(db, run)]
        _on_all_cores(jobs, "Refining", SHARES.refine * budget, progress)
        progress("Publishing", None)
        return publish(db, run)
    except BaseException as error:
        # Nothing will retry this run, so hand its changes back at once. Failing that, its claim lapses.
        with suppress(FuelrouteError), db.writing() as connection:
            release_changes(connection, run)
            delete_unpublished(connection, run)
            end_run(connection, run, "failed", _cause(error))
        raise


@contextmanager
def _failure_logged(db: Database, run: str | int) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        with suppress(FuelrouteError), db.writing() as connection:
            end_run(connection, run, "failed", _cause(error))
        raise


def _cause(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt | SystemExit):
        return "It was stopped before it had a plan."
    return str(error) if isinstance(error, FuelrouteError) else repr(error)


def _prepare_all(progress: Progress = silent) -> None:
    prepare(Method.ANNEAL, progress)
    with suppress(Exception):  # it would come again in refinement, and become a note there
        prepare(Method.AUTO, progress)


def _on_all_cores(
    jobs: Sequence[Callable[[Event], None]], step: str, seconds: float, progress: Progress
) -> None:
    """Run tasks side by side. Each is given an event that tells it to stop, as on Ctrl-C."""
    stop, began = Event(), time.monotonic()

    def tick() -> None:
        progress(step, min(1.0, (time.monotonic() - began) / seconds))

    tick()
    side_by_side([partial(job, stop) for job in jobs], cores(), stop, tick)
