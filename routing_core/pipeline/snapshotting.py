"""The first step: read a horizon's input at one moment, validate it, and store it."""

import datetime as dt
import logging
from dataclasses import dataclass, replace
from typing import Literal
from zoneinfo import ZoneInfo

from routing_core.dispatch import (
    Situation,
    cut,
    dates_of_interest,
    followed_since,
    has_demand,
    vanished,
    viewpoint,
    with_times,
)
from routing_core.intake import validate
from routing_core.ledger import CLOCKS_DIFFER
from routing_core.model import MAX_DAYS, Fault, InputError, Tables, moment
from routing_core.pipeline.forecasting import with_stored_forecast
from routing_core.pipeline.reconciling import record_ledger
from routing_core.pipeline.run import Run, problem_of
from routing_core.planning import Options, default_seconds
from routing_core.settings import MAX_SECONDS, settings
from routing_core.store import (
    GRACE,
    Connection,
    Database,
    HorizonInput,
    Snapshot,
    Turn,
    attach_snapshot,
    begin_run,
    call_for_run,
    claim_changes,
    current_plan_id,
    demand_dates,
    discard_changes,
    end_run,
    find_snapshot,
    first_planned_date,
    has_new_input,
    hold_input,
    mark_follow_up,
    mark_seen,
    put_off_changes,
    raise_alert,
    read_dispatch,
    read_heading,
    read_input,
    read_plan_input,
    read_shortfalls,
    read_unserved,
    standing_plans,
    visible_changes,
    waiting_since,
    with_readings,
    with_sales_since,
    write_snapshot,
)

Trigger = Literal["schedule", "change", "manual"]

_DAY = dt.timedelta(days=1)

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Request:
    """What a run is asked for. Whatever is None is chosen by the snapshot step."""

    trigger: Trigger
    start: dt.date | None
    days: int | None
    seconds: float | None
    seed: int
    now: dt.datetime

    def __post_init__(self) -> None:
        Options(seconds=self.seconds, seed=self.seed)
        if self.seconds is not None and self.seconds > MAX_SECONDS:
            raise InputError(Fault(f"seconds cannot be {self.seconds:g}", f"Give at most {MAX_SECONDS:,}."))
        if self.days is not None and not 1 <= self.days <= MAX_DAYS:
            raise InputError(Fault(f"days cannot be {self.days}", f"Give a horizon of 1 to {MAX_DAYS} days."))
        if self.start is not None and not 1900 <= self.start.year <= 9000:
            raise InputError(Fault(f"{self.start} is not a date to plan for", "Correct the year."))

    @property
    def dates(self) -> tuple[dt.date, dt.date]:
        """Return the first and last date asked for. With no `start`, they are those of a nightly run."""
        chosen = settings()
        first = self.start or self.now.astimezone(ZoneInfo(chosen.timezone)).date() + _DAY
        return first, first + ((self.days or chosen.days) - 1) * _DAY


def take_snapshot(db: Database, request: Request, run_key: str) -> int | None:
    # A run that is publishing either has done so before this one reads, or sees that this one has begun.
    with db.writing(Turn.PUBLISH) as writer:
        if (run := find_snapshot(writer, run_key)) is not None:
            return run
        begin_run(writer, run_key, request.trigger, request.now, request.dates)
        if request.trigger == "schedule":
            call_for_run(writer, GRACE)  # so that a night is made up for if its run dies
    # Taking turns makes the order of the ids the order in which the input was seen.
    with db.writing(Turn.SNAPSHOT) as writer, db.reading() as reader:
        if (run := find_snapshot(writer, run_key)) is not None:
            return run
        hold_input(reader)
        change_ids = visible_changes(reader)
        if request.trigger == "change" and not has_new_input(reader):
            mark_follow_up(writer, run_key)
        try:
            return _take(reader, writer, request, run_key, change_ids)
        except InputError:
            if request.trigger != "manual":  # another run would only fail again, and the cure is a change too
                put_off_changes(writer, change_ids, None)
                writer.commit()
            raise


def _take(
    reader: Connection, writer: Connection, request: Request, run_key: str, change_ids: list[int]
) -> int | None:
    situation = read_situation(reader, request)
    horizon = _horizon(situation, request)
    gone = _vanished(reader, situation, horizon) if horizon else None
    if request.trigger != "manual":
        wait = _wait_for_reload(writer, request.now) if gone else None
        _watch_tomorrow(writer, situation, None if wait else horizon, request.trigger)
        if gone and wait:
            log.warning("%s The plan stays for %.0f s, in case the rest follows.", gone, wait.total_seconds())
            put_off_changes(writer, change_ids, wait)
            end_run(writer, run_key, "waiting", gone)
            return None
    if horizon is None:
        if not situation.is_trial:
            record_ledger(writer, situation.ledger, situation.doubts)
        discard_changes(writer, change_ids)
        end_run(writer, run_key, "unchanged")
        return None
    if not request.start and horizon.start > situation.tomorrow:  # a trial may have readings for its own time
        tables = _input(reader, situation.today - _DAY, horizon.start, request.now)
        tables = with_stored_forecast(reader, tables, horizon.start, horizon.days, request.now)
        horizon = cut(tables, horizon.start, horizon.last, horizon.zone)
    horizon = with_times(horizon, request.now, under_way=not request.start)
    run = write_snapshot(writer, _read(reader, request, horizon, gone), run_key)
    attach_snapshot(writer, run_key, run)
    if all(need.is_met_by(horizon) for need in situation.needs):  # or else they start a further run
        claim_changes(writer, change_ids, run)
    elif request.trigger != "manual":
        put_off_changes(writer, change_ids, dt.timedelta())
    else:
        mark_seen(writer, change_ids, run)
    return run


