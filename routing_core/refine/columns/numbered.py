"""The problem in arrays. Times are minutes from the horizon's first midnight.

A *visit* is a call that might be made, and a *shift type* a group of equal shifts. A duty is a row of stops:
visits are numbered from 0, and the loadings and HOME are negative, so that they count from a table's end.
"""

import math
from itertools import combinations

import numpy as np

from routing_core.evaluator import Closures, Layouts, Window, hours_of
from routing_core.jit import Record, new_table, table_from
from routing_core.model import Call, Loading, Pool, Problem, TankKey
from routing_core.refine.parameters import DEFAULTS, Parameters

HOME = -1

# Litres lie on this grid, far finer than EPS, so that their sums do not depend on the order of the stops.
_LITRE_GRID = 2.0**-26


class Stop(Window):
    """A visit, a loading or the return home."""

    place: int
    once: int  # equal for stops of which a duty can make only one: those at a station that takes one a day
    litres: float  # leaving out those that the plan chooses
    min_drop_litres: float


class Lot(Record):
    """One product of a visit."""

    product: int
    litres: float


class ShiftType(Record):
    count: int
    origin: int
    home: int
    capacity_litres: float
    min_trips: int
    cost_per_km: float
    fixed_cost: float


def places_of(problem: Problem) -> list[str]:
    """Return the ids of all places to which a duty can lead."""
    bases = {place for own in problem.fleet for place in (own.origin_id, own.home_id, *own.terminal_ids)}
    return [*sorted(bases), *problem.station_ids]


def with_free_litres(problem: Problem) -> set[TankKey]:
    """Return the stations and products whose litres the plan chooses on some day: tanks and split orders."""
    return {*problem.tanks, *(order[1:] for order in problem.split_orders)}


class NumberedProblem:
    """`complete` says whether the visits are all that could be made, and not just the pool's."""

    def __init__(self, problem: Problem, pool: Pool | None = None, parameters: Parameters = DEFAULTS) -> None:
        self.problem, self.parameters = problem, parameters
        self._place = {place_id: number for number, place_id in enumerate(places_of(problem))}
        self.km, self.minutes = problem.roads.matrices(list(self._place))
        self._number_shifts()
        self._list_visits(pool or [])
        terminal_ids = sorted({terminal_id for shift in self.shifts for terminal_id in shift.terminal_ids})
        self.loadings = [loading for terminal in terminal_ids for loading in problem.loadings_at(terminal)]
        self.number: dict[Call | Loading, int] = {call: number for number, call in enumerate(self.visits)}
        self.number |= {loading: at for at, loading in enumerate(self.loadings, HOME - len(self.loadings))}
        self._tabulate_stops()
        # By loading, as numbered among the stops, and product. It is infinite where that cannot be had.
        premiums = [[problem.premium(own, product) for product in problem.products] for own in self.loadings]
        self.premium = np.array([*premiums, [0.0] * len(problem.products)])

        # Sums of random keys tell duties apart. Where each visit is loaded matters only to allowances.
        rng = np.random.default_rng(0)
        self.stop_keys = rng.integers(2**62, size=(2, len(self.stops)))  # if it is filled, and if it is not
        self.stop_keys[:, len(self.visits) :] = [*[1] * len(self.loadings), 0]
        self.loading_keys = rng.integers(2**62 if problem.allowances else 1, size=len(self.premium)) | 1

    def _number_shifts(self) -> None:
        fleet = self.problem.fleet
        self.shifts = list(fleet)  # one of each type
        self.type_of = {key: number for number, keys in enumerate(fleet.values()) for key in keys}
        self.types = new_table(ShiftType, len(fleet))
        for row, (shift, keys) in enumerate(fleet.items()):
            places = self._place[shift.origin_id], self._place[shift.home_id]
            costs = shift.cost_per_km, shift.fixed_cost
            self.types[row] = len(keys), *places, shift.capacity_litres, shift.min_trips, *costs
        self.hours = hours_of(self.problem, self.shifts)
        self.layouts = Layouts(self.problem, self.shifts)

    def _list_visits(self, pool: Pool) -> None:
        """Make a visit of each set of a station's products on a day, unless pricing could not use them."""
        problem, visits = self.problem, set()
        self.complete = not with_free_litres(problem)
        most_products = self.parameters.sizes.most_products if self.complete else 0
        for (day, station_id), products in problem.products_at.items():
            self.complete &= len(products) <= most_products
            for count in range(1 if len(products) <= most_products else len(products), len(products) + 1):
                visits |= {Call(day, station_id, some) for some in combinations(products, count)}
        if not self.complete:
            visits |= {Call(*call.visit, call.products) for _, duty in pool for trip in duty for call in trip}
        self.visits = sorted(visits)
        self.day = np.array([call.day for call in self.visits], np.int64)

    def _tabulate_stops(self) -> None:
        problem, closures, rows = self.problem, Closures(), []
        midnights = {day: problem.midnight(day) for day in self.day.tolist()}
        width = max(len(call.products) for call in self.visits)
        self.cargo = new_table(Lot, len(self.number) + 1, width)
        for number, call in enumerate(self.visits):
            demand, station = problem.demand(call), problem.stations[call.station_id]
            assert demand is not None
            window = closures.window(demand.windows(), midnights[call.day], demand.service_min)
            rows.append({**window, "place": self._place[station.station_id]})
            self.cargo["product"][number] = problem.products.index(call.products[0])
            for rank, order in enumerate(call.orders):
                if order[1:] not in problem.tanks and order not in problem.split_orders:
                    litres = max(1, round(problem.demands[order].litres / _LITRE_GRID)) * _LITRE_GRID
                    self.cargo[number, rank] = problem.products.index(order[2]), litres
        for loading in self.loadings:
            minutes = problem.terminals[loading.terminal_id].loading_min
            window = closures.window(problem.loading_windows(loading), 0.0, minutes)
            rows.append({**window, "place": self._place[loading.terminal_id]})
        rows.append({**closures.window([(-math.inf, math.inf)], 0.0, 0.0), "place": 0})
        self.stops, self.closures = table_from(Stop, rows), closures.table()
        self.stops["litres"] = self.cargo["litres"].sum(axis=1)
        least = [problem.stations[call.station_id].min_drop_litres for call in self.visits]
        self.stops["min_drop_litres"][: len(least)] = least
        first: dict[object, int] = {}
        groups = (call.visit if problem.stops_allowed(call.visit) == 1 else call for call in self.visits)
        once = [first.setdefault(group, number) for number, group in enumerate(groups)]
        self.stops["once"] = [*once, *range(HOME - len(self.loadings), 0)]
