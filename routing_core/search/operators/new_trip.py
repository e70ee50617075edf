"""Give a random shift a new trip, perhaps on a random walk through further stations.

Where legs are missing, or only a detour is on time, several stops have to be put in together.
"""

import math

from routing_core import evaluator
from routing_core.evaluator import ANY_PRODUCT, FIRST_GAP, NONE, Shift
from routing_core.jit import inlined, step
from routing_core.search.constraints import assign
from routing_core.search.draft import (
    bring_any,
    bring_wanted,
    first_product,
    has_space,
    open_gap,
    rebuild,
    remove_trip,
)
from routing_core.search.operators.swaps import some_shift
from routing_core.search.operators.terminals import some_loading
from routing_core.search.state import Search, below, chance, free_turn


@step
def start_trip(search: Search, visit: int, walks: bool) -> None:
    """Make a trip through a visit that nobody makes. If it `walks`, it gains random stations on each side."""
    instance, number = search.instance, some_shift(search, visit, search.parameters.moves.idle_shift)
    if number == NONE or not evaluator.may_stop(instance, instance.shifts[number], instance.visits[visit]):
        return
    shift, row = instance.shifts[number], search.draft.stops[number]
    if search.draft.duties[number].trips == shift.max_trips:
        if not walks:
            return
        remove_trip(search, number, _some_trip_end(search, number, FIRST_GAP))
    if not (bring_any(search, visit, ANY_PRODUCT) and has_space(search, number, 2)):
        return
    if (
        search.network.stations[instance.visits[visit].station].unmet
        and not shift.full_load
        and chance(search, 0.8)
    ):
        bring_wanted(search, visit, 0)
    first = last = _some_trip_end(search, number, 1) + 1
    open_gap(search, number, first - 1, 1)
    row[first - 1].visit = some_loading(search, shift, visit)
    _add_stop(search, number, first, visit)
    product = first_product(search, visit) if shift.full_load else ANY_PRODUCT
    for outwards in (False, True):
        while walks and last - first < search.parameters.moves.longest_walk and has_space(search, number, 1):
            neighbour = _walk_on(search, shift, row[last if outwards else first].visit)
            if not bring_any(search, neighbour, product):
                break
            last += 1
            _add_stop(search, number, last if outwards else first, neighbour)
    rebuild(search, number)


@inlined
def _some_trip_end(search: Search, shift: int, first: int) -> int:
    """Return the position of a random loading or of the return, from `first` on."""
    position = first + below(search, search.draft.duties[shift].length - first)
    return evaluator.trip_end(search.draft.stops[shift], position)


@inlined
def _add_stop(search: Search, shift: int, position: int, visit: int) -> None:
    open_gap(search, shift, position, 1)
    search.draft.stops[shift][position].visit = visit
    assign(search, visit, shift, True)


@inlined
def _walk_on(search: Search, shift: Shift, number: int) -> int:
    """Return a random visit with a leg to this one, or NONE to go home. If cut off, it tends homewards."""
    instance, near, visit = search.instance, search.network.near[number], search.instance.visits[number]
    km = instance.km[visit.place]
    is_cut_off = km[instance.visits[shift.home].place] == math.inf
    if not (is_cut_off or chance(search, search.parameters.moves.walk_on)):
        return NONE
    chosen, weights = NONE, 0.0
    # Neighbours are of one day, so a night shift looks at some others too.
    for rank in range(len(near) + search.parameters.recreate.distant_visits * (shift.last_day > shift.day)):
        neighbour = free_turn(
            search, near[rank] if rank < len(near) else search.seeds[below(search, search.counts.seeds)]
        )
        other = instance.visits[neighbour]
        if neighbour != NONE and km[other.place] < math.inf and evaluator.may_stop(instance, shift, other):
            weight = (20.0 if is_cut_off and other.hops < visit.hops else 1.0) / (3 + rank)
            weights += weight
            chosen = neighbour if chance(search, weight / weights) else chosen
    return chosen
