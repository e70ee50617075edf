"""How far the litres of a delivery that is being made can change."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, WITHOUT_TOP_UPS
from routing_core.jit import inlined, step
from routing_core.search.constraints import entry_of, is_flexible, refresh
from routing_core.search.draft import add_litres
from routing_core.search.state import Search, below, is_made, position_of, route_of


@inlined
def whole_steps(search: Search, delivery: int, litres: float) -> float:
    """Return as much of some litres as is a multiple of the step of a delivery's tank."""
    tank = search.ledger.tanks[search.instance.deliveries[delivery].tank]
    return evaluator.round_down(max(0.0, litres), tank.step_litres)


@inlined
def reducible_litres(search: Search, number: int) -> float:
    """Return how much less a delivery could bring, and still be worth its stop."""
    delivery = search.instance.deliveries[number]
    if delivery.for_order or not is_flexible(search, number):
        return 0.0
    visit = search.instance.visits[delivery.visit]
    least = max(delivery.least_litres, search.ledger.tanks[delivery.tank].token_litres)
    min_drop = search.network.stations[visit.station].min_drop
    return whole_steps(search, number, min(delivery.litres - least, visit.litres - min_drop))


@step
def trip_room(search: Search, number: int, most: float) -> float:
    """Return how many more litres, up to `most`, a delivery's trip could be bound to bring it."""
    visit = search.instance.deliveries[number].visit
    trip = evaluator.trip_at(route_of(search, search.shift_of[visit]), position_of(search, visit))
    return whole_steps(
        search,
        number,
        evaluator.room_for(search.instance, trip, number, min(most, trip.room), WITHOUT_TOP_UPS),
    )


@step
def set_aside_top_ups(search: Search, tank: int, keeps_them: bool) -> None:
    """Cut a tank's deliveries to what it needs, from the last back. The rest is a top-up, or is dropped."""
    coverage, slack = search.network.coverage[tank], math.inf
    refresh(search, tank)
    for slot in range((coverage.end_delivery - coverage.first_delivery - 1) // coverage.stride, -1, -1):
        number = coverage.first_delivery + slot * coverage.stride
        if is_made(search, search.instance.deliveries[number]):
            slack = min(slack, search.ledger.entries[number].spare)
            litres = min(whole_steps(search, number, slack), reducible_litres(search, number))
            if litres > 0:
                add_litres(search, number, -litres, litres * keeps_them)
                slack -= litres


@step
def pour_rest(search: Search, shift: int, end: int) -> bool:
    """Give what a full load has left to one of the tanks on its trip, and return whether any had room."""
    trip = evaluator.trip_at(route_of(search, shift), end)
    first = below(search, len(trip.stops))
    for turn in range(len(trip.stops)):
        visit = search.instance.visits[trip.stops[(first + turn) % len(trip.stops)].visit]
        for number in range(visit.first_delivery, visit.end_delivery if visit.chooses_litres else NONE):
            delivery = search.instance.deliveries[number]
            if delivery.to_tank and delivery.litres > 0:
                litres = trip_room(search, number, min(trip.room, entry_of(search, number).headroom))
                if litres > 0:
                    add_litres(search, number, litres, 0.0)
                    return True
    return False
