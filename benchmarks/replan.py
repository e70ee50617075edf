"""How long it takes from a committed UPDATE to a published plan, with `fuelroute up` at default settings.

    python -m benchmarks.replan STATIONS.csv LEGS.csv

The files are a Samat instance. The peer is `fuelroute plan`: the same steps with no scheduler around them.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

from tests.runtime.running import Order, Up, eventually, fuelroute


def seconds_to_plan(up: Up) -> float:
    order = Order(up.database)
    order.change()
    committed = time.monotonic()
    eventually(order.is_planned)
    return time.monotonic() - committed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("stations", type=Path)
    parser.add_argument("legs", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    os.environ.setdefault("FUELROUTE_SOLVER", "highs")  # Gurobi's licence forbids publishing figures

    with tempfile.TemporaryDirectory() as folder, Up(Path(folder) / "home") as up:
        fuelroute(up.home, "load", arguments.stations, "--legs", arguments.legs)
        up.settle()
        times = []
        for _ in range(arguments.repeats):
            times.append(seconds_to_plan(up))
            up.settle()
        began = time.monotonic()
        fuelroute(up.home, "plan")
        peer_seconds = time.monotonic() - began

    print("| From a committed `UPDATE` to its plan | Slowest | `fuelroute plan` | Slowest / peer |")
    print("|---|--:|--:|--:|")
    each = ", ".join(f"{seconds:.1f}" for seconds in times)
    print(f"| {each} s | {max(times):.1f} s | {peer_seconds:.1f} s | {max(times) / peer_seconds:.2f} |")


if __name__ == "__main__":
    main()
