"""The rules on requirements and visits, in the fewest rows that say the same.

Tanks and split orders get their rows with their litres. Here they count only as stops.
"""

from collections import defaultdict
from itertools import chain

import numpy as np

from routing_core.model import TankKey, VisitKey
from routing_core.refine.columns import NumberedProblem, with_free_litres

Visits = tuple[int, ...]


class VisitRules:
    """The rules for plans that leave no more than so much priority unserved."""

    def __init__(self, numbered: NumberedProblem, most_unserved: float) -> None:
        self._problem, self._most_unserved = numbered.problem, most_unserved
        self.barred = np.zeros(len(numbered.stops), bool)  # no such plan makes this visit
        self.must_fill = np.zeros(len(numbered.stops), bool)  # no such plan leaves it unfilled
        self.limits: dict[Visits, int] = {}  # how many of a group of visits may be made
        self.priorities: dict[Visits, float] = defaultdict(float)  # what is lost unless one of them fills

        self._stops: dict[VisitKey, Visits] = defaultdict(tuple)
        self._days: dict[TankKey, dict[int, Visits]] = defaultdict(lambda: defaultdict(tuple))
        for number, call in enumerate(numbered.visits):
            self._stops[call.visit] += (number,)
            for product in call.products:
                self._days[call.station_id, product][call.day] += (number,)
        windows, free = self._windows(), with_free_litres(self._problem)
        limits = [own for key in self._days if key not in free for own in self._limits(key, windows[key])]
        for key, visits in self._stops.items():
            has_free_litres = any((key[1], product) in free for product in self._problem.products_at[key])
            if has_free_litres or self._problem.stops_allowed(key) < len(self._problem.products_at[key]):
                limits.append((visits, self._problem.stops_allowed(key)))
        for visits, limit in limits:
            if group := self._possible(visits):
                self.limits[group] = min(limit, self.limits.get(group, limit))
        for window, priority in chain(*(own.items() for key, own in windows.items() if key not in free)):
            self.priorities[self._possible(window)] += priority

    def _possible(self, visits: Visits) -> Visits:
        return tuple(visit for visit in visits if not self.barred[visit])

    def _windows(self) -> dict[TankKey, dict[Visits, float]]:
        """Return for each station and product the visits that can meet a requirement, with its priority."""
        windows: dict[TankKey, dict[Visits, float]] = defaultdict(lambda: defaultdict(float))
        for requirement in self._problem.requirements:
            if priority := self._problem.stations[requirement.station_id].priority:
                days = self._days.get(requirement.tank, {})
                window = tuple(chain(*(days.get(day, ()) for day in requirement.days)))
                windows[requirement.tank][window] += priority
        return windows

    def _limits(self, key: TankKey, windows: dict[Visits, float]) -> list[tuple[Visits, int]]:
        """Return the limits on the visits with one product to one station, and bar those of no use."""
        days, limit = self._days[key], self._problem.visit_limits[key]
        own = list(chain(*days.values()))
        binding = sorted(window for window, lost in windows.items() if lost > self._most_unserved)
        for day, visits in days.items():
            if visits in binding and self._problem.stops_allowed((day, key[0])) == 1:
                self.barred[list({*self._stops[day, key[0]]} - {*visits})] = True  # its one stop brings this
        needed = list(chain(*binding))
        if len(binding) == limit and len(set(needed)) == len(needed):
            # Requirements that must be met, each on a day of its own, use up all of the visits.
            self.barred[list({*own} - {*needed})] = self.must_fill[own] = True
            return [(window, 1) for window in binding]
        daily = [(visits, 1) for visits in days.values() if limit > 1]
        return [*daily, (tuple(own), limit)] if limit == 1 or limit < len(days) else daily
