"""What the route-based model gains with tanks: each duty's litres, and each tank's levels."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing_core.mip import Entries, Floats, Model, ModelBuilder
from routing_core.model import Duty, OrderKey, Problem, Shift, Tank, TankKey
from routing_core.rules import DrivenTrip, Levels, TankDay, plan_load

Terms = list[tuple[int, float]]


class Column(NamedTuple):
    """A duty that the model may choose."""

    shift: Shift
    trips: Sequence[DrivenTrip]
    chosen: bool  # in the plan to start from, whose litres its trips have


class _Amount(NamedTuple):
    """The litres of one product at one stop of a trip."""

    stop: int
    product: str
    terms: Terms


class LitresModel:
    """Extends a model whose first variables are the `columns`. No tank of the problem may run short."""

    def __init__(
        self, problem: Problem, routes: Model, start: Floats, columns: Sequence[Column], levels: Levels
    ) -> None:
        self._problem, self._columns = problem, columns
        self._builder, self._start = ModelBuilder(), start.tolist()
        for cost, lower, upper, integer in zip(
            routes.cost, routes.lower, routes.upper, routes.integer, strict=True
        ):
            self._builder.variable(cost, lower, upper, integer=integer)
        self._litres: dict[tuple[int, OrderKey], int] = {}
        self._brought: dict[OrderKey, Terms] = defaultdict(list)
        self._minute: dict[OrderKey, Terms] = defaultdict(list)
        for number, column in enumerate(columns):
            for trip in column.trips:
                if any(problem.has_tanks(stop.call) for stop in trip.stops):
                    self._add_trip(number, column, trip)
        for key, tank in problem.tanks.items():
            self._add_tank(key, tank, levels[key])
        own = self._builder.build()
        entries = own.entries._replace(row=own.entries.row + len(routes.row_lower))
        self.model = own._replace(
            row_lower=np.append(routes.row_lower, own.row_lower),
            row_upper=np.append(routes.row_upper, own.row_upper),
            entries=Entries._make(map(np.concatenate, zip(routes.entries, entries, strict=True))),
        )
        self.start = np.array(self._start)

    def duty(self, number: int, values: Floats) -> Duty:
        """A column, with the litres that a solution gives it."""

        def litres(orders: list[OrderKey]) -> tuple[float, ...]:
            variables = (self._litres.get((number, key)) for key in orders)
            return tuple(float(round(values[variable])) for variable in variables if variable is not None)

        trips = self._columns[number].trips
        return tuple(
            tuple(stop.call._replace(litres=litres(stop.call.orders)) for stop in trip.stops)
            for trip in trips
        )

    def _variable(
        self,
        start: float,
        cost: float = 0.0,
        lower: float = 0.0,
        upper: float = math.inf,
        *,
        integer: bool = False,
    ) -> int:
        self._start.append(start)
        return self._builder.variable(cost, lower, upper, integer=integer)

    def _add_trip(self, number: int, column: Column, trip: DrivenTrip) -> None:
        problem, shift, row, amounts = self._problem, column.shift, self._builder.row, []
        for at, stop in enumerate(trip.stops):
            if not problem.has_tanks(stop.call):
                amounts += [
                    _Amount(at, product, [(number, litres)]) for product, litres in stop.drops.items()
                ]
                continue
            minute = stop.unload - problem.midnight(stop.call.day, shift.day)
            for key in stop.call.orders:
                most = math.floor(min(shift.capacity_litres, problem.tanks[key[1:]].capacity_litres))
                litres = self._variable(stop.drops.get(key[2], 0.0), upper=most, integer=True)
                row([(litres, 1), (number, -1)], lower=0)
                row([(litres, 1), (number, -most)], upper=0)
                self._litres[number, key] = litres
                self._brought[key].append((litres, 1))
                self._minute[key].append((number, minute))
                amounts.append(_Amount(at, key[2], [(litres, 1)]))
            if least := problem.stations[stop.station_id].min_drop_litres:
                row([*_sum([amount for amount in amounts if amount.stop == at]), (number, -least)], lower=0)
        row([*_sum(amounts), (number, -shift.capacity_litres)], 0 if shift.full_load else -math.inf, 0)
        if shift.max_load_kg < math.inf:
            kg = [
                (at, factor * problem.densities.get(amount.product, 0.0))
                for amount in amounts
                for at, factor in amount.terms
            ]
            row([*kg, (number, -shift.max_load_kg)], upper=0)
        if shift.compartments:
            self._add_compartments(number, column, trip, amounts)

    def _add_compartments(
        self, number: int, column: Column, trip: DrivenTrip, amounts: list[_Amount]
    ) -> None:
        """Each lot has compartments of its own. It is a product, or with no meter one stop's share of it."""
        shift, lots = column.shift, defaultdict(list)
        for amount in amounts:
            lots[amount.product, None if shift.metered else amount.stop].append(amount)
        held = set()
        if column.chosen:
            deliveries, _ = plan_load(self._problem, shift, [stop.drops for stop in trip.stops])
            held = {
                (entry.compartment, entry.product or "", None if shift.metered else at)
                for at, own in enumerate(deliveries)
                for entry in own
            }
        room: dict[tuple[str, int | None], Terms] = defaultdict(list)
        for at, (litres, only) in enumerate(shift.compartments, 1):
            uses = {
                lot: self._variable((at, *lot) in held, upper=1, integer=True)
                for lot in lots
                if only in ("", lot[0])
            }
            self._builder.row([*((use, 1.0) for use in uses.values()), (number, -1)], upper=0)
            for lot, use in uses.items():
                room[lot].append((use, -litres))
        for lot, own in lots.items():
            self._builder.row([*_sum(own), *room[lot]], upper=0)

    def _add_tank(self, key: TankKey, tank: Tank, days: Sequence[TankDay]) -> None:
        row, steering, bare = self._builder.row, tank.steering, tank.opening_litres
        levels = [self._variable(bare, 0.0, bare, bare)]
        for day, level in enumerate(days):
            cost = tank.holding_cost - steering.end_value * (day == len(days) - 1)
            levels.append(self._variable(level.closing, cost, min(tank.min_litres, level.closing)))
        for day, (opening, closing) in enumerate(pairwise(levels)):
            minute, given = tank.given.get(day, (0.0, 0.0))
            brought, rate = self._brought[day, *key], tank.sales[day] / self._problem.day_minutes(day)
            change = given - tank.sales[day]
            row([(closing, 1), (opening, -1), *((litres, -1) for litres, _ in brought)], change, change)
            if brought or given:
                row([(opening, 1), *brought], upper=max(tank.capacity_litres - given, bare))
            before = [(opening, 1.0), *((number, -rate * at) for number, at in self._minute[day, *key])]
            if brought or given:
                row(before, lower=min(tank.min_litres, days[day].lowest) + rate * minute)
            if safety := tank.safety_litres(day):
                safe = tank.min_litres + safety
                unsafe = self._variable(max(0.0, safe - days[day].lowest), steering.safety_cost)
                row([*before, (unsafe, 1)], lower=safe + rate * minute)
                row([(closing, 1), (unsafe, 1)], lower=safe)
            bare += change


def _sum(amounts: Sequence[_Amount]) -> Terms:
    return [term for amount in amounts for term in amount.terms]
