"""`fuelroute db prune` and `db reader`."""

from typing import Annotated

import typer

from routing_core.cli.console import say


def prune(
    keep_days: Annotated[
        int, typer.Option(metavar="N", min=0, max=36500, help="Keep those of the last N days.")
    ] = 30,
) -> None:
    """Delete old snapshots and their route pools. Published plans stay."""
    from routing_core.runtime import open_database
    from routing_core.store import prune as prune_snapshots

    with open_database() as database:
        print(f"Snapshots deleted, with their route pools: {prune_snapshots(database, keep_days)}.")


def reader() -> None:
    """Give the read-only role a new password, and print its URL for BI tools."""
    from routing_core.runtime import open_database
    from routing_core.store import renew_reader

    with open_database() as database:
        print(renew_reader(database))
    say("The password is shown only this once. Any earlier one has stopped working.")
