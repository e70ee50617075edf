"""Readings and tickets: adding them, reading them, and picking out the readings that a run needs."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sqlalchemy import Connection, text

from routing_core.ledger import CLOCKS_DIFFER, GAUGE_ERROR, RECONCILED
from routing_core.model import ReadingRow, Tables, TankKey, TankRow, TicketRow
from routing_core.store.database import Database
from routing_core.store.input.tables import columns_of

_RISE_LITRES = 200  # a gauge that shows so much more than before has seen a delivery
_GIVEN = """
    unnest(CAST(:station_ids AS text[]), CAST(:products AS text[]), CAST(:litres AS float8[]),
           CAST(:times AS timestamptz[])) AS given (station_id, product, litres, at)
"""
_OWN = """
    station_id = tank.station_id
    AND (product = tank.product OR fuelroute.folded(product) = fuelroute.folded(tank.product))
"""
# Of a tank's recent readings, those around a rise, the last two, and one in 12 hours say as much as all.
_RECENT = f"""
    SELECT tank.station_id, kept.measured_at, kept.litres, nullif(tank.product, '')
    FROM fuelroute.tanks tank, LATERAL (
        SELECT measured_at FROM fuelroute.readings WHERE {_OWN} AND measured_at <= :until
        ORDER BY measured_at DESC LIMIT 1
    ) latest, LATERAL (
        SELECT measured_at, litres,
               lag(litres) OVER w IS NULL OR lead(litres, 2) OVER w IS NULL
               OR greatest(litres - lag(litres) OVER w, lead(litres) OVER w - litres)
                  > {GAUGE_ERROR} * tank.capacity_litres
               OR date_bin('12 hours', lead(measured_at) OVER w, '2000-01-01 00:00+00') > measured_at AS tells
        FROM fuelroute.readings
        WHERE {_OWN} AND measured_at <= latest.measured_at AND measured_at >= coalesce((
            SELECT measured_at FROM fuelroute.readings
            WHERE {_OWN} AND measured_at < latest.measured_at - :span
              AND measured_at >= latest.measured_at - interval '7 days'
            ORDER BY measured_at DESC LIMIT 1), latest.measured_at - :span)
        WINDOW w AS (ORDER BY measured_at)
    ) kept
    WHERE tells
"""
_NEXT = f"""
    SELECT tank.station_id, later.measured_at, later.litres, nullif(tank.product, '')
    FROM fuelroute.tanks tank, LATERAL (
        SELECT measured_at, litres FROM fuelroute.readings WHERE {_OWN} AND measured_at > :until
        ORDER BY measured_at LIMIT 1
    ) later
"""
_STRAY = """
    SELECT station_id, at, 0, nullif(product, '') FROM (
        SELECT station_id, product, max(measured_at) AS at FROM fuelroute.readings
        WHERE measured_at BETWEEN :until - interval '1 day' AND :until GROUP BY 1, 2
    ) recent
    WHERE NOT EXISTS (
        SELECT FROM fuelroute.tanks tank
        WHERE (tank.station_id, fuelroute.folded(tank.product))
            = (recent.station_id, fuelroute.folded(recent.product)))
"""
# A stock stated ahead for a midnight gives way to any reading that was taken after it was written.
_UNTIMED = f"""
    SELECT tank.station_id, tank.product, untimed.measured_at
    FROM fuelroute.tanks tank JOIN fuelroute.untimed_stocks untimed
        ON (untimed.station_id, untimed.product) = (tank.station_id, fuelroute.folded(tank.product))
    WHERE tank.measured_at IS NULL AND NOT replaced AND NOT EXISTS (
        SELECT FROM fuelroute.readings
        WHERE {_OWN} AND measured_at > written_at AND measured_at <= least(untimed.measured_at, :until))
