"""Choose a trip's vehicle once its load is known."""

import math

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE, Route
from routing_core.jit import expanded, inlined, step
from routing_core.search.draft import drop_stop, repair, take_up, top_ups_on, trial_of
from routing_core.search.state import Search, idle_shift, route_of, types_at


@step
def choose_vehicles(search: Search) -> None:
    """Hand a trip of each changed duty to an idle vehicle of its terminal, if one makes it for less."""
    for shift in search.journal.touched[: search.counts.touched]:
        move_to_cheaper_vehicle(search, shift)


@step
def move_to_cheaper_vehicle(search: Search, shift: int) -> None:
    """Hand the last of a duty's trips that an idle vehicle makes for less to the cheapest such vehicle."""
    route = route_of(search, shift)
    end = len(route.stops) - 1
    while end > FIRST_GAP and route.duty.trips > route.shift.min_trips and not route.shift.full_load:
        start = evaluator.trip_start(route.stops, end)
        other = _cheaper_shift(search, route, start, end)
        if other != NONE:
            take_up(search, other, _as_trial(search, route, start, end, other))
            for position in range(start, end):
                drop_stop(search, shift, position)
            repair(search, shift, True)
            return
        end = start - 1


@inlined
def _cheaper_shift(search: Search, route: Route, start: int, end: int) -> int:
    """Return an idle shift that would make a trip with its top-ups for less, or NONE."""
    instance, price = search.instance, search.acceptance.overload_price
    km = minutes = 0.0
    for position in range(start, end + 1):
        km, minutes = km + route.stops[position].km, minutes + route.stops[position].minutes
    trip = evaluator.trip_at(route, end)
    litres = route.shift.capacity_litres - trip.room + top_ups_on(search, trip)[0]
    least = evaluator.rough_cost(route.shift, km, minutes, litres, price) - route.shift.fixed_cost * (
        route.duty.trips > 1
    )
    best = NONE
    for shift_type in types_at(search, route.shift.day, route.shift.terminal):
        other = idle_shift(search, shift_type)
        if other != NONE and not instance.shifts[other].full_load:
            cost = evaluator.rough_cost(instance.shifts[other], km, minutes, litres, price)
            if (
                cost < least
                and evaluator.trial_cost(instance, _as_trial(search, route, start, end, other)) < math.inf
            ):
                least, best = cost, other
    return best


@expanded
def _as_trial(search: Search, route: Route, start: int, end: int, idle: int) -> Route:
    """Return a trial in which an idle shift makes one of a route's trips."""
    trial = trial_of(search, idle, 1, end - start + 1)
    for position in range(start - 1, end):
        trial.stops[FIRST_GAP + position - start].visit = route.stops[position].visit
    return trial
