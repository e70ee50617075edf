"""Choose where each trip loads.

A loading lies between two fixed stops, so the km of one choice do not depend on the others. The shortest path
through a duty's terminals is then the cheapest of each, as far as the times allow.
"""

from routing_core import evaluator
from routing_core.evaluator import SLACK, Route, Shift
from routing_core.jit import inlined, step
from routing_core.search.draft import rebuild, take_up, trial_of
from routing_core.search.state import Search, below, position_of, route_of


@step
def some_loading(search: Search, shift: Shift, visit: int) -> int:
    """Return a random one of a shift's loadings. Among many, those near a visit are the likeliest."""
    instance, choices = search.instance, shift.end_loading - shift.first_loading
    km_to = instance.km_to[instance.visits[visit].place]
    chosen = instance.supply.loadings[shift.first_loading + (below(search, choices) if choices > 1 else 0)]
    for _ in range(choices // 4):
        other = instance.supply.loadings[shift.first_loading + below(search, choices)]
        if km_to[instance.visits[other].place] < km_to[instance.visits[chosen].place]:
            chosen = other
    return int(chosen)


@step
def change_terminal(search: Search, seed: int) -> None:
    """Give the trip that makes `seed` a random loading. Stops that cannot have that are queued."""
    shift = search.shift_of[seed]
    if shift >= 0:
        route = route_of(search, shift)
        route.stops[evaluator.trip_start(route.stops, position_of(search, seed)) - 1].visit = some_loading(
            search, route.shift, seed
        )
        rebuild(search, shift)


@step
def choose_terminals(search: Search) -> None:
    """Give each trip of the changed duties the loading that makes it cheapest."""
    for shift in search.journal.touched[: search.counts.touched]:
        route = route_of(search, shift)
        for position in range(1, len(route.stops) - 1):
            if position < search.draft.duties[shift].length - 1 and route.stops[position].visit < 0:
                _choose_terminal(search, shift, position)


@inlined
def _choose_terminal(search: Search, shift: int, position: int) -> None:
    instance, route = search.instance, route_of(search, shift)
    own, trip = route.stops[position].visit, evaluator.trip_at(route, position + 1)
    least = _cost_of_legs(search, route, position, own) - SLACK
    for stop in trip.stops[: len(trip.stops) * instance.traits.supply]:
        least += evaluator.premium_on(instance, own, stop.visit)
    best, trial = own, trial_of(search, shift, 0, 0)
    for loading in instance.supply.loadings[route.shift.first_loading : route.shift.end_loading]:
        cost = _cost_of_legs(search, route, position, loading)
        if cost < least and instance.traits.supply:
            cost += evaluator.fuel_cost(instance, loading, trip.stops)
        if cost < least and loading != own:
            trial.stops[position].visit = loading
            if evaluator.trial_cost(instance, trial) < route.duty.cost:
                least, best = cost, loading
    if best != own:
        trial.stops[position].visit = best
        take_up(search, shift, trial)


@inlined
def _cost_of_legs(search: Search, route: Route, position: int, loading: int) -> float:
    """Return the cost of the km to a loading at this position, and on from it."""
    place, instance = search.instance.visits[loading].place, search.instance
    km = (
        instance.km[route.stops[position - 1].place, place]
        + instance.km_to[route.stops[position + 1].place, place]
    )
    return float(route.shift.cost_per_km * km)
