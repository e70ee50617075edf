"""Rarer changes that putting visits in one at a time would seldom or never reach."""

import math

from routing_core.feasibility import ANY_PRODUCT, TERMINAL
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import (
    assign,
    first_product,
    is_available,
    may_enter,
    offer_one,
    offer_wanted,
    trip_start,
)
from routing_core.search.draft import idle_shift, touch
from routing_core.search.duty import has_space, mend, open_up, position_of, relay, take_out
from routing_core.search.randomness import below, chance

TAIL_NEIGHBOURS = 12
LONGEST_WALK = 12
STRANGERS = 8  # visits drawn from anywhere for a night shift, since neighbours are of one day
IDLE_SHIFT = 0.7  # the chance that a random shift is an idle one, if there is any
WALK_ON = 0.4  # the chance of a further stop when there is a leg home


@step
def swap_tails(instance: Instance, work: Work, seed: int) -> None:
    """Drive on from `seed` to a neighbour on another duty, and give that duty what came after `seed`."""
    near = instance.near[seed, :TAIL_NEIGHBOURS]
    neighbour = near[below(work, len(near))]
    one, other = work.shift_of[seed], work.shift_of[neighbour]
    if one >= 0 and other >= 0 and one != other:
        _exchange(instance, work, one, position_of(work, seed) + 1, other, position_of(work, neighbour))


@step
def swap_vehicles(instance: Instance, work: Work, seed: int) -> None:
    """Exchange the duty that makes `seed` with that of a shift of another kind, idle or not."""
    one, other = work.shift_of[seed], some_shift(instance, work, seed, IDLE_SHIFT)
    if one >= 0 and other >= 0 and instance.shifts[one].kind != instance.shifts[other].kind:
        _exchange(instance, work, one, 1, other, 1)


@inlined
def some_shift(instance: Instance, work: Work, visit: int, idle_share: float) -> int:
    """A random shift on a visit's day, most likely from a near terminal; FREE if the draw finds none."""
    facts, rank = instance.visits[visit], 0
    while rank + 1 < instance.near_terminals.shape[1] and chance(work, 0.4):
        rank += 1
    terminal = instance.near_terminals[facts.place, rank]
    first, end = instance.kinds[facts.day, terminal, 0], instance.kinds[facts.day, terminal, 1]
    if first == end:
        return FREE
    kind = first + below(work, end - first)
    shift = idle_shift(instance, work, kind)
    if shift == FREE or chance(work, 1 - idle_share):
        first = instance.first_shift[kind]
        shift = first + below(work, work.fleets[kind].end_busy - first)
    return shift if work.duties[shift].length else FREE


@inlined
def _exchange(instance: Instance, work: Work, one: int, one_cut: int, other: int, other_cut: int) -> None:
    """Swap all that two duties do from these positions on."""
    one_tail, other_tail = work.duties[one].length - one_cut, work.duties[other].length - other_cut
    if not (has_space(work, one, other_tail - one_tail) and has_space(work, other, one_tail - other_tail)):
        return
    for offset in range(max(one_tail, other_tail)):
        if offset >= other_tail:
            work.stops[other, other_cut + offset].visit = work.stops[one, one_cut + offset].visit
        elif offset >= one_tail:
            work.stops[one, one_cut + offset].visit = work.stops[other, other_cut + offset].visit
        else:
            mine, theirs = work.stops[one, one_cut + offset], work.stops[other, other_cut + offset]
            mine.visit, theirs.visit = theirs.visit, mine.visit
    work.duties[one].length, work.duties[other].length = one_cut + other_tail, other_cut + one_tail
    relay(instance, work, one)
    relay(instance, work, other)


@step
def draw_trip(instance: Instance, work: Work, visit: int, wander: bool) -> None:
    """Give a random shift a new trip through `visit`, and with `wander` through random stations on each side.

    Where legs are missing, or only a detour is on time, several stops may have to arrive together.
    """
    shift = some_shift(instance, work, visit, IDLE_SHIFT)
    if shift == FREE or not may_enter(instance.shifts[shift], instance.visits[visit]):
        return
    terms, duty, row = instance.shifts[shift], work.duties[shift], work.stops[shift]
    if duty.trips == terms.max_trips:
        if not wander:
            return
        end = _some_terminal(work, shift, 1)
        for position in range(trip_start(row, end), end):
            take_out(instance, work, shift, position)
        mend(instance, work, shift)
    if not (offer_one(instance, work, visit, ANY_PRODUCT) and has_space(work, shift, 2)):
        return
    if instance.traits[0].bundled and not terms.full_load and chance(work, 0.8):
        offer_wanted(instance, work, visit, 0)
    first = _some_terminal(work, shift, 0) + 1
    open_up(work, shift, first - 1, 2)
    _occupy(instance, work, shift, first, visit)
    last = first
    for outwards in (False, True):
        while wander and last - first < LONGEST_WALK and has_space(work, shift, 1):
            neighbour = _walk_on(instance, work, shift, row[last if outwards else first].visit)
            product = first_product(instance, visit) if terms.full_load else ANY_PRODUCT
            if neighbour == FREE or not offer_one(instance, work, neighbour, product):
                break
            last += 1
            open_up(work, shift, last if outwards else first, 1)
            _occupy(instance, work, shift, last if outwards else first, neighbour)
    relay(instance, work, shift)


@inlined
def _some_terminal(work: Work, shift: int, first: int) -> int:
    """The position of a random terminal stop, from `first` on."""
    position = first + below(work, work.duties[shift].length - first)
    while work.stops[shift, position].visit != TERMINAL:
        position += 1
    return position


@inlined
def _occupy(instance: Instance, work: Work, shift: int, position: int, visit: int) -> None:
    touch(work, shift)
    work.stops[shift, position].visit = visit
    assign(instance, work, visit, shift, True)


@inlined
def _walk_on(instance: Instance, work: Work, shift: int, visit: int) -> int:
    """A random visit with a leg to this one, or FREE to go home. With no leg home, it tends to lead there."""
    terms, facts = instance.shifts[shift], instance.visits[visit]
    km = instance.km[facts.place]
    homeward = km[terms.terminal] == math.inf
    if not (homeward or chance(work, WALK_ON)):
        return FREE
    choice, weights = FREE, 0.0
    near = instance.near[visit]
    for rank in range(len(near) + STRANGERS * (terms.last_day > terms.day)):
        neighbour = near[rank] if rank < len(near) else work.seeds[below(work, work.counts[0].seeds)]
        other = instance.visits[neighbour]
        if km[other.place] < math.inf and is_available(instance, work, neighbour) and may_enter(terms, other):
            weight = (20.0 if homeward and other.hops < facts.hops else 1.0) / (3 + rank)
            weights += weight
            if chance(work, weight / weights):
                choice = int(neighbour)
    return choice
