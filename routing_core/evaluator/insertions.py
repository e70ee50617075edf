"""Judge one more visit, or more litres, on a duty that is valid.

The questions go from quick to slow, so that a scan over many places asks the slow ones only of the best.
"""

import math

from routing_core.evaluator import constraints
from routing_core.evaluator.cargo import NO_LAYOUT
from routing_core.evaluator.numbers import SLACK
from routing_core.evaluator.tables import SAME_TRIP, Insertion, Instance, Route, Shift, Trip, Visit, trip_end
from routing_core.evaluator.windows import latest_start
from routing_core.jit import expanded, inlined, step


@inlined
def may_carry(instance: Instance, shift: Shift, visit: Visit) -> bool:
    """Return whether a shift could make a visit if it had nothing else to do."""
    return visit.litres <= shift.capacity_litres + SLACK and constraints.may_stop(instance, shift, visit)


@inlined
def fits_before(instance: Instance, route: Route, visit: Visit, position: int, as_rest: bool) -> bool:
    """Return whether there is the room and the time for a visit before a stop.

    With `as_rest`, it may come last on a full load, and get only what is left.
    """
    before, after = route.stops[position - 1], route.stops[position]
    takes_rest = route.shift.full_load and as_rest and after.visit < 0
    if not route.shift.may_overload and (visit.least_litres if takes_rest else visit.litres) > after.room:
        return False
    leave = constraints.departure(instance, before.place, before.leave, visit)
    return constraints.reaches(instance, visit.place, leave, after)


@inlined
def cargo_cost(instance: Instance, route: Route, visit: int, position: int) -> tuple[float, int]:
    """Return what a visit's fuel costs on the trip of a gap, and the last position for which that holds.

    The cost is infinite if the fuel cannot be had, or cannot be loaded with the rest.
    """
    if route.shift.layout == NO_LAYOUT and not instance.traits.supply:
        return 0.0, len(route.stops)
    end = trip_end(route.stops, position)
    cost = _cargo_cost(instance, constraints.trip_at(route, position), visit, position == end)
    return cost, position if route.shift.full_load else end


@step
def _cargo_cost(instance: Instance, trip: Trip, visit: int, comes_last: bool) -> float:
    cost = 0.0
    if instance.traits.supply:
        instance.trial_stops[0].visit = visit
        cost = constraints.fuel_cost(instance, trip.loading, instance.trial_stops[:1])
    return cost if cost < math.inf and constraints.can_load(instance, trip, visit, comes_last) else math.inf


@inlined
def time_cost(instance: Instance, route: Route, visit: int, insertion: Insertion, most: float) -> float:
    """Return the cost of a visit's time, or infinity if there is none left or it surely passes `most`."""
    return constraints.added_wages(instance, route, visit, insertion, most) if route.shift.has_hours else 0.0


@step
def surcharge(instance: Instance, route: Route, number: int, insertion: Insertion, most: float) -> float:
    """Return an insertion's cost in fuel and time, or infinity if it does not fit. Access is not tested."""
    visit, position = instance.visits[number], insertion.position
    if insertion.loading == SAME_TRIP:
        if not fits_before(instance, route, visit, position, True):
            return math.inf
        cost = cargo_cost(instance, route, number, position)[0]
    else:
        leave = _leave(instance, route, visit, insertion)
        if not constraints.reaches(instance, visit.place, leave, route.stops[position]):
            return math.inf
        cost = _cargo_cost(instance, trip_for(route, insertion), number, True)
    return cost + time_cost(instance, route, number, insertion, most - cost) if cost <= most else math.inf


@inlined
def _leave(instance: Instance, route: Route, visit: Visit, insertion: Insertion) -> float:
    before = route.stops[insertion.position - 1]
    place, leave = before.place, before.leave
    if insertion.loading != SAME_TRIP:
        loading = instance.visits[insertion.loading]
        place, leave = loading.place, constraints.departure(instance, place, leave, loading)
    return constraints.departure(instance, place, leave, visit)


@inlined
def unloading_span(
    instance: Instance, route: Route, visit: Visit, insertion: Insertion, is_made: bool
) -> tuple[float, float]:
    """Return the earliest and the latest start of unloading that a place in a duty allows, breaks aside."""
    if not instance.traits.timed:
        return visit.opens, visit.opens
    after = route.stops[insertion.position + is_made]
    leave_by = after.latest - instance.minutes[visit.place, after.place]
    earliest = _leave(instance, route, visit, insertion) - visit.service_min
    return earliest, max(earliest, latest_start(instance.closures, visit, leave_by))


@expanded
def trip_for(route: Route, insertion: Insertion) -> Trip:
    """Return the trip that an insertion joins, or the empty one that it begins."""
    if insertion.loading == SAME_TRIP:
        return constraints.trip_at(route, insertion.position)
    return Trip(route.shift, insertion.loading, route.stops[:0], route.shift.capacity_litres)


@step
def room_for(instance: Instance, trip: Trip, delivery: int, most: float, counting: int) -> float:
    """Return how many more litres, up to `most`, a trip can bring of one delivery, their sum aside."""
    if instance.traits.supply:
        product, keeps_reserve = (
            instance.deliveries[delivery].product,
            counting != constraints.WITHOUT_TOP_UPS,
        )
        most = min(most, constraints.allowance_room(instance, trip.loading, product, keeps_reserve))
    return max(0.0, constraints.compartment_room(instance, trip, delivery, most, counting))