"""


def with_readings(connection: Connection, tables: Tables, until: dt.datetime) -> Tables:
    """Return the tables with the readings that bear on the levels at a moment, and each tank's next.

    A tank's row keeps only a stock that was written with no time, with any time that it has been given.
    """
    if not tables.tanks:
        return tables
    values = {"until": until, "span": RECONCILED}
    connection.exec_driver_sql("SET LOCAL jit = off")  # compiling would take longer than these queries do
    query = text(f"({_RECENT}) UNION ALL ({_NEXT}) UNION ALL ({_STRAY})")
    readings = [ReadingRow(*row) for row in connection.execute(query, values)]
    untimed = {_key(*row[:2]): row.measured_at for row in connection.execute(text(_UNTIMED), values)}
    read, tanks = {_key(*tank) for tank in {(row.station_id, row.product) for row in readings}}, []
    for row in tables.tanks:
        if (key := _key(row.station_id, row.product)) in untimed:
            row = replace(row, measured_at=untimed[key])
        elif key in read:
            row = replace(row, stock_litres=None, measured_at=None)
        elif row.measured_at and row.stock_litres is not None:  # someone has deleted all its readings
            readings.append(ReadingRow(row.station_id, row.measured_at, row.stock_litres, row.product))
            row = replace(row, stock_litres=None, measured_at=None)
        tanks.append(row)
    readings.sort(key=lambda row: (row.station_id, row.product or "", row.measured_at))
    return replace(tables, tanks=tuple(tanks), readings=tuple(readings))


def fix_stock_times(connection: Connection, tanks: Iterable[TankRow]) -> None:
    """Let the stocks with no time keep the one that a plan gave them, or they would never grow old."""
    timed = [
        (row.station_id, row.product or "", row.stock_litres, row.measured_at)
        for row in tanks
        if row.measured_at and row.stock_litres is not None
    ]
    statement = text(f"""
        UPDATE fuelroute.untimed_stocks stored SET measured_at = given.at FROM {_GIVEN}
        WHERE (stored.station_id, stored.product, stored.litres)
            = (given.station_id, fuelroute.folded(given.product), given.litres)
          AND coalesce(stored.measured_at > given.at, true)
    """)
    connection.execute(statement, _arrays(timed))


def show_latest_stocks(connection: Connection, rows: Iterable[ReadingRow]) -> None:
    """Copy each tank's latest of some stored readings into its row of `tanks`, unless that is later."""
    trusted = dt.datetime.now(dt.UTC) + CLOCKS_DIFFER  # one from the future is copied only if it is alone
    in_order = sorted(rows, key=lambda row: (row.measured_at <= trusted, row.measured_at))
    latest = {(row.station_id, row.product or ""): row for row in in_order}
    statement = text(f"""
        UPDATE fuelroute.tanks tank SET (stock_litres, measured_at) = (given.litres, given.at) FROM {_GIVEN}
        WHERE (tank.station_id, fuelroute.folded(tank.product))
            = (given.station_id, fuelroute.folded(given.product))
          AND (tank.stock_litres, tank.measured_at) IS DISTINCT FROM (given.litres, given.at)
          AND coalesce((given.at <= now() AND now() + interval '15 minutes' < tank.measured_at) IS TRUE
                       OR given.at >= coalesce(tank.measured_at, (
              SELECT measured_at FROM fuelroute.untimed_stocks
              WHERE (station_id, product) = (tank.station_id, fuelroute.folded(tank.product))
                AND measured_at <= now())), true)
    """)
    connection.execute(
        statement, _arrays([(*key, row.litres, row.measured_at) for key, row in latest.items()])
    )


def unread_tanks(connection: Connection) -> list[TankKey]:
    """Return the tanks that have neither a stock nor a reading."""
    query = text(f"""
        SELECT station_id, product FROM fuelroute.tanks tank
        WHERE stock_litres IS NULL AND NOT EXISTS (SELECT FROM fuelroute.readings WHERE {_OWN}) ORDER BY 1, 2
    """)
    return [(row.station_id, row.product) for row in connection.execute(query)]


