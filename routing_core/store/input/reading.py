"""Read the input tables."""

import datetime as dt
import time
from dataclasses import fields, replace
from typing import Any, get_args

import numpy as np
from psycopg2.errors import LockNotAvailable
from sqlalchemy import Connection, text
from sqlalchemy.exc import OperationalError

from routing_core.intake import with_one_spelling
from routing_core.model import (
    MAX_LEGS,
    DeliveryRow,
    Fault,
    InputError,
    Legs,
    Tables,
    TankRow,
)
from routing_core.store.copy import column_list
from routing_core.store.database import Database
from routing_core.store.input.tables import CLOCK_COLUMNS, INPUT_TABLES, ROW_TYPES, TABLES, columns_of

_PLACES = """
    SELECT terminal_id FROM fuelroute.terminals UNION ALL SELECT yard_id FROM fuelroute.yards
    UNION ALL SELECT station_id FROM fuelroute.stations
"""
# Nobody has to clear away the legs that a road engine gave for a place that is gone.
_LEGS = f"fuelroute.legs WHERE fetched IS NULL OR (from_id IN ({_PLACES}) AND to_id IN ({_PLACES}))"
_LONGEST_RELOAD_SECONDS = 600


def hold_input(connection: Connection) -> None:
    """Wait out any TRUNCATE, and keep others off. This has to come before the transaction's first query.

    A transaction that began to read before a TRUNCATE committed would see the table empty. No table is held
    while another is waited for, or a reload that truncates them in another order could die of deadlock.
    """
    names = ", ".join(f"fuelroute.{table}" for table in INPUT_TABLES)
    deadline = time.monotonic() + _LONGEST_RELOAD_SECONDS
    while True:
        try:
            with connection.begin_nested():
                connection.exec_driver_sql(f"LOCK TABLE {names} IN ACCESS SHARE MODE NOWAIT")
            return
        except OperationalError as error:
            if not isinstance(error.orig, LockNotAvailable) or time.monotonic() > deadline:
                raise
        time.sleep(0.1)


def read_input(connection: Connection, since: dt.date = dt.date.min, until: dt.date = dt.date.max) -> Tables:
    """The rows that bear on some dates, without the deliveries. Equal contents come in an equal order."""
    dates = {"since": since, "until": until}
    rows: dict[str, Any] = {table: _read_rows(connection, table, dates) for table in TABLES}
    return with_one_spelling(Tables(legs=_read_legs(connection), **rows))


def read_tanks(connection: Connection) -> tuple[TankRow, ...]:
    """Return the rows of `tanks`, with one spelling for each product."""
    tanks = _read_rows(connection, "tanks", {})
    return with_one_spelling(Tables((), (), Legs.of([]), (), (), tanks=tanks)).tanks


def with_sales_since(connection: Connection, tables: Tables, since: dt.date) -> Tables:
    """Levels are followed from the readings, which may be older than the other rows that a run needs."""
    sales = _read_rows(connection, "sales", {"since": since, "until": dt.date.max})
    return with_one_spelling(replace(tables, sales=sales))


def read_deliveries(connection: Connection, first: dt.date, last: dt.date) -> tuple[DeliveryRow, ...]:
    query = text(f"""
        SELECT {", ".join(columns_of("deliveries"))} FROM fuelroute.deliveries
        WHERE date BETWEEN :first AND :last ORDER BY date, station_id, product
    """)
    return tuple(DeliveryRow(*row) for row in connection.execute(query, {"first": first, "last": last}))


def station_ids(db: Database) -> set[str]:
    with db.reading() as connection:
        return set(connection.scalars(text("SELECT station_id FROM fuelroute.stations")))


def stored_network(db: Database) -> Tables:
    """Return the places, the tanks and the products, against which a table that comes alone is checked."""
    with db.reading() as connection:
        rows: dict[str, Any] = {
            table: _read_rows(connection, table, {})
            for table in ("terminals", "yards", "stations", "tanks", "products")
        }
    return with_one_spelling(Tables(legs=Legs.of([]), shifts=(), demands=(), **rows))


def demand_dates(connection: Connection) -> tuple[dt.date, dt.date] | None:
    """The first and the last date on which a station takes fuel."""
    query = text(f"SELECT min(date), max(date) FROM {_source('demands')} WHERE litres > 0")
    first, last = connection.execute(query).one()
    return first and (first, last)


def _source(table: str) -> str:
    if table != "demands":
        return f"fuelroute.{table}"
    shared = column_list(columns_of("demands"))
    return f"""(
        SELECT {shared}, CAST(NULL AS text) AS product FROM fuelroute.demands
        UNION ALL SELECT {shared}, product FROM fuelroute.product_demands
    ) AS demands"""


def _read_rows(connection: Connection, table: str, dates: dict[str, dt.date]) -> tuple[Any, ...]:
    kinds = {field.name: field.type for field in fields(ROW_TYPES[table])}
    texts = {name for name, kind in kinds.items() if str in (kind, *get_args(kind))}

    def value(name: str) -> str:
        if name in CLOCK_COLUMNS:
            return f'extract(epoch FROM "{name}")::float8 / 60'
        return f"nullif({name}, '')" if name in texts.intersection(TABLES[table].key) else f'"{name}"'

    order = (
        f'{table}.{name} COLLATE "C"' if name in texts else f'{table}."{name}" NULLS FIRST'
        for name in TABLES[table].key
    )
    query = text(f"""
        SELECT {", ".join(map(value, kinds))} FROM {_source(table)}
        WHERE {TABLES[table].wanted} ORDER BY {", ".join(order)}
    """)
    return tuple(ROW_TYPES[table](*row) for row in connection.execute(query, dates))


def _read_legs(connection: Connection) -> Legs:
    count = connection.execute(text(f"SELECT count(*) FROM {_LEGS}")).scalar_one()
    if count > MAX_LEGS:
        message = f"there are {count:,} legs, over the limit of {MAX_LEGS:,}"
        raise InputError(Fault(message, "Delete those that no tanker drives.", file="legs"))
    places = text(f"SELECT from_id FROM {_LEGS} UNION SELECT to_id FROM {_LEGS}")
    ids = tuple(sorted(connection.scalars(places)))
    index = {place: number for number, place in enumerate(ids)}
    # One row for each origin, streamed: millions of row objects would cost seconds and gigabytes.
    query = text(f"""
        SELECT from_id, array_agg(to_id), array_agg(coalesce(km, 0)), array_agg(coalesce(minutes, 0)),
               array_agg(to_id) FILTER (WHERE closed)
        FROM {_LEGS} GROUP BY from_id
    """).execution_options(yield_per=100)
    origin, destination = np.empty((2, count), np.int32)
    km, minutes = np.empty((2, count), np.float64)
    closed = np.zeros(count, bool)
    rows = slice(0, 0)
    for from_id, to_ids, kms, durations, closed_ids in connection.execute(query):
        rows = slice(rows.stop, rows.stop + len(to_ids))
        origin[rows], destination[rows] = index[from_id], [index[to_id] for to_id in to_ids]
        km[rows], minutes[rows] = kms, durations
        if closed_ids:
            closed[rows] = np.isin(destination[rows], [index[to_id] for to_id in closed_ids])
    order = np.lexsort((destination, origin))
    return Legs(ids, origin[order], destination[order], km[order], minutes[order], closed[order])
