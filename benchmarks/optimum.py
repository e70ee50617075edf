"""How often a short run on one thread finds the optimum.

python -m benchmarks.optimum FOLDER --legs FILE --best-known FILE
"""

import routing_core
from benchmarks.instances import instances, parser_for_instances

METHODS = "anneal", "auto"
EQUAL = 1e-4  # per cent


def main() -> None:
    parser = parser_for_instances(__doc__)
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    print(f"| Instance | {' | '.join(METHODS)} |")
    print("|---|--:|--:|")
    for instance in instances(arguments):
        cells = []
        for method in METHODS:
            options = {"method": method, "solver": "highs", "seconds": arguments.seconds, "threads": 1}
            plans = (routing_core.solve(instance.problem, seed=n, **options) for n in range(arguments.seeds))
            gaps = [instance.gap(plan) for plan in plans]
            cells.append(f"{sum(gap < EQUAL for gap in gaps)} of {len(gaps)}, worst {max(gaps):z.2f}%")
        print(f"| {instance.path.stem} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
