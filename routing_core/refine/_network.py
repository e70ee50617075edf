"""The problem in arrays. A visit is a station on a day; a kind is a group of interchangeable shifts."""

from collections.abc import Iterable

import numpy as np

from routing_core.model._problem import Problem
from routing_core.refine._linear import Floats

HOME = -1  # stands for the terminal among visit numbers; arrays by visit have a last entry for it

# Litres lie on this grid, far finer than EPS, so that their sums do not depend on the order of the stops.
_LITRE_GRID = 2.0**-26


def places_of(problem: Problem) -> list[str]:
    terminal_ids = {shift.terminal_id for shift in problem.fleet}
    return sorted(terminal_ids) + sorted({station_id for _, station_id in problem.demands})


class Network:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        places = places_of(problem)
        place = {place_id: number for number, place_id in enumerate(places)}
        self.km, self.minutes = problem.roads.matrices(places)

        self.visits = [key for key in sorted(problem.demands) if problem.visit_limits[key[1]] > 0]
        self.visit = {key: number for number, key in enumerate(self.visits)}
        self.demands = [problem.demands[key] for key in self.visits]
        stations = [problem.stations[station_id] for _, station_id in self.visits]
        self.day = np.array([day for day, _ in self.visits], np.int64)
        self.place = np.array([*(place[station_id] for _, station_id in self.visits), 0], np.int64)
        self.litres = _on_grid([*(demand.litres for demand in self.demands), 0.0])
        self.service_min = np.array([*(demand.service_min for demand in self.demands), 0.0], float)
        self.min_drop_litres = np.array([*(station.min_drop_litres for station in stations), 0.0], float)
        largest = [station.max_vehicle_litres for station in stations]
        self.max_vehicle_litres = np.array(
            [np.inf if litres is None else litres for litres in largest], float
        )
        self.tags = np.random.default_rng(0).integers(2**62, size=(2, len(self.visits) + 1))

        self.kinds = list(problem.fleet)
        self.kind = {key: number for number, keys in enumerate(problem.fleet.values()) for key in keys}
        self.shift_count = np.array([len(keys) for keys in problem.fleet.values()], np.int64)
        self.terminal = np.array([place[shift.terminal_id] for shift in self.kinds], np.int64)
        self.capacity_litres = np.array([shift.capacity_litres for shift in self.kinds], float)
        self.cost_per_km = np.array([shift.cost_per_km for shift in self.kinds], float)
        self.fixed_cost = np.array([shift.fixed_cost for shift in self.kinds], float)
        self.min_trips = np.array([shift.min_trips for shift in self.kinds], np.int64)


def _on_grid(litres: Iterable[float]) -> Floats:
    return np.maximum(1, np.round(np.fromiter(litres, float) / _LITRE_GRID)) * _LITRE_GRID
