"""fuelroute and PyVRP, one after the other, on the same instances, seeds and time, with one thread.

    python -m benchmarks.versus_pyvrp FOLDER [--best-known FILE] [--methods anneal auto]

Prints each one's mean gap to the best known cost. PyVRP's plans are costed and checked like our own.
Its infeasible runs are counted and left out, and the means are over the instances on which it has a plan.
"""

import sys
from statistics import fmean

import pyvrp
from pyvrp.stop import MaxRuntime

import routing_core
from benchmarks.instances import Instance, instances, parser_for_instances
from routing_core import Plan
from routing_core.model import Call
from routing_core.rules import assemble, evaluate


def by_pyvrp(instance: Instance, seconds: float, seed: int) -> Plan | None:
    """None if its best result breaks a rule, or leaves a customer out."""
    data = pyvrp.read(instance.path, round_func=instance.rounding)
    result = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False, display=False)
    if not result.is_feasible():
        return None
    # A vehicle type is named after its vehicles. PyVRP counts from 0, and leaves the depots out.
    vehicles = [iter(kind.name.split(",")) for kind in data.vehicle_types()]
    schedule = {}
    for route in result.best.routes():
        vehicle_id = str(int(next(vehicles[route.vehicle_type()])) + 1)
        nodes = (stop.idx + data.num_depots + 1 for stop in route if stop.is_client())
        schedule[0, vehicle_id] = (tuple(Call(0, str(node)) for node in nodes),)
    # It rounds exact distances to three decimals, and so may pass a limit by a hair.
    if violations := evaluate(instance.problem, schedule).violations:
        print(f"PyVRP's plan for {instance.path.stem} breaks a rule: {violations[0]}", file=sys.stderr)
        return None
    return assemble(instance.problem, schedule)


def gap(instance: Instance, method: str, seconds: float, seed: int) -> float | None:
    if method == "PyVRP":
        plan = by_pyvrp(instance, seconds, seed)
        return None if plan is None else instance.gap(plan)
    options = {"solver": "highs", "seconds": seconds, "seed": seed, "threads": 1}
    return instance.gap(routing_core.solve(instance.problem, method=method, **options))


def cell(gaps: list[float], runs: int) -> str:
    if not gaps:
        return "infeasible"
    return f"{fmean(gaps):.2f}%" + (f" ({runs - len(gaps)} of {runs} infeasible)" if len(gaps) < runs else "")


def print_row(name: str, cells: list[str]) -> None:
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = parser_for_instances(__doc__)
    parser.add_argument("--methods", nargs="+", default=["anneal"], choices=["anneal", "auto"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    gaps: dict[str, list[float]] = {method: [] for method in ["PyVRP", *arguments.methods]}
    print_row("Instance", list(gaps))
    print("|---|" + "--:|" * len(gaps))
    for instance in instances(arguments):
        found = {}
        for method in gaps:
            runs = (gap(instance, method, arguments.seconds, seed) for seed in range(arguments.seeds))
            found[method] = [run for run in runs if run is not None]
        print_row(instance.path.stem, [cell(runs, arguments.seeds) for runs in found.values()])
        if all(found.values()):
            for method, column in gaps.items():
                column.append(fmean(found[method]))
    if not gaps["PyVRP"]:
        return
    means = [fmean(column) for column in gaps.values()]
    print_row("Mean", [f"{mean:.2f}%" for mean in means])
    if means[0] > 0:
        print_row("Ratio to PyVRP", [f"{mean / means[0]:.2f}" for mean in means])


if __name__ == "__main__":
    main()
