"""Whether more workers make a shorter night: two Celery workers of one core each, against one.

    python -m benchmarks.workers [--stations N] [--seconds S] [--connected --supply --tank-share 1]

It needs Linux, two cores, redis-server and the celery extra. Each side plans the same network in an empty
database, with the same budget. A step's time runs from the start of its first task to the end of its last.
"Solving steps" runs from the first `allocate` to the last `refine`, with Airflow's pauses between them.
"Work" is the time spent inside the solvers, summed over all tasks, which has to be about equal.
"""

import argparse
import datetime as dt
import os
import tempfile
import time
from pathlib import Path

from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import tomorrow
from routing_core.runtime import EmbeddedPostgres, embedded_database
from routing_core.settings import settings
from tests.runtime.cluster import cluster
from tests.runtime.running import fuelroute, sql, zone_at

STEPS = ("allocate", "solve_day", "refine")
PATIENCE_SECONDS = 3600
WORK = """
    SELECT extract(epoch FROM sum(ended_at - began_at))::float
    FROM (SELECT DISTINCT began_at, ended_at FROM fuelroute.results) AS spans
"""


def span_seconds(tasks: list[dict], *steps: str) -> float:
    own = [task for task in tasks if task["task_id"] in steps]
    times = [dt.datetime.fromisoformat(task[edge]) for task in own for edge in ("start_date", "end_date")]
    return (max(times) - min(times)).total_seconds()


def night(folder: Path, source: Path, cores: list[int], seconds: float | None) -> dict[str, float]:
    """Plan with a worker on each of these cores."""
    workers = {folder / f"worker{core}": ["taskset", "--cpu-list", str(core)] for core in cores}
    with EmbeddedPostgres(folder / "plans").running():
        url = embedded_database(EmbeddedPostgres(folder / "plans"), "fuelroute")
        os.environ["FUELROUTE_DATABASE_URL"] = url
        fuelroute(folder, "load", source, FUELROUTE_DATABASE_URL=url)
        with cluster(folder, workers) as api:
            api.trigger(seconds=seconds)
            api.pause(False)
            give_up = time.monotonic() + PATIENCE_SECONDS
            while not (planned := sql(url, "SELECT run_key FROM fuelroute.runs WHERE outcome = 'published'")):
                assert time.monotonic() < give_up and "failed" not in api.runs().values(), api.runs()
                time.sleep(5)  # seldom, since the API server shares the workers' cores
            tasks = api.tasks(planned[0][0])
            ((work,),), ((cost,),) = sql(url, WORK), sql(url, "SELECT cost FROM fuelroute.plans")
        assert {task["state"] for task in tasks if task["task_id"] in STEPS} == {"success"}
        fuelroute(folder, "export", "--out", folder / "plan.json", FUELROUTE_DATABASE_URL=url)
        fuelroute(folder, "check", source, folder / "plan.json")
    times = {f"`{step}`, s": span_seconds(tasks, step) for step in STEPS}
    return times | {"Solving steps, s": span_seconds(tasks, *STEPS), "Work, s": work, "Cost": cost}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--terminals", type=int, default=16)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--connected", action="store_true", help="one network, in place of regions")
    parser.add_argument("--supply", action="store_true", help="yards, prices, and loading at any terminal")
    parser.add_argument("--tank-share", type=float, default=0.0, help="of the stations")
    parser.add_argument("--seconds", type=float, help="the run's budget [default: by the network's size]")
    network = vars(parser.parse_args())
    seconds, cores = network.pop("seconds"), sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        parser.error("it needs two cores")
    os.environ.setdefault("FUELROUTE_SOLVER", "highs")  # Gurobi's licence forbids publishing figures
    os.environ |= {"FUELROUTE_DAYS": str(network["days"]), "FUELROUTE_NOTIFIER": ""}
    os.environ["FUELROUTE_TIMEZONE"] = zone_at(12)  # or a nightly run might come first

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_tables(generate(start=tomorrow(settings().timezone), **network), folder / "input")
        one, two = (night(folder / str(count), folder / "input", cores[:count], seconds) for count in (1, 2))
    print("| | One worker | Two workers | Two / one |\n|---|--:|--:|--:|")
    for label in one:
        print(f"| {label} | {one[label]:,.0f} | {two[label]:,.0f} | {two[label] / one[label]:.2f} |")


if __name__ == "__main__":
    main()
