"""How long a million legs take into Postgres and back, beside a bare COPY of the same rows.

Run `python -m benchmarks.load`, or with a smaller number of places as its argument.
"""

import datetime as dt
import io
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
import psycopg2

from routing_core.model import DemandRow, Legs, ShiftRow, Station, Tables, Terminal
from routing_core.pipeline import snapshot
from routing_core.runtime import EmbeddedPostgres, embedded_database
from routing_core.store import Database, load

START = dt.date(2027, 1, 11)


def network(places: int) -> Tables:
    """A terminal and stations, with a leg from each to every other."""
    ids = tuple(f"{number:05}" for number in range(places))
    origin, destination = np.array(np.nonzero(~np.eye(places, dtype=bool)), np.int32)
    km = np.random.default_rng(0).uniform(5, 300, len(origin)).round(3)
    return Tables(
        (Terminal(ids[0]),),
        tuple(map(Station, ids[1:])),
        Legs(ids, origin, destination, km, (1.1 * km).round(1), np.zeros(len(km), bool)),
        (ShiftRow("V1", ids[0], 30_000),),
        tuple(DemandRow(START, station_id, 5_000) for station_id in ids[1:]),
    )


def timed(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def bare_copy_seconds(url: str) -> float:
    """The floor: ready-made text, straight into a table like `legs`."""
    with closing(psycopg2.connect(url)) as connection, connection.cursor() as cursor:
        rows = io.BytesIO()
        cursor.copy_expert("COPY fuelroute.legs TO STDOUT", rows)
        rows.seek(0)
        cursor.execute("CREATE TABLE bare (LIKE fuelroute.legs INCLUDING ALL)")
        return timed(lambda: cursor.copy_expert("COPY bare FROM STDIN", rows))


def measure(url: str, places: int) -> str:
    tables = network(places)
    with Database(url) as db:
        db.upgrade()
        seconds = {
            "first load": timed(lambda: load(db, tables)),
            "again": timed(lambda: load(db, tables, replace=True)),
            "snapshot": timed(lambda: snapshot(db, trigger="manual", run_key="timed", start=START)),
        }
    floor = bare_copy_seconds(url)
    cells = " | ".join(f"{taken:.2f} s ({taken / floor:.1f}×)" for taken in seconds.values())
    return f"| {len(tables.legs):,} | {floor:.2f} s | {cells} |"


def main() -> None:
    places = int(sys.argv[1]) if sys.argv[1:] else 1001
    with tempfile.TemporaryDirectory() as home:
        postgres = EmbeddedPostgres(Path(home))
        with postgres.running():
            print("| Legs | Bare `COPY` | First load | The same again, with `--replace` | Snapshot |")
            print("|--:|--:|--:|--:|--:|")
            for size in places // 2, places:
                print(measure(embedded_database(postgres, f"places_{size}"), size), flush=True)


if __name__ == "__main__":
    main()
