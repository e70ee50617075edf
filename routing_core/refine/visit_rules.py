"""The rules that span shifts and days, in the fewest rows that say the same."""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from routing_core.mip import Flags
from routing_core.model import TankKey, VisitKey
from routing_core.refine.numbered import NumberedProblem

Visits = tuple[int, ...]


class StationRules(NamedTuple):
    limits: dict[Visits, int]  # how many of each group of visits may be made
    priorities: dict[Visits, float]  # what is lost unless one of a group of visits fills its station
    barred: Flags  # by visit: no plan that serves enough makes it
    must_fill: Flags  # by visit: no plan that serves enough leaves it unfilled


def station_rules(numbered: NumberedProblem, most_unserved: float) -> StationRules:
    """The rules for plans that leave no more than so much priority unserved."""
    rows = _Rows(numbered, most_unserved)
    for tank in rows.days:
        rows.limit_tank(tank)
    rows.limit_stops()

    def possible(visits: Visits) -> Visits:
        return tuple(visit for visit in visits if not rows.barred[visit])

    limits: dict[Visits, int] = {}
    for visits, limit in rows.limits:
        if group := possible(visits):
            limits[group] = min(limit, limits.get(group, limit))
    priorities: dict[Visits, float] = defaultdict(float)
    for windows in rows.priorities.values():
        for window, priority in windows.items():
            priorities[possible(window)] += priority
    return StationRules(limits, dict(priorities), rows.barred, rows.must_fill)


class _Rows:
    """The rules as they first come, over barred visits too."""

    def __init__(self, numbered: NumberedProblem, most_unserved: float) -> None:
        self._problem, self._most_unserved = numbered.problem, most_unserved
        self._stops: dict[VisitKey, Visits] = defaultdict(tuple)
        self.days: dict[TankKey, dict[int, Visits]] = defaultdict(dict)  # the visits that bring each order
        for number, call in enumerate(numbered.visits):
            self._stops[call.visit] += (number,)
            for product in call.products:
                days = self.days[call.station_id, product]
                days[call.day] = (*days.get(call.day, ()), number)
        self.priorities: dict[TankKey, dict[Visits, float]] = defaultdict(lambda: defaultdict(float))
        for requirement in self._problem.requirements:
            if priority := self._problem.stations[requirement.station_id].priority:
                days = self.days.get(requirement.tank, {})
                self.priorities[requirement.tank][
                    sum((days.get(day, ()) for day in requirement.days), ())
                ] += priority
        self.barred, self.must_fill = np.zeros((2, len(numbered.visits) + 1), bool)
        self.limits: list[tuple[Visits, int]] = []

    def limit_tank(self, tank: TankKey) -> None:
        days, limit = self.days[tank], self._problem.visit_limits[tank]
        own = list(itertools.chain(*days.values()))
        binding = sorted(
            window for window, lost in self.priorities[tank].items() if lost > self._most_unserved
        )
        for day, visits in days.items():
            if visits in binding and self._problem.stops_allowed((day, tank[0])) == 1:
                self.barred[list({*self._stops[day, tank[0]]} - {*visits})] = (
                    True  # its one stop must bring this
                )
        needed = list(itertools.chain(*binding))
        if len(binding) == limit and len(set(needed)) == len(needed):
            # Requirements that must be met, each on a day of its own, use up all of the tank's visits.
            self.limits += [(window, 1) for window in binding]
            self.barred[list({*own} - {*needed})] = self.must_fill[own] = True
            return
        if limit > 1:
            self.limits += [(visits, 1) for visits in days.values()]
        if limit == 1 or limit < len(days):
            self.limits.append((tuple(own), limit))

    def limit_stops(self) -> None:
        for key, visits in self._stops.items():
            if self._problem.stops_allowed(key) < len(self._problem.products_at[key]):
                self.limits.append((visits, self._problem.stops_allowed(key)))
