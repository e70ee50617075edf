"""What a choice of terminals saves, and whether prices and allowances starve the tanks.

    python -m benchmarks.supply choice [--seconds S]
    python -m benchmarks.supply month [--nights N] [--seconds S]

`choice` solves generated networks with `load_at` set to `any`, and with each shift tied to its own terminal,
in the same time. `month` simulates a month on tanks with prices and allowances, and again without them.
"""

import argparse
import datetime as dt
from dataclasses import replace
from statistics import fmean

from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.model import Tables
from routing_core.planning import Options, solve
from routing_core.simulation import Scenario, Simulation

START = dt.date(2027, 1, 11)
SIZES = (60, 2), (120, 4), (240, 8)  # stations and terminals


def without_prices(tables: Tables) -> Tables:
    return replace(tables, supply=(), allowances=())


def tied(tables: Tables) -> Tables:
    return replace(tables, shifts=tuple(replace(row, load_at=None) for row in tables.shifts))


def choice(arguments: argparse.Namespace) -> None:
    print(
        "| Stations, terminals | Seed | Prices | Own terminal | Any terminal | Ratio |",
        "|---|--:|---|--:|--:|--:|",
        sep="\n",
    )
    ratios: dict[bool, list[float]] = {False: [], True: []}
    for stations, terminals in SIZES[: arguments.sizes]:
        for seed in arguments.seeds:
            priced = generate(
                stations=stations,
                terminals=terminals,
                days=3,
                seed=seed,
                start=START,
                connected=True,
                supply=True,
            )
            # Gurobi's licence forbids publishing figures.
            options = Options(solver="highs", seconds=arguments.seconds or 10, seed=seed, threads=1)
            for has_prices, tables in enumerate((without_prices(priced), priced)):
                own, free = (solve(build_problem(each), options) for each in (tied(tables), tables))
                assert free.unserved_priority <= own.unserved_priority
                ratios[bool(has_prices)].append(free.cost / own.cost)
                figures = f"{own.cost:,.0f} | {free.cost:,.0f} | {free.cost / own.cost:.4f}"
                print(
                    f"| {stations}, {terminals} | {seed} | {'yes' if has_prices else 'no'} | {figures} |",
                    flush=True,
                )
    for has_prices, own_ratios in ratios.items():
        saving = (
            f"a mean saving of {1 - fmean(own_ratios):.1%}, and at worst a ratio of {max(own_ratios):.4f}"
        )
        print(f"\n{'With' if has_prices else 'Without'} prices: {saving}.")


def month(arguments: argparse.Namespace) -> None:
    print(
        "| Seed | Prices and allowances | Litres a stop | km for each 1,000 l | Tank-days under the minimum "
        "| Tank-days dry | For want of supply | Allowance used |\n|--:|---|--:|--:|--:|--:|--:|--:|"
    )
    nights = arguments.nights
    for seed in arguments.seeds:
        priced = generate(
            stations=arguments.stations,
            terminals=2,
            days=nights + 7,
            seed=seed,
            start=START,
            tank_share=1.0,
            supply=True,
        )
        # The cheap terminal may give a third of what the month sells, far less than is wanted of it.
        litres = round(nights * sum(row.daily_sales for row in priced.tanks) / 3)
        (cheap,) = priced.allowances
        rationed = replace(
            cheap, first_date=START, last_date=START + dt.timedelta(nights - 1), max_litres=litres
        )
        priced = replace(priced, allowances=(replace(rationed, used_litres=0.0, used_through=None),))
        options = Options(solver="highs", seconds=arguments.seconds or 4, seed=seed)
        for tables in without_prices(priced), priced:
            tally = Simulation(tables, Scenario(nights=nights, start=START)).run(options).planned
            cells = (
                seed,
                "yes" if tables.supply else "no",
                f"{tally.litres / tally.stops:,.0f}",
                f"{tally.km_per_thousand:.2f}",
                tally.days_under_minimum,
                tally.days_dry,
                tally.days_with_no_supply,
                f"{tally.loaded_at[cheap.terminal_id] / litres:.1%}" if tables.allowances else "",
            )
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("question", choices=["choice", "month"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--seconds", type=float, help="for each plan [default: 10, or 4 in a month]")
    parser.add_argument("--sizes", type=int, default=len(SIZES), help="how many sizes of network, for choice")
    parser.add_argument("--stations", type=int, default=60, help="for month")
    parser.add_argument("--nights", type=int, default=30, help="for month")
    arguments = parser.parse_args()
    (choice if arguments.question == "choice" else month)(arguments)


if __name__ == "__main__":
    main()
