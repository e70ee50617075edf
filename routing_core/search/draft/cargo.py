"""Choose what a visit that nobody makes is to bring, before a place is sought for it.

A station's products are given as bits, in the order of its tanks.
"""

import math

from routing_core import evaluator
from routing_core.evaluator import ANY_PRODUCT, NONE, Delivery, Trip
from routing_core.jit import inlined, step
from routing_core.search.constraints import (
    entry_of,
    litre_value,
    may_serve,
    open_litres,
    unmet_with,
    would_meet,
)
from routing_core.search.state import Search, chance, was_touched


@inlined
def set_litres(delivery: Delivery, litres: float) -> None:
    """Have a delivery bring so much, at any of the times that the problem allows."""
    delivery.litres, delivery.top_up, delivery.for_order = litres, 0.0, not delivery.to_tank
    delivery.opens, delivery.closes = delivery.earliest, delivery.deadline


@step
def bring_only(search: Search, number: int, litres: float) -> None:
    """Have a delivery's visit bring just that delivery."""
    deliveries = search.instance.deliveries
    visit = search.instance.visits[deliveries[number].visit]
    for other in range(visit.first_delivery, visit.end_delivery):
        set_litres(deliveries[other], litres * (other == number))
    evaluator.sum_up(search.instance, deliveries[number].visit)


@inlined
def wanted_orders(search: Search, number: int, left_out: int) -> tuple[int, int]:
    """Return the products, but for some, with which a visit would meet requirements, and how many."""
    visit, wanted, met = search.instance.visits[number], 0, 0
    if not search.network.features.varying_visits:
        coverage = search.network.coverage[visit.station]
        met = (
            coverage.unmet - unmet_with(search, coverage, coverage.filled_days | 1 << visit.day)
            if coverage.visits_left
            else 0
        )
        return int(met > 0), met
    for rank in range(visit.end_delivery - visit.first_delivery):
        delivery = search.instance.deliveries[visit.first_delivery + rank]
        if delivery.required and not left_out >> rank & 1 and open_litres(search, delivery):
            more = would_meet(search, delivery)
            wanted, met = wanted | int(more > 0) << rank, met + more
    return wanted, met


@inlined
def bring_wanted(search: Search, number: int, left_out: int) -> int:
    """Have a visit bring its `wanted_orders`, if any, and return how many requirements they meet."""
    wanted, met = wanted_orders(search, number, left_out)
    if wanted and search.network.features.varying_visits:
        visit = search.instance.visits[number]
        for rank in range(visit.end_delivery - visit.first_delivery):
            delivery = search.instance.deliveries[visit.first_delivery + rank]
            set_litres(delivery, open_litres(search, delivery) if wanted >> rank & 1 else 0.0)
        evaluator.sum_up(search.instance, number)
    return met


@inlined
def bring_any(search: Search, number: int, product: int) -> bool:
    """Have a visit bring one random delivery of a product, and return whether it is free to."""
    if number == NONE or search.shift_of[number] != NONE:
        return False
    station = search.instance.visits[number].station
    if search.network.features.varying_visits or not search.network.stations[station].owned:
        return _bring_one(search, number, product)
    return search.network.coverage[station].visits_left > 0


@step
def _bring_one(search: Search, number: int, product: int) -> bool:
    visit, chosen, litres, found = search.instance.visits[number], NONE, 0.0, 0
    owned = search.network.stations[visit.station].owned
    if (visit.chooses_litres or not owned) and product == ANY_PRODUCT and may_go_back(search, number):
        return True
    for index in range(visit.first_delivery, visit.end_delivery if owned else 0):
        delivery = search.instance.deliveries[index]
        if (product == ANY_PRODUCT) | (delivery.product == product):
            own = _least_for_tank(search, index) if delivery.to_tank else open_litres(search, delivery)
            own = min(own, search.network.features.largest_tanker) if delivery.split else own
            found += own > 0
            if own > 0 and (found == 1 or chance(search, 1 / found)):
                chosen, litres = index, own
    if found:
        bring_only(search, chosen, litres)
    return found > 0


@inlined
def _least_for_tank(search: Search, number: int) -> float:
    """Return the least that is worth a stop for one tank, or 0 if the tank cannot take that."""
    delivery = search.instance.deliveries[number]
    if delivery.least_litres == math.inf or not may_serve(search, delivery):
        return 0.0
    tank, station = search.ledger.tanks[delivery.tank], search.instance.visits[delivery.visit].station
    least = max(delivery.least_litres, tank.token_litres, search.network.stations[station].min_drop)
    litres = evaluator.round_up(least, tank.step_litres)
    return litres if litres <= entry_of(search, number).headroom else 0.0


@inlined
def may_go_back(search: Search, number: int) -> bool:
    """Return whether a visit was taken out in this iteration, and can still bring what it did."""
    visit = search.instance.visits[number]
    if not (was_touched(search, number) and search.shift_of[number] == NONE and visit.litres > 0):
        return False
    if not search.network.stations[visit.station].owned:
        return True
    for delivery in search.instance.deliveries[visit.first_delivery : visit.end_delivery]:
        allowed = (
            may_serve(search, delivery)
            if delivery.to_tank
            else open_litres(search, delivery) == delivery.litres
        )
        if delivery.litres > 0 and not allowed:
            return False
    return True


@inlined
def first_product(search: Search, visit: int) -> int:
    """Return a product that a visit brings."""
    number = search.instance.visits[visit].first_delivery
    while search.instance.deliveries[number].litres == 0:
        number += 1
    return search.instance.deliveries[number].product


@step
def top_ups_on(search: Search, trip: Trip) -> tuple[float, int]:
    """Return the litres of a trip's top-ups, and the delivery whose top-up is worth least, or NONE."""
    litres, least, cheapest = 0.0, math.inf, NONE
    for position in range(len(trip.stops) if len(search.ledger.tanks) else 0):
        visit = search.instance.visits[trip.stops[position].visit]
        for number in range(visit.first_delivery, visit.end_delivery):
            delivery = search.instance.deliveries[number]
            litres += delivery.top_up
            if delivery.top_up > 0 and litre_value(search, delivery) < least:
                least, cheapest = litre_value(search, delivery), number
    return litres, cheapest
