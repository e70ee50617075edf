"""The problem in arrays. A visit is a station on a day; a kind is a group of equal shifts.

Times are minutes from the horizon's first midnight.
"""

from collections.abc import Iterable

import numpy as np

from routing_core.feasibility import WINDOW, Closures, hours_of, record, table_of
from routing_core.mip import Floats
from routing_core.model import Problem, Span

HOME = -1  # stands for the terminal among visit numbers; arrays by visit have a last entry for it

# Litres lie on this grid, far finer than EPS, so that their sums do not depend on the order of the stops.
_LITRE_GRID = 2.0**-26


def places_of(problem: Problem) -> list[str]:
    terminal_ids = {shift.terminal_id for shift in problem.fleet}
    return sorted(terminal_ids) + sorted({station_id for _, station_id in problem.demands})


class NumberedProblem:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        places = places_of(problem)
        place = {place_id: number for number, place_id in enumerate(places)}
        self.km, self.minutes = problem.roads.matrices(places)
        self.has_leg = np.isfinite(self.km) & ~np.eye(len(places), dtype=bool)

        self.visits = sorted(problem.demands)
        self.visit = {key: number for number, key in enumerate(self.visits)}
        demands = [problem.demands[key] for key in self.visits]
        stations = [problem.stations[station_id] for _, station_id in self.visits]
        self.day = np.array([day for day, _ in self.visits], np.int64)
        self.place = np.array([*(place[station_id] for _, station_id in self.visits), 0], np.int64)
        self.litres = _on_grid([*(demand.litres for demand in demands), 0.0])
        self.service_min = np.array([*(demand.service_min for demand in demands), 0.0], float)
        self.min_drop_litres = np.array([*(station.min_drop_litres for station in stations), 0.0], float)
        largest = [station.max_vehicle_litres for station in stations]
        self.max_vehicle_litres = np.array(
            [np.inf if litres is None else litres for litres in largest], float
        )
        midnights = [problem.midnight(day) for day, _ in self.visits]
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
        self.tags = np.random.default_rng(0).integers(2**62, size=(2, len(self.visits) + 1))

        self.kinds = list(problem.fleet)
        self.kind = {key: number for number, keys in enumerate(problem.fleet.values()) for key in keys}
        self.shift_count = np.array([len(keys) for keys in problem.fleet.values()], np.int64)
        self.terminal = np.array([place[shift.terminal_id] for shift in self.kinds], np.int64)
        self.capacity_litres = np.array([shift.capacity_litres for shift in self.kinds], float)
        self.cost_per_km = np.array([shift.cost_per_km for shift in self.kinds], float)
        self.fixed_cost = np.array([shift.fixed_cost for shift in self.kinds], float)
        self.hours = hours_of(problem, self.kinds)
        self.min_trips = np.array([shift.min_trips for shift in self.kinds], np.int64)


def _spans(windows: list[list[Span]]) -> Floats:
    """(2, visits, spans): when each window opens and closes, padded with windows that have always closed."""
    width = max(map(len, windows))
    spans = np.array([[*spans, *[(0.0, -np.inf)] * (width - len(spans))] for spans in windows], float)
    return np.ascontiguousarray(spans.transpose(2, 0, 1))


def _on_grid(litres: Iterable[float]) -> Floats:
    steps: Floats = np.maximum(1, np.round(np.fromiter(litres, float) / _LITRE_GRID))
    return steps * _LITRE_GRID
