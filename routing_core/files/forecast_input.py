"""Read what a forecast needs of an input. It may be a whole network, or as little as one file of history."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from routing_core.files.reader import _ENDINGS, _entries, _open, _with_titles_near
from routing_core.files.spreadsheets import Reading, folded
from routing_core.files.tables import (
    OPTIONAL_COLUMNS,
    Entry,
    open_table,
    read_five_tables,
    read_history_rows,
    read_tank_deliveries,
)
from routing_core.intake import Origin, validate, with_one_spelling
from routing_core.model import MAX_AMOUNT, Fault, InputError, Legs, Station, Tables, TankRow
from routing_core.settings import settings

_BESIDES = ("tanks", "sales", "readings", "tickets")


def read_forecast_input(path: str | os.PathLike[str], **spelling: Any) -> Tables:
    """Return the history, and any tanks, sales, readings and deliveries. Raises InputError."""
    path, zone = Path(path), settings().timezone
    reading = Reading(optional_columns=OPTIONAL_COLUMNS, **spelling)
    entries = _entries(path, reading)
    reading = _with_titles_near(path, entries, reading)
    history = open_table("sales_history", entries, str(path), reading)
    besides = [entry for entry in entries if folded(entry.stem) in _BESIDES]
    if history is None and not besides:
        if path.is_dir() or (path.exists() and path.suffix.lower() not in _ENDINGS):
            cure = "Add sales_history.csv, or readings.csv and tickets.csv."
            raise InputError(Fault("there is no table to learn sales from", cure, str(path)))
        if folded(path.stem).startswith("readings"):
            besides = [Entry(path.name, "readings", partial(_open, path, reading))]
        else:
            history = _open(path, reading)
    rows = read_history_rows(history, zone, reading) if history else {}
    tables, whole = _read_besides(besides, str(path), reading)
    if whole.tanks and (source := open_table("deliveries", entries, str(path), reading)):
        tables = replace(tables, tank_deliveries=read_tank_deliveries(source, whole, zone, reading))
    return replace(tables, sales_history=rows, warnings=tuple(reading.findings.warnings))


def _read_besides(entries: list[Entry], container: str, reading: Reading) -> tuple[Tables, Tables]:
    """Return the valid tables, and the same with the stations and any tanks that their rows imply."""
    tables, origins = read_five_tables(entries, container, reading, Tables((), (), Legs.of([]), (), ()))
    tables = with_one_spelling(tables)
    origins = {name: origins[name] for name in origins if any(folded(one.stem) == name for one in entries)}
    keys = dict.fromkeys((row.station_id, row.product) for name in _BESIDES for row in getattr(tables, name))
    tanks = tables.tanks or tuple(
        TankRow(station_id, MAX_AMOUNT, 0.0, product) for station_id, product in keys
    )
    stations = tuple(map(Station, dict.fromkeys(row.station_id for row in tanks)))
    whole, count = replace(tables, stations=stations, tanks=tanks), len(reading.findings.warnings)
    implied = {name: Origin(name, lambda _: None) for name in ("stations", "tanks")}
    validate(whole, implied | origins, reading.findings, stocks_needed=False)
    # The others are about tables that were not read.
    files = tuple(origin.file for origin in origins.values())
    reading.findings.warnings[count:] = [
        text for text in reading.findings.warnings[count:] if text.startswith(files)
    ]
    return tables, whole
