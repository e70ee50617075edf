"""A master problem over single trips, in which each subfleet pays for as many shifts as its trips fill."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from routing_core.model import EPS, Problem, Score, Shift, ShiftKey
from routing_core.refine.columns import NumberedProblem
from routing_core.refine.master import Goal, Master
from routing_core.refine.reloads.relaxation import longest_min, trip_key


class FleetMaster(Master):
    """A *subfleet* is the real shifts whose single trips are alike."""

    def __init__(self, problem: Problem, relaxed: NumberedProblem, score: Score) -> None:
        self._problem = problem
        self.subfleets: dict[int, list[int]] = {}  # by the variable of its working shifts: its shift types
        super().__init__(relaxed, Goal.COST, score)
        self.fixed_cost[:] = 0.0

    def _add_rows(self, score: Score) -> None:
        """Add `shift_counts` to branch on: in all, by day, and by size, terminal or subfleet on a day."""
        super()._add_rows(score)
        members: dict[Shift, list[ShiftKey]] = defaultdict(list)
        for key in self._problem.shifts:
            members[replace(self.numbered.problem.shifts[trip_key(key, 0)], min_trips=0)].append(key)
        groups: dict[object, list[int]] = defaultdict(list)
        for single, keys in members.items():
            working, day = self._add_subfleet(single, [self._problem.shifts[key] for key in keys]), single.day
            for name in None, day, (day, single.capacity_litres), (day, single.terminal_id), single:
                groups[name].append(working)
        model = self._builder.build()
        distinct = [list(group) for group in dict.fromkeys(map(tuple, groups.values()))]
        counts = [self._add_count(own, model.upper[own].sum(), model.cost[own].max()) for own in distinct]
        self.shift_counts = np.array(counts)

    def _add_subfleet(self, single: Shift, shifts: list[Shift]) -> int:
        """Return a variable for the shifts that its trips fill, by their number and by their minutes."""
        working = self._builder.variable(min(shift.fixed_cost for shift in shifts), upper=len(shifts))
        keys = (self.numbered.problem.fleet.get(replace(single, min_trips=required)) for required in (0, 1))
        types = self.subfleets[working] = [self.numbered.type_of[own[0]] for own in keys if own]
        for quantities, most in (
            (self._index.shift, max(shift.max_trips for shift in shifts)),
            (self._index.busy_min, longest_min(single)),
            (self._index.driving_min, single.max_driving_min + EPS),
        ):
            if 0 < most < math.inf:
                self._add_row(quantities[types], (0, math.inf), working, -1 / most)
        return working

    def _add_count(self, group: list[int], most: float, fixed_cost: float) -> int:
        """Return a variable for a group's working shifts. More may work at a price, to stay feasible."""
        price = self.numbered.parameters.fleet_bound.excess_price * fixed_cost
        count, excess = self._builder.variable(upper=most), self._builder.variable(price, upper=most)
        self._builder.row([*((working, 1.0) for working in group), (count, -1.0), (excess, -1.0)], 0, 0)
        return count
