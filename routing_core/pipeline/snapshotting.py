"""The first step: read a horizon's input at one moment, validate it, and store it."""

import datetime as dt
import logging
from dataclasses import dataclass
from typing import Literal
from zoneinfo import ZoneInfo

from routing_core.dispatch import Situation, changed_horizon, cut, dates_of_interest, has_demand, passed_over
from routing_core.intake import validate
from routing_core.model import MAX_DAYS, Fault, InputError
from routing_core.pipeline.run import Run, problem_of
from routing_core.planning import Options, default_seconds
from routing_core.settings import settings
from routing_core.store import (
    Connection,
    Database,
    HorizonInput,
    Snapshot,
    Turn,
    claim_changes,
    current_plan_id,
    demand_dates,
    discard_changes,
    find_snapshot,
    read_dispatch,
    read_heading,
    read_input,
    running,
    visible_changes,
    write_snapshot,
)

Trigger = Literal["schedule", "change", "manual"]

MAX_SECONDS = 24 * 3600  # by then the next night's run is due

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


def take_snapshot(db: Database, request: Request, run_key: str) -> int | None:
    # Taking turns makes the order of the ids the order in which the input was seen.
    with db.writing(Turn.SNAPSHOT) as writer:
        if (run := find_snapshot(writer, run_key)) is not None:
            return run
        with db.reading() as reader:
            change_ids = visible_changes(reader)
            try:
                horizon, takes_changes = _horizon(reader, request)
                snapshot = _read(reader, request, horizon) if horizon else None
            except InputError:
                if request.trigger == "change":  # it would only fail again, and the cure is a change too
                    discard_changes(writer, change_ids)
                    writer.commit()
                raise
        if snapshot is None:
            discard_changes(writer, change_ids)
            return None
        run = write_snapshot(writer, snapshot, run_key)
        if takes_changes:
            claim_changes(writer, change_ids, run)
        return run


def _read(connection: Connection, request: Request, horizon: HorizonInput) -> Snapshot:
    warnings = validate(horizon.tables)
    problem = problem_of(horizon)
    dispatch = read_dispatch(connection, *dates_of_interest(horizon))
    seconds = default_seconds(problem) if request.seconds is None else request.seconds
    snapshot = Snapshot(horizon, dispatch, request.now, request.trigger, seconds, request.seed)
    _ = Run(snapshot, problem, dispatch.routes(connection)).rest  # a contradicted lock fails now, not later
    for warning in *warnings, *problem.warnings:
        log.warning(warning)
    if not has_demand(horizon) and (dates := demand_dates(connection)):
        message = (
            "No demand falls from %s to %s: the demands run from %s to %s. Choose a horizon with --start."
        )
        log.warning(message, horizon.start, horizon.last, *dates)
    return snapshot


def _horizon(connection: Connection, request: Request) -> tuple[HorizonInput | None, bool]:
    """What to plan, and whether that deals with the waiting changes, so that they need no further run."""
    chosen = settings()
    today = request.now.astimezone(ZoneInfo(chosen.timezone)).date()
    start, days = request.start or today + dt.timedelta(1), request.days or chosen.days
    situation = _situation(connection, today)
    headings = [situation.tomorrows, situation.latest if request.trigger != "manual" else None]
    tables = read_input(connection, since=min([start, *(made.start for made in headings if made)]))
    if request.trigger == "manual" and not tables.terminals and not tables.stations:
        raise InputError(Fault("the database holds no input", "Load some with `fuelroute load`."))
    asked = cut(tables, start, days, chosen.timezone)
    as_asked = request.trigger == "manual" or (request.trigger == "schedule" and has_demand(asked))
    horizon = asked if as_asked else changed_horizon(tables, situation, days, chosen.timezone)
    return horizon, horizon is None or passed_over(tables, situation, horizon) is None


def _situation(connection: Connection, today: dt.date) -> Situation:
    dispatch = read_dispatch(connection, today, dt.date.max)
    plan_ids = current_plan_id(connection), dispatch.plan_ids.get(today + dt.timedelta(1))
    current, tomorrows = (read_heading(connection, plan_id) if plan_id else None for plan_id in plan_ids)
    return Situation(today, dispatch.locks, current, tomorrows, running(connection))
