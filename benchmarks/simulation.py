"""Five simulated weeks on 80 stations with tanks, beside a reorder point.

    python -m benchmarks.simulation

Each night plans 7 days in 4 s, and sales are within 25% of the forecast. The floor has every litre in a full,
direct load of the largest tanker.
"""

import argparse
import datetime as dt
from dataclasses import replace

from routing_core.examples import generate
from routing_core.planning import Options
from routing_core.simulation import Scenario, Simulation

START = dt.date(2027, 1, 11)
HEADER = (
    "| Network | km for each 1,000 l | Reorder point | Floor | Fewer km | Less cost, stock evened out "
    "| Tank-days under the minimum | Tank-days dry | Change in stock, 1,000 l |"
)


def row(seed: int, arguments: argparse.Namespace) -> str:
    tables = generate(
        stations=arguments.stations,
        terminals=arguments.terminals,
        days=min(60, arguments.nights + arguments.days),
        seed=seed,
        start=START,
        hours=arguments.hours,
        products=arguments.products,
        tank_share=1.0,
    )
    # The target is in km, so no tanker may be the cheaper one to drive.
    tables = replace(tables, shifts=tuple(replace(shift, cost_per_km=1.0) for shift in tables.shifts))
    scenario = Scenario(nights=arguments.nights, days=arguments.days, stray=arguments.stray)
    # Gurobi's licence forbids publishing figures.
    options = Options(method=arguments.method, solver="highs", seconds=arguments.seconds, seed=seed)
    result = Simulation(tables, scenario).run(options)
    ours, theirs = result.planned, result.reorder_point
    litre_km = sum(2 * ours.distances[station_id] * litres for station_id, litres in ours.delivered.items())
    floor = 1000 * litre_km / ours.litres / max(shift.capacity_litres for shift in tables.shifts)
    cells = (
        f"Seed {seed}",
        f"{ours.km_per_thousand:.2f}",
        f"{theirs.km_per_thousand:.2f}",
        f"{floor:.2f}",
        f"{1 - ours.km_per_thousand / theirs.km_per_thousand:.1%}",
        f"{1 - ours.evened_cost_per_thousand / theirs.evened_cost_per_thousand:.1%}",
        f"{ours.days_under_minimum} against {theirs.days_under_minimum}",
        f"{ours.days_dry} against {theirs.days_dry}",
        f"{ours.stock_change_litres / 1000:+.0f} against {theirs.stock_change_litres / 1000:+.0f}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    for name, default in {"stations": 80, "terminals": 2, "nights": 35, "days": 7}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--seconds", type=float, default=4.0)
    parser.add_argument("--stray", type=float, default=25.0)
    parser.add_argument("--method", choices=["auto", "anneal"], default="auto")
    parser.add_argument("--hours", action="store_true")
    parser.add_argument("--products", action="store_true")
    arguments = parser.parse_args()
    print(HEADER, "|---|--:|--:|--:|--:|--:|--:|--:|--:|", sep="\n")
    for seed in arguments.seeds:
        print(row(seed, arguments), flush=True)


if __name__ == "__main__":
    main()
