"""`fuelroute db prune` and `db reader`."""

import datetime as dt
from typing import Annotated

import typer

from routing_core.cli.console import say


def prune(
    keep_days: Annotated[
        int, typer.Option(metavar="N", min=0, max=36500, help="Keep those of the last N days.")
    ] = 30,
    reading_days: Annotated[
        int, typer.Option(metavar="N", min=7, max=36500, help="Thin the readings older than N days.")
    ] = 90,
    input_days: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=7, max=36500, help="Also delete demands and dated shifts older than N days."
        ),
    ] = None,
) -> None:
    """Delete old snapshots, thin old readings, and delete old input if asked. Plans and tickets stay."""
    from routing_core.model import tomorrow
    from routing_core.runtime import open_database
    from routing_core.settings import settings
    from routing_core.store import prune as prune_snapshots
    from routing_core.store import prune_input, thin_readings

    with open_database() as database:
        print(f"Snapshots deleted, with their route pools: {prune_snapshots(database, keep_days)}.")
        since = dt.datetime.now(dt.UTC) - dt.timedelta(reading_days)
        if thinned := thin_readings(database, since):
            print(f"Readings deleted, all older than {reading_days} days: {thinned:,}.")
        if input_days is not None:
            before = tomorrow(settings().timezone) - dt.timedelta(input_days + 1)
            print(f"Rows of input deleted, all over before {before}: {prune_input(database, before):,}.")


def reader() -> None:
    """Give the read-only role a new password, and print its URL for BI tools."""
    from routing_core.runtime import open_database
    from routing_core.store import renew_reader

    with open_database() as database:
        print(renew_reader(database))
    say("The password is shown only this once. Any earlier one has stopped working.")
