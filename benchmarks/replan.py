"""How long it takes from a committed UPDATE to a published plan, with `fuelroute up` at default settings.

    python -m benchmarks.replan STATIONS.csv LEGS.csv

The files are a Samat instance. The peer is `fuelroute plan`: the same steps with no scheduler around them.
"""

import argparse
import tempfile
import time
from pathlib import Path

from tests.runtime.running import Order, Up, eventually, fuelroute

TARGET_SECONDS = 60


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

    print(
        f"commit to plan   {', '.join(f'{seconds:.1f}' for seconds in times)} s (target: under {TARGET_SECONDS})"
    )
    print(f"fuelroute plan   {peer_seconds:.1f} s")
    print(f"slowest / peer   {max(times) / peer_seconds:.2f}")


if __name__ == "__main__":
    main()
