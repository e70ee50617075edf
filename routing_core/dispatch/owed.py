"""What is still owed to the stations, after what they have received."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

from routing_core.dispatch.ledger import ENOUGH, DemandKey, Received
from routing_core.model import DemandRow, Problem, VisitKey
from routing_core.store import HorizonInput


def last_date(row: DemandRow) -> dt.date:
    return row.due if row.due and row.need == "must" else row.date


class Windows:
    """Litres by date and station, to be looked up by the window of a row, which may be years long."""

    def __init__(self, entries: Mapping[DemandKey, float] | Set[DemandKey]) -> None:
        self._by_station: dict[str, list[tuple[dt.date, float]]] = {}
        for key in entries:
            litres = entries[key] if isinstance(entries, Mapping) else 0.0
            self._by_station.setdefault(key[1], []).append((key[0], litres))

    def __contains__(self, row: DemandRow) -> bool:
        return bool(self._within(row))

    def litres(self, row: DemandRow) -> float:
        return sum(self._within(row))

    def meet(self, row: DemandRow) -> bool:
        return self.litres(row) >= ENOUGH * row.litres > 0

    def _within(self, row: DemandRow) -> list[float]:
        entries = self._by_station.get(row.station_id, ())
        return [litres for date, litres in entries if row.date <= date <= last_date(row)]


def after_deliveries(
    problem: Problem,
    horizon: HorizonInput,
    received: Received,
    fills: Set[DemandKey],
    kept: Sequence[VisitKey],
) -> Problem:
    """Strike out what is met by `fills` or by a report. Such a tank has no room for the rest of its window.

    Litres that were reported and did not fill it come off what it takes. `kept` are the visits that stay.
    """
    met, full, wanted, brought = set(), set[VisitKey](), set(kept), dict[VisitKey, float]()
    filled, reported = Windows(fills), Windows(received.litres)
    for row in sorted(horizon.tables.demands, key=lambda row: (row.need == "must", row.date)):
        first, last = problem.day(row.date), problem.day(last_date(row))
        inside = [(day, row.station_id) for day in range(max(0, first), min(problem.days, last + 1))]
        if reported.meet(row):
            wanted.difference_update(key for key in inside if key in kept)  # not even for a lock
        if reported.meet(row) or row in filled:
            met.add((first, row.station_id))
            full.update(inside)
        elif row.need == "must":
            wanted.update(inside)
        brought.update(dict.fromkeys(inside, reported.litres(row)))
    demands = {
        key: replace(demand, litres=demand.litres - brought[key]) if brought.get(key) else demand
        for key, demand in problem.demands.items()
        if (key in wanted or key not in full) and brought.get(key, 0.0) < demand.litres
    }
    requirements = tuple(
        entry for entry in problem.requirements if (entry.first_day, entry.station_id) not in met
    )
    required, visits = Counter(entry.station_id for entry in requirements), Counter(key[1] for key in kept)
    before_horizon = Counter(entry.station_id for entry in requirements if entry.last_day < horizon.lead_days)
    # The default limit shrinks as the horizon rolls, which must not turn a kept trip into a broken rule.
    limits = {
        station_id: max(1, required[station_id], visits[station_id])
        if row.max_visits is None
        else row.max_visits and row.max_visits + before_horizon[station_id]
        for station_id, row in problem.stations.items()
    }
    return replace(problem, demands=demands, requirements=requirements, visit_limits=limits)
