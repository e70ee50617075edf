"""The columns that tanks and split orders add to the master problem: the litres of each delivery.

Each duty keeps the timetable with which it is given, so the litres that the model finds can be delivered.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing_core.mip import Floats, ModelBuilder
from routing_core.model import EPS, Call, Duty, Loading, OrderKey, Problem, Shift, ShiftKey
from routing_core.refine.columns import encode, with_free_litres
from routing_core.refine.master.deliveries import Delivery, add_order_rows, add_tank_rows
from routing_core.refine.master.problem import Master
from routing_core.rules import DrivenTrip, Outcome, shift_cost


class Column(NamedTuple):
    """A duty that the model may choose."""

    key: ShiftKey
    trips: Sequence[DrivenTrip]

    @property
    def duty(self) -> Duty:
        return tuple(tuple(stop.call for stop in trip.stops) for trip in self.trips)


class LitresModel:
    """The master problem over `columns`, of which the first are the duties that gave `outcome`."""

    def __init__(self, master: Master, columns: Sequence[Column], outcome: Outcome) -> None:
        self._master, self._problem, self._columns = master, master.numbered.problem, columns
        self._free, incumbents = with_free_litres(self._problem), len(outcome.trips)
        duties = encode(master.numbered, [(column.key, column.duty) for column in columns])
        routes, _ = master.mip(duties._replace(cost=np.array([*map(self._cost, columns)])), incumbents)
        routes.upper[: duties.size] = master.admits(duties)
        self._builder, self._start = ModelBuilder.extending(routes), dict[int, float]()
        self._least_so_far: dict[OrderKey, float] = defaultdict(lambda: math.inf)
        self._stops: dict[tuple[int, int], list[list[Delivery]]] = {}  # by column and trip
        for number, column in enumerate(columns):
            self._start[number] = number < incumbents
            for at, trip in enumerate(column.trips):
                self._stops[number, at] = [self._deliveries(number, trip, n) for n in range(len(trip.stops))]
                if any(self._problem.chooses_litres(stop.call) for stop in trip.stops):
                    self._add_load_rows(self._problem.shifts[column.key], self._stops[number, at])
        deliveries = defaultdict(list)
        for delivery in (delivery for trip in self._stops.values() for stop in trip for delivery in stop):
            deliveries[delivery.order[1:]].append(delivery)
        for key in sorted(self._free):
            add_order_rows(self._builder, self._problem, key, deliveries[key], outcome)
            if key in self._problem.tanks:
                add_tank_rows(self._builder, self._problem, key, deliveries[key], outcome.levels[key])
        self.model = self._builder.build()
        self.start = np.full(len(self.model.cost), np.nan)  # the solver works out the rest
        self.start[list(self._start)] = list(self._start.values())

    def duty(self, number: int, values: Floats) -> Duty:
        """Return a column's duty, with the litres that a solution gives it."""

        def stated(call: Call, deliveries: list[Delivery]) -> Call:
            if not self._problem.chooses_litres(call):
                return call
            return call._replace(
                litres=tuple(round(values[own.variable], own.decimals) * own.litres for own in deliveries),
                turn=turn_of(self._problem, call, deliveries[0].minute),
                for_order=any(own.in_time for own in deliveries if own.order in self._problem.tank_orders),
            )

        duty = self._columns[number].duty
        return tuple(tuple(map(stated, trip, self._stops[number, at])) for at, trip in enumerate(duty))

    def _cost(self, column: Column) -> float:
        """Return a duty's part of the score, but for the premium on the litres that the model chooses."""
        problem, cost = self._problem, shift_cost(self._problem.shifts[column.key], column.trips)
        for loading, stop in ((trip.loading, stop) for trip in column.trips for stop in trip.stops):
            for order in stop.call.orders:
                tank, premium = problem.tanks.get(order[1:]), problem.premium(loading, order[2])
                cost += tank.steering.delivery_cost if tank else 0.0
                fixed = (
                    0.0 if tank or order in problem.split_orders else self._fixed_litres(stop.drops, order)
                )
                cost += premium * (fixed - stop.drops.get(order[2], 0.0))
        return cost

    def _fixed_litres(self, drops: dict[str, float], order: OrderKey) -> float:
        return drops.get(order[2], self._problem.demands[order].litres)

    def _deliveries(self, column: int, trip: DrivenTrip, position: int) -> list[Delivery]:
        """Return the deliveries of one stop, with a new variable for each whose litres are free."""
        problem, stop, deliveries = self._problem, trip.stops[position], []
        minute = stop.unload - problem.midnight(stop.call.day, self._columns[column].key[0])
        ordered = [problem.tank_orders[order] for order in stop.call.orders if order in problem.tank_orders]
        in_time = all(order.earliest - EPS <= minute <= order.deadline + EPS for order in ordered)
        for order in stop.call.orders:
            delivery = Delivery(order, minute, in_time, column, column, self._fixed_litres(stop.drops, order))
            if order[1:] in problem.tanks or order in problem.split_orders:
                delivery = self._with_variable(delivery, trip.loading)
            deliveries.append(delivery)
        if problem.has_tanks(stop.call) and (least := problem.stations[stop.station_id].min_drop_litres):
            self._builder.row([*(own.term for own in deliveries), (column, -least)], lower=0)
        return deliveries

    def _with_variable(self, delivery: Delivery, loading: Loading) -> Delivery:
        problem, order, column = self._problem, delivery.order, delivery.column
        most, step, decimals = problem.demands[order].litres, 1.0, 0
        if self._start[column]:
            self._least_so_far[order] = min(self._least_so_far[order], delivery.litres)
        if tank := problem.tanks.get(order[1:]):
            most, step = tank.capacity_litres, tank.step_litres
            least = max(1.0, tank.min_drop_litres, min(tank.token_litres, self._least_so_far[order]))
        else:
            least, decimals = (
                min(most, max(1.0, problem.stations[order[1]].min_drop_litres)),
                6 * (most % 1 > 0),
            )
        most = min(most, problem.shifts[self._columns[column].key].capacity_litres)
        steps = self._builder.variable(step * problem.premium(loading, order[2]), integer=not decimals)
        self._start[steps] = self._start[column] * delivery.litres / step
        self._builder.row([(steps, step), (column, -least)], lower=0)
        self._builder.row([(steps, step), (column, -most)], upper=0)
        for allowance, row in zip(problem.allowances, self._master.allowance_rows, strict=True):
            if allowance.covers(loading, order[2]):
                self._builder.add_to_row(row, [(steps, -step)])
        return delivery._replace(variable=steps, litres=step, decimals=decimals)

    def _add_load_rows(self, shift: Shift, stops: list[list[Delivery]]) -> None:
        """Hold a trip to the tanker's capacity, its weight limit and its compartments."""
        row, column, deliveries = (
            self._builder.row,
            stops[0][0].column,
            [own for stop in stops for own in stop],
        )
        row(
            [*(own.term for own in deliveries), (column, -shift.capacity_litres)],
            0 if shift.full_load else -math.inf,
            0,
        )
        if shift.max_load_kg < math.inf:
            kg = (
                (own.variable, own.litres * self._problem.densities.get(own.order[2], 0))
                for own in deliveries
            )
            row([*kg, (column, -shift.max_load_kg)], upper=0)
        # Each lot has compartments of its own. It is a product, or with no meter one stop's share of it.
        lots: dict[tuple[str, int], list[tuple[int, float]]] = defaultdict(list)
        for position, stop in enumerate(stops if shift.compartments else ()):
            for own in stop:
                lots[own.order[2], 0 if shift.metered else position].append(own.term)
        for litres, only in shift.compartments:
            uses = {
                lot: self._builder.variable(upper=1, integer=True) for lot in lots if only in ("", lot[0])
            }
            row([*((use, 1.0) for use in uses.values()), (column, -1)], upper=0)
            for lot, use in uses.items():
                lots[lot].append((use, -litres))
        for terms in lots.values():
            row(terms, upper=0)


def turn_of(problem: Problem, call: Call, minute: float) -> int:
    """Return the turn that puts a call in the order of time, if it unloads at that minute of its day."""
    return (
        round(60 * minute)
        if problem.has_tanks(call) and problem.stations[call.station_id].stops_per_day > 1
        else 0
    )
