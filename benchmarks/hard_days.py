"""The default method beside annealing alone, with its bound, on folders of tables.

    python -m benchmarks.hard_days FOLDER... --inspector SCRIPT [--seconds 10] [--threads 1]

`INSPECTOR FOLDER PLAN.json` fails a bad plan. Costs and unserved priority are means over the seeds.
"""

import argparse
import tempfile
from pathlib import Path
from statistics import fmean

import routing_core
from benchmarks.versus_peer import output_of
from routing_core import Plan, Problem


def inspected(problem: Problem, plan: Plan, folder: Path, inspector: Path) -> Plan:
    with tempfile.TemporaryDirectory() as scratch:
        routing_core.write(problem, plan, path := Path(scratch) / "plan.json")
        output_of(inspector, folder, path)
    return plan


def cell(plans: list[Plan]) -> str:
    unserved = fmean(plan.unserved_priority for plan in plans)
    return f"{fmean(plan.cost for plan in plans):,.0f}" + (f", {unserved:.2f} unserved" if unserved else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--inspector", type=Path, required=True)
    parser.add_argument("--methods", nargs="+", default=["anneal", "auto"], choices=["anneal", "auto"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    options = {"solver": "highs", "seconds": arguments.seconds, "threads": arguments.threads}
    print(f"| Input | {' | '.join(arguments.methods)} | Widest gap to the bound |")
    print("|---|" + "--:|" * (len(arguments.methods) + 1))
    for folder in arguments.folders:
        problem, cells, gaps = routing_core.read(folder), [], []
        for method in arguments.methods:
            solved = (
                routing_core.solve(problem, method=method, seed=seed, **options)
                for seed in range(arguments.seeds)
            )
            plans = [inspected(problem, plan, folder, arguments.inspector) for plan in solved]
            cells.append(cell(plans))
            gaps = [plan.gap for plan in plans]
        widest = "none" if None in gaps else f"{max(gaps):.2%}"
        print(f"| {folder.name} | {' | '.join(cells)} | {widest} |", flush=True)


if __name__ == "__main__":
    main()
