"""The levels of tanks, given what has been dispatched and delivered."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from routing_core.dispatch.ledger import StandingLedger, counts
from routing_core.intake import Stock
from routing_core.ledger import local_date
from routing_core.model import (
    Drop,
    EstimatedRoads,
    OrderKey,
    Problem,
    Route,
    Schedule,
    Shortfall,
    minutes_since_midnight,
    moment,
)
from routing_core.rules import Levels, evaluate, excesses, levels_of, no_drops, without_overflow
from routing_core.store import HorizonInput

_SHORTER = 1.0  # litres. Plans state their times to the second, which moves a shortfall by less


def stock_of(horizon: HorizonInput, ledger: StandingLedger, driven: Iterable[Route]) -> Stock:
    """Return the tanks as the readings, the reports and the trips that count as driven leave them."""
    trip_ids = {route.trip_id for route in driven}
    return Stock(
        horizon.tables, horizon.start, horizon.days, horizon.zone, ledger, lambda one: counts(one, trip_ids)
    )


def with_stock(problem: Problem, stock: Stock) -> Problem:
    """Return the problem with the levels and the settled deliveries of `stock`."""
    tanks = {
        key: replace(
            problem.tanks[key],
            opening_litres=tank.opening_litres,
            unsold_litres=tank.unsold_litres,
            later_unsold=tank.later_unsold,
            settled=tank.settled,
            earlier=tank.earlier,
            traced_from=tank.traced_from,
        )
        for key, tank in stock.tanks.items()
    }
    return replace(problem, tanks=tanks)


def settled_orders(problem: Problem, horizon: HorizonInput, stock: Stock) -> set[OrderKey]:
    """Return the days on which no new trip may serve a tank.

    Those are the days that have all the deliveries they may, and those before a stock that is stated for the
    horizon's start: later runs would take a trip's litres for a part of that stock.
    """
    start = moment(problem.date(horizon.lead_days), 0, problem.zone)
    stated = (key for key, account in stock.accounts.items() if account.reading.at >= start)
    early = {(day, *key) for key in stated for day in range(horizon.lead_days)}
    return early | {
        (day, *key)
        for key, tank in problem.tanks.items()
        for day, drops in tank.settled.items()
        if len(drops) >= problem.stations[key[0]].stops_per_day
    }


def cut_to_fit(problem: Problem, locked: Schedule) -> Schedule:
    """The same stops, with no more litres than there is room for. Unchanged if they cannot do with fewer."""
    duties = {key: duty for key, duty in locked.items() if duty}
    if not problem.tanks or {fault.code for fault in evaluate(problem, duties).violations} != {"overflow"}:
        return locked
    fitting = without_overflow(problem, duties)
    return {**locked, **fitting} if fitting.keys() == duties.keys() else locked


class Outlook:
    """The levels over some dates, if the standing trips are driven as they are."""

    def __init__(self, horizon: HorizonInput, ledger: StandingLedger, routes: Sequence[Route]) -> None:
        self._ledger, zone = ledger, horizon.zone
        opening = moment(horizon.start, 0, zone)
        bound = (one for one in routes if ledger.has_left(one) or one.stops[0].unload < opening)
        self.stock = stock_of(horizon, ledger, bound)
        self._problem = Problem(
            horizon.start,
            horizon.days,
            zone,
            {},
            {},
            EstimatedRoads({}, []),
            {},
            {},
            (),
            {},
            # Or every reading by day would cut tomorrow's loads, which the nightly run sizes anew anyway.
            tanks={key: replace(tank, later_unsold={}) for key, tank in self.stock.tanks.items()},
        )
        drops = no_drops(self._problem)
        for key, account in ledger.accounts.items():
            for inflow in account.since:
                day = self._problem.day(date := local_date(inflow.at, zone))
                if 0 <= day < horizon.days and inflow not in self.stock.accounts[key].since:
                    drops[key][day].append(Drop(minutes_since_midnight(date, inflow.at, zone), inflow.litres))
        self._levels: Levels = levels_of(self._problem, drops)

    def troubled_dates(self, stated: Iterable[Shortfall]) -> Iterator[dt.date]:
        """Yield those on which a tank runs shorter than `stated`, or a trip yet to leave overfills one."""
        ledger = self._ledger
        known = {
            (row.date, row.station_id, ledger.naming.product(row.product or "")): row.litres for row in stated
        }
        for tank, days in self._levels.items():
            for day, level in enumerate(days):
                key = self._problem.date(day), *tank
                if level.short > known.get(key, -_SHORTER) + _SHORTER:
                    yield key[0]
            for day, _, _ in excesses(self._problem, tank, days):
                planned = ledger.planned.get((self._problem.date(day), *tank), ())
                yield from (one.route.date for one in planned if not ledger.has_left(one.route))

    def runs_short_by(self, until: dt.datetime) -> bool:
        """Return whether a tank whose level is known by now is short at some time before a moment."""
        problem, now = self._problem, self._ledger.view.now
        return any(
            moment(problem.date(day), level.short_from, problem.zone) < until
            for tank, days in self._levels.items()
            if self.stock.accounts[tank].reading.at <= now
            for day, level in enumerate(days)
            if level.short and (day or level.closing < problem.tanks[tank].min_litres)
        )
