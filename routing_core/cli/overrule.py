"""`fuelroute move`, `unpin`, `publish` and `down`: a dispatcher's word on the plan in the database."""

import datetime as dt
import logging
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

import typer

from routing_core.cli import flags
from routing_core.cli.console import Status, console, progress, warn
from routing_core.cli.plan import _Warnings
from routing_core.model import Fault, InputError, Plan, listed, litres_text, tank_text
from routing_core.report import Screen, printable

if TYPE_CHECKING:
    from routing_core.edits import Draft

Station = Annotated[str, typer.Argument(help="The station's id.")]
Date = Annotated[dt.datetime, flags.date_option("The date of the stop.")]
Author = Annotated[str | None, typer.Option(metavar="NAME", help="Who decided it [default: your login].")]
Reason = Annotated[str | None, typer.Option(metavar="TEXT", help="Why. It is kept with the plan.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and publish nothing.")]


def move(
    station: Station,
    date: Date,
    to: Annotated[str, typer.Option(metavar="VEHICLE", help="The vehicle that is to make the stop.")],
    to_date: Annotated[dt.datetime | None, flags.date_option("Its new date [default: the same].")] = None,
    trip: Annotated[
        int | None, typer.Option(metavar="N", help="[default: the cheapest that is valid]")
    ] = None,
    product: Annotated[str | None, typer.Option(metavar="P", help="Move only this product.")] = None,
    litres: Annotated[
        float | None, typer.Option(metavar="L", help="For an order, this changes or adds the order itself.")
    ] = None,
    from_vehicle: Annotated[
        str | None, typer.Option("--from", metavar="VEHICLE", help="Whose stop, if several call that day.")
    ] = None,
    dry_run: DryRun = False,
    author: Author = None,
    reason: Reason = None,
) -> None:
    """Give a stop to another trip, vehicle or day, and pin it there. With --litres, a stop can be added."""
    from routing_core.edits import Move
    from routing_core.pipeline import open_draft, publish_draft
    from routing_core.runtime import open_database

    old, new = date.date(), (to_date or date).date()
    with open_database() as database:
        draft = open_draft(database, {old, new}).edited(
            Move(station, old, to, new, trip, product, litres, from_vehicle)
        )
        plan = publish_draft(database, draft, author=author, reason=reason, dry_run=dry_run)
    for route in (route for route in plan.routes if route.vehicle_id == to):
        for stop in (stop for stop in route.stops if (stop.date, stop.station_id) == (new, station)):
            gets = f"{station} gets {litres_text(stop.litres)} litres at {stop.unload:%H:%M} on {new}"
            print(printable(f"{gets}, from vehicle {to}, trip {route.trip}."))
    _report(draft, plan)


def publish(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="An exported plan in JSON.")],
    dry_run: DryRun = False,
    author: Author = None,
    reason: Reason = None,
) -> None:
    """Publish a plan that was edited by hand. Its times, loads and totals are worked out again."""
    from routing_core.files import read_plan
    from routing_core.pipeline import draft_of_file, publish_draft
    from routing_core.runtime import open_database

    stated = read_plan(plan_file)
    if stated.plan_id is None:
        warn("The file has no plan_id, so it takes the place of whatever stands for its dates.")
    with open_database() as database:
        draft = draft_of_file(database, stated)
        plan = publish_draft(database, draft, author=author, reason=reason, dry_run=dry_run)
    _report(draft, plan)


def check_against_database(plan_file: Path) -> None:
    """Judge a plan's file as `publish` would."""
    from routing_core.edits import RefusedEditError
    from routing_core.files import read_plan
    from routing_core.pipeline import draft_of_file, publish_draft
    from routing_core.runtime import open_database

    stated = read_plan(plan_file)
    try:
        with open_database() as database:
            plan = publish_draft(database, draft_of_file(database, stated), dry_run=True)
    except RefusedEditError as error:
        for line in str(error).splitlines():
            Screen(console()).line(line, hanging=2)
        raise typer.Exit(Status.FAILED) from None
    print(f"The plan is valid. Cost: {plan.cost:.3f}. {_lacks(plan)}")


