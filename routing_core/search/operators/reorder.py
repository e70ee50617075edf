"""Reorder short trips. Stops that are put in one at a time miss orders that pay only once all are there."""

import math

import numpy as np

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, SLACK, Route
from routing_core.jit import inlined, step
from routing_core.search.draft import take_up, trial_of
from routing_core.search.state import Search, route_of


@step
def reorder_trips(search: Search) -> None:
    """Give each short trip of the changed duties its shortest order."""
    for shift in search.journal.touched[: search.counts.touched]:
        route = route_of(search, shift)
        end = len(route.stops) - 1
        while end > FIRST_GAP:
            start = evaluator.trip_start(route.stops, end)
            is_short = 2 <= end - start <= search.parameters.moves.longest_reordered
            if is_short and _may_be_shortened(search, route, start, end):
                trial = trial_of(search, shift, 0, 0)
                for position in range(start, end):
                    trial.stops[position].visit = search.workspace.path[position - start].best_visit
                if (
                    evaluator.trial_cost(search.instance, trial) <= route.duty.cost
                    and not trial.duty.unfinished
                ):
                    take_up(search, shift, trial)
                    break
            end = start - 1


@inlined
def _may_be_shortened(search: Search, route: Route, start: int, end: int) -> bool:
    """Return whether a trip has a shorter order. Most trips recur, so those that have none are remembered."""
    key, times = np.uint64(route.shift.type), route.stops[start - 1].leave + min(route.stops[end].latest, 1e6)
    for stop in route.stops[start - 1 : end + 1]:
        key, times = (
            evaluator.hash_of(key + np.uint64(stop.visit)),
            times + min(search.instance.visits[stop.visit].closes, 1e6),
        )
    key += np.uint64(times * search.instance.traits.timed)
    known = search.workspace.shortest_trips
    slot = int(key & np.uint64(len(known) - 1))
    if known[slot] == key:
        return False
    if _find_shorter(search, route, start, end):
        return True
    known[slot] = key
    return False


@inlined
def _find_shorter(search: Search, route: Route, start: int, end: int) -> bool:
    """Try a trip's orders depth first, and return whether one is shorter. It is left in the path."""
    instance, path, trip = search.instance, search.workspace.path, evaluator.trip_at(route, end)
    loading, after, count = route.stops[start - 1], route.stops[end], end - start
    least_km, bound, km_home, may_be_last = after.km - SLACK, 0.0, math.inf, 0
    for position in range(count):
        stop, nearest = trip.stops[position], instance.km[loading.place, trip.stops[position].place]
        for other in range(count):
            nearest = min(
                nearest,
                instance.km_to[stop.place, trip.stops[other].place] if other != position else math.inf,
            )
        least_km, bound, path[position].least_km_to = least_km + stop.km, bound + nearest, nearest
        if position == count - 1 or evaluator.may_come_last(trip, instance.visits[stop.visit]):
            may_be_last, km_home = (
                may_be_last | 1 << position,
                min(km_home, instance.km_to[after.place, stop.place]),
            )
    first, depth, found = path[0], 0, False
    first.place, first.km, first.leave, first.position, first.used = (
        loading.place,
        bound,
        loading.leave,
        -1,
        0,
    )
    while depth >= 0:
        here = path[depth]
        here.position += 1
        if here.position == count:
            depth -= 1
            continue
        stop, bit = trip.stops[here.position], 1 << here.position
        km = here.km + instance.km[here.place, stop.place] - path[here.position].least_km_to
        if here.used & bit or km + km_home >= least_km or may_be_last & ~here.used == 0:
            continue
        leave = evaluator.departure(instance, here.place, here.leave, instance.visits[stop.visit])
        if leave < math.inf and depth + 1 < count:
            depth += 1
            there = path[depth]
            there.place, there.km, there.leave, there.position, there.used = (
                stop.place,
                km,
                leave,
                -1,
                here.used | bit,
            )
        elif km + instance.km[stop.place, after.place] < least_km and evaluator.reaches(
            instance, stop.place, leave, after
        ):
            least_km, found = km + instance.km[stop.place, after.place] - SLACK, True
            for rank in range(count):
                path[rank].best_visit = trip.stops[path[rank].position].visit
    return found
