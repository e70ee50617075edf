"""Could a shift fill a station, if it had nothing else to do and only some of the rules applied?"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routing_core.model import EPS, Shift, ShiftKey, Trip
from routing_core.rules.compartments import cargo_violations, may_hold
from routing_core.rules.driven import Violation
from routing_core.rules.driver import DRIVER_CODES
from routing_core.rules.driving import drive_shift
from routing_core.rules.reasons.day_map import DayMap, Mask, Vector
from routing_core.rules.reasons.no_supply import Source, obstacle_to_supply
from routing_core.rules.time import lone_activities
from routing_core.rules.timetable import Activity, Timetable, best_timetable

_NEVER = 1e18  # later than any time, and sooner than the infinity of a missing leg


class Rules(NamedTuple):
    """Which rules apply."""

    way_back: bool = True
    forecourts: bool = False
    supply: bool = False
    capacity: bool = False
    deadlines: bool = False
    hours: bool = False
    shift_end: bool = False
    driver: bool = False
    full_load: bool = False
    visits: bool = False


class UndecidedError(Exception):
    """The search ran out of steps before it found a trip or had tried them all."""


class BestCase(NamedTuple):
    """Times at a station that no trip can better."""

    arrive: float
    ready: float  # having waited for its earliest time
    unload: float  # having waited for its delivery hours too
    minutes_home: float  # from the start of unloading


@dataclass(eq=False)
class Candidate:
    """A kind of shift that might fill a station, with fuel from one of its sources."""

    day_map: DayMap
    station: int
    shift: Shift
    vehicle_id: str
    idle: bool
    visit_left: Mask  # the stations that the plan's other visits leave open to this shift
    source: Source
    used: Sequence[float]  # what the plan takes of each allowance

    def __post_init__(self) -> None:
        self.terminal = self.day_map.network.terminal(self.source.loading.terminal_id)
        self.home = self.day_map.network.terminal(self.shift.home_id)
        self.depart = self.source.earliest + self.source.loading_min
        self.call, self.demand = self.day_map.calls[self.station], self.day_map.demands[self.station]

    @property
    def key(self) -> ShiftKey:
        return self.shift.day, self.vehicle_id

    @cached_property
    def lacks_supply(self) -> str | None:
        """Why its source cannot supply the order, if it cannot."""
        problem, litres = self.day_map.problem, self.demand.litres
        return obstacle_to_supply(problem, self.source, self.call, litres, self.used)

    def trip(self, stops: Sequence[int]) -> Trip:
        """Return the trip from its source to some places."""
        return self.shift.loaded_at(tuple(self.day_map.calls[stop] for stop in stops), self.source.loading)

    @cached_property
    def cargo_faults(self) -> list[Violation]:
        """What its weight or the compartments have against the order alone."""
        return cargo_violations(
            self.day_map.problem, self.shift, [{self.call.products[0]: self.demand.litres}]
        )

    @cached_property
    def best_case(self) -> BestCase:
        there, back = self.day_map.there_and_back(self.terminal, self.station)
        if self.home != self.terminal:
            back = self.day_map.there_and_back(self.home, self.station)[1]
        arrive = self.depart + there
        unload = ready = max(arrive, self.demand.earliest)
        if self.demand.hours is not None:
            spans = (max(ready, opens) for opens, closes in self.demand.hours if ready <= closes + EPS)
            unload = next(spans, math.inf)
        return BestCase(arrive, ready, unload, self.demand.service_min + back)

    @property
    def least_driving(self) -> tuple[float, float]:
        """The minutes to the station, with the approach, and those from there to its home."""
        there, back = self.day_map.least_driving(self.terminal)[0], self.day_map.least_driving(self.home)[1]
        return self.source.approach_min + there.item(self.station), back.item(self.station)

    def best_timetable(self, shift: Shift) -> Timetable | None:
        """That of a trip with the least driving and no other stop, which no real trip can better."""
        there, back = self.least_driving
        source = self.source
        loading = Activity(source.approach_min, source.loading_min, source.hours, is_loading=True)
        _, *rest = lone_activities(shift, there - source.approach_min, self.demand, back)
        return best_timetable(shift, [loading, *rest])

    def ruled_out(self, rules: Rules) -> bool:
        """Whether the station's own figures already forbid a trip, whatever else it calls at."""
        capacity = self.shift.capacity_litres
        if (
            (rules.visits and not self.visit_left[self.station])
            or (rules.capacity and (self.demand.litres > capacity + EPS or self.cargo_faults))
            or (rules.forecourts and not may_hold(self.shift, self.call.products[0]))
            or (rules.forecourts and not self.day_map.problem.admits(self.call.station_id, self.shift))
            or (rules.supply and self.lacks_supply)
        ):
            return True
        best = self.best_case
        unload = best.unload if rules.hours else best.ready
        return (
            unload + best.minutes_home == math.inf
            or (rules.deadlines and unload > self.demand.deadline + EPS)
            or (rules.shift_end and unload + best.minutes_home > self.shift.end + EPS)
            or (rules.driver and self.shift.limits_driver and self._tires_driver)
        )

    @cached_property
    def _tires_driver(self) -> bool:
        return sum(self.least_driving) > self.shift.max_driving_min + EPS or not self.best_timetable(
            self.shift
        )

    def gateway(self) -> str | None:
        """Return a station at which every trip would call twice. One that ends elsewhere need not."""
        gateway = self.day_map.gateway(self.terminal, self.station) if self.home == self.terminal else None
        return None if gateway is None else self.day_map.network.places[gateway]


