"""Write input into the five tables, all or nothing.

Only the rows that differ are touched. So loading the same roads every night is cheap, and no reader waits
as it would for TRUNCATE.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, text

from routing_core.intake import validate
from routing_core.model import Fault, InputError, Legs, Tables
from routing_core.store.copy import cell, column_list, copy_lines
from routing_core.store.database import Database
from routing_core.store.input import CLOCK_COLUMNS, columns_of, read_input

_KEYS = {
    "terminals": ["terminal_id"],
    "stations": ["station_id"],
    "legs": ["from_id", "to_id"],
    "shifts": ["vehicle_id", "date"],
    "demands": ["date", "station_id"],
}
_ON_ITS_DATES = {
    "shifts": "date BETWEEN :first AND :last AND terminal_id = ANY(:terminal_ids)",
    "demands": "date BETWEEN :first AND :last AND station_id = ANY(:station_ids)",
}
_LEG_COLUMNS = ["from_id", "to_id", "km", "minutes", "closed"]


@dataclass(frozen=True, slots=True)
class Loaded:
    """What a load did to one table, in rows. `others` were there before, and are not in the input."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    others: int = 0


def load(db: Database, tables: Tables, replace: bool = False) -> dict[str, Loaded]:
    """Store valid tables. Without `replace` other rows stay, and the mixture has to be valid too.

    Exhaustive tables have the whole say on their own dates, for their own stations and terminals.
    """
    with db.writing() as connection:
        # Readers go on; a writer waits, lest it add a row between our look for it and our insert.
        names = ", ".join(f"fuelroute.{table}" for table in _KEYS)
        connection.execute(text(f"LOCK TABLE {names} IN SHARE ROW EXCLUSIVE MODE"))
        loaded = {table: _load_table(connection, table, tables, replace) for table in _KEYS}
        if any(counts.others for counts in loaded.values()):
            _validate_mixture(connection)
    return loaded


def _validate_mixture(connection: Connection) -> None:
    try:
        validate(read_input(connection))
    except InputError as error:
        cure = "Correct those rows, or load with --replace."
        summary = Fault("nothing was loaded, since the stored rows that would stay give these faults", cure)
        raise InputError(summary, *error.faults) from None


def _load_table(connection: Connection, table: str, tables: Tables, replace: bool) -> Loaded:
    columns = _LEG_COLUMNS if table == "legs" else columns_of(table)
    lines = _leg_lines(tables.legs) if table == "legs" else _row_lines(tables, table)
    target, given = f"fuelroute.{table}", len(getattr(tables, table))
    stored = connection.execute(text(f"SELECT count(*) FROM {target}")).scalar_one()
    if not stored:
        copy_lines(connection, target, columns, lines)
        return Loaded(added=given)
    connection.execute(
        text(f"CREATE TEMPORARY TABLE incoming AS SELECT {column_list(columns)} FROM {target} LIMIT 0")
    )
    copy_lines(connection, "incoming", columns, lines)
    connection.execute(text("ANALYZE incoming"))
    removed = _remove_absent(connection, table, tables, replace)
    changed, added = _merge(connection, table, columns)
    connection.execute(text("DROP TABLE incoming"))
    return Loaded(added, changed, given - added - changed, removed, stored - removed - (given - added))


def _remove_absent(connection: Connection, table: str, tables: Tables, replace: bool) -> int:
    dates = tables.dates()
    if replace:
        scope = "true"
    elif tables.exhaustive and table in _ON_ITS_DATES and dates:
        scope = _ON_ITS_DATES[table]
    else:
        return 0
    absent = f"NOT EXISTS (SELECT FROM incoming WHERE {_same_key(table)})"
    covered = {
        "first": min(dates, default=None),
        "last": max(dates, default=None),
        "terminal_ids": [row.terminal_id for row in tables.terminals],
        "station_ids": [row.station_id for row in tables.stations],
    }
    statement = text(f"DELETE FROM fuelroute.{table} stored WHERE {scope} AND {absent}")
    return connection.execute(statement, covered).rowcount


def _merge(connection: Connection, table: str, columns: list[str]) -> tuple[int, int]:
    """Update and insert from `incoming`, and return how many rows each."""
    names, old, new = (column_list(columns, alias) for alias in ("", "stored.", "incoming."))
    update = text(f"""
        UPDATE fuelroute.{table} stored SET ({names}) = ({new}) FROM incoming
        WHERE {_same_key(table)} AND ({old}) IS DISTINCT FROM ({new})
    """)
    insert = text(f"""
        INSERT INTO fuelroute.{table} ({names}) SELECT {names} FROM incoming
        WHERE NOT EXISTS (SELECT FROM fuelroute.{table} stored WHERE {_same_key(table)})
    """)
    return connection.execute(update).rowcount, connection.execute(insert).rowcount


def _same_key(table: str) -> str:
    if table == "shifts":  # a standing shift has no date
        return "stored.vehicle_id = incoming.vehicle_id AND stored.date IS NOT DISTINCT FROM incoming.date"
    return " AND ".join(f"stored.{name} = incoming.{name}" for name in _KEYS[table])


def _row_lines(tables: Tables, table: str) -> Iterator[str]:
    def value(row: object, column: str) -> object:
        found = getattr(row, column)
        return f"{60 * found:.6f} seconds" if column in CLOCK_COLUMNS and found is not None else found

    columns = columns_of(table)
    for row in getattr(tables, table):
        yield "\t".join(cell(value(row, column)) for column in columns)


def _leg_lines(legs: Legs) -> Iterator[str]:
    ids = [cell(place) for place in legs.ids]
    columns = (column.data for column in (legs.origin, legs.destination, legs.km, legs.minutes, legs.closed))
    for origin, destination, km, minutes, closed in zip(*columns, strict=True):
        # Figures that a file left empty stay so, lest the leg be opened later with no length.
        figures = "\\N\t\\N" if closed and not km and not minutes else f"{km}\t{minutes}"
        yield f"{ids[origin]}\t{ids[destination]}\t{figures}\t{closed:d}"
