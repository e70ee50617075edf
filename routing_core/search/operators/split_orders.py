"""Bring an order in parts, where no tanker holds it or where a part fills a trip that passes by."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, WITHOUT_TOP_UPS, Insertion
from routing_core.jit import inlined, step
from routing_core.search.constraints import open_litres, would_meet
from routing_core.search.draft import ANY_PRICE, bring_only, cheapest_insertion, put_in, remove
from routing_core.search.state import Search, Station, chance, free_turn, route_of, turns_of, uniform


@step
def insert_part(search: Search, visit: int, whole: Insertion, limit: float, reach: int) -> bool:
    """Put in a part of a split order at a visit's station, if that looks better than its `whole` insertion.

    A place is charged for the litres that it has no room for, at a random share of what the whole costs.
    Return whether a part was put in.
    """
    instance, policy, parameters = search.instance, search.policy, search.parameters.recreate
    number = _some_split_order(search, search.network.stations[instance.visits[visit].station])
    if number == NONE or (whole.shift != NONE and not chance(search, parameters.split_order)):
        return False
    delivery, features = instance.deliveries[number], search.network.features
    wanted, later_turns = open_litres(search, delivery), _free_turns(search, delivery.visit) - 1
    bring_only(search, number, max(delivery.least_litres, wanted - later_turns * features.largest_tanker))
    price = (
        whole.price if whole.shift != NONE else features.cost_per_km * instance.visits[visit].terminal_km + 1
    )
    limit = min(whole.price, limit + price, ANY_PRICE)
    policy.wanted_litres, policy.rest_price = (
        wanted,
        parameters.rest_price * uniform(search) * abs(price) / wanted,
    )
    policy.overload_price, upgrades, policy.may_upgrade = math.inf, policy.may_upgrade, False
    insertion = cheapest_insertion(search, delivery.visit, limit, reach)
    policy.overload_price, policy.may_upgrade, policy.rest_price = (
        search.acceptance.overload_price,
        upgrades,
        0.0,
    )
    if insertion.shift == NONE:
        return False
    trip = evaluator.trip_for(route_of(search, insertion.shift), insertion)
    litres = evaluator.room_for(
        instance, trip, number, min(wanted, trip.room + evaluator.SLACK), WITHOUT_TOP_UPS
    )
    if litres < wanted:  # then the rest must be worth a stop too
        litres = evaluator.round_down(min(litres, wanted - delivery.least_litres), 1.0)
    if litres < delivery.least_litres:
        return False
    bring_only(search, number, litres)
    put_in(search, delivery.visit, insertion)
    return True


@inlined
def _some_split_order(search: Search, station: Station) -> int:
    """Return a random delivery that could be a part but not the last, or NONE. A begun order goes on."""
    chosen, weights = NONE, 0.0
    for visit in range(station.first_visit, station.end_visit if station.priority > 0 else 0):
        if visit != free_turn(search, search.network.near[visit, 0]) or _free_turns(search, visit) < 2:
            continue
        for number in range(
            search.instance.visits[visit].first_delivery, search.instance.visits[visit].end_delivery
        ):
            delivery = search.instance.deliveries[number]
            if delivery.split and open_litres(search, delivery) and would_meet(search, delivery):
                weight = (
                    1e3 if search.network.coverage[delivery.tank].served_days >> delivery.day & 1 else 1.0
                )
                weights += weight
                chosen = number if chance(search, weight / weights) else chosen
    return chosen


@inlined
def _free_turns(search: Search, visit: int) -> int:
    free = 0
    for turn in turns_of(search, search.network.near[visit, 0]):
        free += search.shift_of[turn] == NONE
    return free


@step
def remove_useless_parts(search: Search, station: Station) -> None:
    """Take out the stops that bring nothing but a part of an order that could not be completed."""
    for number in range(station.first_visit, station.end_visit if station.has_split else 0):
        visit = search.instance.visits[number]
        for delivery in search.instance.deliveries[visit.first_delivery : visit.end_delivery]:
            is_complete = search.network.coverage[delivery.tank].filled_days >> delivery.day & 1
            if (
                search.shift_of[number] >= 0
                and delivery.split
                and delivery.litres == visit.litres
                and not is_complete
            ):
                remove(search, number)
