"""Open the standing plan as a draft, and publish what a dispatcher has made of it."""

import datetime as dt
import getpass
import uuid
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from routing_core.dispatch import Situation, cut, dates_of_interest, stored_trips, with_times, with_trips_left
from routing_core.edits import Draft, RefusedEditError, Rewrite, made_again, touched_dates
from routing_core.ledger import local_date
from routing_core.model import MAX_DAYS, Fault, InputError, Plan
from routing_core.pipeline.breakdowns import record_breakdown
from routing_core.pipeline.run import Run, problem_of
from routing_core.pipeline.snapshotting import Request, read_situation
from routing_core.rules import evaluate
from routing_core.settings import settings
from routing_core.store import (
    OUTDATED,
    Connection,
    Database,
    Snapshot,
    Turn,
    call_for_run,
    change_locks,
    change_pins,
    existing_plan_id,
    read_dispatch,
    read_heading,
    read_last_ids,
    read_plan,
    standing_plans,
    write_orders,
    write_plan,
    write_snapshot,
)

_DAY = dt.timedelta(days=1)


class _Standing(NamedTuple):
    """The standing trips of some dates, under the input as it is now."""

    situation: Situation
    run: Run

    def draft(self) -> Draft:
        rest, dispatch = self.run.rest, self.run.snapshot.dispatch
        draft = Draft.of(rest.ahead, rest.standing)
        return replace(draft, left=rest.left, pins=dispatch.pins, locks=dispatch.locks)

    def is_outdated(self) -> bool:
        """Return whether some of its dates wait for a run."""
        horizon = self.run.snapshot.input
        return any(
            horizon.start <= date <= horizon.last for need in self.situation.needs for date in need.dates
        )


def open_draft(db: Database, dates: Collection[dt.date] = (), now: dt.datetime | None = None) -> Draft:
    """Return the current plan as a draft, or the plans that stand from some `dates` on."""
    with db.reading() as connection:
        return _standing(connection, dates, now or dt.datetime.now(dt.UTC)).draft()


def draft_of_file(db: Database, plan: Plan, now: dt.datetime | None = None) -> Draft:
    """Return the standing plan with the changes that were made by hand to an exported one."""
    dates = [plan.start + day * _DAY for day in range(plan.days)]
    with db.reading() as connection:
        planned = standing_plans(connection, dates[0], dates[-1])
        standing = _standing(connection, planned.keys() or dates[:1], now or dt.datetime.now(dt.UTC))
        routes = old = [trip.route for trip in standing.run.trips if trip.route.date in dates]
        if plan.plan_id is not None:
            old = list(read_plan(connection, existing_plan_id(connection, plan.plan_id)).routes)
    return standing.draft().edited(Rewrite(old, plan.routes, routes))


def publish_draft(
    db: Database,
    draft: Draft,
    *,
    author: str | None = None,
    reason: str | None = None,
    dry_run: bool = False,
    now: dt.datetime | None = None,
) -> Plan:
    """Make a draft's edits on the plan that stands now, and publish the result, whole or not at all.

    Raises RefusedEditError if that breaks a rule, or if another plan has changed a shift that they touch.
    A `dry_run` does all but commit, and its plan has no id.
    """
    with db.writing(Turn.PUBLISH) as connection:
        now = now or dt.datetime.now(dt.UTC)
        dates = touched_dates(draft) or [draft.problem.date(draft.problem.days - 1)]
        standing = _standing(connection, dates, now)
        if standing.run.replay and not dry_run:
            raise InputError(Fault("all the dates of this plan are over", "Edit the plan of today or later."))
        edited, is_outdated = made_again(draft, standing.draft()), standing.is_outdated()
        if edited.orders or edited.breakdowns:
            write_orders(connection, edited.orders)
            for breakdown in edited.breakdowns:
                record_breakdown(connection, standing.situation, breakdown)
            standing = _standing(connection, dates, now)
            edited = standing.draft().edited(*draft.edits)
        plan = replace(_plan_of(connection, standing.run, edited), author=author or _user(), reason=reason)
        why = f": {reason.rstrip('.')}" if reason else ""
        plan = replace(plan, notes=(f"Edited by {plan.author}{why}.", *plan.notes))
        if dry_run:
            connection.rollback()
            return plan
        ordered = {row.station_id for row in edited.orders}
        is_outdated |= bool(edited.breakdowns) or any(entry.station_id in ordered for entry in plan.unserved)
        return replace(plan, plan_id=_write(connection, standing.run, edited, plan, is_outdated))


