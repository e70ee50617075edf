"""The time and memory of the whole `fuelroute solve` command: its start-up, and a network ten times as large.

python -m benchmarks.scale [--connected] [--tanks]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

COMMAND = [sys.executable, "-m", "routing_core"]
SIZES = (500, 16), (5000, 160)
ITERATIONS_PER_STATION = 1000
ITERATIONS_PER_TANK_STATION = 200


def measured(*command: object) -> tuple[float, float]:
    """A command's seconds, and its peak resident megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 3):  # 3 is a plan with a shortage
        sys.exit(f"Failed: {' '.join(map(str, command))}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def generated(folder: Path, stations: int, terminals: int, *options: str) -> Path:
    path = folder / str(stations)
    measured(
        *COMMAND, "generate", path, "--no-limits", "--stations", stations, "--terminals", terminals, *options
    )
    return path


def start_up(folder: Path) -> None:
    solve = [*COMMAND, "solve", generated(folder, 10, 1), "--iterations", 100]
    measured(*solve)  # compiles, if need be
    commands = {
        "Python importing numba alone": [sys.executable, "-c", "import numba"],
        "`--method anneal`": [*solve, "--method", "anneal"],
        "`--method auto`": [*solve, "--solver", "highs"],
    }
    seconds = {name: median(measured(*command)[0] for _ in range(5)) for name, command in commands.items()}
    print("| A run on 10 stations | Time | Ratio |\n|---|--:|--:|")
    for name, taken in seconds.items():
        print(f"| {name} | {taken:.2f} s | {taken / min(seconds.values()):.1f} |", flush=True)


def growth(folder: Path, connected: bool, tanks: bool) -> None:
    print("| Stations, terminals | Time | Peak memory |\n|---|--:|--:|")
    rows, options = [], ["--connected"] * connected + ["--only-tanks", "--products"] * tanks
    for stations, terminals in SIZES:
        source = generated(folder, stations, terminals, "--days", "7", *options)
        iterations = (ITERATIONS_PER_TANK_STATION if tanks else ITERATIONS_PER_STATION) * stations
        rows.append(measured(*COMMAND, "solve", source, "--method", "anneal", "--iterations", iterations))
        print(f"| {stations:,}, {terminals} | {rows[-1][0]:.1f} s | {rows[-1][1]:,.0f} MB |", flush=True)
    print(f"| Ratio | {rows[1][0] / rows[0][0]:.1f} | {rows[1][1] / rows[0][1]:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--connected", action="store_true", help="one network, in place of regions")
    parser.add_argument("--tanks", action="store_true", help="three at each station, in place of orders")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        start_up(Path(folder))
        print()
        growth(Path(folder), arguments.connected, arguments.tanks)


if __name__ == "__main__":
    main()
