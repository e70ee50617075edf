"""How long an edit, the offers for a stop, and publishing take on a generated network.

    python -m benchmarks.edits

The peer is driving the whole plan once. Times are this process's CPU time, without that of Postgres.
"""

import argparse
import datetime as dt
import random
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from routing_core.edits import Move, best_places
from routing_core.examples import generate
from routing_core.model import tomorrow
from routing_core.pipeline import open_draft, publish_draft, steps
from routing_core.rules import evaluate
from routing_core.runtime import EmbeddedPostgres
from routing_core.settings import settings
from routing_core.store import Database, load


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--edits", type=int, default=20)
    arguments, times = parser.parse_args(), defaultdict[str, list[float]](list)

    @contextmanager
    def timed(name: str) -> Iterator[None]:
        began = time.process_time()
        yield
        times[name].append(time.process_time() - began)

    start, draw = tomorrow(settings().timezone) + dt.timedelta(1), random.Random(0)
    tables = generate(
        stations=arguments.stations,
        terminals=4,
        days=7,
        seed=0,
        start=start,
        products=True,
        tank_share=0.5,
        legal=True,
    )
    with tempfile.TemporaryDirectory() as folder:
        postgres = EmbeddedPostgres(Path(folder))
        with postgres.running(), Database(postgres.url()) as db:
            db.upgrade()
            load(db, tables)
            run = steps.snapshot(
                db, trigger="manual", run_key="first", start=start, seconds=arguments.seconds
            )
            assert run is not None
            steps.allocate(db, run)
            steps.publish(db, run)
            with timed("Open a draft"):
                draft = offered = open_draft(db)
            with timed("Drive the whole plan"):
                evaluate(draft.problem, draft.schedule)
            stops = [(key, call) for key, duty in draft.schedule.items() for trip in duty for call in trip]
            for key, call in draw.sample(stops, arguments.edits):
                date = draft.problem.date(call.day)
                with timed("Offer three places"):
                    offers = best_places(draft, call.station_id, date, vehicle_id=key[1])
                for offer in offers[:1]:
                    with timed("Judge a move to a given place"):
                        offered = draft.edited(offer.move)
                    move = Move(call.station_id, date, offer.move.to, offer.move.to_date, vehicle_id=key[1])
                    with timed("Judge a move to a vehicle"):
                        draft.edited(move)
            with timed("Publish"):
                publish_draft(db, offered)

    print(f"| {arguments.stations} stations, {len(stops)} stops | Times | Median | Slowest | Median / peer |")
    print("|---|--:|--:|--:|--:|")
    for name, own in times.items():
        median = statistics.median(own)
        ratio = median / times["Drive the whole plan"][0]
        print(f"| {name} | {len(own)} | {median:.3f} s | {max(own):.3f} s | {ratio:.2f} |")


if __name__ == "__main__":
    main()
