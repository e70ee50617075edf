"""The shifts that might have met a requirement, and the visits that the plan leaves to them."""

import math
from collections import defaultdict

import numpy as np

from routing_core.model import EPS, Call, Problem, Shift, ShiftKey, TankKey, VisitKey, litres_text
from routing_core.rules.allowances import litres_used
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons.day_map import DayMap, Mask
from routing_core.rules.reasons.lone_trip import Candidate
from routing_core.rules.reasons.no_supply import sources_of


class Visits:
    """The visits that a plan makes."""

    def __init__(self, outcome: Outcome) -> None:
        self.days: dict[TankKey, list[int]] = defaultdict(list)
        self.calls: dict[VisitKey, list[Call]] = defaultdict(list)
        # Each with its shift, and when unloading starts on that shift's clock.
        self.stops: dict[VisitKey, list[tuple[ShiftKey, Call, float]]] = defaultdict(list)
        for key, trips in outcome.trips.items():
            for stop in (stop for trip in trips for stop in trip.stops):
                self.stops[stop.call.visit].append((key, stop.call, stop.unload))
        for call in sorted(
            stop.call for trips in outcome.trips.values() for trip in trips for stop in trip.stops
        ):
            self.calls[call.visit].append(call)
            for product in call.products:
                self.days[call.station_id, product].append(call.day)

    def in_the_way(self, problem: Problem, call: Call) -> list[Call]:
        """The stops with other products that use up the station's day, if they do."""
        made = self.calls[call.visit]
        others = [other for other in made if call.products[0] not in other.products]
        return others if len(others) >= problem.stops_allowed(call.visit) else []


def obstacle_to_joining(problem: Problem, shift: Shift, call: Call, other: Call) -> str | None:
    """Why a shift cannot bring an order at the same stop as others."""
    drops = {key[2]: problem.demands[key].litres for key in sorted([*call.orders, *other.orders])}
    if sum(drops.values()) > shift.capacity_litres + EPS:
        return (
            f"they come to {litres_text(sum(drops.values()))} litres, and it holds "
            f"{litres_text(shift.capacity_litres)}"
        )
    joint = problem.demand(call._replace(products=tuple(drops)))
    if joint and not joint.windows():
        return "their times for unloading do not overlap"
    return next((str(fault) for fault in cargo_violations(problem, shift, [drops])), None)


class Day:
    """One network's day shifts or night shifts on one day."""

    def __init__(self, outcome: Outcome, day_map: DayMap, overnight: bool, visits: Visits) -> None:
        self.day_map, self._visits, network, problem = day_map, visits, day_map.network, day_map.problem
        self.kinds: list[tuple[Shift, str, bool]] = []  # each with one of its vehicles, an idle one if any
        for shift, keys in problem.fleet.items():
            if (shift.day, shift.overnight) == (
                day_map.day,
                overnight,
            ) and shift.home_id in network.terminal_ids:
                idle = [key for key in keys if not outcome.trips.get(key)]
                self.kinds.append((shift, (idle or keys)[0][1], bool(idle)))
        self._used = litres_used(problem, (trip for trips in outcome.trips.values() for trip in trips))
        self._sources = {
            shift: [
                one for one in sources_of(problem, shift) if one.loading.terminal_id in network.terminal_ids
            ]
            for shift, _, _ in self.kinds
        }
        days = [visits.days[tank] for tank in network.tanks]
        today = network.vector([call.day in own for call, own in zip(day_map.calls, days, strict=True)])
        crowded = network.vector(
            [len(visits.calls[call.visit]) >= problem.stops_allowed(call.visit) for call in day_map.calls]
        )
        self.under_limit: Mask = network.vector([*map(len, days)]) - today < network.visit_limit
        self.unvisited: Mask = self.under_limit & (today == 0) & (crowded == 0)

    def candidates(self, tank: TankKey, day_offset: int) -> list[Candidate]:
        """A shift at work could give up its trips. An idle one helps only where no other trip calls."""
        problem, station = self.day_map.problem, self.day_map.network.index(tank, day_offset)
        call = self.day_map.calls[station]
        others, candidates = self._visits.in_the_way(problem, call), []
        for shift, vehicle_id, idle in self.kinds:
            alone = idle and not others
            visit_left = np.copy(self.unvisited if alone else self.under_limit)
            may_join = not others or not all(
                obstacle_to_joining(problem, shift, call, other) for other in others
            )
            visit_left[station] = self.under_limit[station] and may_join
            candidates += [
                Candidate(self.day_map, station, shift, vehicle_id, alone, visit_left, source, self._used)
                for source in self._sources[shift]
                if source.approach_min < math.inf
            ]
        return candidates

    def reached_from(self, tank: TankKey) -> list[str]:
        """The terminals, with or without a shift, from which a way leads to the station and back."""
        network, station = self.day_map.network, self.day_map.network.index(tank)
        minutes = self.day_map.minutes_to(station) + self.day_map.minutes_from(station)
        terminal_ids = (place for place in network.terminal_ids if place in self.day_map.problem.terminals)
        return [place for place in terminal_ids if minutes[network.terminal(place)] < math.inf]
