"""The sales forecast: its error on many kinds of made-up sales, and its time and memory from Postgres.

Run `python -m benchmarks.forecast accuracy`, or `python -m benchmarks.forecast scale [TANKS...]`.
A thousand tanks take about 1 GB of disk.
"""

import datetime as dt
import io
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import psycopg2

from routing_core.pipeline import forecast
from routing_core.runtime import EmbeddedPostgres, embedded_database
from routing_core.store import Database
from tests.forecast.histories import by_hour, gauges, judged, tills
from tests.forecast.series import KINDS, MIXED, daily_sales

START = dt.date(2026, 6, 1)
SEED = 2_000  # the forecast's constants were chosen on other seeds

FILL = """
    INSERT INTO fuelroute.stations (station_id) SELECT 'S' || n FROM generate_series(1, %(stations)s) n;
    INSERT INTO fuelroute.tanks (station_id, product, capacity_litres, stock_litres)
    SELECT station_id, product, 30000, 15000
    FROM fuelroute.stations, unnest('{diesel,pb95,lpg}'::text[]) product;
"""
ONE_DAY = """
    INSERT INTO fuelroute.sales_history (date, hour, station_id, product, litres)
    SELECT %(date)s, hour, station_id, product, round((20 + 15 * least(hour, 24 - hour)) * 2 * random())
    FROM generate_series(0, 23) hour, fuelroute.tanks ORDER BY hour
"""


def accuracy() -> None:
    print("| Sales | After 4 to 8 weeks | In the band | After 6 to 12 months | In the band |")
    print("|---|--:|--:|--:|--:|")
    for number, (name, kind) in enumerate(KINDS.items()):
        sales = daily_sales(kind, SEED + number, days=365, stations=20)
        figures = (judged(tills(sales), sales, days) for days in (range(28, 57, 4), range(182, 358, 11)))
        print(f"| {name} |", *(f"{ratio:.2f} | {share:.0%} |" for ratio, share in figures), flush=True)
    hours = by_hour(daily_sales(replace(MIXED, missing_chance=0), SEED, days=182, stations=20))
    sources = {"hourly tills": tills(hours)}
    sources |= {f"readings every {every} h": gauges(hours, every, untidy=True) for every in (6, 24)}
    print("\n| Mixed sales, from | Error | In the band |\n|---|--:|--:|")
    for name, evidence in sources.items():
        ratio, share = judged(evidence, hours.sum(axis=1), range(84, 175, 9))
        print(f"| {name} | {ratio:.3f} | {share:.0%} |", flush=True)


def forecast_twice(url: str) -> tuple[float, float, float]:
    """Return the seconds of a night's forecast and of a re-plan's, and this process's most memory in MB."""
    with Database(url) as db:
        began = time.perf_counter()
        assert forecast(db, nightly=True, start=START)
        between = time.perf_counter()
        assert not forecast(db, start=START)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return between - began, time.perf_counter() - between, peak


class Discard(io.RawIOBase):
    write = staticmethod(len)


def measure(url: str, tanks: int) -> str:
    with Database(url) as db:
        db.upgrade()
    with closing(psycopg2.connect(url)) as connection, connection.cursor() as cursor:
        connection.autocommit = True
        cursor.execute(FILL, {"stations": tanks // 3})
        for back in range(365, 0, -1):
            cursor.execute(ONE_DAY, {"date": START - dt.timedelta(back)})
        cursor.execute("VACUUM ANALYZE")
        began = time.perf_counter()
        cursor.copy_expert("COPY fuelroute.sales_history TO STDOUT", Discard())
        floor = time.perf_counter() - began
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        night, again, megabytes = pool.submit(forecast_twice, url).result()
    cells = f"{floor:.1f} s | {night:.1f} s ({night / floor:.1f}×) | {megabytes:.0f} MB | {again:.2f} s"
    return f"| {tanks:,} | {tanks * 365 * 24:,} | {cells} |"


def scale(sizes: list[int]) -> None:
    with tempfile.TemporaryDirectory() as home:
        postgres = EmbeddedPostgres(Path(home))
        with postgres.running():
            print(
                "| Tanks | Rows | Bare `COPY` | Forecast | Memory | In a re-plan |\n|--:|--:|--:|--:|--:|--:|"
            )
            for tanks in sizes:
                print(measure(embedded_database(postgres, f"tanks_{tanks}"), tanks), flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["accuracy"]:
        accuracy()
    elif sys.argv[1:2] == ["scale"]:
        scale([int(size) for size in sys.argv[2:]] or [150, 1_500])
    else:
        sys.exit(__doc__)
