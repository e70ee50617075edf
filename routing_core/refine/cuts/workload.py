"""Workload cuts on single trips. Deadlines crowd trips into the morning, which a sum of minutes does not see.

A cut spreads a weight of 1 over a shift's minutes, and gives a trip the weight of the lightest interval in
which it could be driven. One shift's trips do not overlap, so their weights add up to no more than the number
of shifts that work. This is energetic reasoning, as in scheduling.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from routing_core.jit import inlined, kernel
from routing_core.mip import Effort, Entries, Floats, GrowingLp, Ints, LpOptimum, Model
from routing_core.refine.columns import Duties, NumberedProblem, places_along
from routing_core.refine.parameters import TOLERANCE

_LEEWAY_MIN = 1e-3  # more than the rules' tolerances add up to


class WorkloadCuts:
    depend_on_order = True

    def __init__(self, numbered: NumberedProblem, subfleets: Mapping[int, Sequence[int]]) -> None:
        """`subfleets` has the shift types of the trips for each variable that counts working shifts."""
        self._numbered, self._parameters = numbered, numbered.parameters.fleet_bound
        self._variable = np.full(len(numbered.types), -1)  # by shift type
        for variable, types in subfleets.items():
            if 0 < numbered.hours["end"][types[0]] - numbered.hours["start"][types[0]] < math.inf:
                self._variable[list(types)] = variable
        self.limits: list[int] = []  # by cut: its variable
        self.profiles = np.zeros((0, self._parameters.workload_periods + 1))  # its weight up to each period

    def entries(self, duties: Duties, cuts: Ints) -> Entries:
        """Return the trips' weights, with a row for each of these cuts."""
        column, row = np.nonzero(self._variable[duties.shift_type, None] == np.array(self.limits)[cuts])
        weights = least_weights(self.profiles, cuts[row], self._intervals(duties), column.copy())
        return Entries(row[weights > TOLERANCE], column[weights > TOLERANCE], weights[weights > TOLERANCE])

    def separate(self, duties: Duties, optimum: LpOptimum, effort: Effort) -> list[int]:
        """Add for each subfleet the cut that the optimum breaks most, and return their limiting variables."""
        used, before = optimum.values > TOLERANCE, len(self.limits)
        periods = self._parameters.workload_periods
        variables, intervals = self._variable[duties.shift_type[used]], self._intervals(duties.take(used))
        for variable in np.unique(variables[variables >= 0]).tolist():
            own = variables == variable
            best = GrowingLp(_separation_lp(intervals[own], optimum.values[used][own], periods)).solve(effort)
            if best and -best.objective > optimum.own_values[variable] + self._parameters.workload_violation:
                weights = np.maximum(0.0, np.diff(best.own_values[: periods + 1]))
                weights -= weights.min()  # the subfleet's row of minutes holds the even part
                if weights.sum() > TOLERANCE:
                    self.profiles = np.vstack([self.profiles, np.append(0, weights.cumsum() / weights.sum())])
                    self.limits.append(variable)
        return self.limits[before:]

    def _intervals(self, duties: Duties) -> Floats:
        """Return each trip's earliest start, its latest start and its length, in periods of its shift."""
        numbered, stops, hours = self._numbered, duties.stops, self._numbered.hours[duties.shift_type]
        service_min = numbered.stops["service_min"][stops]
        leg_minutes = numbered.minutes[places_along(numbered, duties.shift_type, stops)]
        soonest = hours["start"][:, None] + np.cumsum(leg_minutes + service_min, axis=1) - service_min
        span = np.clip(hours["end"] - hours["start"], _LEEWAY_MIN, 1e9)
        length = np.clip(duties.busy_min - _LEEWAY_MIN, 0.0, span)
        slack = (numbered.stops["closes"][stops] - soonest).min(axis=1)
        latest = np.clip(slack + _LEEWAY_MIN, 0, span - length)
        earliest = np.clip((numbered.stops["opens"][stops] - soonest).max(axis=1), 0, latest)
        intervals: Floats = np.column_stack([earliest, latest, length]) / span[:, None]
        return intervals * self._parameters.workload_periods


def _separation_lp(intervals: Floats, amounts: Floats, periods: int) -> Model:
    """Return the LP for the heaviest profile. Its variables are the profile, and then each trip's weight."""
    earliest, latest, length = intervals.T[:, :, None]
    bends = np.broadcast_to(np.arange(periods + 1.0), (len(amounts), periods + 1))
    starts = np.hstack([earliest, latest, bends, bends - length])
    trip, which = np.nonzero((earliest <= starts) & (starts <= latest))
    rows, start = np.arange(len(trip)), starts[trip, which]
    parts = [(rows, periods + 1 + trip, np.full(len(trip), -1.0))]  # no trip outweighs one of its intervals
    for moment, sign in (start + length[trip, 0], 1.0), (start, -1.0):
        period = np.minimum(moment.astype(np.int64), periods - 1)
        parts += [(rows, period, sign * (period + 1 - moment)), (rows, period + 1, sign * (moment - period))]
    each = np.arange(periods)  # and the profile never falls
    parts += [(len(rows) + each, each + later, np.full(periods, 2.0 * later - 1)) for later in (0, 1)]
    cost, zeros = np.append(np.zeros(periods + 1), -amounts), np.zeros(len(rows) + periods)
    lower, upper = np.zeros(len(cost)), np.ones(len(cost))
    return Model(cost, lower, upper, np.zeros(len(cost), bool), zeros, zeros + np.inf, Entries.joined(parts))


@kernel
def least_weights(profiles: Floats, cuts: Ints, intervals: Floats, trips: Ints) -> Floats:
    """Return the weight of each trip in the cut beside it.

    The lightest interval has an end at a bend of the profile, or starts as early or as late as it may.
    """
    weights = np.zeros(len(cuts))
    for entry in range(len(cuts)):
        profile, interval = profiles[cuts[entry]], intervals[trips[entry]]
        earliest, latest, length = interval[0], interval[1], interval[2]
        least = min(_weight(profile, earliest, length), _weight(profile, latest, length))
        for bend in range(math.ceil(earliest), int(latest) + 1):
            least = min(least, _weight(profile, float(bend), length))
        for bend in range(math.ceil(earliest + length), int(latest + length) + 1):
            least = min(least, _weight(profile, bend - length, length))
        weights[entry] = least
    return weights


@inlined
def _weight(profile: Floats, start: float, length: float) -> float:
    return _weight_up_to(profile, start + length) - _weight_up_to(profile, start)


@inlined
def _weight_up_to(profile: Floats, moment: float) -> float:
    period = min(int(moment), len(profile) - 2)
    return float(profile[period] + (moment - period) * (profile[period + 1] - profile[period]))
