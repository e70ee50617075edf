"""The rules on where fuel comes from: a station's sources, a terminal's offer, and allowances."""

import math

from routing_core.evaluator.constraints.capacity import loaded_share
from routing_core.evaluator.numbers import SLACK
from routing_core.evaluator.tables import FIRST_GAP, Allowance, Instance, Route, Stop, trip_end
from routing_core.jit import Table, inlined, step


@step
def premium_on(instance: Instance, loading: int, number: int) -> float:
    """Return the premium on a visit's fuel from this loading, or infinity if it cannot get that there."""
    visit, premium = instance.visits[number], 0.0
    for delivery in instance.deliveries[visit.first_delivery : visit.end_delivery]:
        if delivery.litres > 0:
            litres = delivery.litres + delivery.top_up
            premium += litres * instance.supply.premiums[~loading, delivery.product]
    return premium if instance.supply.supplies[~loading, visit.station] else math.inf


@step
def check_supply(instance: Instance, route: Route) -> int:
    """Work out the premium on a duty's fuel. Return the position of a stop that cannot get its fuel, or 0."""
    route.duty.premium, start = 0.0, FIRST_GAP
    while start < len(route.stops):
        end, premium = trip_end(route.stops, start), 0.0
        for position in range(start, end):
            premium += premium_on(instance, route.stops[start - 1].visit, route.stops[position].visit)
            if premium == math.inf:
                return position
        route.duty.premium, start = route.duty.premium + premium * loaded_share(route, end), end + 1
    return 0


@step
def covered_litres(instance: Instance, loading: int, stops: Table[Stop], allowance: int) -> float:
    """Return how many of some stops' litres count against an allowance, if they come from this loading."""
    litres = 0.0
    for position in range(len(stops)):
        visit = instance.visits[stops[position].visit]
        for delivery in instance.deliveries[visit.first_delivery : visit.end_delivery]:
            if instance.supply.covers[~loading, allowance, delivery.product]:
                litres += delivery.litres + delivery.top_up
    return litres


@inlined
def allowances_at(instance: Instance, loading: int) -> range:
    """Return the numbers of the allowances at a loading's terminal."""
    ranges = instance.supply.allowance_ranges
    return range(ranges[~loading, 0], ranges[~loading, 1])


@inlined
def reserve_cost(allowance: Allowance, litres: float) -> float:
    """Return how much more of an allowance's reserve is paid for, if so many more litres are loaded."""
    free = allowance.left - allowance.reserve
    return allowance.reserve_cost * (max(0.0, litres - free) - max(0.0, -free))


@step
def fuel_cost(instance: Instance, loading: int, stops: Table[Stop]) -> float:
    """Return what it costs to take some stops' fuel from this loading too, or infinity if that cannot be."""
    cost = 0.0
    for position in range(len(stops)):
        cost += premium_on(instance, loading, stops[position].visit)
    for number in allowances_at(instance, loading):
        allowance, litres = (
            instance.supply.allowances[number],
            covered_litres(instance, loading, stops, number),
        )
        cost += reserve_cost(allowance, litres) if litres <= max(0.0, allowance.left + SLACK) else math.inf
    return cost


@inlined
def allowance_room(instance: Instance, loading: int, product: int, keeps_reserve: bool) -> float:
    """Return how many more litres of a product the allowances leave at this loading."""
    room = math.inf if instance.supply.premiums[~loading, product] < math.inf else 0.0
    for number in allowances_at(instance, loading):
        if instance.supply.covers[~loading, number, product]:
            allowance = instance.supply.allowances[number]
            room = min(room, max(0.0, allowance.left - allowance.reserve * keeps_reserve))
    return room
