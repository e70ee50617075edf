"""Where two orders of a trip's stops cost the same, the shorter in time wins."""

from collections.abc import Iterator
from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.model import EPS, Call, Duty, Problem, Schedule, Shift, Trip
from routing_core.rules import drive_shift, shift_cost

_MOST_STOPS = 6  # of a trip whose every order is tried. A longer one is only tried backwards


class _Figures(NamedTuple):
    filled: set[Call]
    cost: float
    minutes: float

    def improves_on(self, other: "_Figures") -> bool:
        return (
            self.filled >= other.filled
            and self.cost <= other.cost + 1e-9
            and self.minutes < other.minutes - EPS
        )


def quickest(problem: Problem, schedule: Schedule) -> Schedule:
    """A valid schedule, with each trip in the quickest of the orders that serve and cost the same."""
    return {key: _quickest_duty(problem, problem.shifts[key], duty) for key, duty in schedule.items()}


def _quickest_duty(problem: Problem, shift: Shift, duty: Duty) -> Duty:
    best = None
    for number in range(len(duty)):
        following = duty[number + 1] if number + 1 < len(duty) else ()
        to_id = shift.loading_of(following[0]).terminal_id if following else shift.home_id
        for order in _no_longer(problem, shift, duty[number], to_id):
            best = best or _figures(problem, shift, duty)
            trial = (*duty[:number], order, *duty[number + 1 :])
            figures = _figures(problem, shift, trial)
            if best and figures and figures.improves_on(best):
                duty, best = trial, figures
    return duty


def _figures(problem: Problem, shift: Shift, duty: Duty) -> _Figures | None:
    trips = drive_shift(problem, shift, duty)
    if any(trip.violations for trip in trips):
        return None
    filled = {stop.call for trip in trips for stop in trip.stops if stop.filled}
    return _Figures(filled, shift_cost(shift, trips), sum(trip.duty_min for trip in trips))


def _no_longer(problem: Problem, shift: Shift, trip: Trip, to_id: str) -> Iterator[Trip]:
    """Other orders that could be quicker and cost no more."""
    if len(trip) > _MOST_STOPS:
        yield trip[::-1]
    elif len(trip) > 1:
        visited = [shift.loading_of(trip[0]).terminal_id, *(call.station_id for call in trip), to_id]
        places = list(dict.fromkeys(visited))
        km, _ = problem.roads.matrices(places)
        nodes = np.array([places.index(place) for place in visited])
        tours = _tours(len(trip))
        legs = nodes[tours[:, :-1]], nodes[tours[:, 1:]]
        possible = np.isfinite(km[legs]).all(axis=1)
        costs = shift.cost_per_km * km[legs][possible].sum(axis=1)
        for tour in tours[possible][1:][costs[1:] <= costs[0] + 1e-9]:
            yield tuple(trip[stop - 1] for stop in tour[1:-1])


@cache
def _tours(stops: int) -> NDArray[np.int64]:
    """Return every order of stops 1 to `stops` between the trip's two ends, the present order first."""
    return np.array([(0, *order, stops + 1) for order in permutations(range(1, stops + 1))])
