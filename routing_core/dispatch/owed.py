"""What is still owed to the stations, after what they have received."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from routing_core.dispatch.ledger import ENOUGH, DemandKey, Received
from routing_core.model import DemandRow, Problem, VisitKey
from routing_core.store import HorizonInput


def last_date(row: DemandRow) -> dt.date:
    return row.due if row.due and row.need == "must" else row.date


def window(row: DemandRow) -> list[DemandKey]:
    return [
        (row.date + dt.timedelta(day), row.station_id) for day in range((last_date(row) - row.date).days + 1)
    ]


def reported_litres(row: DemandRow, received: Received) -> float:
    return sum(received.litres.get(key, 0.0) for key in window(row)) if received.litres else 0.0


def met_by_report(row: DemandRow, received: Received) -> bool:
    return reported_litres(row, received) >= ENOUGH * row.litres > 0


def after_deliveries(
    problem: Problem,
    horizon: HorizonInput,
    received: Received,
    fills: Collection[DemandKey],
    kept: Sequence[VisitKey],
) -> Problem:
    """Strike out what is met by `fills` or by a report. Such a tank has no room for the rest of its window.

    Litres that were reported and did not fill it come off what it takes. `kept` are the visits that stay.
    """
    met, full, wanted, brought = set(), set[VisitKey](), set(kept), dict[VisitKey, float]()
    for row in sorted(horizon.tables.demands, key=lambda row: (row.need == "must", row.date)):
        inside = [(problem.day(date), row.station_id) for date, _ in window(row)]
        if met_by_report(row, received):
            wanted.difference_update(key for key in inside if key in kept)  # not even for a lock
        if met_by_report(row, received) or any(key in fills for key in window(row)):
            met.add(inside[0])
            full.update(inside)
        elif row.need == "must":
            wanted.update(inside)
        brought.update(dict.fromkeys(inside, reported_litres(row, received)))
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
