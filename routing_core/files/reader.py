"""Recognise an input's format, and read it into valid tables."""

import datetime as dt
import os
from collections.abc import Collection
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from routing_core.files.published import ROUNDINGS, is_vrplib_or_solomon, read_samat, read_vrplib, samat_days
from routing_core.files.spreadsheets import (
    CsvFile,
    Reading,
    Source,
    Workbook,
    find_corner,
    first_bytes,
    folded,
    is_workbook,
)
from routing_core.files.tables import (
    COLUMNS,
    OPTIONAL_COLUMNS,
    OPTIONAL_TABLES,
    Entry,
    open_table,
    read_delivery_rows,
    read_five_tables,
    read_history_rows,
    read_tank_deliveries,
    with_own_titles,
    without_repeats,
)
from routing_core.intake import Audit, Origin, quoted, validate, warn_of_future, with_one_spelling
from routing_core.model import MAX_DOCUMENT_BYTES, DeliveryRow, Fault, InputError, Tables
from routing_core.settings import settings

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")  # of a folder's tables
_FORMATS = (
    "Give a folder of CSV files, a workbook, a VRPLIB or Solomon file, or a Samat station file with --legs."
)


def read_tables(
    path: str | os.PathLike[str],
    *,
    legs: str | os.PathLike[str] | None = None,
    rounding: str = "round",
    start: dt.date,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    for_loading: bool = False,
) -> Tables:
    """Read any format, or raise InputError with every fault. `start` dates the formats that have no dates.

    `encoding`, `decimal` (point or comma) and `date_order` (dmy or mdy) settle what a file leaves open.
    A table of deliveries counts towards the levels of tanks, or `for_loading` is left to `read_deliveries`.
    """
    if rounding not in ROUNDINGS:
        raise InputError(Fault(f"--rounding cannot be {quoted(rounding)}", "Choose round, dimacs or exact."))
    if not 1970 <= start.year <= 2998:
        raise InputError(Fault(f"{start} is not a date to plan for", "Correct the year of --start."))
    reading = Reading(encoding, decimal, date_order, OPTIONAL_COLUMNS)
    tables, origins = _read(
        Path(path), None if legs is None else Path(legs), rounding, start, reading, for_loading
    )
    validate(tables, origins, reading.findings, stocks_needed=not for_loading)
    warn_of_future(Audit(tables, reading.findings, origins), settings().timezone)
    tables = with_one_spelling(tables)
    return replace(
        tables,
        terminals=tuple(dict.fromkeys(tables.terminals)),
        stations=tuple(dict.fromkeys(tables.stations)),
        legs=without_repeats(tables.legs),
        shifts=tuple(dict.fromkeys(tables.shifts)),
        demands=tuple(dict.fromkeys(tables.demands)),
        products=tuple(dict.fromkeys(tables.products)),
        tanks=tuple(dict.fromkeys(tables.tanks)),
        sales=tuple(dict.fromkeys(tables.sales)),
        sales_hours=tuple(dict.fromkeys(tables.sales_hours)),
        yards=tuple(dict.fromkeys(tables.yards)),
        supply=tuple(dict.fromkeys(tables.supply)),
        outages=tuple(dict.fromkeys(tables.outages)),
        allowances=tuple(dict.fromkeys(tables.allowances)),
        readings=tuple(dict.fromkeys(tables.readings)),
        tickets=tuple(dict.fromkeys(tables.tickets)),
        warnings=tuple(reading.findings.warnings),
    )


def read_deliveries(
    path: str | os.PathLike[str], station_ids: Collection[str], zone: str, **spelling: Any
) -> tuple[tuple[DeliveryRow, ...], list[str]]:
    """Return a whole input's deliveries, if any, and the warnings. The options are as for `read_tables`."""
    path, reading = Path(path), Reading(**spelling)
    entries = _entries(path, reading)
    if (source := open_table("deliveries", entries, str(path), reading)) is None:
        return (), []
    # `read_tables` has given the warnings of `columns` already.
    reading = replace(reading, titles=_with_titles_near(path, entries, Reading(**spelling)).titles)
    return read_delivery_rows(source, station_ids, zone, reading), reading.findings.warnings


def _with_titles_near(path: Path, entries: list[Entry], reading: Reading) -> Reading:
    """The table `columns` of a file on its own may lie beside it."""
    titles = open_table("columns", entries, str(path), reading)
    if titles is None and not entries[1:] and not path.is_dir():
        titles = open_table("columns", _beside(path, reading), str(path.parent), reading)
    return with_own_titles(titles, reading)


