"""The last step: make one plan of each region's best schedule, and publish it in one transaction."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from routing_core.dispatch import Remainder, dates_of_interest, merged
from routing_core.model import Part, Result, Schedule, Unserved
from routing_core.pipeline.notes import replanning_notes
from routing_core.pipeline.run import Run, open_run
from routing_core.pipeline.solving import allocate_regions, read_found
from routing_core.planning import Choice, Found, Options, choose, chosen_schedule, described, part_of
from routing_core.store import (
    Connection,
    Database,
    Turn,
    is_superseded,
    plan_of_snapshot,
    read_dispatch,
    read_plan,
    settle_changes,
    snapshot_age,
    write_plan,
)

MENDING_SHARE = 0.1  # of the run's budget
_UNFINISHED = {"failure": "its task did not finish"}
_MENDED = "A lock, a departure or another plan came during the run, so the plan was mended and has no bound."


def publish_run(db: Database, run_id: int) -> int | None:
    with db.writing(Turn.PUBLISH) as connection:
        if (plan_id := plan_of_snapshot(connection, run_id)) is not None:
            return plan_id
        if is_superseded(connection, run_id):
            return None
        planned = open_run(db, run_id)
        found = [read_found(connection, run_id, number) for number in range(len(planned.regions))]
        run = _as_of_now(connection, run_id, planned)
        previous = run.rest.previous if _same_task(run.rest, planned.rest) else planned.rest.previous
        choices = [
            choose(region, part_of(previous, region), _with_refinement(results))
            for region, results in zip(planned.regions, found, strict=True)
        ]
        if not _same_task(run.rest, planned.rest):
            choices = _mended(run, chosen_schedule(choices))
        plan = described(merged(run.rest, chosen_schedule(choices)), choices, Options(seed=run.snapshot.seed))
        notes = dict.fromkeys([*replanning_notes(run, plan, _overdue(connection, plan.start)), *plan.notes])
        plan = replace(plan, notes=tuple(notes), solve_seconds=_seconds(found))
        settle_changes(connection, run_id)
        return write_plan(connection, plan, run_id, run.snapshot, replay=run.replay)


def _as_of_now(connection: Connection, run_id: int, run: Run) -> Run:
    """While the run worked, a shift may have been locked, a trip have left, or another run have published."""
    dispatch = read_dispatch(connection, *dates_of_interest(run.snapshot.input))
    now = run.snapshot.as_of + snapshot_age(connection, run_id)
    if dispatch == run.snapshot.dispatch and now < run.cutoff:
        return run
    snapshot = replace(run.snapshot, dispatch=dispatch, as_of=run.snapshot.as_of if now < run.cutoff else now)
    return Run(snapshot, run.problem, dispatch.routes(connection))


def _same_task(one: Remainder, other: Remainder) -> bool:
    names = "shifts", "demands", "requirements", "visit_limits"
    return all(getattr(one.free, name) == getattr(other.free, name) for name in names)


def _with_refinement(found: Found) -> Found:
    return found if found.refined else replace(found, refined=Result({}, findings=_UNFINISHED))


def _mended(run: Run, start: Schedule) -> list[Choice]:
    results = allocate_regions(run.regions, start, MENDING_SHARE * run.snapshot.seconds, run.snapshot.seed)
    return [
        choose(region, part_of(run.rest.previous, region), Found(results[Part(number)], notes=(_MENDED,)))
        for number, region in enumerate(run.regions)
    ]


def _overdue(connection: Connection, start: dt.date) -> list[Unserved]:
    eve = start - dt.timedelta(1)
    plan_id = read_dispatch(connection, eve, eve).plan_ids.get(eve)
    return [entry for entry in read_plan(connection, plan_id).unserved if entry.due == eve] if plan_id else []


def _seconds(found: Iterable[Found]) -> float:
    """The time during which any solver was at work."""
    results = [result for own in found for result in (own.allocated, *own.days.values(), own.refined)]
    seconds, reached = 0.0, dt.datetime.min.replace(tzinfo=dt.UTC)
    for began, ended in sorted(result.span for result in results if result and result.span):
        seconds += max(0.0, (ended - max(began, reached)).total_seconds())
        reached = max(reached, ended)
    return round(seconds, 3)
