"""The paper's Table 2, its open study of cooling, and distance against time for the four methods.

Run `python -m benchmarks.paper FOLDER`, where FOLDER holds stacjeR04_07_01.csv and odlR04.csv from
github.com/naumovvs/MC-SA-routing. It takes about four minutes, prints the tables, puts them into
docs/paper.md and redraws docs/paper.png.
"""

import argparse
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import numpy as np

import routing_core
from routing_core import Plan, Problem
from routing_core.model import Budget, Schedule
from routing_core.paper import PAPER_TEMPERATURES, Floats, PaperResult, paper
from routing_core.rules import drive_shift

PAGE = Path(__file__).parents[1] / "docs" / "paper.md"
RUNS = 100

# As published: km after each stage by trials, and (seconds, km) of its heuristic and of its Gurobi run.
TABLE_2 = {1_000: (2446, 2381), 5_000: (2386, 2343), 10_000: (2365, 2326)}
PUBLISHED = {
    "Published: heuristic, fewer rules": [(1.09, 2381), (5.06, 2343), (9.74, 2326)],
    "Published: Gurobi": [(2, 2438), (5, 2379), (6, 2320), (10, 2287), (20, 2264), (200, 2239)],
}

# Each spaces the temperatures between the same two ends in its own way.
COOLINGS = {
    "Inverse": lambda hot, cold, steps: 1 / np.linspace(1 / hot, 1 / cold, steps),
    "Geometric": np.geomspace,
    "Linear": np.linspace,
}
FROZEN = 1e-12  # no step uphill is ever taken

# For each method: the option that sets its work, and the number of seeds at each value.
RACE: dict[str, tuple[str, dict[float, int]]] = {
    "paper": ("trials", {1_000: 20, 10_000: 20, 100_000: 10, 1_000_000: 5, 10_000_000: 1}),
    "arc-mip": ("seconds", {5: 1, 15: 1, 40: 1, 90: 1}),
    "anneal": ("iterations", {1_000: 10, 3_000: 10, 10_000: 10, 30_000: 10, 100_000: 10}),
    "auto": ("seconds", {0.3: 5, 10: 5}),
}


class Point(NamedTuple):
    """The runs of one method at one amount of work."""

    method: str
    work: str
    plans: list[Plan]

    @property
    def seconds(self) -> float:
        return mean(plan.solve_seconds for plan in self.plans)

    @property
    def km(self) -> float | None:
        """None unless every run served everything, since a plan that serves less is shorter for that."""
        return mean(plan.distance_km for plan in self.plans) if all(p.complete for p in self.plans) else None


def as_published(problem: Problem) -> Problem:
    """The published runs ignore visit limits, and requirements that span two days."""
    one_day = tuple(entry for entry in problem.requirements if entry.first_day == entry.last_day)
    return replace(
        problem, visit_limits=dict.fromkeys(problem.visit_limits, problem.days), requirements=one_day
    )


def runs(
    problem: Problem, trials: int = 1000, temperatures: Floats = PAPER_TEMPERATURES
) -> list[PaperResult]:
    """A seed gives the same first stage whatever the temperatures, so coolings are compared in pairs."""
    return [paper(problem, Budget(), trials=trials, seed=n, temperatures=temperatures) for n in range(RUNS)]


def table_2(problem: Problem) -> Iterator[Sequence[str]]:
    yield "R", "Stage", "Published, km", "Ours, km", "Difference", "Ours with every rule, km"
    for trials, published in TABLE_2.items():
        relaxed, strict = runs(as_published(problem), trials), runs(problem, trials)
        for stage, field, theirs in zip(
            ("Monte Carlo", "Annealing"), ("monte_carlo_cost", "cost"), published, strict=True
        ):
            ours, whole = (mean(getattr(run, field) for run in group) for group in (relaxed, strict))
            yield (
                f"{trials:,}",
                stage,
                str(theirs),
                f"{ours:.0f}",
                f"{ours / theirs - 1:+.2%}",
                f"{whole:.0f}",
            )


def cooling_from_1_km(problem: Problem) -> Iterator[Sequence[str]]:
    """As in the paper, a lower end temperature means more steps."""
    steps = 10, 100, 1_000, 10_000
    yield "From 1 km to", *(f"{1 / count:g} km, {count:,} steps" for count in steps)
    for name, cooling in COOLINGS.items():
        yield name, *(_mean_km(problem, cooling(1, 1 / count, count)) for count in steps)
    yield "Never uphill", *(_mean_km(problem, np.full(count, FROZEN)) for count in steps)


def cooling_from_100_km(problem: Problem) -> Iterator[Sequence[str]]:
    ends = 10, 1, 0.1, 0.001
    yield "From 100 km, in 1,000 steps, to", *(f"{end:g} km" for end in ends)
    for name, cooling in COOLINGS.items():
        yield name, *(_mean_km(problem, cooling(100, end, 1_000)) for end in ends)


