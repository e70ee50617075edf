"""Tables that come without the rest of the input, to be loaded beside what is stored."""

import datetime as dt
import os
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from routing_core.files.reader import _ENDINGS, _entries, _open, _with_titles_near
from routing_core.files.spreadsheets import Reading, folded
from routing_core.files.tables import (
    COLUMNS,
    OPTIONAL_COLUMNS,
    Entry,
    open_table,
    read_delivery_rows,
    read_five_tables,
    read_history_rows,
    read_reading_rows,
)
from routing_core.intake import Audit, Origin, validate, warn_of_future, with_one_spelling
from routing_core.model import DeliveryRow, Legs, Tables, TankKey

_NETWORK = ("terminals", "yards", "stations", "legs")  # with any of these, an input has to be whole
_LONE = {folded(name): name for name in (*COLUMNS, "deliveries", "sales_history") if name not in _NETWORK}


@dataclass(frozen=True, slots=True)
class LoneTables:
    names: list[str]  # of the tables that were given, but for deliveries and tanks
    tables: Tables  # their rows
    deliveries: tuple[DeliveryRow, ...] | None = None
    tank_edits: dict[TankKey, dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def holds_lone_tables(path: str | os.PathLike[str]) -> bool:
    """Return whether a file, folder or workbook holds some tables, and none of places or legs."""
    return bool(_lone_entries(Path(path), Reading()))


def read_lone_tables(path: str | os.PathLike[str], stored: Tables, zone: str, **spelling: Any) -> LoneTables:
    """Return the tables, checked against the `stored` places, tanks and products. Raises InputError."""
    path, reading = Path(path), Reading(optional_columns=OPTIONAL_COLUMNS, **spelling)
    reading = _with_titles_near(path, _entries(path, reading), reading)
    entries = _lone_entries(path, reading)
    sources = {
        name: open_table(name, entries, str(path), reading)
        for name in ("deliveries", "tanks", "readings", "sales_history")
    }
    others = [entry for entry in entries if _LONE[folded(entry.stem)] not in sources]
    tables, origins = Tables((), (), Legs.of([]), (), ()), dict[str, Origin]()
    if others:
        tables, origins = _read_beside(stored, others, str(path), reading)
    names, edits, now = list(origins), dict[TankKey, dict[str, Any]](), dt.datetime.now(dt.UTC)
    for name in "tanks", "readings":
        if source := sources[name]:
            new = read_reading_rows(source, name, stored.tanks, now, zone, reading)
            tables, edits = replace(tables, readings=tables.readings + new.readings), edits | new.edits
            origins["readings"] = Origin(source.name, lambda _: None)
    if source := sources["sales_history"]:
        tables = replace(tables, sales_history=read_history_rows(source, zone, reading))
        reading.findings.raise_faults()
    warn_of_future(Audit(replace(tables, tickets=()), reading.findings, origins), zone)
    source, station_ids = sources["deliveries"], {row.station_id for row in stored.stations}
    deliveries = read_delivery_rows(source, station_ids, zone, reading) if source else None
    names += ["readings"] * ("readings" in origins)
    by_key = {(row.station_id, row.product, row.measured_at): row for row in tables.readings}
    return LoneTables(
        names, replace(tables, readings=tuple(by_key.values())), deliveries, edits, reading.findings.warnings
    )


def _read_beside(
    stored: Tables, entries: list[Entry], container: str, reading: Reading
) -> tuple[Tables, dict[str, Origin]]:
    tables, origins = read_five_tables(entries, container, reading, stored)
    origins = {
        name: origins[name]
        for name in origins
        if any(folded(entry.stem) == folded(name) for entry in entries)
    }
    whole = replace(stored, **{name: getattr(tables, name) for name in origins})
    known = {
        name: Origin(name, lambda _: None) for name in ("terminals", "yards", "stations", "tanks", "products")
    }
    count = len(reading.findings.warnings)
    validate(whole, known | origins, reading.findings, stocks_needed=False)
    # The others are about tables that this input does not hold.
    files = tuple(origin.file for origin in origins.values())
    reading.findings.warnings[count:] = [
        text for text in reading.findings.warnings[count:] if text.startswith(files)
    ]
    whole = with_one_spelling(whole)
    rows: dict[str, Any] = {name: tuple(dict.fromkeys(getattr(whole, name))) for name in origins}
    return replace(tables, **rows), origins


def _lone_entries(path: Path, reading: Reading) -> list[Entry]:
    entries = _entries(path, reading)
    stems = {folded(entry.stem) for entry in entries}
    if not stems.isdisjoint(_NETWORK):
        return []
    if not stems.isdisjoint(_LONE):
        return [entry for entry in entries if folded(entry.stem) in _LONE]
    # On its own, a file may have a name such as readings-2027-01-11.csv.
    stem = folded(path.stem) if path.suffix.lower() in _ENDINGS and path.is_file() else ""
    named = sorted((name for name in _LONE if stem.startswith(name)), key=len)[-1:]
    return [Entry(path.name, name, partial(_open, path, reading)) for name in named]
