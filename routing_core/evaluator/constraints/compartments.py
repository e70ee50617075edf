"""The rules on a trip's products: they must suit the tanker's compartments and its weight limit."""

import math

from routing_core.evaluator.cargo import NO_LAYOUT, add_cargo, cargo_fits, clear_cargo, most_that_fits
from routing_core.evaluator.tables import FIRST_GAP, NONE, Instance, Route, Trip, trip_end
from routing_core.jit import inlined, step

# How to count the room for a delivery:
WITHOUT_TOP_UPS, WITH_TOP_UPS, WHOLE_COMPARTMENTS = range(3)  # the last counts top-ups too


@inlined
def check_compartments(instance: Instance, route: Route) -> int:
    """Return the position of a stop on a trip that cannot be loaded, or 0."""
    start = FIRST_GAP if route.shift.layout != NO_LAYOUT else len(route.stops)
    while start < len(route.stops):
        end = trip_end(route.stops, start)
        if not can_load(instance, Trip(route.shift, 0, route.stops[start:end], 0.0), NONE, False):
            return end - 1
        start = end + 1
    return 0


@step
def can_load(instance: Instance, trip: Trip, visit: int, comes_last: bool) -> bool:
    """Return whether a tanker can take a trip's stops and one more visit, which may be NONE."""
    if trip.shift.layout == NO_LAYOUT:
        return True
    clear_cargo(instance.loader)
    left = trip.shift.capacity_litres if trip.shift.full_load else math.inf  # the last stop gets the rest
    if visit != NONE and not comes_last:
        left = _add_visit(instance, trip.shift.layout, visit, left)
    for position in range(len(trip.stops)):
        left = _add_visit(instance, trip.shift.layout, trip.stops[position].visit, left)
    if visit != NONE and comes_last:
        _add_visit(instance, trip.shift.layout, visit, left)
    return cargo_fits(instance.loader, trip.shift.layout)


@inlined
def _add_visit(instance: Instance, layout: int, number: int, left: float) -> float:
    """Add a visit's deliveries to the cargo, as far as litres are left, and return what is left then."""
    visit = instance.visits[number]
    for index in range(visit.first_delivery, visit.end_delivery):
        delivery = instance.deliveries[index]
        if delivery.litres > 0:
            litres = max(0.0, min(left, delivery.litres))
            add_cargo(instance.loader, layout, delivery.product, litres)
            left -= litres
    return left


@inlined
def top_ups_fit(instance: Instance, trip: Trip) -> bool:
    """Return whether a trip can be loaded with its top-ups."""
    if trip.shift.layout == NO_LAYOUT:
        return True
    _add_others(instance, trip, NONE, WITH_TOP_UPS)
    return cargo_fits(instance.loader, trip.shift.layout)


@inlined
def compartment_room(instance: Instance, trip: Trip, delivery: int, most: float, counting: int) -> float:
    """Return how many more litres for one delivery, up to `most`, suit the compartments and the weight."""
    if trip.shift.layout == NO_LAYOUT or most < 1:
        return most
    own, product = _add_others(instance, trip, delivery, counting), instance.deliveries[delivery].product
    whole = counting == WHOLE_COMPARTMENTS
    fitting = most_that_fits(instance.loader, trip.shift.layout, product, max(own, 1.0), own + most, whole)
    return max(0.0, fitting - own)


@step
def _add_others(instance: Instance, trip: Trip, left_out: int, counting: int) -> float:
    """Make the cargo of all a trip's deliveries but one, and return that one's litres on the trip."""
    clear_cargo(instance.loader)
    own = 0.0
    for position in range(len(trip.stops)):
        visit = instance.visits[trip.stops[position].visit]
        for index in range(visit.first_delivery, visit.end_delivery):
            delivery = instance.deliveries[index]
            litres = delivery.litres + delivery.top_up * (counting != WITHOUT_TOP_UPS)
            if index == left_out:
                own = litres
            elif litres > 0:
                add_cargo(instance.loader, trip.shift.layout, delivery.product, litres)
    return own
