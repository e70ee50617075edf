"""How much a year of hourly readings slows the nightly snapshot, and how many of them `db prune` leaves.

    python -m benchmarks.readings [--stations 500] [--days 365]

Each station has three tanks. The peer is the same snapshot in a copy of the database that has one reading
for each tank. In both, a plan has stood for the last two days, and the readings bear its deliveries out.
"""

import argparse
import datetime as dt
import logging
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from routing_core.examples import generate
from routing_core.model import Tables, moment, tomorrow
from routing_core.pipeline import steps
from routing_core.runtime import EmbeddedPostgres, embedded_database
from routing_core.store import Database, load, thin_readings
from tests.store.helpers import sql

ZONE = "Europe/Warsaw"
REPEATS = 5

# Before the first plan, each level falls with the sales and is topped up every third day.
_READINGS = """
    SET session_replication_role = replica;  -- which spares the triggers on each row
    INSERT INTO fuelroute.readings (station_id, product, measured_at, litres)
    SELECT station_id, product, %(start)s + hour * interval '1 hour', greatest(0, stock_litres + CASE
        WHEN hour < 0 THEN daily_sales / 24 * (-hour %% 72)
        ELSE coalesce((SELECT sum(litres) FROM planned
                       WHERE (station_id, product) = (tank.station_id, tank.product)
                         AND unload < %(start)s + hour * interval '1 hour'), 0) - daily_sales / 24 * hour END)
    FROM generate_series(%(first)s, %(last)s) AS hour, fuelroute.tanks tank WHERE hour <> 0
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--days", type=int, default=365)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    first = tomorrow(ZONE)
    start, now = moment(first, 0, ZONE), moment(first + dt.timedelta(1), 21 * 60, ZONE)
    with tempfile.TemporaryDirectory() as home, (server := EmbeddedPostgres(Path(home))).running():
        few = Database(embedded_database(server, "few"))
        few.upgrade()
        load(few, _network(options.stations, first, start))
        run = steps.snapshot(
            few, trigger="schedule", run_key="first", seconds=5, now=start - dt.timedelta(hours=3)
        )
        assert run is not None
        steps.allocate(few, run)
        steps.publish(few, run)
        with Database(server.url()).connect("AUTOCOMMIT") as connection:
            connection.exec_driver_sql("CREATE DATABASE many TEMPLATE few")
        many = Database(server.url("many"))
        _add_readings(many, start, 45 - 24 * options.days, 45)
        seconds = [[_snapshot_seconds(db, now, repeat) for db in (few, many)] for repeat in range(REPEATS)]
        base, slowed = map(min, zip(*seconds, strict=True))
        [(tanks, rows)] = sql(
            many, "SELECT (SELECT count(*) FROM fuelroute.tanks), count(*) FROM fuelroute.readings"
        )
        print(
            f"Snapshot of {tanks:,} tanks: {base:.2f} s with one reading each, {slowed:.2f} s with {rows:,}."
        )
        print(f"That is {slowed / base:.2f} times as long.")
        began = time.perf_counter()
        deleted = thin_readings(many, now - dt.timedelta(90))
        print(
            f"Thinning those older than 90 days deleted {deleted:,} in {time.perf_counter() - began:.0f} s."
        )


def _network(stations: int, first: dt.date, start: dt.datetime) -> Tables:
    tables = generate(
        stations=stations,
        terminals=max(1, stations // 50),
        days=7,
        seed=0,
        start=first,
        products=True,
        tank_share=1.0,
    )
    products = sorted({row.product for row in tables.tanks})[:3]
    models = {row.station_id: row for row in tables.tanks}
    tanks = tuple(
        replace(row, product=name, measured_at=start) for row in models.values() for name in products
    )
    return replace(tables, tanks=tanks, sales=())


def _add_readings(db: Database, start: dt.datetime, first_hour: int, last_hour: int) -> None:
    with db.connect("AUTOCOMMIT") as connection:
        connection.exec_driver_sql("""
            CREATE TEMPORARY TABLE planned AS
            SELECT station_id, product, unload, litres FROM fuelroute.schedule_deliveries;
            CREATE INDEX ON planned (station_id)
        """)
        connection.exec_driver_sql(_READINGS, {"start": start, "first": first_hour, "last": last_hour})
        connection.exec_driver_sql("VACUUM ANALYZE")


def _snapshot_seconds(db: Database, now: dt.datetime, repeat: int) -> float:
    began = time.perf_counter()
    steps.snapshot(db, trigger="schedule", run_key=f"night {repeat}", now=now)
    return time.perf_counter() - began


if __name__ == "__main__":
    main()
