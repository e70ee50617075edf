"""The rules on products: which orders a visit brings, and whether a trip's can be loaded."""

import math

from routing_core.feasibility import (
    ANY_PRODUCT,
    NO_LAYOUT,
    SLACK,
    TERMINAL,
    Record,
    Records,
    add,
    empty,
    fits,
)
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints.tanks import headroom
from routing_core.search.constraints.visits import is_available, open_orders, would_meet
from routing_core.search.randomness import chance


@inlined
def bundle(instance: Instance, work: Work, visit: int, orders: int) -> None:
    """Have a visit that nobody makes bring some orders, given as bits."""
    facts = instance.visits[visit]
    for rank in range(facts.orders):
        work.litres[visit, rank] = instance.orders[facts.first_order + rank].litres * (orders >> rank & 1)
        if facts.stocked:
            extra = work.extras[visit, rank]
            extra.litres, extra.due = 0.0, instance.orders[facts.first_order + rank].closes
    sum_up(instance, work, visit)


@step
def sum_up(instance: Instance, work: Work, visit: int) -> None:
    """Work out a visit's figures from the litres that it brings."""
    facts = instance.visits[visit]
    facts.litres = facts.least_litres = facts.brought = 0
    facts.service_min = instance.stations[facts.station].stop_min
    facts.opens, facts.closes, facts.required = -math.inf, math.inf, False
    for rank in range(facts.orders - 1, -1, -1):
        order, litres = instance.orders[facts.first_order + rank], work.litres[visit, rank]
        if litres > 0:
            facts.brought, facts.tank = facts.brought | 1 << rank, order.tank
            facts.litres += litres
            facts.service_min += order.service_min
            facts.least_litres += order.least_litres
            facts.opens, facts.closes = max(facts.opens, order.opens), min(facts.closes, order.closes)
            facts.required |= order.required
            if facts.stocked:
                facts.closes = min(facts.closes, work.extras[visit, rank].due + SLACK)
                facts.least_litres = facts.litres


@inlined
def offer_one(instance: Instance, work: Work, visit: int, product: int) -> bool:
    """Make a visit ready to be put in with one order of a product. False if there is none."""
    available = is_available(instance, work, visit)
    return (
        _bundle_one(instance, work, visit, product) if available and instance.traits[0].bundled else available
    )


@step
def _bundle_one(instance: Instance, work: Work, visit: int, product: int) -> bool:
    facts, orders, chosen, found = instance.visits[visit], open_orders(instance, work, visit), 0, 0
    if facts.stocked and product == ANY_PRODUCT and may_go_back(instance, work, visit):
        return True
    for rank in range(facts.orders):
        order = instance.orders[facts.first_order + rank]
        suits = orders >> rank & 1 and (product == ANY_PRODUCT) | (order.product == product)
        if suits and (not facts.stocked or headroom(instance, work, order.tank, facts.day) >= order.litres):
            found += 1
            chosen = 1 << rank if found == 1 or chance(work, 1 / found) else chosen
    if chosen:
        bundle(instance, work, visit, chosen)
    return chosen != 0


@inlined
def may_go_back(instance: Instance, work: Work, visit: int) -> bool:
    """Whether a visit was taken out in this iteration, and can still bring what it did."""
    brought = instance.visits[visit].brought
    taken_out = work.changed_in[visit] == work.counts[0].iteration and work.shift_of[visit] == FREE
    return bool(taken_out and brought and brought & ~open_orders(instance, work, visit) == 0)


@inlined
def wanted_orders(instance: Instance, work: Work, visit: int, left_out: int) -> tuple[int, int]:
    """The open orders that would meet requirements, as bits, and how many.

    `left_out` has bits for the station's tanks.
    """
    facts, orders, wanted, met = instance.visits[visit], open_orders(instance, work, visit), 0, 0
    first_tank = instance.stations[facts.station].first_tank
    for rank in range(facts.orders):
        tank = instance.orders[facts.first_order + rank].tank
        if orders >> rank & 1 and not left_out >> (tank - first_tank) & 1:
            more = would_meet(instance, work, tank, facts.day)
            wanted, met = wanted | int(more > 0) << rank, met + more
    return wanted, met


@inlined
def offer_wanted(instance: Instance, work: Work, visit: int, left_out: int) -> int:
    """Make a visit that nobody makes ready to be put in with its `wanted_orders`.

    Return how many they would meet.
    """
    facts = instance.visits[visit]
    if not instance.traits[0].bundled:
        return would_meet(instance, work, facts.tank, facts.day) * int(
            work.coverage[facts.tank].visits_left > 0
        )
    orders, met = wanted_orders(instance, work, visit, left_out)
    if orders:
        bundle(instance, work, visit, orders)
    return met


@inlined
def first_product(instance: Instance, visit: int) -> int:
    facts, rank = instance.visits[visit], 0
    while not facts.brought >> rank & 1:
        rank += 1
    return int(instance.orders[facts.first_order + rank].product)


@inlined
def trip_around(row: Records, gap: int) -> tuple[int, int]:
    """The positions of the first stop and of the return, of the trip that has the gap before a stop."""
    start = end = gap
    while row[start - 1].visit != TERMINAL:
        start -= 1
    while row[end].visit != TERMINAL:
        end += 1
    return start, end


@inlined
def can_load(instance: Instance, work: Work, terms: Record, trip: Records, visit: int, last: bool) -> bool:
    """Whether a tanker can take a trip's stops and one more visit, which may be FREE or come last."""
    return bool(terms.layout == NO_LAYOUT or _can_load(instance, work, terms, trip, visit, last))


@step
def _can_load(instance: Instance, work: Work, terms: Record, trip: Records, visit: int, last: bool) -> bool:
    empty(work.loader)
    left = (
        terms.capacity_litres if terms.full_load else math.inf
    )  # the last stop of a full load gets the rest
    if visit != FREE and not last:
        left = _add(instance, work, terms.layout, visit, left)
    for position in range(len(trip)):
        left = _add(instance, work, terms.layout, trip[position].visit, left)
    if visit != FREE and last:
        _add(instance, work, terms.layout, visit, left)
    return fits(work.loader, terms.layout)


@inlined
def _add(instance: Instance, work: Work, layout: int, visit: int, left: float) -> float:
    facts = instance.visits[visit]
    for rank in range(facts.orders):
        if work.litres[visit, rank] > 0:
            litres = max(0.0, min(left, work.litres[visit, rank]))
            add(work.loader, layout, instance.orders[facts.first_order + rank].product, litres)
            left -= litres
    return left
