"""The problem in arrays. A visit is a call that might be made; a kind is a group of equal shifts.

Times are minutes from the horizon's first midnight.
"""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from routing_core.feasibility import WINDOW, Closures, Layouts, Records, hours_of, record, table_of
from routing_core.mip import Floats
from routing_core.model import Call, Pool, Problem, Span

HOME = -1  # stands for the terminal among visit numbers; arrays by visit have a last entry for it

# Litres lie on this grid, far finer than EPS, so that their sums do not depend on the order of the stops.
_LITRE_GRID = 2.0**-26
_MOST_PRODUCTS = 6  # at a station, for every set of them to be listed


def places_of(problem: Problem) -> list[str]:
    terminal_ids = {shift.terminal_id for shift in problem.fleet}
    return sorted(terminal_ids) + problem.station_ids


class NumberedProblem:
    def __init__(self, problem: Problem, pool: Pool | None = None) -> None:
        self.problem = problem
        places = places_of(problem)
        place = {place_id: number for number, place_id in enumerate(places)}
        self.km, self.minutes = problem.roads.matrices(places)
        self.has_leg = np.isfinite(self.km) & ~np.eye(len(places), dtype=bool)

        self.visits, self.complete = _calls(problem, pool or [])
        self.visit = {key: number for number, key in enumerate(self.visits)}
        demands = [demand for call in self.visits if (demand := problem.demand(call))]
        stations = [problem.stations[call.station_id] for call in self.visits]
        self.day = np.array([call.day for call in self.visits], np.int64)
        self.place = np.array([*(place[call.station_id] for call in self.visits), 0], np.int64)
        self.litres = _on_grid([*(demand.litres for demand in demands), 0.0])
        self.service_min = np.array([*(demand.service_min for demand in demands), 0.0], float)
        self.min_drop_litres = np.array([*(station.min_drop_litres for station in stations), 0.0], float)
        largest = [station.max_vehicle_litres for station in stations]
        self.max_vehicle_litres = np.array(
            [np.inf if litres is None else litres for litres in largest], float
        )
        midnights = [problem.midnight(call.day) for call in self.visits]
        self.opens, self.closes = (
            _spans([*(demand.windows() for demand in demands), [(0.0, np.inf)]])
            + np.array([*midnights, 0.0])[:, None]
        )
        closures = Closures()
        windows = [
            closures.window(row.windows(), at, row.service_min)
            for row, at in zip(demands, midnights, strict=True)
        ]
        self.windows, self.closures = table_of(windows, record(**WINDOW)), closures.table()
        self.cargo = _cargo(problem, self.visits)
        self.tags = np.random.default_rng(0).integers(2**62, size=(2, len(self.visits) + 1))

        self.kinds = list(problem.fleet)
        self.kind = {key: number for number, keys in enumerate(problem.fleet.values()) for key in keys}
        self.shift_count = np.array([len(keys) for keys in problem.fleet.values()], np.int64)
        self.terminal = np.array([place[shift.terminal_id] for shift in self.kinds], np.int64)
        self.capacity_litres = np.array([shift.capacity_litres for shift in self.kinds], float)
        self.cost_per_km = np.array([shift.cost_per_km for shift in self.kinds], float)
        self.fixed_cost = np.array([shift.fixed_cost for shift in self.kinds], float)
        self.hours = hours_of(problem, self.kinds)
        self.layouts = Layouts(problem, self.kinds)
        self.min_trips = np.array([shift.min_trips for shift in self.kinds], np.int64)


def _calls(problem: Problem, pool: Pool) -> tuple[list[Call], bool]:
    """A call for each set of a station's products on a day, and whether that is all of them."""
    calls, complete = set(), True
    for visit, products in problem.products_at.items():
        if len(products) <= _MOST_PRODUCTS:
            counts = range(1, len(products) + 1)
            calls |= {Call(*visit, some) for count in counts for some in combinations(products, count)}
        else:
            calls.add(Call(*visit, products))
            complete = False
    if not complete:
        calls |= {call for _, duty in pool for trip in duty for call in trip}
    return sorted(calls), complete


def _cargo(problem: Problem, calls: list[Call]) -> Records:
    """(visit, rank): each of its products with its litres, padded with no litres."""
    cargo = np.zeros(
        (len(calls) + 1, max(len(call.products) for call in calls)), record(product="i8", litres="f8")
    )
    for number, call in enumerate(calls):
        for rank, key in enumerate(call.orders):
            cargo[number, rank] = problem.products.index(key[2]), problem.demands[key].litres
    return cargo


def _spans(windows: list[list[Span]]) -> Floats:
    """(2, visits, spans): when each window opens and closes, padded with windows that have always closed."""
    width = max(map(len, windows))
    spans = np.array([[*spans, *[(0.0, -np.inf)] * (width - len(spans))] for spans in windows], float)
    return np.ascontiguousarray(spans.transpose(2, 0, 1))


def _on_grid(litres: Iterable[float]) -> Floats:
    steps: Floats = np.maximum(1, np.round(np.fromiter(litres, float) / _LITRE_GRID))
    return steps * _LITRE_GRID
