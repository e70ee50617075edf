"""A thousand days of real runs against hidden true levels, with reports that are late, lost or repeated.

    python -m benchmarks.ledger [--days 1000] [--first-seed 0]

Each run of 25 days has its own database, tanks and seed, and spans a clock change. The exit status is 1 if
any night's level was wrong by more than the events allow while no alert named its tank.
"""

import argparse
import datetime as dt
import logging
import tempfile
from collections import Counter
from pathlib import Path

from routing_core.runtime import EmbeddedPostgres, embedded_database
from routing_core.store import Database
from tests.conftest import new_database
from tests.ledger.haulier import AUTUMN, SPRING, Haulier

DAYS_A_RUN = 25


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=0)
    options, tally = parser.parse_args(), Counter[str]()
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as home, (server := EmbeddedPostgres(Path(home))).running():
        Database(embedded_database(server, "upgraded")).upgrade()
        for run, first in enumerate(range(0, options.days, DAYS_A_RUN)):
            seed, days = options.first_seed + run, min(DAYS_A_RUN, options.days - first)
            with new_database(server, "upgraded") as url, Database(url) as db:
                haulier = Haulier(db, seed, (SPRING, AUTUMN)[seed // 2 % 2] - dt.timedelta(days // 2))
                faults = haulier.drive(days)
            tally.update(haulier.tally, faults=len(faults))
            print(f"Seed {seed}: {len(faults)} faults", *faults, sep="\n  ", flush=True)
    fates = ", ".join(f"{tally[fate]:,} {fate}" for fate in ("on time", "early", "late", "short", "failed"))
    print(f"\n{options.days:,} days, {tally['plans']:,} plans, {tally['renames']:,} renames.")
    print(f"Deliveries: {fates}.")
    print(f"Of {tally['nights']:,} levels at midnight:")
    print(f"  {tally['right']:,} were right to within what the events allow")
    print(f"  {tally['alerted']:,} were not, and an alert named the tank")
    print(f"  {tally['wrong']:,} were not, with no alert")
    print(f"An alert named the tank on {tally['doubted'] / tally['nights']:.1%} of those nights.")
    print(f"The mean error was {tally['error'] / tally['nights']:.1%} of the capacity.")
    return 1 if tally["faults"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
