"""`fuelroute load`: files into Postgres."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from routing_core.cli._console import console, progress, warn

if TYPE_CHECKING:
    from routing_core.store._load import Loaded, Replace


def load(
    source: Annotated[
        Path,
        typer.Argument(metavar="INPUT", help="A folder of CSV files, a workbook, or a Samat or VRPLIB file."),
    ],
    legs: Annotated[Path | None, typer.Option(metavar="FILE", help="The legs of a Samat file.")] = None,
    start: Annotated[
        dt.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], metavar="DATE", help="The first day of undated input [default: tomorrow]."
        ),
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Remove the stored rows that INPUT lacks.")
    ] = False,
) -> None:
    """Load input files into the database, all or nothing.

    A row replaces the stored one with the same key. Other stored rows stay, unless --replace is given.
    Published plans and locks always stay.
    """
    from routing_core._settings import settings
    from routing_core.files._read import read_tables
    from routing_core.model._clock import tomorrow
    from routing_core.runtime._connect import open_database
    from routing_core.store import _load

    # A Samat file has a cell for every station and day, so an empty one says that there is no demand.
    scope: Replace = "everything" if replace else "its dates" if legs else "nothing"
    with progress() as show:
        show("Reading the input", None)
        tables = read_tables(
            source, legs=legs, start=start.date() if start else tomorrow(settings().timezone)
        )
        show("Loading", None)
        with open_database() as database:
            loaded = _load.load(database, tables, scope)
    warn(*tables.warnings)
    _print_counts(loaded)
    if dates := tables.dates():
        days = (dates[-1] - dates[0]).days + 1
        print(f"The input runs from {dates[0]} to {dates[-1]}.")
        print(f"Plan those days with: fuelroute plan --start {dates[0]} --days {days}")
    if others := [name for name in ("terminals", "stations") if loaded[name].others]:
        warn(
            f"The database holds {' and '.join(others)} that this input lacks. To remove them, use --replace."
        )


def _print_counts(loaded: Mapping[str, "Loaded"]) -> None:
    from routing_core.report._terminal import Terminal

    rows = [[table, *(f"{count:,}" for count in asdict(counts).values())] for table, counts in loaded.items()]
    header = ["Table", "Added", "Changed", "Same", "Removed", "Others kept"]
    print("\n".join(Terminal(console()).columns([header, *rows])))
