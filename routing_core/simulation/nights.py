"""Run both ways of choosing deliveries side by side, against the same sales."""

import datetime as dt
import threading
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from routing_core.intake import build_problem, with_one_spelling
from routing_core.model import MAX_DAYS, Problem, Progress, Tables, silent
from routing_core.planning import Options, solve
from routing_core.simulation.reorder_point import as_orders
from routing_core.simulation.sales import TrueSales
from routing_core.simulation.scenario import Scenario, last_shift_date, refuse_unfit, running_out, with_fleet
from routing_core.simulation.tally import Tally
from routing_core.simulation.world import World

_WEEK = 7  # the reorder point sees at least so far, to find the next day on which it can deliver


@dataclass(frozen=True, slots=True)
class Comparison:
    start: dt.date
    nights: int  # fewer than were asked for, after an interruption
    planned: Tally
    reorder_point: Tally


class Simulation:
    """Refuses an input that cannot be simulated. `warnings` are known before the run."""

    def __init__(self, tables: Tables, scenario: Scenario, zone: str = "Europe/Warsaw") -> None:
        self._scenario, self._tables = scenario, with_fleet(with_one_spelling(tables), scenario.without)
        self._first = build_problem(self._tables, scenario.start, min(scenario.nights, MAX_DAYS), zone)
        refuse_unfit(self._tables, self._first.start, scenario.nights)
        last = self._first.date(scenario.nights - 1)
        self.warnings = (*self._first.warnings, *running_out(self._tables, last))

    def run(
        self, options: Options, progress: Progress = silent, stop: threading.Event | None = None
    ) -> Comparison:
        """`options` hold for each plan, and their seed for the sales too.

        Once `stop` is set, no night counts.
        """
        scenario, first = self._scenario, self._first
        distances = _distances(first)
        idle = dict.fromkeys(first.tankers.values(), 0)
        ours, theirs = (World(self._tables, first, Tally(distances, trips=Counter(idle))) for _ in range(2))
        rng, nights = np.random.default_rng(options.seed), 0
        true_sales = TrueSales(list(first.tanks), scenario.stray / 100, rng)
        while nights < scenario.nights:
            progress(f"Simulating week {nights // 7 + 1}", nights / scenario.nights)
            # Days after the last dated shift would look like days with no fleet, and be stocked up for.
            days_left = (last_shift_date(self._tables) - first.date(nights)).days + 1
            problem = ours.problem(min(scenario.days, days_left))
            seen = theirs.problem(max(scenario.days, _WEEK))
            tonight = replace(options, seed=int(rng.integers(2**32)))
            plans = [solve(each, tonight, stop=stop) for each in (problem, as_orders(seen))]
            if stop and stop.is_set():
                break
            sales = true_sales.next_day(problem)
            for world, known, plan in zip((ours, theirs), (problem, seen), plans, strict=True):
                world.drive(known, plan)
                world.sell(known, sales)
            nights += 1
        return Comparison(first.start, nights, ours.tally, theirs.tally)


def _distances(problem: Problem) -> dict[str, float]:
    """A station with no leg from a terminal is as far as the farthest. None is nearer than a km."""
    terminals = len(problem.terminals)
    km, _ = problem.roads.matrices([*problem.terminals, *problem.stations], slice(terminals))
    nearest = km[:, terminals:].min(axis=0, initial=np.inf)
    farthest = nearest.max(initial=1.0, where=np.isfinite(nearest))
    return dict(zip(problem.stations, np.clip(nearest, 1.0, farthest).tolist(), strict=True))
