"""What dispatchers have decided: pins, breakdowns, and the locks and orders that come with their edits."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import asdict, fields

from sqlalchemy import Connection, text

from routing_core.model import Breakdown, DemandRow, Pin
from routing_core.store.database import Database, Turn

_PIN_COLUMNS = [field.name for field in fields(Pin)]
_PIN_KEY = """(date, station_id, product, shift_date, vehicle_id)
    = (:date, :station_id, :product, :shift_date, :vehicle_id)"""


def read_pins(connection: Connection, first: dt.date, last: dt.date) -> frozenset[Pin]:
    query = text(f"SELECT {', '.join(_PIN_COLUMNS)} FROM fuelroute.pins WHERE date BETWEEN :first AND :last")
    return frozenset(Pin(*row) for row in connection.execute(query, {"first": first, "last": last}))


def change_pins(connection: Connection, old: frozenset[Pin], new: frozenset[Pin]) -> None:
    """Lift the pins that are only in `old`, and place those that are only in `new`."""
    for pin in old - new:
        connection.execute(text(f"DELETE FROM fuelroute.pins WHERE {_PIN_KEY}"), asdict(pin))
    statement = text(f"""
        INSERT INTO fuelroute.pins ({", ".join(_PIN_COLUMNS)}) VALUES (:{", :".join(_PIN_COLUMNS)})
        ON CONFLICT (date, station_id, product, shift_date, vehicle_id) DO UPDATE SET litres = excluded.litres
    """)
    for pin in new - old:
        connection.execute(statement, asdict(pin))


def unpin(db: Database, station_id: str, date: dt.date) -> int:
    """Lift the pins on a station's stops of a date, and return how many deliveries had one."""
    statement = text("DELETE FROM fuelroute.pins WHERE (date, station_id) = (:date, :station_id)")
    with db.writing(Turn.PUBLISH) as connection:
        return connection.execute(statement, {"date": date, "station_id": station_id}).rowcount


def change_locks(
    connection: Connection, old: frozenset[tuple[dt.date, str]], new: frozenset[tuple[dt.date, str]]
) -> None:
    """Lift the locks that are only in `old`, and place those that are only in `new`."""
    lift = "DELETE FROM fuelroute.locks WHERE (date, vehicle_id) = (:date, :id)"
    place = "INSERT INTO fuelroute.locks (date, vehicle_id) VALUES (:date, :id) ON CONFLICT DO NOTHING"
    for statement, locks in (lift, old - new), (place, new - old):
        for date, vehicle_id in locks:
            connection.execute(text(statement), {"date": date, "id": vehicle_id})


def read_breakdowns(connection: Connection, first: dt.date) -> frozenset[Breakdown]:
    """Return those that are not over before a date, in any zone."""
    query = text(
        "SELECT tanker_id, since, until FROM fuelroute.breakdowns WHERE until IS NULL OR until > :eve"
    )
    eve = dt.datetime.combine(first, dt.time(), dt.UTC) - dt.timedelta(1)
    return frozenset(Breakdown(*row) for row in connection.execute(query, {"eve": eve}))


def write_breakdown(connection: Connection, breakdown: Breakdown) -> None:
    """Store a breakdown in the place of those of its tanker that it overlaps. An earlier start stands."""
    statement = text("""
        WITH replaced AS (
            DELETE FROM fuelroute.breakdowns
            WHERE tanker_id = :tanker_id AND tstzrange(since, until) && tstzrange(:since, :until)
            RETURNING since)
        INSERT INTO fuelroute.breakdowns (tanker_id, since, until)
        SELECT :tanker_id, least(min(since), :since), :until FROM replaced
    """)
    connection.execute(statement, asdict(breakdown))


def write_orders(connection: Connection, rows: Iterable[DemandRow]) -> None:
    """Give the order that applies on each row's date its litres and deadline, or add the row if none does."""
    for row in rows:
        table = "fuelroute.product_demands" if row.product else "fuelroute.demands"
        same = (
            "station_id = :station_id"
            + " AND fuelroute.folded(product) = fuelroute.folded(:product)" * bool(row.product)
        )
        values = {
            "date": row.date,
            "station_id": row.station_id,
            "product": row.product,
            "litres": row.litres,
            "deadline": None if row.deadline is None else dt.timedelta(minutes=row.deadline),
        }
        update = text(f"""
            UPDATE {table} SET litres = :litres, need = 'must', deadline = coalesce(:deadline, deadline)
            WHERE {same} AND date = (
                SELECT max(date) FROM {table}
                WHERE {same} AND (date = :date OR (need = 'must' AND :date BETWEEN date AND due)))
        """)
        if not connection.execute(update, values).rowcount:
            names = [name for name, value in values.items() if value is not None]
            insert = f"INSERT INTO {table} ({', '.join(names)}) VALUES (:{', :'.join(names)})"
            connection.execute(text(insert), values)