def read_situation(connection: Connection, request: Request) -> Situation:
    """Return the input and the standing plans as they are at the moment of a request."""
    chosen = settings()
    today = request.now.astimezone(ZoneInfo(chosen.timezone)).date()
    plan_ids, current_id = standing_plans(connection, today - _DAY), current_plan_id(connection)
    headings = {plan_id: read_heading(connection, plan_id) for plan_id in set(plan_ids.values())}
    since = min([today - _DAY, *(made.first for made in headings.values())])
    tables = _input(
        connection, min(since, request.start or since), request.start or today, request.now, request.days
    )
    tables = with_stored_forecast(connection, tables, request.start, request.days or chosen.days, request.now)
    if request.trigger == "manual" and not tables.terminals and not tables.stations:
        raise InputError(Fault("the database holds no input", "Load some with `fuelroute load`."))
    first = dates_of_interest(cut(tables, since, today + _DAY, chosen.timezone))[0]
    dispatch = read_dispatch(connection, first, dt.date.max)
    return Situation(
        now=request.now,
        zone=chosen.timezone,
        days=request.days or chosen.days,
        tables=tables,
        standing={date: headings[plan_id] for date, plan_id in plan_ids.items()},
        current=headings.get(current_id or 0),
        dispatch=dispatch,
        trips=dispatch.trips(connection),
        unserved=read_unserved(connection, plan_ids),
        shortfalls=read_shortfalls(connection, plan_ids),
        inputs={plan_id: read_plan_input(connection, plan_id) for plan_id in headings if tables.tanks},
        begun=(first_planned_date(connection) or dt.date.max) <= today,
    )


def _input(
    connection: Connection, since: dt.date, start: dt.date, now: dt.datetime, days: int | None = None
) -> Tables:
    """Return the rows that bear on the dates from `since` on, with the readings for a plan from `start`."""
    chosen = settings()
    replay = moment(start + (days or chosen.days) * _DAY, 0, chosen.timezone) <= now
    until = viewpoint(start, now, chosen.timezone, replay=replay).now + CLOCKS_DIFFER
    tables = with_readings(connection, read_input(connection, since), until)
    measured = followed_since(tables, since)
    return with_sales_since(connection, tables, measured) if measured < since else tables


def _horizon(situation: Situation, request: Request) -> HorizonInput | None:
    if request.start:
        return cut(
            situation.tables, request.start, request.start + (situation.days - 1) * _DAY, situation.zone
        )
    if request.trigger == "manual" or (request.trigger == "schedule" and situation.expects_fuel()):
        return situation.nightly(by_hand=request.trigger == "manual")
    return situation.needs[0].horizon if situation.needs else None


def _vanished(connection: Connection, situation: Situation, horizon: HorizonInput) -> str | None:
    for first in max(situation.tomorrow, horizon.start), max(situation.today, horizon.start):
        if first <= horizon.last and (made := situation.standing.get(first)):
            before = read_plan_input(connection, made.plan_id)
            return vanished(made, before, situation.tables, first, situation.zone)
    return None


def _wait_for_reload(connection: Connection, now: dt.datetime) -> dt.timedelta | None:
    """How much longer to wait for the rest of the input."""
    left = (waiting_since(connection) or now) - now + dt.timedelta(minutes=settings().reload_minutes)
    return left if left > dt.timedelta() else None


def _watch_tomorrow(
    connection: Connection, situation: Situation, horizon: HorizonInput | None, trigger: Trigger
) -> None:
    """Raise an alert if the run will leave tomorrow with no plan, or a night with no forecast."""
    tomorrow = situation.tomorrow
    if not situation.begun and (
        not situation.tables.stations or any(row.date > tomorrow for row in situation.tables.demands)
    ):
        return  # the work has yet to start
    covered = tomorrow in situation.standing or (horizon and horizon.start <= tomorrow <= horizon.last)
    if not situation.expects_fuel() and (trigger == "schedule" or not covered):
        days = "that date" if situation.days == 1 else f"the {situation.days} days from then"
        message = (
            f"Nothing is planned for tomorrow, {tomorrow}: no demand falls on {days}. Load the forecast."
        )
        raise_alert(connection, f"no forecast {tomorrow}", message)
    elif not covered:
        message = (
            f"Tomorrow, {tomorrow}, has no plan yet, since most of the input has vanished. Finish the reload."
        )
        raise_alert(connection, f"no plan {tomorrow}", message)


def _read(connection: Connection, request: Request, horizon: HorizonInput, gone: str | None) -> Snapshot:
    warnings = validate(replace(horizon.tables, readings=()), stocks_needed=False)
    problem = problem_of(horizon)
    dispatch = read_dispatch(connection, *dates_of_interest(horizon))
    seconds = default_seconds(problem) if request.seconds is None else request.seconds
    snapshot = Snapshot(horizon, dispatch, request.now, request.trigger, seconds, request.seed, gone)
    rest = Run(snapshot, problem, dispatch.trips(connection)).rest  # a contradicted lock fails now, not later
    for warning in dict.fromkeys([*warnings, *problem.warnings, *rest.stock.warnings()]):
        log.warning(warning)
    if not has_demand(horizon) and (dates := demand_dates(connection)):
        message = (
            "No demand falls from %s to %s: the demands run from %s to %s. Choose a horizon with --start."
        )
        log.warning(message, horizon.start, horizon.last, *dates)
    return snapshot
