"""`fuelroute plan`, `export`, `lock` and `unlock`: work on the plans in the database."""

import datetime as dt
import logging
from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import Status, console, progress, warn
from routing_core.report import printable

Date = Annotated[dt.datetime, flags.date_option("The date of the shifts.")]
Vehicle = Annotated[str | None, typer.Option(metavar="ID", help="One vehicle [default: all of them].")]


class _Warnings(logging.Handler):
    """Shows the user what the steps would tell Airflow's log."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def plan(
    start: flags.Tomorrow = None,
    days: Annotated[
        int | None, typer.Option(metavar="H", help="How many days [default: FUELROUTE_DAYS, or 7].")
    ] = None,
    seconds: flags.Seconds = None,
    seed: flags.Seed = 0,
) -> None:
    """Plan from the database and publish the plan: the DAG's steps, in this process."""
    from routing_core.pipeline import published, run_all, send_alerts, zone_warnings
    from routing_core.report import print_summary
    from routing_core.runtime import open_database

    logging.getLogger("routing_core").handlers = [_Warnings(logging.WARNING)]
    with open_database() as database:
        with progress() as show:
            first = start.date() if start else None
            plan_id = run_all(database, start=first, days=days, seconds=seconds, seed=seed, progress=show)
        result = published(database, plan_id)
        send_alerts(database, warn)
        warn(*zone_warnings(database))
    print_summary(console(), result.plan, result.problem, result.previous)
    if plan_id is None:
        warn(f"A run on newer input published first, so plan {result.plan_id}, shown here, stays current.")
    else:
        print(f"Published as plan {plan_id}.")
    raise typer.Exit(Status.DONE if result.plan.complete else Status.INCOMPLETE)


def export(
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .json, .html, .xlsx, .csv or .geojson.")],
    plan_id: Annotated[
        int | None, typer.Option("--plan", metavar="ID", help="[default: the current plan]")
    ] = None,
) -> None:
    """Write a published plan to a file."""
    from routing_core.files import check_output, write_plan
    from routing_core.pipeline import published
    from routing_core.runtime import open_database

    check_output(out)
    with open_database() as database:
        result = published(database, plan_id)
    write_plan(out, result.plan, result.problem, result.previous)
    print(printable(f"Wrote plan {result.plan_id} to {out}."))


def lock(date: Date, vehicle: Vehicle = None) -> None:
    """Keep a day's trips, or one vehicle's, through every re-plan."""
    from routing_core.runtime import open_database
    from routing_core.store import lock as lock_shifts

    with open_database() as database:
        trips = lock_shifts(database, date.date(), vehicle)
    kept = _count(sum(trips.values()), "trip")
    print(printable(f"Locked {_vehicles(vehicle, len(trips))} on {date:%Y-%m-%d}, with {kept}."))


def unlock(date: Date, vehicle: Vehicle = None) -> None:
    """Let re-plans change a day's trips, or one vehicle's, again."""
    from routing_core.runtime import open_database
    from routing_core.store import unlock as unlock_shifts

    with open_database() as database:
        lifted = unlock_shifts(database, date.date(), vehicle)
    if lifted:
        print(printable(f"Unlocked {_vehicles(vehicle, len(lifted))} on {date:%Y-%m-%d}."))
    else:
        warn(f"No lock was on {'' if vehicle is None else f'vehicle {vehicle} on '}{date:%Y-%m-%d}.")


def _vehicles(vehicle: str | None, count: int) -> str:
    return _count(count, "vehicle") if vehicle is None else f"vehicle {vehicle}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
