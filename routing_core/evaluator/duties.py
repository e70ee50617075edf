"""Judge a whole duty by every rule, and say what it costs."""

import math

from routing_core.evaluator import constraints
from routing_core.evaluator.numbers import SLACK
from routing_core.evaluator.tables import FIRST_GAP, Delivery, Instance, Route, Shift, Stop
from routing_core.jit import Table, expanded, inlined, step


@step
def evaluate(instance: Instance, route: Route, only_lost_stops: bool) -> int:
    """Work out the figures of a duty whose legs are right. Return the position of a stop at fault, or 0.

    Roads obey no triangle inequality, so even a duty that `only_lost_stops` can be late, or lack a leg.
    """
    fault = _check_legs(route)
    if not (fault or only_lost_stops):
        fault = constraints.check_access(instance, route)
    if not fault and instance.traits.timed:
        fault = constraints.check_time_windows(instance, route, 0)
    if not fault:
        fault = constraints.check_capacity(instance, route)
    if not fault and (route.shift.full_load or not only_lost_stops):
        fault = constraints.check_compartments(instance, route)
    if not fault and instance.traits.supply:
        fault = constraints.check_supply(instance, route)
    if not fault and route.shift.has_hours:
        fault = constraints.check_driver_hours(instance, route)
    if fault and route.stops[fault].visit < 0:  # a loading or the return, for which a station takes the blame
        return max(FIRST_GAP, fault - 1)
    return fault


@inlined
def _check_legs(route: Route) -> int:
    """Add up the km and the trips. Return the position of a stop with no leg, or on a trip too many, or 0."""
    shift, stops, duty = route
    if len(stops) == FIRST_GAP:  # an idle shift stays where it is
        stops[1].km = stops[1].minutes = 0.0
    km, trips = 0.0, 0
    for position in range(1, len(stops)):
        km += stops[position].km
        if km == math.inf or trips > shift.max_trips:
            return position
        trips += stops[position].visit < 0
    duty.km, duty.trips = km, trips - 1
    return 0


@inlined
def link(instance: Instance, stops: Table[Stop], position: int) -> None:
    """Look up the leg that leads to a stop."""
    origin, stop = stops[position - 1].place, stops[position]
    stop.km = instance.km[origin, stop.place]
    if instance.traits.timed:
        stop.minutes = instance.minutes[origin, stop.place]


@step
def link_all(instance: Instance, route: Route) -> None:
    """Complete a row of which only the visits are known. Another shift's ends and loadings become its own."""
    shift, stops, _ = route
    stops[0].visit, stops[-1].visit = shift.origin, shift.home
    for position in range(len(stops)):
        stop = stops[position]
        is_loading = stop.visit < 0 < position < len(stops) - 1
        if is_loading and not constraints.may_stop(instance, shift, instance.visits[stop.visit]):
            stop.visit = instance.supply.loadings[shift.first_loading]
        stop.place = instance.visits[stop.visit].place
        if position:
            link(instance, stops, position)


@inlined
def note_new_stop(instance: Instance, route: Route, position: int) -> None:
    """Bring the figures up to date with a stop that fits, and has been put into a trip at this position."""
    shift, stops, duty = route
    before, stop, visit = stops[position - 1], stops[position], instance.visits[stops[position].visit]
    stop.place, stop.km = visit.place, instance.km_to[visit.place, before.place]
    duty.km -= stops[position + 1].km
    link(instance, stops, position + 1)
    duty.km += stop.km + stops[position + 1].km
    _note_load(instance, route, visit.litres)
    if instance.traits.supply:
        constraints.check_supply(instance, route)
    if instance.traits.timed:
        stop.minutes = constraints.minutes_to(instance, visit.place, before.place)
        constraints.check_time_windows(instance, route, position)
        if shift.has_hours:
            constraints.check_driver_hours(instance, route)


@inlined
def add_litres(instance: Instance, route: Route, delivery: Delivery, litres: float, top_up: float) -> None:
    """Add litres that fit, or take some off, and bring the figures up to date."""
    visit = instance.visits[delivery.visit]
    delivery.litres, delivery.top_up = delivery.litres + litres, delivery.top_up + top_up
    if litres:
        visit.litres, visit.least_litres = visit.litres + litres, visit.least_litres + litres
        _note_load(instance, route, litres)
    if instance.traits.supply:
        constraints.check_supply(instance, route)


@inlined
def _note_load(instance: Instance, route: Route, litres: float) -> None:
    if route.shift.may_overload:
        route.duty.room -= litres
    else:
        constraints.check_capacity(instance, route)


@inlined
def cost_of(route: Route) -> float:
    """Return the cost of an evaluated duty."""
    shift, _, duty = route
    if duty.trips == 0:
        return 0.0
    cost = shift.fixed_cost + shift.cost_per_km * duty.km + duty.premium
    return cost + shift.cost_per_min * duty.minutes if shift.has_hours else cost


@inlined
def overload_of(route: Route) -> float:
    """Return the litres by which an evaluated duty is overloaded."""
    return max(0.0, -route.duty.room) if route.shift.may_overload else 0.0


@expanded
def trial_route(instance: Instance, shift: Shift, length: int) -> Route:
    """Return a spare route. A move writes the visits of a duty into it, and asks for its `trial_cost`."""
    return Route(shift, instance.trial_stops[:length], instance.trial_duty)


@step
def trial_cost(instance: Instance, trial: Route) -> float:
    """Return the cost of a duty of which only the visits are known, or infinity if it cannot be driven."""
    link_all(instance, trial)
    return math.inf if evaluate(instance, trial, False) else cost_of(trial)


@inlined
def rough_cost(shift: Shift, km: float, minutes: float, litres: float, overload_price: float) -> float:
    """Return about what a shift costs that makes one trip. It rules out most trials before they are made."""
    cost, over = shift.fixed_cost + shift.cost_per_km * km, litres - shift.capacity_litres
    if over > SLACK:
        cost += overload_price * over if shift.may_overload else math.inf
    return cost + shift.cost_per_min * minutes if shift.has_hours else cost