def _plan_of(connection: Connection, run: Run, draft: Draft) -> Plan:
    rest, horizon = run.rest, run.snapshot.input
    if violations := evaluate(rest.ahead, draft.schedule).violations:
        raise RefusedEditError(*violations)
    keys = {(rest.ahead.day(date), vehicle_id) for date, vehicle_id in draft.locks}
    locked = {key: draft.schedule.get(key, ()) for key in keys if key in rest.ahead.shifts}
    last_ids = read_last_ids(connection, horizon.start, horizon.last + _DAY)
    return with_trips_left(replace(rest, locked=locked), draft.schedule, last_ids)


def _write(connection: Connection, run: Run, draft: Draft, plan: Plan, is_outdated: bool) -> int:
    """Store the plan. If it `is_outdated`, the run that was due still comes, and plans round the pins."""
    before = run.snapshot.dispatch
    change_pins(connection, before.pins, draft.pins)
    change_locks(connection, before.locks, draft.locks)
    snapshot = replace(run.snapshot, dispatch=replace(before, pins=draft.pins, locks=draft.locks))
    snapshot_id = write_snapshot(connection, snapshot, f"edit-{uuid.uuid4()}")
    trips, digest = stored_trips(run.rest, plan, run.trips), OUTDATED if is_outdated else None
    if is_outdated:
        call_for_run(connection)
    return write_plan(connection, plan, trips, snapshot_id, snapshot, replay=False, digest=digest)


def _standing(connection: Connection, dates: Collection[dt.date], now: dt.datetime) -> _Standing:
    zone = settings().timezone
    today = local_date(now, zone)
    first, start, last = _dates_to_open(connection, dates, today)
    is_under_way = start <= today + _DAY and today <= last
    days = (last - start).days + 1
    situation = read_situation(
        connection, Request("manual", None if is_under_way else start, days, None, 0, now)
    )
    situation = replace(situation, days=settings().days) if is_under_way else situation
    horizon = replace(cut(situation.tables, first, last, zone), lead_days=(start - first).days)
    horizon = with_times(horizon, now, under_way=is_under_way)
    dispatch = read_dispatch(connection, *dates_of_interest(horizon))
    snapshot = Snapshot(horizon, dispatch, now, "manual", 0.0, 0)
    return _Standing(situation, Run(snapshot, problem_of(horizon), dispatch.trips(connection)))


def _dates_to_open(
    connection: Connection, dates: Collection[dt.date], today: dt.date
) -> tuple[dt.date, dt.date, dt.date]:
    """Return the first date, the start of the horizon proper, and the last date.

    They reach to the end of the plans that follow without a gap, since an edit moves the later levels too.
    """
    dates = dates or [read_heading(connection, existing_plan_id(connection, None)).last]
    plan_ids = standing_plans(connection, min(dates))
    if unplanned := sorted(set(dates) - plan_ids.keys()):
        cure = f"Make one first, with `fuelroute plan --start {unplanned[0]}`."
        raise InputError(Fault(f"no plan covers {unplanned[0]}, so there is nothing to edit", cure))
    last = max(dates)
    while today <= last and last + _DAY in plan_ids and (last - min(dates)).days < MAX_DAYS - 1:
        last += _DAY
    made = read_heading(connection, plan_ids[last])
    first = max(min(made.first, *dates), last - (MAX_DAYS - 1) * _DAY)
    if last < today:
        return first, first, last
    first = max(first, today - _DAY)
    return first, max(first, min(made.start, today + _DAY)), last


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container may run under a number that has no name
        return "unknown"
