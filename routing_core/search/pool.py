"""Keep the duties that annealing meets, so that refinement can combine them."""

import numpy as np

from routing_core.evaluator import hash_of
from routing_core.jit import inlined, step
from routing_core.search.state import Search, route_of


@step
def remember_duties(search: Search) -> None:
    """Enter the duties that this iteration changed. Of two for one slot, the one met when cooler stays."""
    pool, temperature = search.pool, search.acceptance.temperature
    for shift in search.journal.touched[: search.counts.touched]:
        duty = search.draft.duties[shift]
        if duty.trips == 0 or duty.overload > 0:
            continue
        key = _key(search, shift)
        slot = int(key & np.uint64(len(pool.entries) - 1))
        entry = pool.entries[slot]
        if entry.key == key:
            entry.temperature = min(entry.temperature, temperature)
            if duty.cost >= entry.cost:
                continue
        elif entry.length and entry.temperature < temperature:
            continue
        else:
            entry.key, entry.temperature = key, temperature
        entry.cost, entry.shift, entry.length = duty.cost, shift, duty.length
        for position in range(duty.length):
            pool.visits[slot, position] = _with_products(
                search, int(search.draft.stops[shift][position].visit)
            )


@inlined
def _key(search: Search, shift: int) -> np.uint64:
    """Return a hash that is equal for duties that differ only in the order of the stops that they fill."""
    route = route_of(search, shift)
    key = hash_of(np.uint64(route.shift.type) << np.uint64(50))
    for position in range(1, len(route.stops) - 1):
        takes_rest = route.shift.full_load and route.stops[position + 1].visit < 0
        key += hash_of(np.uint64(2 * _with_products(search, int(route.stops[position].visit)) + takes_rest))
    return key


@inlined
def _with_products(search: Search, number: int) -> int:
    if number < 0 or not search.network.features.varying_visits:
        return number if number < 0 else number | 1 << 32
    visit = search.instance.visits[number]
    for rank in range(visit.end_delivery - visit.first_delivery):
        number |= int(search.instance.deliveries[visit.first_delivery + rank].litres > 0) << 32 + rank
    return number
