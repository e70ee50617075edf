"""Recognise an input's format, and read it into valid tables."""

import datetime as dt
import os
import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from routing_core.files.formats import (
    COLUMNS,
    OPTIONAL_COLUMNS,
    OPTIONAL_TABLES,
    ROUNDINGS,
    Entry,
    read_delivery_rows,
    read_five_tables,
    read_samat,
    read_vrplib,
    samat_days,
    without_repeats,
)
from routing_core.files.spreadsheets import CsvFile, Reading, Source, Workbook, first_bytes, folded
from routing_core.intake import Origin, quoted, validate, with_one_spelling
from routing_core.model import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES, DeliveryRow, Fault, InputError, Tables

_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")  # of a folder's tables
_FORMATS = (
    "Give a folder of CSV files, an .xlsx workbook, a VRPLIB file, or a Samat station file with --legs."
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
    A table of deliveries is left to `read_deliveries`, and unless `for_loading` gets a warning.
    """
    if rounding not in ROUNDINGS:
        raise InputError(Fault(f"--rounding cannot be {quoted(rounding)}", "Choose round, dimacs or exact."))
    if not 1970 <= start.year <= 2998:
        raise InputError(Fault(f"{start} is not a date to plan for", "Correct the year of --start."))
    reading = Reading(encoding, decimal, date_order, OPTIONAL_COLUMNS)
    tables, origins = _read(
        Path(path), None if legs is None else Path(legs), rounding, start, reading, for_loading
    )
    warnings = validate(tables, origins, reading.findings)
    tables = with_one_spelling(tables)
    return replace(
        tables,
        terminals=tuple(dict.fromkeys(tables.terminals)),
        stations=tuple(dict.fromkeys(tables.stations)),
        legs=without_repeats(tables.legs),
        shifts=tuple(dict.fromkeys(tables.shifts)),
        demands=tuple(dict.fromkeys(tables.demands)),
        products=tuple(dict.fromkeys(tables.products)),
        warnings=warnings,
    )


def holds_only_deliveries(path: str | os.PathLike[str]) -> bool:
    """Whether this is a file of deliveries, or a folder or workbook with none of the other tables."""
    path = Path(path)
    stems = {folded(stem) for _, stem, _ in _entries(path, Reading())}
    # On its own, a file may have a name such as deliveries-2027-01-11.csv.
    named = path.suffix.lower() in _ENDINGS and folded(path.stem).startswith("deliveries")
    return (named or "deliveries" in stems) and stems.isdisjoint(COLUMNS)


def read_deliveries(
    path: str | os.PathLike[str], station_ids: Collection[str], zone: str, *, alone: bool, **spelling: Any
) -> tuple[tuple[DeliveryRow, ...], list[str]]:
    """The deliveries of an input, if it has any, and the warnings. The options are those of `read_tables`."""
    reading = Reading(**spelling)
    entries = [entry for entry in _entries(Path(path), reading) if folded(entry[1]) == "deliveries"]
    if len(entries) > 1:
        names = " and ".join(quoted(name) for name, _, _ in entries)
        raise InputError(Fault(f"{names} are both the deliveries table", "Keep one of them.", str(path)))
    if not entries and not alone:
        return (), []
    source = entries[0][2]() if entries else _open(Path(path), reading)
    return read_delivery_rows(source, station_ids, zone, reading), reading.findings.warnings


def _read(
    path: Path, legs: Path | None, rounding: str, start: dt.date, reading: Reading, for_loading: bool
) -> tuple[Tables, dict[str, Origin]]:
    entries = _entries(path, reading)
    if any(folded(stem) in COLUMNS for _, stem, _ in entries):
        if not for_loading and any(folded(stem) == "deliveries" for _, stem, _ in entries):
            cure = "It counts in plans from the database: use `fuelroute load` and `fuelroute plan`."
            reading.warn(Fault("the deliveries table is ignored", cure, str(path)))
        if legs:
            entries = [entry for entry in entries if folded(entry[1]) != "legs"]
            entries.append((str(legs), "legs", partial(_open, legs, reading)))
        return read_five_tables(entries, str(path), reading)
    source = None if path.is_dir() else _open(path, reading)
    if source and samat_days(source):
        if legs is None:
            raise InputError(
                Fault("a Samat station file has no legs", "Name their file with --legs.", str(path))
            )
        return read_samat(source, _open(legs, reading), start, reading)
    if isinstance(source, CsvFile) and re.search(
        r"(?m)^\s*(DIMENSION\s*:|\w+_SECTION)", source.text(1 << 16)
    ):
        if legs:
            raise InputError(Fault("a VRPLIB file has its own legs", "Leave out --legs.", str(path)))
        first_bytes(path, MAX_DOCUMENT_BYTES)
        return read_vrplib(source.text(), str(path), rounding, start)
    if isinstance(source, CsvFile):
        is_table = folded(path.stem) in COLUMNS
        message = "this is only one of the five tables" if is_table else "the format is not recognised"
        raise InputError(
            Fault(message, "Give the folder that holds it." if is_table else _FORMATS, str(path))
        )
    kind = "files, as .csv," if path.is_dir() else "sheets"
    names = ", ".join(table for table in COLUMNS if table == "legs" or table not in OPTIONAL_TABLES)
    raise InputError(Fault(f"there are no {kind} named {names}", _FORMATS, str(path)))


def _entries(path: Path, reading: Reading) -> list[Entry]:
    """The files of a folder, or the sheets of a workbook."""
    if not path.is_dir():
        sheets = Workbook(path).sheets() if _is_workbook(path) else {}
        return [(title, title, partial(sheets.__getitem__, title)) for title in sheets]
    try:
        files = sorted(file for file in path.iterdir() if file.suffix.lower() in _ENDINGS)
    except OSError as error:
        fault = Fault(f"the folder cannot be read ({error.strerror})", "Check its permissions.", str(path))
        raise InputError(fault) from None
    # Excel and macOS leave files such as ~$demands.xlsx and ._demands.csv beside the real ones.
    return [
        (file.name, file.stem, partial(_open, file, reading)) for file in files if file.name[0] not in ".~"
    ]


def _open(path: Path, reading: Reading) -> Source:
    """A file that holds one table: as text, or as the first sheet of a workbook."""
    if not _is_workbook(path):
        return CsvFile(path, reading)
    for sheet in Workbook(path).sheets().values():
        return sheet
    raise InputError(Fault("the workbook has no sheet", "Check that this is the right file.", str(path)))


def _is_workbook(path: Path) -> bool:
    head = first_bytes(path, MAX_FILE_BYTES)
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old .xls workbook, or one with a password"
        raise InputError(Fault(message, "Save it as .xlsx, with no password.", str(path)))
    return head.startswith(b"PK\x03\x04") or path.suffix.lower() == ".xlsx"
