"""Tables as compact bytes. What is packed here must open in every later release."""

import datetime as dt
import json
import zlib
from typing import Any

import numpy as np

from routing_core.model import FuelrouteError, Legs, Tables
from routing_core.store.input import ROW_TYPES, columns_of

FORMAT = 1

_DATE_COLUMNS = ("date", "due")
_LEG_TYPES = ("<i4", "<i4", "<f8", "<f8")


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(value, default=dt.date.isoformat, separators=(",", ":")).encode())


def unpack(data: bytes) -> Any:
    return json.loads(zlib.decompress(data))


def rows_by_column(tables: Tables) -> dict[str, dict[str, list[Any]]]:
    """All but the legs. Columns are named, so that a later release can add one with a default."""
    return {
        table: {name: [getattr(row, name) for row in getattr(tables, table)] for name in columns_of(table)}
        for table in ROW_TYPES
    }


def legs_bytes(legs: Legs) -> bytes:
    """A line of ids, and then the four columns."""
    columns = legs.origin, legs.destination, legs.km, legs.minutes
    arrays = (np.asarray(column, kind).tobytes() for column, kind in zip(columns, _LEG_TYPES, strict=True))
    return b"".join([json.dumps(legs.ids).encode(), b"\n", *arrays])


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
    for name in columns.keys() & _DATE_COLUMNS:
        columns[name] = [value and dt.date.fromisoformat(value) for value in columns[name]]
    rows = zip(*columns.values(), strict=True)
    return tuple(ROW_TYPES[table](**dict(zip(columns, row, strict=True))) for row in rows)


def _unpack_legs(packed: bytes) -> Legs:
    data = zlib.decompress(packed)
    offset = data.index(b"\n") + 1
    ids = tuple(json.loads(data[:offset]))
    count = (len(data) - offset) // sum(np.dtype(kind).itemsize for kind in _LEG_TYPES)
    columns = []
    for kind in _LEG_TYPES:
        columns.append(np.frombuffer(data, kind, count, offset).copy())
        offset += columns[-1].nbytes
    return Legs(ids, columns[0], columns[1], columns[2], columns[3], np.zeros(count, bool))
