"""Read what sales are learnt from.

Postgres packs each tank's rows into one string of bytes, some dates at a time. Millions of row objects would
cost minutes and gigabytes.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection, text

from routing_core.forecast import DRY_LITRES, GAUGE_DAYS, TILL_DAYS, Evidence, Timed
from routing_core.intake import by_tank
from routing_core.model import WHOLE_DAY, SalesHistory, TankKey, TankRow, TillRows, moment

_DAYS_AT_ONCE = 28
_TILL_ROW = np.dtype([("day", ">i4"), ("hour", ">i2"), ("litres", ">f4")])
_TIMED_ROW = np.dtype([("microseconds", ">i8"), ("litres", ">f8")])
_POSTGRES_EPOCH = dt.datetime(2000, 1, 1, tzinfo=dt.UTC)  # from which it counts days and microseconds
# Left to itself, Postgres may read the whole table for each slice of dates, and sort it on disk.
_IN_BULK = "SET LOCAL work_mem = '128MB'; SET LOCAL enable_sort = off; SET LOCAL enable_seqscan = off"
_AS_USUAL = "SET LOCAL enable_sort = DEFAULT; SET LOCAL enable_seqscan = DEFAULT"

_STATIONS = "station_id IN (SELECT unnest(CAST(:station_ids AS text[])))"
_READINGS = f"""
    SELECT station_id, product, measured_at AS at, litres FROM fuelroute.readings
    WHERE measured_at >= :since AND measured_at < :end AND (litres <= {DRY_LITRES} OR {_STATIONS})
"""
# On each date the best record counts: tickets, else the day's total, else what was planned.
_DELIVERIES = f"""
    SELECT station_id, product, at, litres FROM (
        SELECT *, rank() OVER (
                   PARTITION BY station_id, fuelroute.folded(product), CAST(at AT TIME ZONE :zone AS date)
                   ORDER BY doubt) AS place
        FROM (
            SELECT 1 AS doubt, station_id, product, delivered_at AS at, litres FROM fuelroute.tickets
            UNION ALL
            SELECT 2, station_id, product,
                   coalesce(delivered_at, (date + time '12:00') AT TIME ZONE :zone), litres
            FROM fuelroute.deliveries
            UNION ALL
            SELECT 3, station_id, coalesce(product, ''), coalesce(delivered_at, unload), counted_litres
            FROM fuelroute.schedule_deliveries
            WHERE date BETWEEN CAST(:since AS date) - 3 AND CAST(:end AS date) + 1
        ) records
        WHERE at >= :since AND at < :end AND {_STATIONS}
    ) ranked WHERE place = 1
"""


def read_evidence(
    connection: Connection,
    tanks: Sequence[TankRow],
    start: dt.date,
    zone: str,
    now: dt.datetime | None = None,
) -> Evidence:
    """Return what is known from before `start`, and before `now`, under the names of the tanks.

    Readings are read for the tanks that state no sales and have no recent tills. Of the others, only
    those that show an empty tank are.
    """
    connection.exec_driver_sql(f"SET LOCAL jit = off; {_IN_BULK}")
    keys = [(row.station_id, row.product or "") for row in tanks]
    tills = by_tank(_dated_rows(connection, "sales_history", f"coalesce(hour, {WHOLE_DAY})", start), keys)
    unstated = {key for key, row in zip(keys, tanks, strict=True) if not row.daily_sales}
    if tanks and not unstated:
        return Evidence(tills)
    # A day or two of lag is usual for tills, and no reason to read every gauge.
    lagging = {key for key in unstated if key not in tills or tills[key].day.max() < start.toordinal() - 3}
    end = min(moment(start, 0, zone), now or dt.datetime.max.replace(tzinfo=dt.UTC))
    values = {"zone": zone, "station_ids": sorted({station_id for station_id, _ in lagging})}
    since = end - dt.timedelta(GAUGE_DAYS)
    edges = [since + dt.timedelta(day) for day in range(0, GAUGE_DAYS, _DAYS_AT_ONCE)]
    slices = [values | {"since": a, "end": b} for a, b in zip(edges, [*edges[1:], end], strict=True)]
    whole = [values | {"since": since, "end": end}] * bool(lagging)
    past_sales = _dated_rows(connection, "sales", str(WHOLE_DAY), start) if unstated - tills.keys() else {}

    def wanted(entries: Mapping[TankKey, Any]) -> dict[TankKey, Any]:
        return {key: own for key, own in by_tank(entries, keys).items() if key in unstated}

    readings = _timed(connection, _READINGS, slices)
    connection.exec_driver_sql(_AS_USUAL)
    deliveries = _timed(connection, _DELIVERIES, whole)
    return Evidence(tills, wanted(readings), wanted(deliveries), wanted(past_sales))


def read_recent_deliveries(
    connection: Connection, tanks: Sequence[TankRow], end: dt.datetime, zone: str
) -> dict[TankKey, Timed]:
    """Return the deliveries of the last days before `end`, reported or else planned, by tank."""
    station_ids = sorted({row.station_id for row in tanks})
    values = {"zone": zone, "station_ids": station_ids, "since": end - dt.timedelta(3), "end": end}
    return by_tank(
        _timed(connection, _DELIVERIES, [values]), [(row.station_id, row.product or "") for row in tanks]
    )


def _dated_rows(connection: Connection, table: str, hour: str, start: dt.date) -> SalesHistory:
    span = text(f"SELECT min(date), max(date) FROM fuelroute.{table} WHERE date < :start")
    first, last = connection.execute(span, {"start": start}).one()
    if first is None:
        return {}
    query = f"""
        SELECT station_id, product,
               string_agg(date_send(date) || int2send(CAST({hour} AS int2))
                          || float4send(CAST(litres AS real)), '')
        FROM fuelroute.{table} WHERE date BETWEEN :first AND :last GROUP BY 1, 2
    """
    slices = [
        {
            "first": last - dt.timedelta(min(back + _DAYS_AT_ONCE, TILL_DAYS) - 1),
            "last": last - dt.timedelta(back),
        }
        for back in range(0, min(TILL_DAYS, (last - first).days + 1), _DAYS_AT_ONCE)
    ]
    return {
        key: TillRows(
            (rows["day"] + _POSTGRES_EPOCH.toordinal()).astype(np.int32),
            rows["hour"].astype(np.int8),
            rows["litres"].astype(np.float32),
        )
        for key, rows in _unpacked(connection, query, slices, _TILL_ROW)
    }


def _timed(connection: Connection, rows: str, slices: Sequence[Mapping[str, Any]]) -> dict[TankKey, Timed]:
    query = f"""
        SELECT station_id, product, string_agg(timestamptz_send(at) || float8send(litres), '')
        FROM ({rows}) timed GROUP BY 1, 2
    """
    timed = {}
    for key, own in _unpacked(connection, query, slices, _TIMED_ROW):
        own = own[np.argsort(own["microseconds"])]
        timed[key] = Timed(
            own["microseconds"] / 1e6 + _POSTGRES_EPOCH.timestamp(), own["litres"].astype(float)
        )
    return timed


def _unpacked(
    connection: Connection, query: str, slices: Sequence[Mapping[str, Any]], row: np.dtype[Any]
) -> Iterator[tuple[TankKey, Any]]:
    packed: dict[TankKey, bytearray] = defaultdict(bytearray)
    for values in slices:
        for station_id, product, data in connection.execute(text(query), values):
            packed[station_id, product] += data
    while packed:  # each tank's bytes are freed as soon as they are unpacked
        key, data = packed.popitem()
        yield key, np.frombuffer(data, row)
