"""Tables as compact bytes. What is packed here must open in every later release.

Every field of `Tables` that holds rows is packed, so a new table, or a new column with a default, needs no
work here.
"""

import datetime as dt
import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import methodcaller
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from routing_core.model import FuelrouteError, Legs, Tables
from routing_core.store.input import ROW_TYPES

FORMAT = 3

# Format 1 had these. A later table is left out while it is empty, and a later column while every row has its
# default, so that input which does not use them keeps its digest, and an upgrade is not taken for a change.
_FIRST_COLUMNS = {"terminals": 5, "stations": 9, "shifts": 11, "demands": 8}
_LEG_TYPES = ("<i4", "<i4", "<f8", "<f8")


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, default=methodcaller("isoformat"), separators=(",", ":")).encode())


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


def rows_by_column(tables: Tables) -> dict[str, dict[str, list[Any]]]:
    """All but the legs. Columns are named, so that a later release can add one with a default."""
    used = (table for table in ROW_TYPES if table in _FIRST_COLUMNS or getattr(tables, table))
    return {table: dict(_columns(table, getattr(tables, table))) for table in used}


def _columns(table: str, rows: Sequence[Any]) -> Iterator[tuple[str, list[Any]]]:
    for number, field in enumerate(fields(ROW_TYPES[table])):
        values = [getattr(row, field.name) for row in rows]
        if number < _FIRST_COLUMNS.get(table, 0) or any(value != field.default for value in values):
            yield field.name, values


def legs_bytes(legs: Legs) -> bytes:
    """A line with the ids and the rows of any closed legs, and then the four columns."""
    columns = legs.origin, legs.destination, legs.km, legs.minutes
    arrays = (np.asarray(column, kind).tobytes() for column, kind in zip(columns, _LEG_TYPES, strict=True))
    closed = np.flatnonzero(legs.closed).tolist()
    heading = {"ids": legs.ids, "closed": closed} if closed else legs.ids
    return b"".join([json.dumps(heading).encode(), b"\n", *arrays])


def pack_legs(legs: Legs) -> bytes:
    return zlib.compress(legs_bytes(legs), level=1)


def unpack_tables(version: int, rows: bytes, legs: bytes | None = None) -> Tables:
    if version > FORMAT:
        raise FuelrouteError(
            f"The stored input has format {version}, from a later release. Upgrade fuelroute."
        )
    tables: dict[str, Any] = {table: _rows(table, columns) for table, columns in unpack(rows).items()}
    return Tables(legs=Legs.of([]) if legs is None else _unpack_legs(legs), **tables)


def _rows(table: str, columns: dict[str, list[Any]]) -> tuple[Any, ...]:
    for name, hint in get_type_hints(ROW_TYPES[table]).items():
        for kind in dt.date, dt.datetime:
            if name in columns and kind in (hint, *get_args(hint)):
                columns[name] = [value and kind.fromisoformat(value) for value in columns[name]]
        if name in columns and get_origin(hint) is tuple:
            columns[name] = [tuple(value) for value in columns[name]]
    rows = zip(*columns.values(), strict=True)
    return tuple(ROW_TYPES[table](**dict(zip(columns, row, strict=True))) for row in rows)


def _unpack_legs(packed: bytes) -> Legs:
    data = zlib.decompress(packed)
    offset = data.index(b"\n") + 1
    heading = json.loads(data[:offset])
    ids, closed_rows = (heading["ids"], heading["closed"]) if isinstance(heading, dict) else (heading, [])
    count = (len(data) - offset) // sum(np.dtype(kind).itemsize for kind in _LEG_TYPES)
    columns = []
    for kind in _LEG_TYPES:
        columns.append(np.frombuffer(data, kind, count, offset).copy())
        offset += columns[-1].nbytes
    closed = np.zeros(count, bool)
    closed[closed_rows] = True
    return Legs(tuple(ids), columns[0], columns[1], columns[2], columns[3], closed)
