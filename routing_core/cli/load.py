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

_OPTIONAL = (
    "product_demands",
    "products",
    "tanks",
    "sales",
    "sales_hours",
    *("yards", "supply", "outages", "allowances"),
)  # shown only to those who use them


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
    Published plans and locks always stay. INPUT may have a table of deliveries too, or be only that.
    A file whose name starts with readings or tanks updates the stored tanks.
    """
    from routing_core.files import (
        holds_only_deliveries,
        holds_only_readings,
        read_deliveries,
        read_fetched_legs,
        read_tables,
    )
    from routing_core.model import tomorrow
    from routing_core.runtime import open_database
    from routing_core.settings import settings
    from routing_core.store import load as load_tables
    from routing_core.store import stamp_legs, station_ids

    first = start.date() if start else tomorrow(settings().timezone)
    spelling = {"encoding": encoding, "decimal": decimal, "date_order": date_order}
    if legs is None and holds_only_readings(source):
        _load_readings(source, replace, spelling)
        return
    with progress() as show:
        show("Reading the input", None)
        alone = legs is None and holds_only_deliveries(source)
        tables = (
            None
            if alone
            else read_tables(source, legs=legs, rounding=rounding, start=first, for_loading=True, **spelling)
        )
        show("Loading", None)
        with open_database() as database:
            known = station_ids(database) | {row.station_id for row in (tables.stations if tables else ())}
            deliveries, warnings = read_deliveries(
                source, known, settings().timezone, alone=alone, **spelling
            )
            loaded = load_tables(database, tables, replace=replace, deliveries=deliveries)
            if tables and (fetched := read_fetched_legs(source, legs, **spelling)):
                stamp_legs(database, fetched)
    warn(*(tables.warnings if tables else ()), *warnings)
    _print_counts(loaded)
    if tables is None:
        return
    if dates := tables.dates():
        days = min(MAX_DAYS, (dates[-1] - dates[0]).days + 1)
        print(f"The input runs from {dates[0]} to {dates[-1]}.")
        print(f"Plan it with: fuelroute plan --start {dates[0]} --days {days}")
    if others := [name for name in ("terminals", "stations", "legs", "tanks") if loaded[name].others]:
        warn(f"Stored {', '.join(others)} that this input lacks are planned too. --replace removes them.")


def _load_readings(source: Path, replace: bool, spelling: Mapping[str, str | None]) -> None:
    from routing_core.files import read_readings
    from routing_core.runtime import open_database
    from routing_core.settings import settings
    from routing_core.store import load_readings, stored_tanks

    if replace:
        raise InputError(Fault("readings alone remove no tanks", "Leave out --replace.", str(source)))
    with open_database() as database:
        tanks, warnings = read_readings(source, stored_tanks(database), settings().timezone, **spelling)
        loaded = load_readings(database, tanks)
    warn(*warnings)
    _print_counts(loaded)


def _print_counts(loaded: Mapping[str, "Loaded"]) -> None:
    from routing_core.report import Screen

    header = ["Table", "Added", "Changed", "Same", "Removed", "Others kept"]
    rows = [
        [table, *(f"{count:,}" for count in astuple(counts))]
        for table, counts in loaded.items()
        if any(astuple(counts)) or table not in _OPTIONAL
    ]
    print("\n".join(Screen(console()).columns([header, *rows])))
