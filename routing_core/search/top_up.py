"""Make full-load trips empty their tankers, with whatever stations can take the rest."""

import math

from routing_core.feasibility import SLACK
from routing_core.jit import inlined, step
from routing_core.search.arrays import Instance, Work
from routing_core.search.constraints import (
    added_wages,
    can_load,
    first_product,
    fits_in_time,
    headroom,
    may_enter,
    offer_one,
    trip_start,
)
from routing_core.search.duty import has_space, mend, put_in, take_out
from routing_core.search.randomness import below, chance, uniform
from routing_core.search.stock import fill_tanks

TOP_UP_BLINK = 0.1
STRANGERS = 8  # visits drawn from anywhere, for when nothing nearby will do


@step
def top_up(instance: Instance, work: Work, shift: int) -> None:
    """Add stops to each of a duty's trips that is short. One that cannot be completed is given up."""
    duty = work.duties[shift]
    while duty.short_at:
        end = duty.short_at
        if instance.traits[0].stocked and fill_tanks(instance, work, shift, end):
            continue
        visit, position = _best_addition(instance, work, shift, end)
        if position and has_space(work, shift, 1):
            put_in(instance, work, visit, shift, position, False)
        else:
            for position in range(trip_start(work.stops[shift], end), end):
                take_out(instance, work, shift, position)
            mend(instance, work, shift)


@inlined
def _best_addition(instance: Instance, work: Work, shift: int, end: int) -> tuple[int, int]:
    """The visit and gap that add least km, counting a random price on the litres still left after them."""
    terms, row = instance.shifts[shift], work.stops[shift]
    start, left = trip_start(row, end), row[end].room - SLACK
    km_per_litre = uniform(work) ** 2 * work.duties[shift].km / terms.capacity_litres
    near = instance.near[row[start + below(work, end - start)].visit]
    least, best, product = math.inf, (0, 0), first_product(instance, row[start].visit)
    for rank in range(1, len(near) + STRANGERS):
        visit = int(near[rank] if rank < len(near) else work.seeds[below(work, work.counts[0].seeds)])
        facts = instance.visits[visit]
        if not (may_enter(terms, facts) and offer_one(instance, work, visit, product)):
            continue
        if least < math.inf and chance(work, TOP_UP_BLINK):
            continue
        km_from, km_to = instance.km[facts.place], instance.km_to[facts.place]
        most = headroom(instance, work, facts.tank, facts.day) if facts.stocked else facts.litres
        surcharge = km_per_litre * max(0.0, left - most)
        for position in range(start, end + 1):
            before, after = row[position - 1], row[position]
            km = km_to[before.place] + km_from[after.place] - after.km + surcharge
            litres = facts.least_litres if position == end else facts.litres
            if (
                km < least
                and litres <= after.room
                and fits_in_time(instance, facts, before, after)
                and can_load(instance, work, terms, row[start:end], visit, position == end)
                and not (
                    terms.has_hours
                    and added_wages(instance, work, visit, shift, position, False, math.inf) == math.inf
                )
            ):
                least, best = km, (visit, position)
    return best
