"""Write the input tables as a folder of clean CSV files, or as a workbook."""

import datetime as dt
import os
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import fields
from itertools import chain
from pathlib import Path
from typing import Any

from routing_core.files.spreadsheets import (
    DATE,
    KG,
    LITRES,
    Column,
    Quantity,
    Table,
    atomic,
    defused,
    parse_clock,
    parse_flag,
    write_csv,
    write_xlsx,
)
from routing_core.files.tables.columns import (
    COLUMNS,
    DELIVERY_COLUMNS,
    OPTIONAL_TABLES,
    TANK_TABLES,
)
from routing_core.files.tables.hours_of_day import parse_hour
from routing_core.files.tables.sales_history import HISTORY_COLUMNS, history_cells
from routing_core.files.tables.supply import SUPPLY_COLUMNS
from routing_core.model import DemandRow, Fault, InputError, ShiftRow, Station, Tables, TankRow, Terminal

_BATCH_LEGS = 65_536
_TABLES = {**COLUMNS, "deliveries": DELIVERY_COLUMNS, "sales_history": HISTORY_COLUMNS}
_DEFAULTS = {
    field.name: field.default
    for row in (Terminal, TankRow, Station, ShiftRow, DemandRow)
    for field in fields(row)
}
_ONLY_IF_USED = {
    *("break_after_work_min", "notice_min", "equipment", "needs"),
    *("loading_hours", "supplied_from", "yard_id", "load_at"),
    *("cost_per_hour", "tanker_id", "max_shift_min", "max_driving_min", "break_after_min", "break_min"),
    *("stops_per_day", "compartments", "metered", "max_load_kg", "product"),
    *("split", "sure_share", "safety_litres", "step_litres"),
}


def write_tables(tables: Tables, path: str | os.PathLike[str]) -> None:
    """Write a workbook if `path` ends in .xlsx, and otherwise a folder. Tables already there are replaced."""
    path = Path(path)
    is_workbook = path.suffix.lower() == ".xlsx"
    folder = path.parent if is_workbook else path
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        fault = Fault(f"the folder cannot be made ({error.strerror})", "Choose another.", str(folder))
        raise InputError(fault) from None
    names = [
        name for name in COLUMNS if name == "legs" or name not in OPTIONAL_TABLES or getattr(tables, name)
    ]
    names += ["deliveries"] * bool(tables.tank_deliveries) + ["sales_history"] * bool(tables.sales_history)
    # Left as they are, the tanks of an earlier network would be read with this one.
    stale = [
        name
        for name in ("yards", *SUPPLY_COLUMNS, "tanks", *TANK_TABLES, "sales_history")
        if name not in names and (folder / f"{name}.csv").exists()
    ]
    with ExitStack() as drafts:  # no file is replaced until all are written
        if is_workbook:
            write_xlsx(drafts.enter_context(atomic(path)), {name: _sheet(tables, name) for name in names})
        else:
            for name in names + stale:
                write_csv(drafts.enter_context(atomic(folder / f"{name}.csv")), _csv_rows(tables, name))


def _columns(tables: Tables, name: str) -> list[Column]:
    """A table's columns, less those of rules that it does not use."""
    if name == "sales_history":
        return list(HISTORY_COLUMNS)
    unused = {
        column.name
        for column in _TABLES[name]
        if (column.name in _ONLY_IF_USED or (name, column.name) == ("stations", "service_min"))
        and not column.required
        and all(getattr(row, column.name) == _DEFAULTS[column.name] for row in _rows_of(tables, name))
    }
    if any(row.break_after_min or row.break_after_work_min for row in tables.shifts):
        unused.discard("break_min")
    if not tables.legs.closed.any():
        unused.add("closed")
    return [column for column in _TABLES[name] if column.name not in unused]


def _rows_of(tables: Tables, name: str) -> Any:
    return tables.tank_deliveries if name == "deliveries" else getattr(tables, name)


def _sheet(tables: Tables, name: str) -> Table:
    types = {
        column.name: dt.date if column.kind is DATE else float if isinstance(column.kind, Quantity) else str
        for column in _columns(tables, name)
    }
    return Table(types, _legs(tables, tables.legs.ids) if name == "legs" else _rows(tables, name))


def _csv_rows(tables: Tables, name: str) -> Iterator[Any]:
    columns = _columns(tables, name)
    if name == "legs":
        rows: Iterator[Any] = _legs(tables, tuple(map(defused, tables.legs.ids)))
    else:
        rows = (list(map(_csv_cell, columns, row)) for row in _rows(tables, name))
    return chain([[column.name for column in columns]], rows)


def _legs(tables: Tables, ids: tuple[str, ...]) -> Iterator[tuple[Any, ...]]:
    legs, any_closed = tables.legs, tables.legs.closed.any()
    for first in range(0, len(legs), _BATCH_LEGS):
        columns = legs.origin, legs.destination, legs.km, legs.minutes, legs.closed
        origin, destination, km, minutes, closed = (
            column[first : first + _BATCH_LEGS].tolist() for column in columns
        )
        rows = zip(map(ids.__getitem__, origin), map(ids.__getitem__, destination), km, minutes, strict=True)
        yield from map(_with_closed, rows, closed) if any_closed else rows


def _with_closed(row: tuple[str, str, float, float], closed: bool) -> tuple[Any, ...]:
    return (*row[:2], row[2] or None, row[3] or None, "yes") if closed else (*row, "no")


def _rows(tables: Tables, name: str) -> Iterator[list[Any]]:
    if name == "sales_history":
        yield from history_cells(tables.sales_history)
        return
    columns = _columns(tables, name)
    for row in _rows_of(tables, name):
        yield [_cell(column, _value(row, column.name)) for column in columns]


def _value(row: Any, name: str) -> Any:
    """A shift that takes no breaks gets no length for them, which would be warned of when it is read."""
    if (
        name == "break_min"
        and not (row.break_after_min or row.break_after_work_min)
        and row.break_min == _DEFAULTS[name]
    ):
        return None
    return getattr(row, name)


def _cell(column: Column, value: Any) -> Any:
    if value is not None and column.kind is parse_clock:
        minutes, seconds = divmod(round(value * 60, 6), 60)
        text = "{:02}:{:02}".format(*divmod(int(minutes), 60))
        return text + (f":{seconds:09.6f}".rstrip("0").rstrip(".") if seconds else "")
    if value is not None and column.kind is parse_hour:
        return str(value)
    if value is not None and column.kind is parse_flag:
        return "yes" if value else "no"
    return value.isoformat(" ") if isinstance(value, dt.datetime) else value


def _csv_cell(column: Column, value: Any) -> Any:
    if isinstance(value, str):
        return defused(value)
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        # A fourth decimal keeps 12.345 from looking like thousands.
        return f"{text}0" if column.kind in (LITRES, KG) and text[-4:-3] == "." else text
    return value