def _mean_km(problem: Problem, temperatures: Floats) -> str:
    return f"{mean(run.cost for run in runs(problem, temperatures=temperatures)):.1f}"


def best_reordering_km(problem: Problem, schedule: Schedule) -> float:
    """What no cooling can beat: each trip in the best valid order that keeps its last stop."""
    km = 0.0
    for key, (stops,) in schedule.items():
        shift = problem.shifts[key]
        legs = problem.roads.matrices([shift.terminal_id, *(call.station_id for call in stops)])[0].tolist()
        tours = [(0, *order, len(stops), 0) for order in permutations(range(1, len(stops)))]
        tours.sort(key=lambda tour: sum(legs[a][b] for a, b in pairwise(tour)))
        trips = (
            drive_shift(problem, shift, [tuple(stops[at - 1] for at in tour[1:-1])])[0] for tour in tours
        )
        km += next(trip.km for trip in trips if not trip.violations)
    return km


def room_for_annealing(problem: Problem) -> Iterator[Sequence[str]]:
    starts = runs(problem)
    yield "Order of each trip's stops", "Mean km"
    yield "As drawn", f"{mean(run.monte_carlo_cost for run in starts):.1f}"
    yield "Annealed as in the paper", f"{mean(run.cost for run in starts):.1f}"
    yield "The best of all orders", f"{mean(best_reordering_km(problem, run.schedule) for run in starts):.1f}"


def race(problem: Problem) -> Iterator[Point]:
    for method, (option, seeds_at) in RACE.items():
        for work, seeds in seeds_at.items():
            options: dict[str, Any] = {option: work} | ({"seconds": 600} if option == "trials" else {})
            plans = [
                routing_core.solve(problem, method=method, solver="highs", threads=1, seed=seed, **options)
                for seed in range(seeds)
            ]
            yield Point(method, f"--{option} {work}", plans)


def race_table(points: list[Point], floor_km: float) -> Iterator[Sequence[str]]:
    yield (
        "Method",
        "Option",
        "Runs that serve all",
        "Seconds",
        "Mean km",
        "Above the bound",
        "Its own bound, km",
    )
    for point in points:
        bounds = [plan.lower_bound or 0.0 for plan in point.plans]
        figures = (f"{point.km:.1f}", f"{point.km / floor_km - 1:.2%}") if point.km else ("", "")
        complete = sum(plan.complete for plan in point.plans)
        runs_and_time = f"{complete} of {len(point.plans)}", f"{point.seconds:.3f}"
        bound = f"{mean(bounds):.1f}" if all(bounds) else ""
        yield f"`{point.method}`", f"`{point.work}`", *runs_and_time, *figures, bound


def draw(points: list[Point], floor_km: float, path: Path) -> None:
    from matplotlib.figure import Figure  # only in the benchmarks extra, and the tests import this module

    figure = Figure(figsize=(9, 5), layout="constrained")
    axes = figure.subplots()
    for method, colour, marker in zip(
        RACE, ("#d55e00", "#cc79a7", "#0072b2", "#009e73"), "s^oD", strict=True
    ):
        line = [(point.seconds, point.km) for point in points if point.method == method and point.km]
        label = f"{method} (HiGHS)" if method in ("arc-mip", "auto") else method
        axes.plot(*np.reshape(line, (-1, 2)).T, marker=marker, color=colour, label=label)
    for (label, line), style in zip(PUBLISHED.items(), ("s:", "^--"), strict=True):
        axes.plot(*np.transpose(line), style, color="grey", markerfacecolor="white", label=label)
    axes.axhline(floor_km, color="black", linewidth=0.8, zorder=1, label=f"Proven bound, {floor_km:.1f} km")
    axes.set(xscale="log", xlabel="Seconds", ylabel="Total distance, km", title="The Samat instance")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.2)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=110)


def publish(rows: Iterable[Sequence[str]]) -> None:
    """Print a table, and put it in the place of the page's table with the same header."""
    header, *body = rows
    lines = [f"| {' | '.join(row)} |\n" for row in (header, ["---", *["---:"] * (len(header) - 1)], *body)]
    print("".join(lines), flush=True)
    page, found = re.subn(re.escape(lines[0]) + r"(?:\|.*\n)*", "".join(lines), PAGE.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{PAGE} has no table with that header.")
    PAGE.write_text(page, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    try:
        folder = arguments.folder
        problem = routing_core.read(folder / "stacjeR04_07_01.csv", legs=folder / "odlR04.csv")
    except routing_core.InputError as error:
        parser.error(str(error))
    relaxed = as_published(problem)
    publish(table_2(problem))
    for study in room_for_annealing, cooling_from_1_km, cooling_from_100_km:
        publish(study(relaxed))
    points = list(race(problem))
    floor_km = max(plan.lower_bound or 0.0 for point in points for plan in point.plans if plan.complete)
    publish(race_table(points, floor_km))
    draw(points, floor_km, PAGE.with_suffix(".png"))


if __name__ == "__main__":
    main()