def _read(
    path: Path, legs: Path | None, rounding: str, start: dt.date, reading: Reading, for_loading: bool
) -> tuple[Tables, dict[str, Origin]]:
    entries = _entries(path, reading)
    if any(folded(stem) in COLUMNS for _, stem, _ in entries):
        reading = with_own_titles(open_table("columns", entries, str(path), reading), reading)
        if legs:
            entries = _with_legs(entries, legs, reading)
        others = [entry for entry in entries if folded(entry.stem) != folded("sales_history")]
        tables, origins = read_five_tables(others, str(path), reading, with_tickets=for_loading)
        tables = _with_history(tables, entries, str(path), reading)
        return tables if for_loading else _with_deliveries(tables, entries, str(path), reading), origins
    source = None if path.is_dir() else _open(path, reading)
    if source and samat_days(source):
        if legs is None:
            raise InputError(
                Fault("a Samat station file has no legs", "Name their file with --legs.", str(path))
            )
        return read_samat(source, _open(legs, reading), start, reading)
    if isinstance(source, CsvFile) and is_vrplib_or_solomon(source.text(1 << 16)):
        if legs:
            raise InputError(
                Fault("a VRPLIB or Solomon file has its own legs", "Leave out --legs.", str(path))
            )
        first_bytes(path, MAX_DOCUMENT_BYTES)
        return read_vrplib(source.text(), str(path), rounding, start)
    if isinstance(source, CsvFile):
        is_table = folded(path.stem) in COLUMNS
        message = "this is only one of the five tables" if is_table else "the format is not recognised"
        cure = "Give the folder that holds it." if is_table else _FORMATS
        if for_loading and not is_table:
            cure += " To load one table alone, start the file's name with the table's: readings-0600.csv."
        raise InputError(Fault(message, cure, str(path)))
    kind = "files, as .csv," if path.is_dir() else "sheets"
    names = ", ".join(table for table in COLUMNS if table == "legs" or table not in OPTIONAL_TABLES)
    raise InputError(Fault(f"there are no {kind} named {names}", _FORMATS, str(path)))


def _with_history(tables: Tables, entries: list[Entry], container: str, reading: Reading) -> Tables:
    try:
        source = open_table("sales_history", entries, container, reading)
        if source and tables.tanks:
            return replace(tables, sales_history=read_history_rows(source, settings().timezone, reading))
        if source:
            reading.warn(
                Fault(f"{quoted(source.name)} is not read", "It counts only beside tanks.", container)
            )
    except InputError as error:
        reading.findings.faults += error.faults
    return tables


def _with_deliveries(tables: Tables, entries: list[Entry], container: str, reading: Reading) -> Tables:
    if tables.tanks and (source := open_table("deliveries", entries, container, reading)):
        return replace(
            tables, tank_deliveries=read_tank_deliveries(source, tables, settings().timezone, reading)
        )
    if any(folded(stem) == "deliveries" for _, stem, _ in entries):
        cure = "It counts in plans from the database: use `fuelroute load` and `fuelroute plan`."
        reading.warn(Fault("the deliveries table is ignored", cure, container))
    return tables


def _with_legs(entries: list[Entry], legs: Path, reading: Reading) -> list[Entry]:
    """With --legs in the place of the input's own. Its minutes, if it is square, are in it or beside it."""

    def named(table: str, among: list[Entry]) -> list[Entry]:
        return [entry for entry in among if folded(entry.stem) == table]

    sheets = [] if legs.is_dir() else _entries(legs, reading)
    own = named("legs", sheets) or [Entry(str(legs), "legs", cache(partial(_open, legs, reading)))]
    minutes = named("minutes", sheets)
    if not minutes and find_corner(own[0].open(), ()):
        minutes = named("minutes", _beside(legs, reading))
    replaced = ("legs", "minutes") if minutes else ("legs",)
    return [*(entry for entry in entries if folded(entry.stem) not in replaced), *own, *minutes]


def _beside(path: Path, reading: Reading) -> list[Entry]:
    return _entries(path.parent, reading) if os.access(path.parent, os.R_OK) else []


def _entries(path: Path, reading: Reading) -> list[Entry]:
    """The files of a folder, or the sheets of a workbook."""
    if not path.is_dir():
        sheets = Workbook(path).sheets() if is_workbook(path) else {}
        return [Entry(title, title, partial(sheets.__getitem__, title)) for title in sheets]
    try:
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in _ENDINGS)
    except OSError as error:
        fault = Fault(f"the folder cannot be read ({error.strerror})", "Check its permissions.", str(path))
        raise InputError(fault) from None
    # Excel and macOS leave files such as ~$demands.xlsx and ._demands.csv beside the real ones.
    return [
        Entry(file.name, file.stem, partial(_open, file, reading))
        for file in files
        if file.name[0] not in ".~"
    ]


def _open(path: Path, reading: Reading) -> Source:
    """A file that holds one table: as text, or as the first sheet of a workbook."""
    if not is_workbook(path):
        return CsvFile(path, reading)
    for sheet in Workbook(path).sheets().values():
        return sheet
    raise InputError(Fault("the workbook has no sheet", "Check that this is the right file.", str(path)))
