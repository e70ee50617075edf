"""Lighten an overloaded trip, by bringing some of its litres with its tanks' other deliveries."""

import math

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE
from routing_core.jit import inlined, step
from routing_core.search.constraints import entry_of, is_flexible
from routing_core.search.draft import add_litres
from routing_core.search.operators.tanks.litres import reducible_litres, trip_room, whole_steps
from routing_core.search.state import Search, chance, route_of, uniform

_LAST_RESORT = 1e6  # added to the price of overloading another trip


@step
def relieve_overload(search: Search, shift: int) -> bool:
    """Move or drop the litres that this trip can best do without, and return whether there were any."""
    route, may_pass_on = route_of(search, shift), chance(search, search.parameters.tanks.pass_on_overload)
    least, best, best_taker, best_litres = math.inf, NONE, NONE, 0.0
    for position in range(FIRST_GAP, len(route.stops) - 1):
        visit = search.instance.visits[route.stops[position].visit]
        for number in range(visit.first_delivery, visit.end_delivery if visit.chooses_litres else 0):
            delivery = search.instance.deliveries[number]
            if not (delivery.to_tank and delivery.litres > 0):
                continue
            over = evaluator.round_up(route.duty.overload, search.ledger.tanks[delivery.tank].step_litres)
            most, entry = min(over, reducible_litres(search, number)), entry_of(search, number)
            for taker in (entry.previous, number, entry.following):
                litres = min(most, _movable_litres(search, number, taker)) if most else 0.0
                price = entry.value
                if litres and taker != number:
                    fitting, price = (
                        trip_room(search, taker, litres),
                        price - search.ledger.entries[taker].value,
                    )
                    if not fitting and may_pass_on and _may_overload(search, taker, shift):
                        price += _LAST_RESORT * (1 + uniform(search))
                    else:
                        litres = fitting
                if litres and price < least:
                    least, best, best_taker, best_litres = price, number, taker, litres
    if best != NONE:
        _move(search, best, best_taker, best_litres)
    return best != NONE


@inlined
def _may_overload(search: Search, delivery: int, overloaded: int) -> bool:
    shift = search.shift_of[search.instance.deliveries[delivery].visit]
    return bool(
        shift != overloaded
        and search.instance.shifts[shift].may_overload
        and not len(search.instance.supply.allowances)
    )


@inlined
def _movable_litres(search: Search, number: int, taker: int) -> float:
    """Return how much of a delivery a `taker` could bring instead. With itself, that is simply dropped."""
    entry = search.ledger.entries[number]
    if taker == number:
        return whole_steps(search, number, entry.slack)
    if taker == NONE or not is_flexible(search, taker):
        return 0.0
    if taker == entry.following:
        return whole_steps(search, number, entry.spare)
    return (
        whole_steps(search, number, search.ledger.entries[taker].room)
        + search.instance.deliveries[taker].top_up
    )


@inlined
def _move(search: Search, number: int, taker: int, litres: float) -> None:
    if taker != number:
        room = whole_steps(search, number, search.ledger.entries[taker].room)
        add_litres(search, taker, litres, -max(0.0, litres - room) if taker < number else 0.0)
    add_litres(search, number, -litres, 0.0)
