"""How soon refinement proves a plan optimal, and how large a gap it leaves when it cannot.

Run `python -m benchmarks.bounds [FOLDER]`. FOLDER holds Samat station files and their legs, odlR04.csv;
those of the paper are at github.com/naumovvs/MC-SA-routing. Every run has the default budget, and HiGHS.
"""

import argparse
import datetime as dt
from collections.abc import Iterator
from pathlib import Path

import routing_core
from routing_core import Plan, Problem
from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.planning import default_seconds

LEGS = "odlR04.csv"
COLUMNS = "Instance", "Requirements", "Budget (s)", "Annealed", "Final", "Lower bound", "Gap", "Proven in (s)"


def instances(folder: Path | None) -> Iterator[tuple[str, Problem]]:
    for path in sorted(folder.glob("*.csv")) if folder else ():
        if path.name != LEGS:
            yield path.stem, routing_core.read(path, legs=path.with_name(LEGS))
    for name, connected in ("in regions", False), ("connected", True):
        start = dt.date(2027, 1, 11)
        tables = generate(stations=500, terminals=16, days=7, seed=0, start=start, connected=connected)
        yield f"500 stations, {name}", build_problem(tables)


def figures(problem: Problem, plan: Plan) -> list[str]:
    costs = plan.anneal_cost, plan.cost, plan.lower_bound
    return [
        str(len(problem.requirements)),
        f"{default_seconds(problem):.0f}",
        *("none" if cost is None else f"{cost:,.3f}" for cost in costs),
        "unknown" if plan.gap is None else f"{plan.gap:.2%}",
        f"{plan.solve_seconds:.1f}" if plan.gap == 0 else "not proven",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="without it, only generated networks are solved")
    folder = parser.parse_args().folder
    if folder and not (folder / LEGS).is_file():
        parser.error(f"{folder} has no {LEGS}")
    print("|", " | ".join(COLUMNS), "|")
    print("|---|" + "--:|" * (len(COLUMNS) - 1))
    for name, problem in instances(folder):
        plan = routing_core.solve(problem, solver="highs")
        print("|", " | ".join([name, *figures(problem, plan)]), "|", flush=True)


if __name__ == "__main__":
    main()
