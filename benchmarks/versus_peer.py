"""fuelroute and a peer's script, one after the other, on the same folders of tables, seeds and time.

    python -m benchmarks.versus_peer FOLDER... --peer SCRIPT --inspector SCRIPT

`PEER FOLDER SECONDS SEED` prints a cost as its last word. `INSPECTOR FOLDER PLAN.json` fails a bad plan.
We run the default method with HiGHS on one thread. The mean is over the folders that both always solve.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean

import routing_core


def output_of(script: Path, *arguments: object) -> str:
    done = subprocess.run([sys.executable, script, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{script.name} failed on {arguments[0]}:\n{done.stdout}{done.stderr}")
    return done.stdout


def peer_cost(peer: Path, folder: Path, seconds: float, seed: int) -> float:
    """Infinite if it prints no cost."""
    try:
        return float(output_of(peer, folder, seconds, seed).split()[-1])
    except (ValueError, IndexError):
        return math.inf


def our_cost(inspector: Path, folder: Path, seconds: float, seed: int) -> float:
    """Infinite if the plan leaves something unserved."""
    problem = routing_core.read(folder)
    plan = routing_core.solve(problem, solver="highs", seconds=seconds, seed=seed, threads=1)
    with tempfile.TemporaryDirectory() as scratch:
        routing_core.write(problem, plan, path := Path(scratch) / "plan.json")
        output_of(inspector, folder, path)
    return plan.cost if plan.complete else math.inf


def print_row(name: str, theirs: float, ours: float) -> None:
    cells = [f"{cost:,.2f}" if cost < math.inf else "no plan" for cost in (theirs, ours)]
    ratio = f"{ours / theirs:.4f}" if theirs and max(theirs, ours) < math.inf else ""
    print(f"| {name} | {' | '.join(cells)} | {ratio} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--peer", type=Path, required=True)
    parser.add_argument("--inspector", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    print("| Input | Peer | fuelroute | Ratio |\n|---|--:|--:|--:|")
    rows = []
    for folder in arguments.folders:
        runs = [(folder, arguments.seconds, seed) for seed in range(arguments.seeds)]
        theirs = fmean(peer_cost(arguments.peer, *run) for run in runs)
        ours = fmean(our_cost(arguments.inspector, *run) for run in runs)
        print_row(folder.name, theirs, ours)
        if max(theirs, ours) < math.inf:
            rows.append((theirs, ours))
    if rows:
        print_row(f"Mean of {len(rows)}", *map(fmean, zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
