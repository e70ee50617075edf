"""Deal the whole trips of a few duties out again, so that spare time gathers and a shift may be saved."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE, SLACK, Route
from routing_core.jit import expanded, inlined, step
from routing_core.search.draft import has_space, repair, take_out, take_up, trial_of
from routing_core.search.operators.swaps import some_shift
from routing_core.search.state import LooseTrip, Search, below, chance, route_of, uniform


@step
def repack(search: Search, seed: int) -> None:
    """Repack the duty that makes `seed` and some others. A trip that then fits nowhere is queued."""
    parameters, loose, counts = search.parameters.moves, search.workspace.loose, search.counts
    shifts = search.workspace.repacked[: _choose_shifts(search, seed)]
    if len(shifts) < 2:
        return
    first, trips = int(chance(search, parameters.repack_closes_first)), 0
    for shift in shifts:
        trips = _dismantle(search, shift, trips)
    longest_first = chance(search, parameters.repack_longest_first)
    for index in range(trips):
        loose[index].key = uniform(search) + longest_first * loose[index].key * (1 + uniform(search) / 3)
    for _ in range(trips):
        trip = loose[0]
        for index in range(trips):
            trip = loose[index] if loose[index].key > trip.key else trip
        trip.key = -1.0
        _place(search, trip, shifts[first:])
    queued, counts.queue = counts.queue, 0
    for visit in search.queue[:queued]:
        search.queue[counts.queue] = visit
        counts.queue += search.shift_of[visit] == NONE


@inlined
def _choose_shifts(search: Search, seed: int) -> int:
    """List the shift that makes `seed` and some others, and return how many they are."""
    count, trips, shift, parameters = 0, 0, search.shift_of[seed], search.parameters.moves
    for _ in range(2 + below(search, parameters.repacked_shifts) if shift >= 0 else 0):
        is_new = shift >= 0 and trips + search.draft.duties[shift].trips <= len(search.workspace.loose)
        for other in search.workspace.repacked[:count]:
            is_new = is_new and other != shift
        if is_new:
            search.workspace.repacked[count], count = shift, count + 1
            trips += search.draft.duties[shift].trips
        shift = some_shift(search, seed, parameters.repack_idle)
    return count


@inlined
def _dismantle(search: Search, shift: int, trips: int) -> int:
    """Queue a duty's stops, and add its trips to the loose ones. Return how many those then are."""
    route = route_of(search, shift)
    end = len(route.stops) - 1
    while end > FIRST_GAP:
        start, trip = evaluator.trip_start(route.stops, end), search.workspace.loose[trips]
        trip.first, trip.key = search.counts.queue, route.stops[end].km
        trip.loading, trip.full_load = route.stops[start - 1].visit, route.shift.full_load
        for position in range(start, end):
            trip.key += route.stops[position].km
            take_out(search, shift, position)
        trip.end, trips, end = search.counts.queue, trips + 1, start - 1
    repair(search, shift, True)
    return trips


@inlined
def _place(search: Search, trip: LooseTrip, shifts: NDArray[np.int64]) -> None:
    """Give a trip to the shift that drives it for least, and of those to the first."""
    least, best, best_position = math.inf, NONE, 0
    for shift in shifts:
        route = route_of(search, shift)
        suits = route.shift.full_load == trip.full_load and route.duty.trips < route.shift.max_trips
        if not (suits and has_space(search, shift, trip.end - trip.first + 1)):
            continue
        start = below(search, len(route.stops))
        for turn in range(len(route.stops)):
            position = (start + turn) % len(route.stops)
            if position == 0 or route.stops[position].visit >= 0:
                continue
            trial = _as_trial(search, trip, shift, position)
            evaluator.link_all(search.instance, trial)
            price = route.shift.cost_per_km * _added_km(trial, route)
            if price < least - SLACK and _is_valid(search, trial):
                least, best, best_position = price, shift, position
    if best != NONE:
        take_up(search, best, _as_trial(search, trip, best, best_position))


@inlined
def _added_km(trial: Route, route: Route) -> float:
    km = -route.duty.km
    for position in range(1, len(trial.stops)):
        km += trial.stops[position].km
    return km


@inlined
def _is_valid(search: Search, trial: Route) -> bool:
    if evaluator.evaluate(search.instance, trial, False):
        return False
    return not (evaluator.overload_of(trial) or trial.duty.unfinished)


@expanded
def _as_trial(search: Search, trip: LooseTrip, shift: int, position: int) -> Route:
    """Return a trial in which a shift makes a loose trip before its stop at this position."""
    trial = trial_of(search, shift, position, trip.end - trip.first + 1)
    trial.stops[position].visit = trip.loading
    for rank in range(trip.end - trip.first):
        trial.stops[position + 1 + rank].visit = search.queue[trip.first + rank]
    return trial