def unpin(station: Station, date: Date) -> None:
    """Let re-plans move a station's stops of a date again."""
    from routing_core.runtime import open_database
    from routing_core.store import unpin as lift_pins

    with open_database() as database:
        lifted = lift_pins(database, station, date.date())
    if lifted:
        print(printable(f"Unpinned {station} on {date:%Y-%m-%d}."))
    else:
        warn(f"No pin was on {station} on {date:%Y-%m-%d}.")


def down(
    vehicle: Annotated[str, typer.Argument(help="A vehicle, or its tanker.")],
    since: Annotated[str, typer.Option("--from", metavar="TIME", help="now, 09:30 or 2027-01-11T09:30.")],
    until: Annotated[
        str | None, typer.Option(metavar="TIME", help="When it is back [default: until further notice].")
    ] = None,
    seconds: flags.Seconds = None,
) -> None:
    """Take a tanker off the road, fail the deliveries that it had not made, and plan again without it."""
    from routing_core.edits import TakeOffRoad
    from routing_core.pipeline import published, run_all, send_alerts, take_off_road
    from routing_core.planning import Options
    from routing_core.report import print_summary
    from routing_core.runtime import open_database
    from routing_core.settings import settings

    Options(seconds=seconds)  # so that a wrong budget is refused before anything is recorded
    logging.getLogger("routing_core").handlers = [_Warnings(logging.WARNING)]
    now = dt.datetime.now(ZoneInfo(settings().timezone)).replace(microsecond=0)
    start = _time("--from", since, now, now.date())
    end = None if until is None else _time("--until", until, now, max(now, start).date())
    with open_database() as database:
        result = take_off_road(database, TakeOffRoad(vehicle, start, end))
        back = f"{end:%Y-%m-%d %H:%M}" if end else "further notice"
        print(printable(f"Tanker {result.breakdown.tanker_id} is off the road until {back}."))
        if result.failed:
            print(printable(f"Failed: {listed([tank_text(one.key[1:]) for one in result.failed], 20)}."))
        if result.unlocked:
            print(
                printable(f"Unlocked: {listed([f'{name} on {date}' for date, name in result.unlocked], 20)}.")
            )
        with progress() as show:
            plan_id = run_all(database, trigger="change", seconds=seconds, progress=show)
        if plan_id is None:
            print("No new plan was needed.")
            return
        new = published(database, plan_id)
        send_alerts(database, warn)
    print_summary(console(), new.plan, new.problem, new.previous)
    print(f"Published as plan {plan_id}.")
    raise typer.Exit(Status.DONE if new.plan.complete else Status.INCOMPLETE)


def _time(option: str, text: str, now: dt.datetime, date: dt.date) -> dt.datetime:
    """Return the moment that an option gives. A time of day is on `date`, and one with no offset is local."""
    if text.casefold() == "now":
        return now
    try:
        moment = dt.datetime.fromisoformat(
            f"{date} {text:0>5}" if re.fullmatch(r"\d\d?:\d\d", text) else text
        )
    except ValueError:
        moment = None
    if moment is None or not 1901 <= moment.year < 9000:
        cure = "Give now, a time such as 09:30, or a date and time such as 2027-01-11T09:30."
        raise InputError(Fault(f"{text!r} is not a time", cure, file=option))
    return moment if moment.tzinfo else moment.replace(tzinfo=now.tzinfo)


def _report(draft: "Draft", plan: Plan) -> None:
    verdict = draft.verdict
    print(
        f"The cost changes by {verdict.cost_change:+,.2f}, and the distance by {verdict.km_change:+,.1f} km."
    )
    warn(*verdict.cuts)
    warn(*(f"{tank_text(entry.tank)} is now unserved." for entry in verdict.unmet))
    for tank, litres in verdict.shorter.items():
        warn(f"{tank_text(tank)} now runs short by {litres_text(round(litres))} litres more.")
    if not plan.complete:
        print(_lacks(plan))
    print("Nothing was published." if plan.plan_id is None else f"Published as plan {plan.plan_id}.")
    raise typer.Exit(Status.DONE if plan.complete else Status.INCOMPLETE)


def _lacks(plan: Plan) -> str:
    shortfalls = f" Shortfalls of tanks: {len(plan.shortfalls)}." if plan.levels else ""
    return f"Unmet requirements: {len(plan.unserved)}. Missing trips: {plan.missing_trips}.{shortfalls}"
