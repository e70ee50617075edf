"""The stations and tankers under one way of choosing deliveries, from one midnight to the next."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from routing_core.intake import LoadedFuel, build_problem, loaded_by, with_loads_counted
from routing_core.ledger import DROP, follow
from routing_core.model import (
    DeliveryRow,
    DemandRow,
    Plan,
    Problem,
    Stop,
    Tables,
    TankKey,
    minutes_since_midnight,
    moment,
    value_at,
)
from routing_core.rules import Fixed, remainder
from routing_core.simulation.tally import Tally

_NOISE_MIN = 1 / 60
_NOISE_LITRES = 0.5  # a plan's times are to the second, and so may be this late for a tank


class _Coming(NamedTuple):
    at: dt.datetime
    litres: float


class World:
    def __init__(self, tables: Tables, first: Problem, tally: Tally) -> None:
        """`first` gives the opening levels, and the deliveries that the input knows to be coming."""
        self.tally, self.tables, self._date, self._zone = tally, tables, first.start, first.zone
        self._levels = {key: tank.opening_litres for key, tank in first.tanks.items()}
        self._coming: dict[TankKey, list[_Coming]] = {key: [] for key in first.tanks}
        self._orders: dict[TankKey, list[DemandRow]] = defaultdict(list)
        self._stops: Counter[tuple[dt.date, str]] = Counter()
        self._served: set[tuple[dt.date, TankKey]] = set()  # the orders that take no other delivery
        self._parts: dict[tuple[dt.date, TankKey], float] = {}  # litres of the orders that are not yet filled
        self._back: dict[str, dt.datetime] = {}  # by tanker
        self._loaded: list[LoadedFuel] = []
        for row in tables.demands:
            self._orders[row.station_id, row.product or ""].append(row)
        for key, tank in first.tanks.items():
            # No policy has driven these, so they count as stock.
            for day, drop in ((day, drop) for day, drops in tank.settled.items() for drop in drops):
                self._coming[key].append(
                    _Coming(moment(first.date(day), drop.minute, first.zone), drop.litres)
                )
                tally.sold[key[0]] -= drop.litres

    def problem(self, days: int) -> Problem:
        """What is known at midnight: the true levels, the forecast, and what night shifts have yet to do."""
        tables = replace(
            self.tables,
            demands=tuple(row for rows in self._orders.values() for row in rows),
            tanks=tuple(
                replace(row, stock_litres=self._levels[row.station_id, row.product or ""], measured_at=None)
                for row in self.tables.tanks
            ),
            readings=(),
            tickets=(),
            tank_deliveries=tuple(
                DeliveryRow(drop.at.date(), key[0], drop.litres, key[1], drop.at)
                for key, drops in self._coming.items()
                for drop in drops
            ),
        )
        problem = build_problem(with_loads_counted(tables, self._loaded), self._date, days, self._zone)
        shifts = dict(problem.shifts)
        for key, shift in problem.shifts.items():
            if back := self._back.get(problem.tankers[key]):
                free = minutes_since_midnight(problem.date(shift.day), back, self._zone)
                shifts[key] = replace(shift, start=max(shift.start, free))
        fixed = Fixed(
            shifts={key for key, shift in shifts.items() if shift.start > shift.end},
            stops=Counter({(problem.day(date), place): made for (date, place), made in self._stops.items()}),
            served={(problem.day(date), *key) for date, key in self._served},
            parts={(problem.day(date), *key): litres for (date, key), litres in self._parts.items()},
        )
        return remainder(replace(problem, shifts=shifts, stop_limits={}), fixed)

    def drive(self, problem: Problem, plan: Plan) -> None:
        """Send out the shifts of the plan's first day, each to its end."""
        tally, tankers = self.tally, set()
        for route in (route for route in plan.routes if route.date == self._date):
            tankers.add(tanker := problem.tankers[0, route.vehicle_id])
            self._back[tanker] = max(route.back, self._back.get(tanker, route.back))
            tally.trips[tanker] += 1
            tally.km += route.km
            self._loaded += loaded_by([route])
            premium = sum(entry.litres * entry.premium for entry in route.purchases)
            tally.driving_cost += route.cost - premium
            tally.fuel_cost += sum(entry.litres * entry.price for entry in route.purchases)
            tally.stops += len(route.stops)
            tally.loaded_litres += route.litres
            tally.loaded_at[route.terminal_id] += route.litres
            tally.capacity_litres += problem.shifts[0, route.vehicle_id].capacity_litres
            for stop in route.stops:
                self._call(problem, stop, stop.date or route.date)
        tally.days_with_no_supply += sum(
            entry.reason == "no_supply" and entry.date == self._date for entry in plan.shortfalls
        )
        tally.most_tankers = max(tally.most_tankers, len(tankers))
        rows = (row for own in self._orders.values() for row in own if row.need == "must" and row.litres)
        tally.unmet_requirements += sum((row.due or row.date) == self._date for row in rows)

    def _call(self, problem: Problem, stop: Stop, date: dt.date) -> None:
        self._stops[date, stop.station_id] += 1
        minute = minutes_since_midnight(date, stop.unload, self._zone)
        for product, litres in stop.litres_by_product.items():
            key, order_key = (stop.station_id, product), (problem.day(date), stop.station_id, product)
            self.tally.delivered[stop.station_id] += litres
            if key in self._levels:
                self._coming[key].append(_Coming(stop.unload, litres))
                order = problem.tank_orders.get(order_key)
                if order and order.earliest - _NOISE_MIN <= minute <= order.deadline + _NOISE_MIN:
                    self._bring(date, key, litres)
            else:
                self.tally.sold[stop.station_id] += litres
                if self._bring(date, key, litres) or order_key not in problem.split_orders:
                    self._served.add((date, key))

    def _bring(self, date: dt.date, key: TankKey, litres: float) -> bool:
        """Count litres towards the order of a date, and return whether they fill it."""
        rows = [row for row in self._orders[key] if row.date <= date <= (row.due or row.date)]
        self._parts[date, key] = self._parts.get((date, key), 0.0) + litres
        if rows and self._parts[date, key] < max(rows, key=lambda row: row.date).litres - DROP:
            return False
        self._orders[key] = _still_open(self._orders[key], date)
        del self._parts[date, key]
        return True

    def sell(self, problem: Problem, sales: Mapping[TankKey, Sequence[float]]) -> None:
        """Let the day pass. `sales` has the litres that customers ask of each tank by each hour."""
        for key, curve in sales.items():
            self._sell(problem, key, curve)
        self._date += dt.timedelta(1)

    def _sell(self, problem: Problem, key: TankKey, curve: Sequence[float]) -> None:
        tally, tank, sales = self.tally, problem.tanks[key], curve[-1]

        def minute(drop: _Coming) -> float:
            return minutes_since_midnight(self._date, drop.at, self._zone)

        length = problem.day_minutes(0)
        today = sorted((minute(drop), drop.litres) for drop in self._coming[key] if minute(drop) < length)
        self._coming[key] = [drop for drop in self._coming[key] if minute(drop) >= length]
        deliveries = [(value_at(curve, at), litres) for at, litres in today]
        course = follow(self._levels[key], deliveries, sales, tank.capacity_litres)
        tally.refused_deliveries += sum(litres > _NOISE_LITRES for litres in course.refused)
        tally.returned_litres += sum(course.refused)
        tally.delivered[key[0]] -= sum(course.refused)
        self._levels[key] = course.closing
        tally.sold[key[0]] += sales - course.lost
        tally.lost_litres += course.lost
        tally.days_dry += course.lost > _NOISE_LITRES
        tally.days_under_minimum += tank.min_litres - course.lowest + course.lost > _NOISE_LITRES
        tally.holding_cost += tank.holding_cost * course.closing


def _still_open(rows: list[DemandRow], filled: dt.date) -> list[DemandRow]:
    """A fill meets the requirements around its date, and takes the room that their later days promised."""
    met = [row for row in rows if row.need == "must" and row.date <= filled <= (row.due or row.date)]
    until = max((row.due or row.date for row in met), default=filled)
    return [row for row in rows if row not in met and (row.need == "must" or row.date > until)]
