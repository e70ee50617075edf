"""Annealing's iterations a second on one thread, for pairs of inputs such as a day without and with a rule.

    python -m benchmarks.iterations BEFORE AFTER [BEFORE AFTER ...]

The time of a run of one iteration is taken off, so that the first plan and the check do not count.
"""

import argparse
import time
from pathlib import Path
from statistics import median

import routing_core
from routing_core import Problem


def seconds(problem: Problem, iterations: int, seed: int) -> float:
    began = time.perf_counter()
    routing_core.solve(problem, method="anneal", iterations=iterations, seed=seed, threads=1)
    return time.perf_counter() - began


def rate(problem: Problem, iterations: int, seed: int) -> float:
    return iterations / (seconds(problem, iterations, seed) - seconds(problem, 1, seed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT")
    parser.add_argument("--iterations", type=int, default=200_000)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    if len(arguments.inputs) % 2:
        parser.error("give the inputs in pairs")
    print("| Inputs | First, a second | Second, a second | Ratio |\n|---|--:|--:|--:|")
    for pair in zip(arguments.inputs[::2], arguments.inputs[1::2], strict=True):
        problems = [routing_core.read(path) for path in pair]
        for problem in problems:
            seconds(problem, 100, 0)  # compiles, if need be
        # In turns, so that a machine that slows down slows both.
        runs = [
            [rate(one, arguments.iterations, seed) for one in problems] for seed in range(arguments.seeds)
        ]
        first, second = map(median, zip(*runs, strict=True))
        names = ", ".join(path.name for path in pair)
        print(f"| {names} | {first:,.0f} | {second:,.0f} | {second / first:.2f} |", flush=True)


if __name__ == "__main__":
    main()
