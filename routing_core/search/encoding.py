"""Translate between the model and the kernels' arrays."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routing_core.feasibility import (
    NO_LAYOUT,
    TERMINAL,
    Layouts,
    Records,
    hours_of,
    needs_timetable,
    table_of,
)
from routing_core.model import EPS, Call, Duty, Pool, Problem, Schedule, Shift, ShiftKey, VisitKey
from routing_core.search import arrays
from routing_core.search.arrays import DutyPool, Floats, Instance, Ints, Routes
from routing_core.search.demand_tables import DemandTables
from routing_core.search.neighbours import NEIGHBOURS, hops_to_terminals, nearest_visits
from routing_core.search.stock_tables import deliveries_of, stock_tables

_OVERLOAD_STOPS = 4  # space in a row beyond what a tanker can serve


class Encoding:
    """A problem as an `Instance`, with the ids that its numbers stand for."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._demands = DemandTables(problem)
        self.visit_keys = self._demands.visit_keys
        self._terminal_ids = sorted({shift.terminal_id for shift in problem.shifts.values()})
        visits_on = Counter(day for day, _ in self.visit_keys)
        within_reach = {kind: sum(visits_on[day] for day in kind.days) for kind in problem.fleet}
        # A day's night shifts come last, next to the shifts of the other day that they serve.
        self._kinds = sorted(
            filter(within_reach.get, problem.fleet),
            key=lambda kind: (kind.terminal_id, kind.day, kind.overnight),
        )
        # More vehicles of a kind than there are visits can never be of use.
        self._fleet = [problem.fleet[kind][: within_reach[kind]] for kind in self._kinds]
        self.shift_keys: list[ShiftKey] = [key for keys in self._fleet for key in keys]
        self.layouts = Layouts(problem, self._kinds)
        self._calls: dict[int, Call] = {}
        if self.shift_keys:
            self.instance = self._instance()
            self.width = self._width()

    def routes(self, schedule: Schedule) -> Routes:
        """The visits of a schedule, less those that the problem has no place for. Rules may be broken."""
        routes = arrays.new_routes(self.instance, self.width)
        routes.stops["visit"][:, 0], routes.duties["length"] = TERMINAL, 1
        if not schedule:
            return routes
        free: dict[VisitKey, list[int]] = defaultdict(list)
        for visit, visit_key in enumerate(self.visit_keys):
            free[visit_key].append(visit)
        deliveries, tanks = deliveries_of(self._problem, schedule), self._problem.tanks
        orders = {
            key: order
            for order, key in enumerate(self._demands.order_keys)
            if key in deliveries or key[1:] not in tanks
        }
        visits_left = dict(self._problem.visit_limits)
        for shift, duty in self._seated(schedule):
            row = [TERMINAL]
            for trip in duty:
                for call in trip:
                    keys = [key for key in call.orders if key in orders and visits_left[key[1:]]]
                    if keys and free[call.visit] and len(row) < self.width - 1:
                        row.append(free[call.visit].pop(0))
                        for key in keys:
                            visits_left[key[1:]] -= 1
                            self._bring(routes, row[-1], orders.pop(key), deliveries.get(key))
                row += [TERMINAL] * (row[-1] != TERMINAL)
            routes.stops["visit"][shift, : len(row)], routes.duties["length"][shift] = row, len(row)
        return routes

    def _bring(self, routes: Routes, visit: int, order: int, delivery: tuple[float, float] | None) -> None:
        rank, facts = order - self.instance.visits["first_order"][visit], self.instance.orders[order]
        if delivery:
            routes.litres[visit, rank] = delivery[0]
            routes.extras[visit, rank] = 0.0, min(delivery[1], facts["closes"])
        elif len(routes.litres):
            routes.litres[visit, rank] = facts["litres"]

    def schedule(self, routes: Routes) -> Schedule:
        """Of interchangeable vehicles, the first are used."""
        schedule, brought = {}, np.ones(len(self.visit_keys), np.int64)
        if len(routes.litres):
            brought = (routes.litres > 0) @ (1 << np.arange(routes.litres.shape[1]))
        for first, keys in zip(self.instance.first_shift.tolist(), self._fleet, strict=False):
            lengths = routes.duties["length"][first : first + len(keys)]
            for key, offset in zip(keys, np.flatnonzero(lengths > 1), strict=False):
                row = routes.stops["visit"][first + offset, : lengths[offset]].astype(np.int64)
                schedule[key] = self._duty(np.where(row == TERMINAL, row, row | brought[row] << 32).tolist())
                if len(routes.extras):
                    schedule[key] = self._with_litres(schedule[key], routes, row[row != TERMINAL].tolist())
        return schedule

    def _with_litres(self, duty: Duty, routes: Routes, visits: list[int]) -> Duty:
        def filled(call: Call, visit: int) -> Call:
            litres = (routes.litres[visit] + routes.extras["litres"][visit])[routes.litres[visit] > 0]
            return call._replace(litres=tuple(litres.tolist())) if self._problem.has_tanks(call) else call

        numbers = iter(visits)
        return tuple(tuple(filled(call, next(numbers)) for call in trip) for trip in duty)

    def pool(self, tables: Sequence[DutyPool]) -> Pool:
        found = []
        for table in tables:
            slots = np.flatnonzero(table.entries["length"])
            for slot, entry in zip(slots.tolist(), table.entries[slots].tolist(), strict=True):
                key, cost, temperature, shift, length = entry
                found.append((temperature, cost, key, shift, table.visits[slot, :length].tolist()))
        pool, cheapest = [], dict[int, float]()
        for _, cost, key, shift, row in sorted(found):
            if cost < cheapest.get(key, math.inf):
                cheapest[key] = cost
                pool.append((self.shift_keys[shift], self._duty(row)))
        return pool

    def _duty(self, row: list[int]) -> Duty:
        """From visits as the pool has them, each with its orders."""
        ends = [position for position, visit in enumerate(row) if visit == TERMINAL]
        return tuple(
            tuple([self._call(visit) for visit in row[start + 1 : end]]) for start, end in pairwise(ends)
        )

    def _call(self, with_orders: int) -> Call:
        if with_orders not in self._calls:
            brought, visit = divmod(with_orders, 1 << 32)
            first = int(self.instance.visits["first_order"][visit])
            keys = [
                self._demands.order_keys[first + rank]
                for rank in range(brought.bit_length())
                if brought >> rank & 1
            ]
            self._calls[with_orders] = Call(*self.visit_keys[visit], tuple(key[2] for key in keys))
        return self._calls[with_orders]

    def _seated(self, schedule: Schedule) -> list[tuple[int, Duty]]:
        """Give each duty a shift of its vehicle's kind."""
        seated = []
        for first, kind, keys in zip(
            self.instance.first_shift.tolist(), self._kinds, self._fleet, strict=False
        ):
            busy = [key for key in self._problem.fleet[kind] if key in schedule][: len(keys)]
            seated += [(first + offset, schedule[key]) for offset, key in enumerate(busy)]
        return seated

    def _instance(self) -> Instance:
        demands, terminals = self._demands, len(self._terminal_ids)
        visits = demands.visits
        km, minutes = self._problem.roads.matrices(self._terminal_ids + demands.station_ids)
        if visits["twin"].any() or any(kind.overnight for kind in self._kinds):
            # No leg leads from a station to another visit of its own.
            np.fill_diagonal(km[terminals:, terminals:], np.inf)
        km_to = km if np.array_equal(km, km.T) else np.ascontiguousarray(km.T)
        minutes = km if np.array_equal(km, minutes) else minutes
        round_trip_km = km[:, :terminals] + km_to[:, :terminals]
        visits["place"] = terminals + visits["station"]
        visits["terminal_km"] = np.minimum(round_trip_km.min(axis=1), 1e9)[visits["place"]]
        visits["hops"] = hops_to_terminals(km, terminals)[visits["place"]]
        hours = np.repeat(hours_of(self._problem, self._kinds), [*map(len, self._fleet)])
        shifts = self._shifts(hours)
        traits = np.zeros(1, arrays.TRAITS)
        traits["timed"] = (
            np.isfinite(demands.orders["closes"]).any()
            or np.isfinite(shifts["end"]).any()
            or shifts["has_hours"].any()
        )
        stocks, stock_days = stock_tables(self._problem, demands)
        if len(stocks) and self._takes_no_time(minutes):
            traits["timed"] = False
            at_tanks = stocks["capacity_litres"][demands.orders["tank"]] > 0
            demands.orders["closes"][at_tanks] = demands.orders["opens"][at_tanks]
        traits["symmetric"] = km_to is km if minutes is km else np.array_equal(minutes, minutes.T)
        traits["mixed_fleet"] = len(self._kinds) > len({kind.day for kind in self._kinds})
        traits["optional"] = visits["orders"][~(visits["stocked"] | visits["twin"])].sum() > len(
            demands.windows
        )
        traits["sparse"] = (visits["hops"] > 1).any()
        traits["bundled"] = (
            len(demands.tanks) > len(demands.stations)
            or (shifts["layout"] != NO_LAYOUT).any()
            or len(stocks) > 0
        )
        traits["stocked"] = len(stocks) > 0
        return Instance(
            km=km,
            km_to=km_to,
            minutes=minutes,
            visits=visits,
            orders=demands.orders,
            closures=demands.closures,
            stations=demands.stations,
            tanks=demands.tanks,
            station_visits=_ints(np.argsort(visits["station"], kind="stable")),
            windows=demands.windows,
            near=nearest_visits(km, km_to, visits, min(NEIGHBOURS, int(np.bincount(visits["day"]).max()))),
            near_terminals=_ints(np.argsort(round_trip_km, axis=1, kind="stable")),
            kinds=self._kinds_serving(),
            first_shift=_ints(np.cumsum([0, *map(len, self._fleet)])),
            shifts=shifts,
            hours=hours,
            stocks=stocks,
            stock_days=stock_days,
            traits=traits,
        )

    def _takes_no_time(self, minutes: Floats) -> bool:
        """Whether all is delivered at the midnight that begins its day, as in the textbook's model."""
        problem = self._problem
        return not (
            np.any(minutes, where=np.isfinite(minutes))
            or any(problem.stop_minutes.values())
            or any(
                kind.start or kind.loading_min or kind.overnight or needs_timetable(kind)
                for kind in self._kinds
            )
            or any(
                row.service_min or row.earliest or row.hours is not None for row in problem.demands.values()
            )
        )

    def _kinds_serving(self) -> Ints:
        days, terminals = self._problem.days, np.arange(len(self._terminal_ids))
        homes = [self._terminal_ids.index(kind.terminal_id) * days + kind.day for kind in self._kinds]
        last_days = [home + kind.overnight for home, kind in zip(homes, self._kinds, strict=True)]
        wanted = terminals * days + np.arange(days)[:, None]
        return _ints(
            np.stack([np.searchsorted(last_days, wanted), np.searchsorted(homes, wanted, "right")], axis=2)
        )

    def _shifts(self, hours: Records) -> Records:
        rows = [
            {
                "capacity_litres": kind.capacity_litres,
                "cost_per_km": kind.cost_per_km,
                "fixed_cost": kind.fixed_cost,
                "terminal": self._terminal_ids.index(kind.terminal_id),
                "kind": number,
                "layout": self.layouts.numbers[number],
                "day": kind.day,
                "last_day": kind.days[-1],
                "min_trips": min(kind.min_trips, len(self.visit_keys)),
                "max_trips": min(kind.max_trips, len(self.visit_keys)),
                "full_load": kind.full_load,
                "simple": kind.max_trips == 1
                and not kind.full_load
                and self.layouts.numbers[number] == NO_LAYOUT,
                "has_hours": needs_timetable(kind),
            }
            for number, kind in enumerate(self._kinds)
        ]
        shifts = np.repeat(table_of(rows, arrays.SHIFT), [*map(len, self._fleet)])
        for name in "loading_min", "start", "end":
            shifts[name] = hours[name]
        return shifts

    def _width(self) -> int:
        """The most stops that any duty can have."""

        def most_stops(kind: Shift, smallest_loads: Floats) -> int:
            trip_stops = int(np.searchsorted(smallest_loads, kind.capacity_litres + EPS, "right")) + 1
            stops = min(len(smallest_loads), kind.max_trips * trip_stops + _OVERLOAD_STOPS)
            return stops + min(stops, kind.max_trips) + 1

        visits, widths = self.instance.visits, []
        orders = self.instance.orders["litres"]
        if len(self.instance.stocks):  # a trip is not made of drops that last a few hours
            orders = np.maximum(
                orders, self.instance.stock_days["sales"].max(axis=1)[self.instance.orders["tank"]] / 4
            )
        least_litres = np.minimum.reduceat(orders, visits["first_order"])
        least_litres[:-1][visits["twin"][1:]] = 0.0  # which `reduceat` does not give for twins
        for days in {kind.days for kind in self._kinds}:
            smallest_loads = np.cumsum(np.sort(least_litres[np.isin(visits["day"], days)]))
            widths += [most_stops(kind, smallest_loads) for kind in self._kinds if kind.days == days]
        return max(widths)


def _ints(values: np.ndarray) -> Ints:
    return np.ascontiguousarray(values, np.int32)
