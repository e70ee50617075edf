"""The rules on the sum of a trip's litres: a part load fits, and a full load is emptied."""

import math

from routing_core.evaluator.numbers import SLACK
from routing_core.evaluator.tables import FIRST_GAP, Instance, Route, Stop, Trip, Visit, trip_end, trip_start
from routing_core.jit import Table, expanded, inlined, wide


@inlined
def litres_of(instance: Instance, stops: Table[Stop]) -> float:
    """Return the litres that some stops must bring."""
    litres = 0.0
    for position in range(len(stops)):
        litres += instance.visits[stops[position].visit].litres
    return litres


@inlined
def check_capacity(instance: Instance, route: Route) -> int:
    """Work out the room in each gap. Return the position of a stop that cannot get its litres, or 0."""
    shift, stops, duty = route
    if shift.may_overload:
        duty.room = shift.capacity_litres - litres_of(instance, stops[FIRST_GAP:-1]) + SLACK
        return 0
    duty.room, duty.unfinished, end = 0.0, 0, len(stops) - 1
    while end > FIRST_GAP:
        start = trip_start(stops, end)
        left = shift.capacity_litres - litres_of(instance, stops[start:end])
        last, room = instance.visits[stops[end - 1].visit], left + SLACK
        # The last stop of a full load makes do with less, unless it is being filled for a requirement.
        if shift.full_load and (left < -SLACK or not last.required):
            room += last.litres - last.least_litres
        if room < 0:
            return end - 1
        for position in range(start, end):
            stops[position].room = room
        stops[end].room, duty.room = left + SLACK, max(duty.room, room)
        if shift.full_load and left > SLACK:
            duty.unfinished = end
        end = start - 1
    return 0


@inlined
def is_filled(route: Route, position: int) -> bool:
    """Return whether a stop gets all its litres, which the last stop of a full load may not."""
    following = route.stops[position + 1]
    return not route.shift.full_load or following.visit >= 0 or following.room >= 0


@inlined
def loaded_share(route: Route, end: int) -> float:
    """Return the share of its stops' litres that a trip loads, which is under 1 only for a full load."""
    if is_filled(route, end - 1):
        return 1.0
    return route.shift.capacity_litres / (route.shift.capacity_litres - route.stops[end].room + SLACK)


@inlined
def may_come_last(trip: Trip, visit: Visit) -> bool:
    """Return whether one of a trip's stops can come last, and so go without what a full load lacks."""
    if not trip.shift.full_load or trip.room >= -SLACK:
        return True
    return not visit.required and visit.litres + trip.room >= visit.least_litres


@inlined
def overload_cost(route: Route, litres: float, overload_price: float) -> float:
    """Return the cost of more litres on a route: nothing if they fit, and infinity if it cannot overload."""
    over = min(litres, litres - route.duty.room)
    if over <= 0:
        return 0.0
    return overload_price * over if route.shift.may_overload else math.inf


@expanded
def trip_at(route: Route, position: int) -> Trip:
    """Return the trip that has the leg to this stop, with the room that there is on that leg."""
    shift, stops, duty = route
    if shift.may_overload:
        return Trip(shift, wide(stops[1].visit), stops[FIRST_GAP:-1], duty.room - SLACK)
    start, end = trip_start(stops, position), trip_end(stops, position)
    return Trip(shift, wide(stops[start - 1].visit), stops[start:end], stops[position].room - SLACK)
