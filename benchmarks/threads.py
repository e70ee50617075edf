"""Annealing on two threads, beside one thread that has longer.

python -m benchmarks.threads FOLDER [--best-known FILE] [--factor 1.6]
"""

from statistics import fmean

import routing_core
from benchmarks.instances import Instance, instances, parser_for_instances


def mean_gap(instance: Instance, threads: int, seconds: float, seeds: int) -> float:
    options = {"method": "anneal", "threads": threads, "seconds": seconds}
    return fmean(instance.gap(routing_core.solve(instance.problem, seed=n, **options)) for n in range(seeds))


def main() -> None:
    parser = parser_for_instances(__doc__)
    parser.add_argument("--seconds", type=float, default=4, help="for one thread")
    parser.add_argument("--factor", type=float, default=1.6, help="by which two threads get less")
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    runs = [(1, arguments.seconds), (2, arguments.seconds / arguments.factor)]
    print(f"| Instance | One thread, {runs[0][1]:.3g} s | Two threads, {runs[1][1]:.3g} s |")
    print("|---|--:|--:|")
    rows = []
    for instance in instances(arguments):
        rows.append([mean_gap(instance, threads, seconds, arguments.seeds) for threads, seconds in runs])
        print(f"| {instance.path.stem} | {rows[-1][0]:.2f}% | {rows[-1][1]:.2f}% |", flush=True)
    one, two = map(fmean, zip(*rows, strict=True))
    print(f"| Mean | {one:.2f}% | {two:.2f}% |")


if __name__ == "__main__":
    main()