def find_trip(candidate: Candidate, rules: Rules, steps: Iterator[object]) -> Trip | None:
    """A trip that fills the station under `rules`, if there is one. Each stop tried uses one of `steps`."""
    if candidate.ruled_out(rules) or (rules.way_back and candidate.gateway() is not None):
        return None
    stops = _Search(candidate, rules).run(steps)
    return None if stops is None else candidate.trip(stops)


class _Partial(NamedTuple):
    stops: tuple[int, ...]
    now: float
    litres_left: float


class _Search:
    """Depth first, the most promising stop first. Each step weighs all next stops at once."""

    def __init__(self, candidate: Candidate, rules: Rules) -> None:
        self.candidate, self.rules = candidate, rules
        self.day_map, self.station, self.shift = candidate.day_map, candidate.station, candidate.shift
        self.must_empty = rules.full_load and self.shift.full_load
        self.minds_driver = rules.driver and self.shift.limits_driver
        self.end = min(self.shift.end + EPS, _NEVER) if rules.shift_end else _NEVER
        self.usable = self.day_map.takes_delivery.copy()
        self.usable[self.station] = True
        products = self.day_map.network.products
        if rules.forecourts:
            self.usable &= self.day_map.network.admitting(self.shift)
            self.usable &= np.isin(products, [name for name in {*products} if may_hold(self.shift, name)])
        if rules.supply:
            self.usable &= self.day_map.network.supplied_by(candidate.source.loading)
        if rules.capacity and self.shift.full_load:
            self.usable &= products == products[self.station]
        if rules.visits:
            self.usable &= candidate.visit_left
        self.depart = candidate.depart
        # The least minutes know nothing of ways through a station that takes no delivery.
        if self.must_empty and self.day_map.takes_delivery[self.station]:
            soonest = self._leave(self.depart + self.day_map.minutes_from(candidate.terminal))
            self.usable &= soonest + self.day_map.minutes_to(candidate.home) <= self.end

    def run(self, steps: Iterator[object]) -> tuple[int, ...] | None:
        litres = self.shift.capacity_litres if self.rules.capacity else math.inf
        if self.must_empty and self.day_map.litres[self.usable].sum() < litres - EPS:
            return None
        soonest: dict[tuple[frozenset[int], tuple[int, ...]], float] = {}
        branches = [iter([_Partial((), self.depart, litres)])]
        while branches:
            partial = next(branches[-1], None)
            if partial is None:
                branches.pop()
            elif partial.now < soonest.get(state := (frozenset(partial.stops), partial.stops[-1:]), math.inf):
                # For a driver, being sooner does not make up for more driving or a longer shift.
                soonest[state] = math.inf if self.minds_driver else partial.now
                if next(steps, None) is None:
                    raise UndecidedError
                here = partial.stops[-1] if partial.stops else self.candidate.terminal
                leave = self._leave(partial.now + self.day_map.network.minutes[here])
                leave[self._closed_after(partial.stops)] = np.inf
                if (last := self._last_stop(partial, leave)) is not None:
                    return (*partial.stops, last)
                branches.append(self._extensions(partial, leave))
        return None

    def _closed_after(self, stops: tuple[int, ...]) -> list[int]:
        """Those stops, and the other products of each station that may have no further stop on that day."""
        day_map, closed = self.day_map, list(stops)
        for visit, count in Counter(day_map.calls[stop].visit for stop in stops).items():
            if count >= day_map.problem.stops_allowed(visit):
                closed += [
                    day_map.network.index((visit[1], product), visit[0] - day_map.day)
                    for product in day_map.problem.products_at[visit]
                ]
        return closed

    def _leave(self, arrive: Vector) -> Vector:
        """When a tanker that arrives at each station would leave it; infinite where it may not unload."""
        unload = np.maximum(arrive, self.day_map.earliest)
        if self.rules.hours:
            unload = self.day_map.wait_for_opening(unload)
        allowed = self.usable
        if self.rules.deadlines:
            allowed = allowed & (unload <= self.day_map.deadline + EPS)
        return np.where(allowed, unload + self.day_map.service_min, np.inf)

    def _last_stop(self, partial: _Partial, leave: Vector) -> int | None:
        network, litres, left = self.day_map.network, self.day_map.litres, partial.litres_left
        ends = leave + (network.minutes_back[self.candidate.home] if self.rules.way_back else 0) <= self.end
        if self.must_empty:
            ends &= (np.minimum(network.min_drop_litres, litres) <= left + EPS) & (left <= litres + EPS)
        ends &= left > EPS if self.shift.full_load else litres <= left + EPS
        if self.station not in partial.stops:
            ends &= np.arange(len(ends)) == self.station
        trips = ((*partial.stops, last) for last in map(int, np.flatnonzero(ends)))
        return next(
            (trip[-1] for trip in trips if self._can_load(trip, left) and self._suits_driver(trip)), None
        )

    def _suits_driver(self, stops: tuple[int, ...]) -> bool:
        if not self.minds_driver:
            return True
        trip = self.candidate.trip(stops)
        violations = drive_shift(self.day_map.problem, self.shift, [trip])[0].violations
        return not any(violation.code in DRIVER_CODES for violation in violations)

    def _can_load(self, stops: tuple[int, ...], left_for_last: float) -> bool:
        if not self.rules.capacity:
            return True
        litres = [*self.day_map.litres[list(stops[:-1])], min(left_for_last, self.day_map.litres[stops[-1]])]
        cargo = [{self.day_map.calls[stop].products[0]: own} for stop, own in zip(stops, litres, strict=True)]
        return not cargo_violations(self.day_map.problem, self.shift, cargo)

    def _extensions(self, partial: _Partial, leave: Vector) -> Iterator[_Partial]:
        litres, room = self.day_map.litres, partial.litres_left

        def extended(stop: int) -> _Partial:
            return _Partial((*partial.stops, stop), leave[stop], partial.litres_left - litres[stop])

        if self.station in partial.stops:
            soonest = leave + self.day_map.minutes_to(self.candidate.home)
            promising = soonest <= self.end
        else:
            if leave[self.station] + self.day_map.minutes_to(self.candidate.home)[self.station] <= self.end:
                yield extended(self.station)
            room -= litres[self.station]
            soonest = leave + self.day_map.minutes_to(self.station)
            promising = soonest <= self._latest_arrival
            promising[self.station] = False
        stops = np.flatnonzero(promising & (litres <= room + EPS))
        effort = (leave[stops] - partial.now + 1) / litres[stops] if self.must_empty else soonest[stops]
        yield from map(extended, stops[effort.argsort(kind="stable")].tolist())

    @cached_property
    def _latest_arrival(self) -> float:
        demand, latest = self.candidate.demand, self.end - self.candidate.best_case.minutes_home
        if self.rules.deadlines:
            latest = min(latest, demand.deadline + EPS)
        if self.rules.hours and demand.hours is not None:
            return max(min(latest, closes + EPS) for opens, closes in demand.hours if opens <= latest + EPS)
        return latest