def thin_readings(db: Database, before: dt.datetime) -> int:
    """Delete the readings before a moment that say little, and return how many.

    The last in every six hours stays, and so do those around a delivery or a spell with an empty tank.
    """
    statement = text(f"""
        DELETE FROM fuelroute.readings WHERE ctid = ANY(ARRAY(
            SELECT ctid FROM (
                SELECT ctid, litres, lag(litres) OVER w AS earlier, lead(litres) OVER w AS later,
                       date_bin('6 hours', lead(measured_at) OVER w, '2000-01-01 00:00+00') > measured_at
                           AS is_last
                FROM fuelroute.readings WHERE station_id = :station_id AND measured_at < :before
                WINDOW w AS (PARTITION BY fuelroute.folded(product) ORDER BY measured_at)
            ) AS old
            WHERE NOT is_last AND litres - earlier <= {_RISE_LITRES} AND later - litres <= {_RISE_LITRES}
              AND (litres > 0) = (earlier > 0) AND (litres > 0) = (later > 0)))
    """)
    with db.reading() as connection:
        query = text("SELECT DISTINCT station_id FROM fuelroute.readings WHERE measured_at < :before")
        station_ids = connection.scalars(query, {"before": before}).all()
    with db.writing() as connection:
        values = ({"station_id": station_id, "before": before} for station_id in station_ids)
        return sum(connection.execute(statement, own).rowcount for own in values)


def read_readings(connection: Connection, since: dt.datetime, until: dt.datetime) -> Iterator[ReadingRow]:
    """Yield the readings from one moment until before another, station by station in order of time."""
    query = text("""
        SELECT station_id, measured_at, litres, nullif(product, '') FROM fuelroute.readings
        WHERE measured_at >= :since AND measured_at < :until ORDER BY station_id, measured_at, product
    """).execution_options(yield_per=10_000)
    return (ReadingRow(*row) for row in connection.execute(query, {"since": since, "until": until}))


def read_tickets(
    connection: Connection, since: dt.datetime, until: dt.datetime | None = None
) -> tuple[TicketRow, ...]:
    """Return the tickets from one moment until before another, in order of time."""
    query = text("""
        SELECT station_id, delivered_at, litres, nullif(product, ''), delivery_id FROM fuelroute.tickets
        WHERE delivered_at >= :since AND delivered_at < coalesce(CAST(:until AS timestamptz), 'infinity')
        ORDER BY delivered_at, station_id, product
    """)
    return tuple(TicketRow(*row) for row in connection.execute(query, {"since": since, "until": until}))


def add_readings(connection: Connection, rows: Sequence[ReadingRow]) -> None:
    """Store some readings. One with the station, product and time of a stored one corrects that."""
    _upsert(connection, "readings", "measured_at", rows)


def add_tickets(connection: Connection, rows: Sequence[TicketRow]) -> None:
    """Store some tickets. One with the station, product and time of a stored one corrects that.

    To fail a planned delivery, give a ticket of 0 litres with its id and its planned time.
    """
    _upsert(connection, "tickets", "delivered_at", rows)


def _upsert(connection: Connection, table: str, time: str, rows: Sequence[ReadingRow | TicketRow]) -> None:
    columns = columns_of(table)
    changes = [f"{name} = excluded.{name}" for name in columns if name not in ("station_id", "product", time)]
    statement = text(f"""
        INSERT INTO fuelroute.{table} ({", ".join(columns)})
        VALUES ({", ".join(f":{name}" for name in columns)})
        ON CONFLICT (station_id, product, {time}) DO UPDATE SET {", ".join(changes)}
    """)
    if any(getattr(row, time).tzinfo is None for row in rows):
        raise ValueError(f"{time} needs its time zone")
    if rows:
        connection.execute(statement, [{name: getattr(row, name) for name in columns} for row in rows])


def _arrays(rows: Sequence[tuple[str, str, float, dt.datetime]]) -> dict[str, list[object]]:
    """Return the values for `_GIVEN`."""
    names = "station_ids", "products", "litres", "times"
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}


def _key(station_id: str, product: str | None) -> tuple[str, str]:
    return station_id, " ".join((product or "").casefold().split())
