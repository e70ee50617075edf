"""`fuelroute load`: files into Postgres."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import console, progress, warn
from routing_core.model import MAX_DAYS, Fault, InputError

if TYPE_CHECKING:
    from routing_core.store import Loaded

_ALWAYS_SHOWN = ("terminals", "stations", "legs", "shifts", "demands", "deliveries")


def load(
    source: flags.Input,
    legs: flags.LegsFile = None,
    start: Annotated[dt.datetime | None, flags.date_option("Of undated input [default: tomorrow].")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Remove stored rows that INPUT lacks.")] = False,
    rounding: flags.Rounding = "round",
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
) -> None:
    """Load input files into the database, all or nothing.

    A row replaces the stored one with the same key. Other stored rows stay, unless --replace is given.
    Published plans, locks, readings and tickets always stay. INPUT may also be one table alone, in a file
    whose name starts with the table's: readings, tickets, deliveries, tanks, sales, sales_history,
    shifts, demands, supply, outages or allowances.
    """
    from routing_core.files import holds_lone_tables, read_deliveries, read_fetched_legs, read_tables
    from routing_core.model import tomorrow
    from routing_core.pipeline import zone_warnings
    from routing_core.runtime import open_database
    from routing_core.settings import settings
    from routing_core.store import load as load_tables
    from routing_core.store import stamp_legs, station_ids

    first = start.date() if start else tomorrow(settings().timezone)
    spelling = {"encoding": encoding, "decimal": decimal, "date_order": date_order}
    if legs is None and holds_lone_tables(source):
        _load_alone(source, replace, spelling)
        return
    with progress() as show:
        show("Reading the input", None)
        tables = read_tables(source, legs=legs, rounding=rounding, start=first, for_loading=True, **spelling)
        show("Loading", None)
        with open_database() as database:
            known = station_ids(database) | {row.station_id for row in tables.stations}
            deliveries, warnings = read_deliveries(source, known, settings().timezone, **spelling)
            loaded = load_tables(database, tables, replace=replace, deliveries=deliveries)
            if fetched := read_fetched_legs(source, legs, **spelling):
                stamp_legs(database, fetched)
            warnings += zone_warnings(database)
    warn(*tables.warnings, *warnings)
    _print_counts(
        {name: counts for name, counts in loaded.items() if any(astuple(counts)) or name in _ALWAYS_SHOWN}
    )
    if dates := tables.dates():
        days = min(MAX_DAYS, (dates[-1] - dates[0]).days + 1)
        print(f"The input runs from {dates[0]} to {dates[-1]}.")
        print(f"Plan it with: fuelroute plan --start {dates[0]} --days {days}")
    if others := [name for name in ("terminals", "stations", "legs", "tanks") if loaded[name].others]:
        warn(f"Stored {', '.join(others)} that this input lacks are planned too. --replace removes them.")


def _load_alone(source: Path, replace: bool, spelling: Mapping[str, str | None]) -> None:
    from routing_core.files import read_lone_tables
    from routing_core.pipeline import zone_warnings
    from routing_core.runtime import open_database
    from routing_core.settings import settings
    from routing_core.store import load_alone, stored_network

    with open_database() as database:
        lone = read_lone_tables(source, stored_network(database), settings().timezone, **spelling)
        if replace and {"readings", "tickets"}.intersection(lone.names):
            message = "readings and tickets are a record, and alone they remove nothing"
            raise InputError(Fault(message, "Leave out --replace.", str(source)))
        loaded = load_alone(
            database, lone.tables, lone.names, lone.deliveries, lone.tank_edits, replace=replace
        )
        warn(*lone.warnings, *zone_warnings(database))
    _print_counts(loaded)


def _print_counts(loaded: Mapping[str, "Loaded"]) -> None:
    from routing_core.report import Screen

    header = ["Table", "Added", "Changed", "Same", "Removed", "Others kept"]
    rows = [[table, *(f"{count:,}" for count in astuple(counts))] for table, counts in loaded.items()]
    print("\n".join(Screen(console()).columns([header, *rows])))
