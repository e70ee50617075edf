"""One road network on one day, as arrays: who takes a delivery, and how soon they can be reached."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routing_core.model import EPS, Call, Demand, Loading, Matrix, Problem, Shift, TankKey

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]

_NO_DEMAND = Demand(0.0)
_ROWS_AT_ONCE = 256  # keeps temporary arrays small on a large network


class ConnectedPlaces:
    """Places that legs connect, with the stations first.

    A station has a place for each of its products, and for a night shift again for the next day.
    """

    def __init__(self, problem: Problem, places: Sequence[str], days: int) -> None:
        number = {place: at for at, place in enumerate(places)}
        tanks = sorted({key[1:] for key in problem.demands if key[1] in number})
        self.tanks = tanks * days
        self.day_offsets = [offset for offset in range(days) for _ in tanks]
        self.terminal_ids = [place for place in places if place not in problem.stations]  # and yards
        self.places = [station_id for station_id, _ in self.tanks] + self.terminal_ids
        self._index = {key: at for at, key in enumerate(zip(self.day_offsets, self.tanks, strict=True))}
        self.sites = np.array([number[place] for place in self.places])  # equal for the places of one station
        minutes = problem.roads.matrices(places)[1]
        np.fill_diagonal(minutes, np.inf)  # no leg leads from a station to itself
        self.minutes = minutes[np.ix_(self.sites, self.sites)]
        np.fill_diagonal(self.minutes, 0.0)
        self.minutes_back = np.ascontiguousarray(self.minutes.T)
        stations = [problem.stations[station_id] for station_id, _ in self.tanks]
        self.products = np.array([*(product for _, product in self.tanks), *[""] * len(self.terminal_ids)])
        self.visit_limit = self.vector([problem.visit_limits[tank] for tank in self.tanks])
        self.min_drop_litres = self.vector([row.min_drop_litres for row in stations])
        self._problem = problem
        self._admitting: dict[tuple[float, frozenset[str]], Mask] = {}
        self._supplied: dict[Loading, Mask] = {}

    def admitting(self, shift: Shift) -> Mask:
        """Return which places admit a shift's tanker."""
        if (key := (shift.capacity_litres, shift.equipment)) not in self._admitting:
            self._admitting[key] = (
                self.vector([self._problem.admits(tank[0], shift) for tank in self.tanks]) > 0
            )
        return self._admitting[key]

    def supplied_by(self, loading: Loading) -> Mask:
        """Return which places may get their product from a loading."""
        if loading not in self._supplied:
            problem, offer = self._problem, self._problem.supply.offer(loading)
            may = [
                offer.has(name) and problem.supplies(loading.terminal_id, place) for place, name in self.tanks
            ]
            self._supplied[loading] = self.vector(may) > 0
        return self._supplied[loading]

    def index(self, tank: TankKey, day_offset: int = 0) -> int:
        return self._index[day_offset, tank]

    def terminal(self, terminal_id: str) -> int:
        return len(self.tanks) + self.terminal_ids.index(terminal_id)

    def vector(self, of_stations: Sequence[float]) -> Vector:
        """A value for each place, given those of the stations."""
        return np.array([*of_stations, *[0.0] * len(self.terminal_ids)], np.float64)


class DayMap:
    """Vectors have an entry for each place of the network. Times are on the clock of `day`."""

    def __init__(self, problem: Problem, network: ConnectedPlaces, day: int) -> None:
        self.problem, self.network, self.day = problem, network, day
        stations = zip(network.day_offsets, network.tanks, strict=True)
        self.calls = [
            Call(day + offset, station_id, (product,)) for offset, (station_id, product) in stations
        ]
        self.demands = [problem.demands.get(call.orders[0], _NO_DEMAND) for call in self.calls]
        for station in np.flatnonzero(network.day_offsets):
            self.demands[station] = self.demands[station].later(problem.midnight(day + 1, day))
        self.litres = network.vector([demand.litres for demand in self.demands])
        self.service_min = network.vector([demand.service_min for demand in self.demands])
        self.earliest = network.vector([demand.earliest for demand in self.demands])
        self.deadline = network.vector([demand.deadline for demand in self.demands])
        # A trip cannot drive past a station, so its way leads only through those that take a delivery.
        self.takes_delivery: Mask = (self.litres > 0) & (network.visit_limit > 0)
        self._stay_min = np.where(self.takes_delivery, self.service_min, np.inf)
        self._from: dict[int, Vector] = {}
        self._to: dict[int, Vector] = {}
        self._driving: dict[int, tuple[Vector, Vector]] = {}
        self._gateways: dict[tuple[int, int | None], dict[int, int]] = {}

    def minutes_from(self, place: int) -> Vector:
        """The least minutes to each place, by any detour, with its unloading but with no waiting."""
        if place not in self._from:
            self._from[place] = self._least_minutes(self.network.minutes, place, self._stay_min)
        return self._from[place]

    def minutes_to(self, place: int) -> Vector:
        """As `minutes_from`, from each place."""
        if place not in self._to:
            self._to[place] = self._least_minutes(self.network.minutes_back, place, self._stay_min)
        return self._to[place]

    def there_and_back(self, terminal: int, station: int) -> tuple[float, float]:
        """The least minutes from a terminal to a station, and those for the way back."""
        # Searching from the station is less work only while fewer stations than terminals are asked about.
        if station in self._from or len(self._from) + 1 < len(self.network.terminal_ids):
            return self.minutes_to(station).item(terminal), self.minutes_from(station).item(terminal)
        return self.minutes_from(terminal).item(station), self.minutes_to(terminal).item(station)

    def least_driving(self, terminal: int) -> tuple[Vector, Vector]:
        """The least minutes at the wheel from a terminal to each place, and those for the way back."""
        if terminal not in self._driving:
            no_stay = np.where(self.takes_delivery, 0.0, np.inf)
            there = self._least_minutes(self.network.minutes, terminal, no_stay)
            self._driving[terminal] = there, self._least_minutes(self.network.minutes_back, terminal, no_stay)
        return self._driving[terminal]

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
            either_way = np.isfinite(self.network.minutes) | np.isfinite(self.network.minutes_back)
            self._gateways[key] = _gateways(either_way & usable, terminal)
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

    def _least_minutes(self, minutes: Matrix, place: int, stay_min: Vector) -> Vector:
        least: Vector = minutes[place].copy()
        pending = np.isfinite(least) & self.takes_delivery
        while len(through := np.flatnonzero(pending)[:_ROWS_AT_ONCE]):
            pending[through] = False
            detours = minutes[through]
            detours += (least + stay_min)[through, None]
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
