"""The levels of tanks, given what has been dispatched and delivered."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from routing_core.dispatch.ledger import Ledger
from routing_core.intake import Stock
from routing_core.model import EstimatedRoads, OrderKey, Problem, Route, Schedule, Shortfall, moment
from routing_core.rules import DROP, evaluate, levels_of, without_overflow
from routing_core.store import HorizonInput

_SHORTER = 1.0  # litres. Plans state their times to the second, which moves a shortfall by less


def _stock(horizon: HorizonInput, ledger: Ledger, driven: Iterable[Route]) -> Stock:
    tables = replace(horizon.tables, tank_deliveries=tuple(ledger.tank_deliveries(driven)))
    return Stock(tables, horizon.start, horizon.days, horizon.zone)


def with_stock(problem: Problem, horizon: HorizonInput, ledger: Ledger, driven: Iterable[Route]) -> Problem:
    """With the levels that follow from the reports and from the trips that count as driven."""
    if not problem.tanks:
        return problem
    tanks = _stock(horizon, ledger, driven).tanks.items()
    return replace(
        problem, tanks={key: replace(tank, steering=problem.tanks[key].steering) for key, tank in tanks}
    )


def settled_orders(problem: Problem, horizon: HorizonInput) -> set[OrderKey]:
    """No new trip may serve a tank that has its delivery, or ahead of a stock stated for the horizon's start.

    Later runs would take such a trip's litres for a part of that stock.
    """
    start = moment(problem.date(horizon.lead_days), 0, problem.zone)
    stated = (row for row in horizon.tables.tanks if row.measured_at and row.measured_at >= start)
    early = {(day, row.station_id, row.product or "") for row in stated for day in range(horizon.lead_days)}
    return early | {(day, *key) for key, tank in problem.tanks.items() for day in tank.settled}


def cut_to_fit(problem: Problem, locked: Schedule) -> Schedule:
    """The same stops, with no more litres than there is room for. Unchanged if they cannot do with fewer."""
    duties = {key: duty for key, duty in locked.items() if duty}
    if not problem.tanks or {fault.code for fault in evaluate(problem, duties).violations} != {"overflow"}:
        return locked
    fitting = without_overflow(problem, duties)
    return {**locked, **fitting} if fitting.keys() == duties.keys() else locked


def troubled_dates(
    horizon: HorizonInput, ledger: Ledger, routes: Sequence[Route], stated: Iterable[Shortfall]
) -> Iterator[dt.date]:
    """Those on which `routes` let a tank run shorter than `stated`, or have a trip that overfills one."""
    problem = Problem(
        start=horizon.start,
        days=horizon.days,
        zone=horizon.zone,
        terminals={},
        stations={},
        roads=EstimatedRoads({}, []),
        shifts={},
        demands={},
        requirements=(),
        visit_limits={},
        tanks=_stock(horizon, ledger, routes).tanks,
    )
    known = {
        (row.date, row.station_id, ledger.naming.product(row.product or "")): row.litres for row in stated
    }
    for tank, days in levels_of(problem, {}).items():
        for day, level in enumerate(days):
            key = problem.date(day), *tank
            if level.short > known.get(key, -_SHORTER) + _SHORTER:
                yield key[0]
            if level.drop and level.drop.litres > problem.tanks[tank].capacity_litres - level.opening + DROP:
                drops = ledger.drops.get(key, ())
                yield from (drop.route.date for drop in drops if not ledger.has_left(drop.route))
