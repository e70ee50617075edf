"""The last step: make one plan of each region's best schedule, and publish it in one transaction."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace

from routing_core.dispatch import Remainder, dates_of_interest, merged, stored_trips
from routing_core.model import FuelrouteError, Part, Plan, Problem, Result, Schedule, Unserved
from routing_core.pipeline.notes import dropped_requirements, replanning_notes
from routing_core.pipeline.pins import pins_after
from routing_core.pipeline.reconciling import first_few, record_ledger
from routing_core.pipeline.run import Run, open_run
from routing_core.pipeline.solving import allocate_regions, read_found
from routing_core.pipeline.troubles import troubles
from routing_core.planning import Choice, Found, Options, choose, chosen_schedule, described, part_of
from routing_core.store import (
    OUTDATED,
    Connection,
    Database,
    Turn,
    call_for_run,
    change_pins,
    end_run,
    fix_stock_times,
    is_latest_run,
    overtaken_dates,
    plan_of_snapshot,
    raise_alert,
    read_dispatch,
    read_heading,
    read_last_ids,
    read_road_notes,
    read_unserved,
    release_changes,
    settle_changes,
    snapshot_age,
    standing_plans,
    write_plan,
)

MENDING_SHARE = 0.1  # of the run's budget
_UNFINISHED = {"failure": "its task did not finish"}
_MENDED = (
    "A lock, a delivery or another plan came during the run, or a trip left, so it was mended and has "
    "no bound."
)
_HELD = "To keep the pins, their shifts were left as they stood, so the plan has no bound."


def publish_run(db: Database, run_id: int, now: dt.datetime | None) -> int | None:
    with db.writing(Turn.PUBLISH) as connection:
        if (plan_id := plan_of_snapshot(connection, run_id)) is not None:
            return plan_id
        planned = open_run(db, run_id)
        now = now or planned.snapshot.as_of + snapshot_age(connection, run_id)
        run = _as_of(connection, run_id, planned, now)
        if cause := _superseded(run, planned):
            release_changes(connection, run_id)
            end_run(connection, run_id, "superseded", cause)
            return None
        found = [read_found(connection, run_id, number) for number in range(len(planned.regions))]
        horizon = run.snapshot.input
        last_ids = read_last_ids(connection, horizon.start, horizon.last + dt.timedelta(1))
        plan = _best_plan(found, planned, run, last_ids)
        doubts = [] if run.replay else run.rest.stock.doubts
        dispatch = run.snapshot.dispatch
        pins, pin_troubles = pins_after(dispatch.pins, run.rest, plan, run_id)
        alerts, dropped = [*pin_troubles, *troubles(run, plan)], dropped_requirements(run, plan)
        notes = [
            *(message for _, message in alerts),
            *first_few([doubt.detail for doubt in doubts]),
            *run.rest.stock.warnings(),
            *read_road_notes(connection, run_id),
            *dropped,
            *replanning_notes(run, plan, _overdue(connection, plan.start)),
        ]
        plan = replace(plan, notes=tuple(dict.fromkeys([*notes, *plan.notes])))
        change_pins(connection, dispatch.pins, pins)
        snapshot = replace(run.snapshot, dispatch=replace(dispatch, pins=pins))
        trips, digest = stored_trips(run.rest, plan, run.trips), _inherited_digest(connection, run)
        plan_id = write_plan(connection, plan, trips, run_id, snapshot, replay=run.replay, digest=digest)
        for subject, message in alerts:
            raise_alert(connection, subject, message)
        if not run.replay:
            record_ledger(connection, run.rest.ledger, doubts)
            fix_stock_times(connection, horizon.tables.tanks)
        settle_changes(connection, run_id)
        # Other plans count on what this one changed, or a later run judged the input without it.
        if dropped or digest or _moves_later_levels(run) or not is_latest_run(connection, run_id):
            call_for_run(connection)
        end_run(connection, run_id, "published", f"plan {plan_id}")
        return plan_id


def _inherited_digest(connection: Connection, run: Run) -> str | None:
    """Return OUTDATED if a run keeps the trips of an edited plan whose dates still wait to be planned."""
    plan_ids = {plan_id for date, plan_id in run.snapshot.dispatch.plan_ids.items() if date in run.overtaken}
    return OUTDATED if any(read_heading(connection, one).digest == OUTDATED for one in plan_ids) else None


def _moves_later_levels(run: Run) -> bool:
    later = any(trip.route.date > run.snapshot.input.last for trip in run.trips)
    return later and bool(run.problem.tanks) and run.snapshot.trigger == "manual"


def _as_of(connection: Connection, run_id: int, run: Run, now: dt.datetime) -> Run:
    """While the run worked, a shift may have been locked, a trip have left, or another run have published."""
    dispatch = read_dispatch(connection, *dates_of_interest(run.snapshot.input))
    overtaken = frozenset(overtaken_dates(connection, run_id, replays=run.replay))
    if dispatch == run.snapshot.dispatch and now < run.cutoff and not overtaken:
        return run
    snapshot = replace(run.snapshot, dispatch=dispatch, as_of=run.snapshot.as_of if now < run.cutoff else now)
    return Run(snapshot, run.problem, dispatch.trips(connection), overtaken)


def _superseded(run: Run, planned: Run) -> str | None:
    """Why the run has nothing left to publish. Its changes then start another."""
    dates = [run.problem.date(day) for day in range(run.problem.days)]
    if run.overtaken.issuperset(
        date for date in dates if planned.replay or date >= min(run.today, dates[-1])
    ):
        return "a run on newer input has planned all its dates"
    if run.snapshot.dispatch.last_rename != planned.snapshot.dispatch.last_rename:
        if run.snapshot.trigger == "manual":
            raise FuelrouteError("An id was renamed while the plan was made. Plan again.")
        return "an id was renamed while it worked"
    return None


def _best_plan(found: Sequence[Found], planned: Run, run: Run, last_ids: Mapping[str, int]) -> Plan:
    previous = run.rest.previous if _same_task(run.rest, planned.rest) else planned.rest.previous
    choices = [
        choose(region, part_of(previous, region), _with_refinement(results))
        for region, results in zip(planned.regions, found, strict=True)
    ]
    if not _same_task(run.rest, planned.rest):
        choices = _mended(run, chosen_schedule(choices), _MENDED)
    if not run.rest.pinned.kept_by(chosen_schedule(choices)):  # the solvers have served others instead
        run = replace(run, holds_pins=True)
        choices = _mended(run, chosen_schedule(choices), _HELD)
    plan = described(
        merged(run.rest, chosen_schedule(choices), last_ids), choices, Options(seed=run.snapshot.seed)
    )
    return replace(plan, solve_seconds=_seconds(found))


def _same_task(one: Remainder, other: Remainder) -> bool:
    """Return whether two remainders of one snapshot leave the solvers the same problem."""
    mine, theirs = ([getattr(rest.free, field.name) for field in fields(Problem)] for rest in (one, other))
    return mine == theirs


def _with_refinement(found: Found) -> Found:
    return found if found.refined else replace(found, refined=Result({}, findings=_UNFINISHED))


def _mended(run: Run, start: Schedule, note: str) -> list[Choice]:
    results = allocate_regions(run.regions, start, MENDING_SHARE * run.snapshot.seconds, run.snapshot.seed)
    return [
        choose(region, part_of(run.rest.previous, region), Found(results[Part(number)], notes=(note,)))
        for number, region in enumerate(run.regions)
    ]


def _overdue(connection: Connection, start: dt.date) -> list[Unserved]:
    eve = start - dt.timedelta(1)
    return read_unserved(connection, standing_plans(connection, eve, eve))


def _seconds(found: Iterable[Found]) -> float:
    """The time during which any solver was at work."""
    results = [result for own in found for result in (own.allocated, *own.days.values(), own.refined)]
    results += [result for own in found for result in own.sectors.values()]
    seconds, reached = 0.0, dt.datetime.min.replace(tzinfo=dt.UTC)
    for began, ended in sorted(result.span for result in results if result and result.span):
        seconds += max(0.0, (ended - max(began, reached)).total_seconds())
        reached = max(reached, ended)
    return round(seconds, 3)
