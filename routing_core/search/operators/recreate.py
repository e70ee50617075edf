"""Complete a draft: put the queued visits back, with requirements first, and then settle the loads."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, Visit
from routing_core.jit import inlined, step
from routing_core.search.operators import tanks
from routing_core.search.operators.full_loads import finish_full_loads
from routing_core.search.operators.orders import insert_orders, merge_stops, put_back
from routing_core.search.state import Search, below, chance, types_at, uniform

_OPTIONAL = 1e30  # a sort key that comes after every requirement's
_SHORT_QUEUE = 64


@step
def recreate(search: Search, ceiling: float) -> bool:
    """Complete the draft, and return True. Give up, and return False, once its cost passes `ceiling`."""
    counts, policy, parameters = search.counts, search.policy, search.parameters.recreate
    features = search.network.features
    often = parameters.often_blinking_among_options if features.optional_visits else parameters.often_blinking
    policy.blink = parameters.wide_blink if chance(search, often) else parameters.blink
    chooses_vehicles = features.mixed_fleet and search.acceptance.temperature > 0
    large_tankers = chooses_vehicles and chance(search, parameters.large_tankers)
    upgrades = chooses_vehicles and chance(search, parameters.upgrade)
    merge_stops(search)
    if tanks.withdraw_some(search):
        ceiling = math.inf  # fuel in a tank has a value, so a further stop may lower the energy
    # The second pass serves the stations of full-load trips that the first had to give up.
    for may_start_full_load in (True, False):
        policy.may_start_full_load, counts.recreation = may_start_full_load, counts.recreation + 1
        _sort_queue(search)
        bonus_from = below(search, counts.queue)
        for index in range(counts.queue):
            visit = search.instance.visits[search.queue[index]]
            gets_bonus = index >= bonus_from or search.network.stations[visit.station].unmet == 0
            policy.trip_bonus = search.acceptance.trip_price * gets_bonus
            policy.smallest_tanker = _some_tanker(search, visit) if large_tankers else 0.0
            policy.overload_price, policy.may_upgrade = search.acceptance.overload_price, upgrades
            if not _serve(search, search.queue[index], ceiling):
                return False
        counts.queue = 0
        tanks.remove_faulty_stops(search)
        finish_full_loads(search)
        if counts.queue == 0:
            break
    tanks.allot_top_ups(search)
    return True


@inlined
def _serve(search: Search, visit: int, ceiling: float) -> bool:
    """Serve the station of a queued visit, and return whether the draft may still be accepted."""
    station = search.network.stations[search.instance.visits[visit].station]
    if not station.owned:
        return put_back(search, visit, ceiling) or ceiling == math.inf
    if station.has_tanks:
        return tanks.serve_station(search, visit, ceiling)
    return insert_orders(search, visit, ceiling)


@inlined
def keeps_others_stations(search: Search) -> bool:
    """Return whether the stations that this thread does not own still get all that they did."""
    for change in search.journal.changes[: search.counts.changes if search.counts.shared_stations else 0]:
        visit = search.instance.visits[change.visit]
        is_worse = search.shift_of[change.visit] == NONE or visit.filled < change.filled
        if is_worse and change.shift != NONE and not search.network.stations[visit.station].owned:
            return False
    return True


@inlined
def _some_tanker(search: Search, visit: Visit) -> float:
    """Return the size of a random tanker nearby. A small one suits a first stop best, but leaves no room."""
    types = types_at(search, visit.day, search.network.near_terminals[visit.place, 0])
    if len(types) == 0:
        return 0.0
    shift = search.instance.shifts[search.network.types[types.start + below(search, len(types))].first_shift]
    return shift.capacity_litres * (evaluator.may_stop(search.instance, shift, visit) and not shift.full_load)


@inlined
def _sort_queue(search: Search) -> None:
    """Put the queue in one of several orders, drawn at random, with optional visits last."""
    queue, keys = search.queue[: search.counts.queue], search.workspace.keys
    order = below(search, 15 if search.instance.traits.timed else 11)
    for index in range(len(queue)):
        visit = search.instance.visits[queue[index]]
        station = search.network.stations[visit.station]
        is_optional = station.owned and station.unmet == 0 and not station.has_tanks
        keys[index] = _OPTIONAL * (1 + uniform(search)) if is_optional else _sort_key(search, visit, order)
    # Shell's sort, which for the usual handful of visits is one pass of insertion sort.
    stride = len(queue) // 3 + 1 if len(queue) > _SHORT_QUEUE else 1
    while stride:
        for index in range(stride, len(queue)):
            key, number, hole = keys[index], queue[index], index
            while hole >= stride and keys[hole - stride] > key:
                keys[hole], queue[hole] = keys[hole - stride], queue[hole - stride]
                hole -= stride
            keys[hole], queue[hole] = key, number
        stride = (stride + 1) // 3


@inlined
def _sort_key(search: Search, visit: Visit, order: int) -> float:
    """Return a key that sorts at random, or the largest first, the farthest, the nearest, or by window."""
    if order < 4:
        return uniform(search)
    if order < 8:
        return -visit.litres
    if order < 11:
        return -visit.terminal_km if order < 10 else visit.terminal_km
    if order < 13:
        return min(visit.closes - visit.opens, math.sqrt(_OPTIONAL))
    return visit.opens if order < 14 else -visit.closes
