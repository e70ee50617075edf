"""Write input into the tables, all or nothing.

Only the rows that differ are touched. So loading the same roads every night is cheap, and no reader waits
as it would for TRUNCATE.
"""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from sqlalchemy import Connection, CursorResult, text

from routing_core.intake import FaultsError, validate, with_one_spelling
from routing_core.model import (
    MAX_DAYS,
    DeliveryRow,
    Fault,
    InputError,
    Legs,
    Tables,
    TankKey,
    listed,
    tank_text,
)
from routing_core.settings import settings
from routing_core.store.copy import cell, column_list, copy_lines
from routing_core.store.database import Database
from routing_core.store.input.reading import read_input
from routing_core.store.input.readings import show_latest_stocks, unread_tanks
from routing_core.store.input.sales_history import write_history
from routing_core.store.input.tables import (
    CLOCK_COLUMNS,
    DEMAND_TABLES,
    INPUT_TABLES,
    NETWORK_TABLES,
    columns_of,
    key_of,
    row_type,
)

_NEAR = {
    "shifts": "(stored.date IS NULL OR stored.date BETWEEN :first AND :last)",
    **dict.fromkeys((*DEMAND_TABLES, "sales", "deliveries"), "stored.date BETWEEN :first AND :last"),
}
_ON_ITS_DATES = {
    "shifts": "date BETWEEN :first AND :last AND terminal_id = ANY(:terminal_ids)",
    **dict.fromkeys(DEMAND_TABLES, "date BETWEEN :first AND :last AND station_id = ANY(:station_ids)"),
}
_TIMES = {"readings": "measured_at", "tickets": "delivered_at"}
_LEG_COLUMNS = ["from_id", "to_id", "km", "minutes", "closed"]


