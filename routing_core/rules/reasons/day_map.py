"""One road network on one day, as arrays: who takes a delivery, and how soon they can be reached."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routing_core.model import EPS, Demand, Matrix, Problem

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]

_NO_DEMAND = Demand(0.0)
_ROWS_AT_ONCE = 256  # keeps temporary arrays small on a large network


class Network:
    """Places that legs connect. Its stations come first."""

    def __init__(self, problem: Problem, places: Sequence[str]) -> None:
        self.station_ids = [place for place in places if place in problem.stations]
        self.terminal_ids = [place for place in places if place not in problem.stations]
        self.places = self.station_ids + self.terminal_ids
        self.index = {place: number for number, place in enumerate(self.places)}
        self.minutes = problem.roads.matrices(self.places)[1]
        self.minutes_back = np.ascontiguousarray(self.minutes.T)
        stations = [problem.stations[station_id] for station_id in self.station_ids]
        self.visit_limit = self.vector([problem.visit_limits[station_id] for station_id in self.station_ids])
        self.min_drop_litres = self.vector([row.min_drop_litres for row in stations])
        self.max_vehicle_litres = self.vector(
            [math.inf if row.max_vehicle_litres is None else row.max_vehicle_litres for row in stations]
        )

    def vector(self, of_stations: Sequence[float]) -> Vector:
        """A value for each place, given those of the stations."""
        return np.array([*of_stations, *[0.0] * len(self.terminal_ids)], np.float64)


class DayMap:
    """Vectors have an entry for each place of the network."""

    def __init__(self, problem: Problem, network: Network, day: int) -> None:
        self.network, self.day = network, day
        self.demands = [problem.demands.get((day, place), _NO_DEMAND) for place in network.station_ids]
        self.litres = network.vector([demand.litres for demand in self.demands])
        self.service_min = network.vector([demand.service_min for demand in self.demands])
        self.earliest = network.vector([demand.earliest for demand in self.demands])
        self.deadline = network.vector([demand.deadline for demand in self.demands])
        # A trip cannot drive past a station, so its way leads only through those that take a delivery.
        self.takes_delivery: Mask = (self.litres > 0) & (network.visit_limit > 0)
        self._stay_min = np.where(self.takes_delivery, self.service_min, np.inf)
        self._from: dict[int, Vector] = {}
        self._to: dict[int, Vector] = {}
        self._gateways: dict[tuple[int, int | None], dict[int, int]] = {}

    def minutes_from(self, place: int) -> Vector:
        """The least minutes to each place, by any detour, with its unloading but with no waiting."""
        if place not in self._from:
            self._from[place] = self._least_minutes(self.network.minutes, place)
        return self._from[place]

    def minutes_to(self, place: int) -> Vector:
        """As `minutes_from`, from each place."""
        if place not in self._to:
            self._to[place] = self._least_minutes(self.network.minutes_back, place)
        return self._to[place]

    def there_and_back(self, terminal: int, station: int) -> tuple[float, float]:
        """The least minutes from a terminal to a station, and those for the way back."""
        # Searching from the station is less work only while fewer stations than terminals are asked about.
        if station in self._from or len(self._from) + 1 < len(self.network.terminal_ids):
            return self.minutes_to(station).item(terminal), self.minutes_from(station).item(terminal)
        return self.minutes_from(terminal).item(station), self.minutes_to(terminal).item(station)

    def wait_for_opening(self, ready: Vector) -> Vector:
        """When each station's delivery hours first allow unloading from `ready` on; infinite if never."""
        opens, closes = self._hours
        start: Vector = np.where(ready <= closes + EPS, np.maximum(ready, opens), np.inf).min(axis=0)
        return start

    def gateway(self, terminal: int, station: int) -> int | None:
        """A station that lies on every way between the two, so that a trip would have to call there twice."""
        if self.network.minutes[terminal, station] < np.inf:
            return None
        key = terminal, None if self.takes_delivery[station] else station
        if key not in self._gateways:
            usable = self.takes_delivery.copy()
            usable[[terminal, station]] = True
            self._gateways[key] = _gateways(np.isfinite(self.network.minutes) & usable, terminal)
        return self._gateways[key].get(station)

    @cached_property
    def _hours(self) -> tuple[Matrix, Matrix]:
        """Openings and closings, with a row for each span."""
        hours = [((0.0, math.inf),) if demand.hours is None else demand.hours for demand in self.demands]
        spans = np.full((len(self.litres), max(1, *map(len, hours)), 2), np.inf)
        for station, own in enumerate(hours):
            spans[station, : len(own)] = own or np.inf
        opens, closes = np.ascontiguousarray(spans.T)
        return opens, closes

    def _least_minutes(self, minutes: Matrix, place: int) -> Vector:
        least: Vector = minutes[place].copy()
        pending = np.isfinite(least) & self.takes_delivery
        while len(through := np.flatnonzero(pending)[:_ROWS_AT_ONCE]):
            pending[through] = False
            detours = minutes[through]
            detours += (least + self._stay_min)[through, None]
            detour = detours.min(axis=0)
            pending |= (detour < least) & self.takes_delivery
            np.minimum(least, detour, out=least)
        return least


def _gateways(adjacent: Mask, root: int) -> dict[int, int]:
    """For each place in a dead end, the cut vertex that parts it from `root`, by depth-first low points."""
    unseen = len(adjacent)
    order, low = np.full((2, len(adjacent)), unseen)
    order[root], path, parents = 0, [root], dict[int, int]()
    while path:
        fresh = adjacent[path[-1]] & (order == unseen)
        if fresh[child := int(fresh.argmax())]:
            parents[child] = path[-1]
            order[child] = len(parents)
            path.append(child)
        else:
            place = path.pop()
            low[place] = min(low[place], order[adjacent[place]].min())
            low[path[-1:]] = np.minimum(low[path[-1:]], low[place])
    gateways: dict[int, int] = {}
    for place, parent in parents.items():
        if parent != root and (parent in gateways or low[place] >= order[parent]):
            gateways[place] = gateways.get(parent, parent)
    return gateways
