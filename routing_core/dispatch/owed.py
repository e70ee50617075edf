"""What is still owed to the stations, after what they have received."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import replace

from routing_core.dispatch.ledger import Received
from routing_core.ledger import ENOUGH, DemandKey
from routing_core.model import DemandRow, OrderKey, Problem, TankKey
from routing_core.store import HorizonInput


def last_date(row: DemandRow) -> dt.date:
    return row.due if row.due and row.need == "must" else row.date


def tank_of(row: DemandRow) -> TankKey:
    return row.station_id, row.product or ""


class Windows:
    """Litres by date and tank, to be looked up by the window of a row, which may be years long."""

    def __init__(self, entries: Mapping[DemandKey, float] | Set[DemandKey]) -> None:
        self._by_tank: dict[TankKey, list[tuple[dt.date, float]]] = {}
        for key in entries:
            litres = entries[key] if isinstance(entries, Mapping) else 0.0
            self._by_tank.setdefault(key[1:], []).append((key[0], litres))

    def __contains__(self, row: DemandRow) -> bool:
        return bool(self._within(row))

    def litres(self, row: DemandRow) -> float:
        return sum(self._within(row))

    def meet(self, row: DemandRow) -> bool:
        return self.litres(row) >= ENOUGH * row.litres > 0

    def _within(self, row: DemandRow) -> list[float]:
        entries = self._by_tank.get(tank_of(row), ())
        return [litres for date, litres in entries if row.date <= date <= last_date(row)]


def after_deliveries(
    problem: Problem,
    horizon: HorizonInput,
    received: Received,
    fills: Set[DemandKey],
    kept: Set[OrderKey],
) -> Problem:
    """Strike out what is met by `fills` or by a report. Such a tank has no room for the rest of its window.

    Litres that were reported and did not fill it come off what it takes. `kept` are the visits that stay.
    """
    met, full, wanted, brought = set(), set[OrderKey](), set(kept), dict[OrderKey, float]()
    filled, reported = Windows(fills), Windows(received.litres)
    for row in sorted(horizon.tables.demands, key=lambda row: (row.need == "must", row.date)):
        first, last = problem.day(row.date), problem.day(last_date(row))
        inside = [(day, *tank_of(row)) for day in range(max(0, first), min(problem.days, last + 1))]
        if reported.meet(row):
            wanted.difference_update(key for key in inside if key in kept)  # not even for a lock
        if reported.meet(row) or row in filled:
            met.add((first, tank_of(row)))
            full.update(() if tank_of(row) in problem.tanks else inside)
        elif row.need == "must":
            wanted.update(inside)
        brought.update(dict.fromkeys(inside, reported.litres(row)))
    demands = {
        key: replace(demand, litres=demand.litres - brought[key]) if brought.get(key) else demand
        for key, demand in problem.demands.items()
        if (key in wanted or key not in full) and brought.get(key, 0.0) < demand.litres
    }
    requirements = tuple(entry for entry in problem.requirements if (entry.first_day, entry.tank) not in met)
    required, visits = Counter(entry.tank for entry in requirements), Counter(key[1:] for key in kept)
    before_horizon = Counter(entry.tank for entry in requirements if entry.last_day < horizon.lead_days)
    # The default limit shrinks as the horizon rolls, which must not turn a kept trip into a broken rule.
    limits = {
        tank: (problem.days if tank in problem.tanks else max(1, required[tank], visits[tank]))
        if (most := problem.stations[tank[0]].max_visits) is None
        else most and most + before_horizon[tank]
        for tank in problem.visit_limits
    }
    return replace(problem, demands=demands, requirements=requirements, visit_limits=limits)
