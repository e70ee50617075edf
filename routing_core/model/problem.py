"""The problem as solvers see it: one horizon, with every default and calendar rule resolved.

Days count from the horizon's start. Times are minutes elapsed since that day's local midnight.
"""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from routing_core.model.hours import Span
from routing_core.model.roads import Roads
from routing_core.model.tables import Station, Terminal

EPS = 1e-6  # litres and minutes closer than this are equal

ShiftKey = tuple[int, str]  # day, vehicle id
VisitKey = tuple[int, str]  # day, station id


@dataclass(frozen=True, slots=True)
class Demand:
    """What a station takes if it is served on one day."""

    litres: float
    service_min: float = 0.0
    earliest: float = 0.0
    deadline: float = math.inf
    hours: tuple[Span, ...] | None = None  # sorted and disjoint; None is always open

    def windows(self) -> list[Span]:
        """The spans in which unloading may start, all rules taken together."""
        hours = ((0.0, math.inf),) if self.hours is None else self.hours
        spans = [(max(opens, self.earliest), min(closes, self.deadline)) for opens, closes in hours]
        return [(opens, closes) for opens, closes in spans if opens <= closes]


@dataclass(frozen=True, slots=True)
class Requirement:
    """A station that must be filled on one of some days. `first_day` is negative if it carries over."""

    station_id: str
    first_day: int
    last_day: int

    @property
    def days(self) -> range:
        return range(max(0, self.first_day), self.last_day + 1)


@dataclass(frozen=True, slots=True)
class Shift:
    """One vehicle on one day. Equal shifts are interchangeable."""

    day: int
    terminal_id: str
    capacity_litres: float
    loading_min: float = 0.0
    start: float = 0.0
    end: float = math.inf
    full_load: bool = False
    min_trips: int = 0
    max_trips: int = 1
    cost_per_km: float = 1.0
    fixed_cost: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """What is to be planned. Made by `read`; only `start`, `days`, `zone` and `warnings` are public."""

    start: dt.date
    days: int
    zone: str
    terminals: Mapping[str, Terminal]
    stations: Mapping[str, Station]
    roads: Roads
    shifts: Mapping[ShiftKey, Shift]
    demands: Mapping[VisitKey, Demand]  # only those with litres
    requirements: tuple[Requirement, ...]
    visit_limits: Mapping[str, int]
    warnings: tuple[str, ...] = ()

    def date(self, day: int) -> dt.date:
        return self.start + dt.timedelta(days=day)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    def admits(self, station_id: str, shift: Shift) -> bool:
        """Whether the shift's vehicle may enter the station."""
        largest = self.stations[station_id].max_vehicle_litres
        return largest is None or shift.capacity_litres <= largest

    @cached_property
    def fleet(self) -> dict[Shift, list[ShiftKey]]:
        """The shifts, grouped into kinds that are interchangeable."""
        kinds: dict[Shift, list[ShiftKey]] = {}
        for key, shift in self.shifts.items():
            kinds.setdefault(shift, []).append(key)
        return kinds

    def __repr__(self) -> str:
        return (
            f"<Problem: {self.days} days from {self.start}, {len(self.stations)} stations, "
            f"{len(self.shifts)} shifts, {len(self.requirements)} requirements>"
        )
