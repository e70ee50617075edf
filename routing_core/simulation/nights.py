"""Run both ways of choosing deliveries side by side, against the same sales."""

import datetime as dt
import threading
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from routing_core.intake import build_problem, horizon_of, with_one_spelling, with_own_forecast
from routing_core.model import MAX_DAYS, Problem, Progress, Tables, silent
from routing_core.planning import Options, solve
from routing_core.simulation.reorder_point import as_orders
from routing_core.simulation.replay import Replay, with_present_stock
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
    replayed: bool = False  # the sales were those of the history


class Simulation:
    """Refuses an input that cannot be simulated. `warnings` are known before the run."""

    def __init__(self, tables: Tables, scenario: Scenario, zone: str = "Europe/Warsaw") -> None:
        tables = with_fleet(with_one_spelling(tables), scenario.without)
        self._days, notes = max(scenario.days, _WEEK), []
        self._replay = Replay.of(with_present_stock(tables), scenario, zone)
        if self._replay:
            notes = self._replay.warnings(scenario)
            scenario = replace(scenario, start=self._replay.start, nights=self._replay.nights)
            self._tables = self._replay.known_on(0, min(max(self._days, scenario.nights), MAX_DAYS))
        else:
            start, _ = horizon_of(tables, scenario.start, 1, zone)
            self._tables = with_own_forecast(tables, start, scenario.nights + self._days, zone)
        self._scenario, self.nights = scenario, scenario.nights
        self._first = build_problem(self._tables, scenario.start, min(scenario.nights, MAX_DAYS), zone)
        refuse_unfit(self._tables, self._first.start, scenario.nights)
        last = self._first.date(scenario.nights - 1)
        self.warnings = (*notes, *self._first.warnings, *running_out(self._tables, last))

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
            if self._replay:
                ours.tables = theirs.tables = self._replay.known_on(nights, self._days)
            problem = ours.problem(min(scenario.days, days_left))
            seen = theirs.problem(self._days)
            tonight = replace(options, seed=int(rng.integers(2**32)))
            plans = [solve(each, tonight, stop=stop) for each in (problem, as_orders(seen))]
            if stop and stop.is_set():
                break
            sales = true_sales.next_day(problem) | (
                self._replay.sales(nights, problem) if self._replay else {}
            )
            for world, known, plan in zip((ours, theirs), (problem, seen), plans, strict=True):
                world.drive(known, plan)
                world.sell(known, sales)
            nights += 1
        return Comparison(first.start, nights, ours.tally, theirs.tally, self._replay is not None)


def _distances(problem: Problem) -> dict[str, float]:
    """A station with no leg from a terminal is as far as the farthest. None is nearer than a km."""
    terminals = len(problem.terminals)
    km, _ = problem.roads.matrices([*problem.terminals, *problem.stations], slice(terminals))
    nearest = km[:, terminals:].min(axis=0, initial=np.inf)
    farthest = nearest.max(initial=1.0, where=np.isfinite(nearest))
    return dict(zip(problem.stations, np.clip(nearest, 1.0, farthest).tolist(), strict=True))
