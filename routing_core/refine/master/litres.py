"""The columns that tanks and split orders add to the master problem: the litres of each delivery.

Each duty keeps the timetable with which it is given, so the litres that the model finds can be delivered.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing_core.mip import Floats, ModelBuilder
from routing_core.model import EPS, Call, Duty, Loading, OrderKey, ShiftKey, TankKey
from routing_core.refine.columns import encode, with_free_litres
from routing_core.refine.master.delivery_rows import Delivery, DeliveryRows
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
        duties = encode(master.numbered, [(column.key, column.duty) for column in columns])
        routes, _ = master.mip(duties._replace(cost=np.array([*map(self._cost, columns)])), 0)
        routes.upper[: duties.size] = master.admits(duties)
        self._builder = ModelBuilder.extending(routes)
        self._start = {number: float(number < len(outcome.trips)) for number in range(len(columns))}
        self._least_in_start: dict[OrderKey, float] = defaultdict(lambda: math.inf)
        self._by_tank: dict[TankKey, list[Delivery]] = defaultdict(list)
        self._by_stop: dict[tuple[int, int], list[list[Delivery]]] = {}  # for each column and trip
        rows = DeliveryRows(self._builder, self._problem, outcome)
        for number, column in enumerate(columns):
            for at, trip in enumerate(column.trips):
                stops = self._by_stop[number, at] = self._deliveries(number, trip)
                if any(self._problem.chooses_litres(stop.call) for stop in trip.stops):
                    rows.add_trip(self._problem.shifts[column.key], stops)
        for key in sorted(with_free_litres(self._problem)):
            rows.add_orders(key, self._by_tank[key])
            if key in self._problem.tanks:
                rows.add_tank(key, self._by_tank[key])
        self.model = self._builder.build()
        self.start = np.full(len(self.model.cost), np.nan)  # the solver works out the rest
        self.start[list(self._start)] = list(self._start.values())

    def duty(self, number: int, values: Floats) -> Duty:
        """Return a column's duty, with the litres that a solution gives it. Turns are in seconds."""

        def stated(call: Call, deliveries: list[Delivery]) -> Call:
            if not self._problem.chooses_litres(call):
                return call
            has_turns = self._problem.stations[call.station_id].stops_per_day > 1
            litres = (round(float(values[own.variable]), own.decimals) * own.litres for own in deliveries)
            for_order = any(own.in_time and own.order in self._problem.tank_orders for own in deliveries)
            turn = round(60 * deliveries[0].minute) * (has_turns)
            return call._replace(litres=tuple(litres), turn=turn, for_order=for_order)

        duty = self._columns[number].duty
        return tuple(tuple(map(stated, trip, self._by_stop[number, at])) for at, trip in enumerate(duty))

    def _is_free(self, order: OrderKey) -> bool:
        return order[1:] in self._problem.tanks or order in self._problem.split_orders

    def _cost(self, column: Column) -> float:
        """Return a duty's part of the score, but for the premium on the litres that the model chooses."""
        problem, cost = self._problem, shift_cost(self._problem.shifts[column.key], column.trips)
        for trip in column.trips:
            for stop in trip.stops:
                for order in filter(self._is_free, stop.call.orders):
                    cost -= problem.premium(trip.loading, order[2]) * stop.drops.get(order[2], 0.0)
                    cost += tank.lookahead.delivery_cost if (tank := problem.tanks.get(order[1:])) else 0.0
        return cost

    def _deliveries(self, column: int, trip: DrivenTrip) -> list[list[Delivery]]:
        """Return the deliveries of each of a trip's stops."""
        problem, stops = self._problem, list[list[Delivery]]()
        for stop in trip.stops:
            minute = stop.unload - problem.midnight(stop.call.day, self._columns[column].key[0])
            orders = filter(None, map(problem.tank_orders.get, stop.call.orders))
            in_time = all(order.earliest - EPS <= minute <= order.deadline + EPS for order in orders)
            stops.append([])
            for order in stop.call.orders:
                litres = stop.drops.get(order[2], problem.demands[order].litres)
                delivery = Delivery(order, minute, in_time, column, column, litres)
                stops[-1].append(self._freed(delivery, trip.loading) if self._is_free(order) else delivery)
                self._by_tank[order[1:]].append(stops[-1][-1])
        return stops

    def _freed(self, delivery: Delivery, loading: Loading) -> Delivery:
        """Return a delivery with a variable of its own, which counts steps of litres."""
        problem, order, column = self._problem, delivery.order, delivery.column
        if self._start[column]:
            self._least_in_start[order] = min(self._least_in_start[order], delivery.litres)
        if tank := problem.tanks.get(order[1:]):
            most, step, is_whole = tank.capacity_litres, tank.step_litres, True
            least = max(1.0, tank.min_drop_litres, min(tank.token_litres, self._least_in_start[order]))
        else:
            most, step = problem.demands[order].litres, 1.0
            least, is_whole = min(most, max(1.0, problem.stations[order[1]].min_drop_litres)), most % 1 == 0
        most = min(most, problem.shifts[self._columns[column].key].capacity_litres)
        steps = self._builder.variable(step * problem.premium(loading, order[2]), integer=is_whole)
        self._start[steps] = self._start[column] * delivery.litres / step
        self._builder.row([(steps, step), (column, -least)], lower=0)
        self._builder.row([(steps, step), (column, -most)], upper=0)
        for allowance, row in zip(problem.allowances, self._master.allowance_rows, strict=True):
            if allowance.covers(loading, order[2]):
                self._builder.add_to_row(row, [(steps, -step)])
        return delivery._replace(variable=steps, litres=step, decimals=0 if is_whole else 6)
