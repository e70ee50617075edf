"""A haulier's night: a generated network is loaded, and planned by the real DAG on the real scheduler.

    python -m benchmarks.nightly [--connected] [--products] [--supply] [--tank-share 1] [--referee referee.py]

The DAG's time runs from the start of `load` to the end of the run that the load sets off. The peer is
`fuelroute plan` on a database of its own. Memory is the peak resident size of the largest solving process.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import tomorrow
from routing_core.settings import settings
from tests.runtime.running import COMMAND, Up, environment, fuelroute, sql

PATIENCE_SECONDS = 3600


class Outcome(NamedTuple):
    seconds: float
    peak_mb: float
    plan_file: Path


def peak_mb_until(done: Callable[[], object], processes: Callable[[], Iterable[psutil.Process]]) -> float:
    peak_bytes = 0
    while not done():
        with suppress(psutil.NoSuchProcess):
            peak_bytes = max([peak_bytes, *map(high_water_bytes, processes())])
        time.sleep(0.5)
    return peak_bytes / 2**20


def high_water_bytes(process: psutil.Process) -> int:
    """Linux remembers the peak, so that none is missed between two looks."""
    with suppress(OSError, IndexError):
        return 1024 * int(Path(f"/proc/{process.pid}/status").read_text().split("VmHWM:")[1].split()[0])
    return process.memory_info().rss


def through_the_dag(folder: Path, days: int) -> Outcome:
    with Up(folder / "dag", FUELROUTE_DAYS=str(days)) as up:
        up.settle()
        children = psutil.Process(up.process.pid).children()
        scheduler = next(child for child in children if "scheduler" in " ".join(child.cmdline()))
        began = time.monotonic()
        fuelroute(up.home, "load", folder / "input")

        def done() -> bool:
            assert "failed" not in up.stderr.read_text(), up.stderr.read_text()
            assert time.monotonic() - began < PATIENCE_SECONDS
            return bool(up.plans()) and up.api.is_idle()

        peak_mb = peak_mb_until(done, lambda: scheduler.children(recursive=True))
        seconds = time.monotonic() - began
        assert sql(up.database, "SELECT days FROM fuelroute.current_plan") == [(days,)]
        fuelroute(up.home, "export", "--out", folder / "dag.json")
    return Outcome(seconds, peak_mb, folder / "dag.json")


def in_one_process(folder: Path, days: int) -> Outcome:
    home = folder / "peer"
    try:
        fuelroute(home, "db", "upgrade")
        began = time.monotonic()
        fuelroute(home, "load", folder / "input")
        command = [*COMMAND, "plan", "--days", str(days)]
        plan = psutil.Popen(
            command, env=environment(home), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        peak_mb = peak_mb_until(lambda: plan.poll() is not None, lambda: [plan])
        seconds = time.monotonic() - began
        fuelroute(home, "export", "--out", folder / "peer.json")
    finally:
        fuelroute(home, "db", "stop")
    return Outcome(seconds, peak_mb, folder / "peer.json")


def report(name: str, outcome: Outcome, source: Path, referee: Path | None) -> None:
    plan = json.loads(outcome.plan_file.read_text())
    bound = plan["lower_bound"]
    gap = f"{plan['cost'] / bound - 1:.2%}" if bound else "no bound"
    judge = [sys.executable, referee] if referee else [*COMMAND, "check"]
    subprocess.run([*judge, source, outcome.plan_file], check=True, stdout=sys.stderr)
    figures = f"{outcome.seconds:.0f} s | {outcome.peak_mb:,.0f} MB | {plan['cost']:,.0f} | {gap}"
    print(
        f"| {name} | {figures} | {len(plan['unserved']) + len(plan.get('shortfalls', ()))} | "
        f"{plan['solver']} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--stations", type=int, default=500)
    parser.add_argument("--terminals", type=int, default=16)
    parser.add_argument("--days", type=int, default=7)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--connected", action="store_true", help="one network, not a region for each terminal"
    )
    parser.add_argument("--supply", action="store_true", help="yards, prices, and loading at any terminal")
    parser.add_argument("--products", action="store_true")
    parser.add_argument("--tank-share", type=float, default=0.0, help="of the stations")
    parser.add_argument("--no-peer", action="store_true", help="the DAG alone")
    parser.add_argument("--referee", type=Path, help="a script that judges INPUT PLAN, in place of `check`")
    network = vars(parser.parse_args())
    referee, alone = network.pop("referee"), network.pop("no_peer")
    os.environ.setdefault("FUELROUTE_SOLVER", "highs")  # Gurobi's licence forbids publishing figures

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        start = tomorrow(settings().timezone)
        write_tables(generate(start=start, **network), folder / "input")
        dag = through_the_dag(folder, network["days"])
        print("| Planned by | Time | Peak memory | Cost | Above the bound | Unserved | Solver |")
        print("|---|--:|--:|--:|--:|--:|---|")
        report("the DAG", dag, folder / "input", referee)
        if alone:
            return
        peer = in_one_process(folder, network["days"])
        report("`fuelroute plan`", peer, folder / "input", referee)
    print(f"| DAG / peer | {dag.seconds / peer.seconds:.2f} | {dag.peak_mb / peer.peak_mb:.2f} | | | | |")


if __name__ == "__main__":
    main()
