"""Make full-load trips empty their tankers, with whatever stations can take the rest."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, SAME_TRIP, Insertion
from routing_core.jit import inlined, step
from routing_core.search.constraints import entry_of
from routing_core.search.draft import bring_any, bring_only, first_product, has_space, put_in, remove_trip
from routing_core.search.operators.tanks import pour_rest
from routing_core.search.state import Search, below, chance, free_turn, route_of, uniform


@step
def finish_full_loads(search: Search) -> None:
    """Add litres or stops to each changed trip that is not emptied. One that cannot be is given up."""
    for shift in search.journal.touched[: search.counts.touched]:
        while search.draft.duties[shift].unfinished:
            end = search.draft.duties[shift].unfinished
            if pour_rest(search, shift, end):
                continue
            visit, insertion = _best_addition(search, shift, end)
            if visit != NONE and has_space(search, shift, 1):
                put_in(search, visit, insertion)
            else:
                remove_trip(search, shift, end)


@inlined
def _best_addition(search: Search, shift: int, end: int) -> tuple[int, Insertion]:
    """Return the visit and the place that add least km, with a random price on the litres left after them."""
    instance, route, parameters = search.instance, route_of(search, shift), search.parameters.recreate
    trip, best, best_visit = evaluator.trip_at(route, end), Insertion(math.inf, shift, 0, SAME_TRIP), NONE
    km_per_litre = uniform(search) ** 2 * route.duty.km / route.shift.capacity_litres
    near = search.network.near[trip.stops[below(search, len(trip.stops))].visit]
    product = first_product(search, trip.stops[0].visit)
    for rank in range(1, len(near) + parameters.distant_visits):
        first = near[rank] if rank < len(near) else search.seeds[below(search, search.counts.seeds)]
        number = free_turn(search, first)
        if number in (NONE, best_visit) or not evaluator.may_stop(
            instance, route.shift, instance.visits[number]
        ):
            continue
        if not bring_any(search, number, product) or (
            best_visit != NONE and chance(search, parameters.full_load_blink)
        ):
            continue
        surcharge = km_per_litre * max(0.0, trip.room - _most_taken(search, number, trip.room))
        visit = instance.visits[number]
        for position in range(end - len(trip.stops), end + 1):
            before, after = route.stops[position - 1], route.stops[position]
            km = instance.km_to[visit.place, before.place] + instance.km[visit.place, after.place] - after.km
            insertion = Insertion(km + surcharge, shift, position, SAME_TRIP)
            if (
                insertion.price < best.price
                and evaluator.surcharge(instance, route, number, insertion, math.inf) < math.inf
            ):
                best, best_visit = insertion, number
    return best_visit, best


@inlined
def _most_taken(search: Search, number: int, rest: float) -> float:
    """Return how much a visit with one delivery could take. A part of a split order is cut to the rest."""
    visit = search.instance.visits[number]
    for index in range(visit.first_delivery, visit.end_delivery):
        delivery = search.instance.deliveries[index]
        if delivery.litres > 0 and delivery.to_tank:
            return entry_of(search, index).headroom
        if delivery.split and delivery.least_litres <= rest < delivery.litres:
            bring_only(search, index, rest)
    return visit.litres
