"""The default method on instances of inventory routing, beside their best known costs.

    python -m benchmarks.inventory FILE... --converter SCRIPT --inspector SCRIPT --seconds 10

`CONVERTER FILE FOLDER` writes an instance as tables, and prints its days and the constant to add to a plan's
cost. The best known costs are in best-known.csv beside the files.
"""

import argparse
import csv
import re
import tempfile
from pathlib import Path
from statistics import fmean

import routing_core
from benchmarks.hard_days import inspected
from benchmarks.versus_peer import output_of


def gap(path: Path, arguments: argparse.Namespace) -> float:
    with path.with_name("best-known.csv").open() as rows:
        best = next(float(row["cost"]) for row in csv.DictReader(rows) if row["file"] == path.name)
    with tempfile.TemporaryDirectory() as folder:
        days, constant = re.findall(r"-?[\d.]+", output_of(arguments.converter, path, folder))
        problem = routing_core.read(folder, days=int(days))
        plan = routing_core.solve(problem, solver="highs", seconds=arguments.seconds, seed=arguments.seed)
        inspected(problem, plan, Path(folder), arguments.inspector)
    return (plan.cost + float(constant)) / best - 1 if plan.complete else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--converter", type=Path, required=True)
    parser.add_argument("--inspector", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print("| Instance | Gap |\n|---|--:|")
    gaps = []
    for path in arguments.files:
        gaps.append(gap(path, arguments))
        print(f"| {path.stem} | {gaps[-1]:.2%} |", flush=True)
    print(f"| Mean | {fmean(gaps):.2%} |")


if __name__ == "__main__":
    main()
