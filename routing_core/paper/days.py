"""The rules that span days, for a method that plans one day after another."""

import math
from collections import defaultdict

import numpy as np

from routing_core.model import Call, Duty, Problem, Requirement, ShiftKey
from routing_core.paper.arrays import DUE, OPEN, OPTIONAL, SHIFT, STATION, Day, Trips


class Days:
    """Writes each day as arrays, in view of the visits that earlier days have made."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.station_ids = problem.station_ids
        terminal_ids = sorted({shift.terminal_id for shift in problem.shifts.values()})
        places = self.station_ids + terminal_ids
        self._index = {place: number for number, place in enumerate(places)}
        self._km, self._minutes = map(np.ascontiguousarray, problem.roads.matrices(places))
        self.shift_keys: dict[int, list[ShiftKey]] = {}
        for key in sorted(problem.shifts, key=lambda key: key[0]):
            self.shift_keys.setdefault(key[0], []).append(key)
        self._visits_left = {station_id: limit for (station_id, _), limit in problem.visit_limits.items()}
        self._waiting: dict[str, list[Requirement]] = defaultdict(list)
        for requirement in problem.requirements:
            self._waiting[requirement.station_id].append(requirement)

    def arrays(self, day: int) -> Day:
        problem, count = self._problem, len(self.station_ids)
        stations = np.zeros(count, STATION)
        spans: dict[int, list[tuple[float, float]]] = {}
        urns, urn_sizes = np.zeros((3, count), np.int64), np.zeros(3, np.int64)
        for number, station_id in enumerate(self.station_ids):
            if (urn := self._urn(day, station_id)) is None:
                continue
            row, demand = problem.stations[station_id], problem.demands[day, station_id, ""]
            largest = math.inf if row.max_vehicle_litres is None else row.max_vehicle_litres
            priority = row.priority * sum(day in entry.days for entry in self._waiting[station_id])
            stations[number] = demand.litres, demand.service_min, row.min_drop_litres, largest, priority
            spans[number] = demand.windows()
            urns[urn, urn_sizes[urn]] = number
            urn_sizes[urn] += 1
        windows = np.full((count, max([1, *map(len, spans.values())]), 2), np.inf)
        for number, own in spans.items():
            windows[number, : len(own)] = own or np.inf
        shifts = np.array([self._shift(key) for key in self.shift_keys[day]], SHIFT)
        return Day(self._km, self._minutes, stations, windows, shifts, urns, urn_sizes)

    def record(self, day: int, trips: Trips) -> None:
        """Count a day's visits. A station with a requirement open that day is only ever filled."""
        for number in trips.stops[: trips.first_stop[trips.size[0]]]:
            station_id = self.station_ids[number]
            self._visits_left[station_id] -= 1
            self._waiting[station_id] = [
                entry for entry in self._waiting[station_id] if day not in entry.days
            ]

    def duties(self, day: int, trips: Trips) -> dict[ShiftKey, Duty]:
        duties: dict[ShiftKey, Duty] = {}
        for trip in range(trips.size[0]):
            key = self.shift_keys[day][trips.shift[trip]]
            stops = trips.stops[trips.first_stop[trip] : trips.first_stop[trip + 1]]
            duties[key] = (*duties.get(key, ()), tuple(Call(day, self.station_ids[stop]) for stop in stops))
        return duties

    def _urn(self, day: int, station_id: str) -> int | None:
        """None if the station takes no delivery, or its visits are kept for later requirements."""
        if (day, station_id) not in self._problem.products_at or self._visits_left[station_id] <= 0:
            return None
        waiting = [entry for entry in self._waiting[station_id] if entry.last_day >= day]
        today = [entry for entry in waiting if day in entry.days]
        if not today:
            return OPTIONAL if self._visits_left[station_id] > len(waiting) else None
        later = range(day + 1, min(entry.last_day for entry in today) + 1)
        can_wait = any(
            on in self.shift_keys and (on, station_id) in self._problem.products_at for on in later
        )
        return OPEN if can_wait else DUE

    def _shift(self, key: ShiftKey) -> tuple[float, ...]:
        shift = self._problem.shifts[key]
        terminal = self._index[shift.terminal_id]
        return tuple(terminal if name == "terminal" else getattr(shift, name) for name in SHIFT.names or ())