@dataclass(frozen=True, slots=True)
class Loaded:
    """What a load did to one table, in rows. `others` are stored for its dates, and not in the input."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    others: int = 0


def load(
    db: Database, tables: Tables | None, replace: bool = False, deliveries: Sequence[DeliveryRow] = ()
) -> dict[str, Loaded]:
    """Store valid tables. Without `replace` other rows stay, and the mixture has to be valid too.

    Exhaustive tables have the whole say on their own dates, for their own stations and terminals. Stored
    rows of other dates are neither counted nor checked, so that years of them cost no time.
    """
    if tables is None:
        return load_alone(db, Tables((), (), Legs.of([]), (), ()), (), deliveries, replace=replace)
    tables = with_one_spelling(tables)
    with db.writing() as connection:
        _hold(connection, INPUT_TABLES)
        loaded = _load_network(connection, tables, replace)
        loaded |= _load_records(connection, tables, [name for name in _TIMES if getattr(tables, name)])
        _check_stocks(connection)
        loaded |= _load_history(connection, tables, replace)
        return loaded | (_load_deliveries(connection, deliveries, replace) if deliveries else {})


def load_alone(
    db: Database,
    tables: Tables,
    names: Collection[str],
    deliveries: Sequence[DeliveryRow] | None = None,
    tank_edits: Mapping[TankKey, Mapping[str, object]] | None = None,
    *,
    replace: bool = False,
) -> dict[str, Loaded]:
    """Store some valid tables beside the others, with which they have to agree.

    `replace` removes the other rows of those tables, but in a dated one only from its first date to its last.
    """
    names = {*names, *(DEMAND_TABLES if "demands" in names else ())}
    network = [name for name in NETWORK_TABLES if name in names]
    # Writers of tanks go on to write readings, so a load has to take them in that order too.
    held = {*names, *["tanks"] * ("readings" in names), *["deliveries"] * (deliveries is not None)}
    values, loaded = _span(tables.dates()), {}
    with db.writing() as connection:
        _hold(connection, [name for name in INPUT_TABLES if name in held])
        for table in network:
            near = _NEAR.get(table, "true")
            if table == "shifts" and all(row.date for row in tables.shifts):
                near = "stored.date BETWEEN :first AND :last"  # dated rows do not replace the standing ones
            removes = replace and (
                getattr(tables, "demands" if table in DEMAND_TABLES else table) or table not in _NEAR
            )
            loaded[table] = _load_table(
                connection, table, _rows(tables, table), _Scope(near, near if removes else None, values)
            )
        if tank_edits:
            loaded["tanks"] = _edit_tanks(connection, tank_edits)
        loaded |= _load_records(connection, tables, [name for name in _TIMES if name in names])
        if "readings" in names:
            show_latest_stocks(connection, tables.readings)
        if deliveries is not None:
            loaded |= _load_deliveries(connection, deliveries, replace)
        loaded |= _load_history(connection, tables, replace)
        if network:
            _validate_mixture(connection, values["first"], values["last"])
    return {
        name: counts for name, counts in loaded.items() if name not in DEMAND_TABLES or counts != Loaded()
    }


def _hold(connection: Connection, tables: Iterable[str]) -> None:
    """Readers go on; a writer waits, lest it add a row between our look for it and our insert."""
    if names := ", ".join(f"fuelroute.{table}" for table in tables):
        connection.execute(text(f"LOCK TABLE {names} IN SHARE ROW EXCLUSIVE MODE"))


def _load_history(connection: Connection, tables: Tables, replace: bool) -> dict[str, Loaded]:
    history = tables.sales_history
    return {"sales_history": Loaded(*write_history(connection, history, replace))} if history else {}


def _load_deliveries(connection: Connection, rows: Sequence[DeliveryRow], replace: bool) -> dict[str, Loaded]:
    """They are a record, so those of other dates are never replaced."""
    near = _NEAR["deliveries"]
    scope = _Scope(near, near if replace and rows else None, _span([row.date for row in rows]))
    return {"deliveries": _load_table(connection, "deliveries", rows, scope)}


def _load_records(connection: Connection, tables: Tables, names: Iterable[str]) -> dict[str, Loaded]:
    loaded = {}
    for table in names:
        rows, time = getattr(tables, table), _TIMES[table]
        times = [getattr(row, time) for row in rows]
        values = {"first": min(times, default=None), "last": max(times, default=None)}
        loaded[table] = _load_table(
            connection, table, rows, _Scope(f"stored.{time} BETWEEN :first AND :last", None, values)
        )
    return loaded


def _edit_tanks(connection: Connection, edits: Mapping[TankKey, Mapping[str, object]]) -> Loaded:
    """Only the cells that were given are written, so that what others have written meanwhile stays."""
    changed = 0
    for (station_id, product), cells in edits.items():
        names, values = column_list(cells), ", ".join(f"CAST(:{name} AS float8)" for name in cells)
        statement = text(f"""
            UPDATE fuelroute.tanks SET ({names}) = ROW({values})
            WHERE (station_id, fuelroute.folded(product)) = (:station_id, fuelroute.folded(:product))
              AND ROW({names}) IS DISTINCT FROM ROW({values})
        """)
        changed += connection.execute(
            statement, {**cells, "station_id": station_id, "product": product}
        ).rowcount
    return Loaded(changed=changed, unchanged=len(edits) - changed)


def _check_stocks(connection: Connection) -> None:
    if unread := unread_tanks(connection):
        names = listed([*map(tank_text, unread)])
        message = f"nothing was loaded, since these tanks have no stock and no reading: {names}"
        raise InputError(Fault(message, "Fill in stock_litres, or add rows to readings.", "tanks"))


class _Scope(NamedTuple):
    """Conditions on stored rows: those to compare with, and those that go unless they are in the input."""

    near: str
    replaced: str | None
    values: dict[str, Any]


def _span(dates: Sequence[dt.date]) -> dict[str, Any]:
    today = dt.date.today()
    return {
        "first": min(dates, default=today),
        "last": max(dates, default=today + dt.timedelta(MAX_DAYS - 1)),
    }


def _load_network(connection: Connection, tables: Tables, replace: bool) -> dict[str, Loaded]:
    dates = tables.dates()
    values = {
        **_span(dates),
        "terminal_ids": [row.terminal_id for row in tables.terminals],
        "station_ids": [row.station_id for row in tables.stations],
    }
    loaded = {}
    for table in NETWORK_TABLES:
        own = _ON_ITS_DATES.get(table) if tables.exhaustive and dates else None
        scope = _Scope("true", "true", values) if replace else _Scope(_NEAR.get(table, "true"), own, values)
        if table == "legs" and replace and not len(tables.legs) and settings().names_an_engine:
            scope = _Scope("fetched IS NULL", "fetched IS NULL", values)  # or each night would fetch them all
        loaded[table] = _load_table(connection, table, _rows(tables, table), scope)
    if any(counts.others for counts in loaded.values()):
        _validate_mixture(connection, values["first"], values["last"])
    return loaded


def _rows(tables: Tables, table: str) -> Legs | Sequence[object]:
    if table in DEMAND_TABLES:
        return [row for row in tables.demands if bool(row.product) == (table == "product_demands")]
    rows: Legs | Sequence[object] = getattr(tables, table)
    return rows


def _validate_mixture(connection: Connection, first: dt.date, last: dt.date) -> None:
    try:
        validate(read_input(connection, first, last), stocks_needed=False)
    except InputError as error:
        cure = "Correct those rows, or load with --replace."
        summary = Fault("nothing was loaded, since the stored rows that would stay give these faults", cure)
        raise FaultsError(summary, *error.faults) from None


def _load_table(connection: Connection, table: str, rows: Legs | Sequence[object], scope: _Scope) -> Loaded:
    def execute(statement: str) -> CursorResult[Any]:
        return connection.execute(text(statement), scope.values)

    columns = _LEG_COLUMNS if table == "legs" else columns_of(table)
    lines = _leg_lines(rows) if isinstance(rows, Legs) else _row_lines(rows, columns, key_of(table))
    target, given, near = f"fuelroute.{table}", len(rows), scope.near
    stored = execute(f"SELECT count(*) FROM {target} stored WHERE {near}").scalar_one()
    if not stored:
        copy_lines(connection, target, columns, lines)
        return Loaded(added=given)
    names, old, new = (column_list(columns, alias) for alias in ("", "stored.", "incoming."))
    execute(f"CREATE TEMPORARY TABLE incoming AS SELECT {names} FROM {target} LIMIT 0")
    copy_lines(connection, "incoming", columns, lines)
    execute("ANALYZE incoming")
    same, removed = f"{near} AND {_same_key(table)}", 0
    if scope.replaced:
        absent = f"NOT EXISTS (SELECT FROM incoming WHERE {_same_key(table)})"
        removed = execute(f"DELETE FROM {target} stored WHERE {scope.replaced} AND {absent}").rowcount
    changed = execute(f"""
        UPDATE {target} stored SET ({names}) = ({new}) FROM incoming
        WHERE {same} AND ({old}) IS DISTINCT FROM ({new})
    """).rowcount
    added = execute(f"""
        INSERT INTO {target} ({names}) SELECT {names} FROM incoming
        WHERE NOT EXISTS (SELECT FROM {target} stored WHERE {same})
    """).rowcount
    execute("DROP TABLE incoming")
    return Loaded(added, changed, given - added - changed, removed, stored - removed - (given - added))


def _same_key(table: str) -> str:
    optional = (
        [] if table == "legs" else [field.name for field in fields(row_type(table)) if field.default is None]
    )

    def value(alias: str, name: str) -> str:
        if name == "product":
            return f"fuelroute.folded({alias}.product)"
        if name.endswith("date") and name in optional:  # a standing shift has no date
            return f"coalesce({alias}.{name}, 'infinity')"
        return f'{alias}."{name}"'

    return " AND ".join(f"{value('stored', name)} = {value('incoming', name)}" for name in key_of(table))


def _row_lines(rows: Sequence[object], columns: Sequence[str], key: Sequence[str]) -> Iterator[str]:
    def value(row: object, column: str) -> object:
        found = getattr(row, column)
        if column in key and (column == "product" or column.endswith("_id")):
            return found or ""  # a key cannot hold a null
        return f"{60 * found:.6f} seconds" if column in CLOCK_COLUMNS and found is not None else found

    for row in rows:
        yield "\t".join(cell(value(row, column)) for column in columns)


def _leg_lines(legs: Legs) -> Iterator[str]:
    ids = [cell(place) for place in legs.ids]
    columns = (column.data for column in (legs.origin, legs.destination, legs.km, legs.minutes, legs.closed))
    for origin, destination, km, minutes, closed in zip(*columns, strict=True):
        # Figures that a file left empty stay so, lest the leg be opened later with no length.
        figures = "\\N\t\\N" if closed and not km and not minutes else f"{km}\t{minutes}"
        yield f"{ids[origin]}\t{ids[destination]}\t{figures}\t{closed:d}"
