"""Give the room that is left on the changed trips to the tanks where a litre is worth most."""

import math
from typing import NamedTuple

from routing_core.feasibility import NO_LAYOUT, Records
from routing_core.jit import inlined, step, wide
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import NOISE, refresh, refresh_changed, spare_until, trip_start, whole
from routing_core.search.draft import touch
from routing_core.search.stock.litres import (
    add_litres,
    base_room,
    extra_of,
    extras_fit,
    loadable,
    next_delivery,
    reducible,
)
from routing_core.search.stock.relief import relieve

STEPS_PER_DUTY = 12


class Claim(NamedTuple):
    """A delivery, with the worth of a litre of room to it."""

    tank: int  # FREE if there is none
    day: int
    value: float


class Survey(NamedTuple):
    extras: float  # litres
    weakest: Claim  # of the deliveries that have an extra
    keenest: Claim  # of those that wish for more


@step
def share_room(instance: Instance, work: Work) -> None:
    """Make every changed trip fit with its extras. A change for one tank may lead on to its other trips."""
    counts, steps = work.counts[0], 0
    refresh_changed(instance, work)
    for shift in work.touched[: counts.touched]:
        work.marks[shift].unshared = True
        steps += STEPS_PER_DUTY + work.duties[shift].length
    index = 0
    while index < counts.touched:
        shift = work.touched[index]
        if work.marks[shift].unshared:
            while steps > 0 and work.duties[shift].overload and relieve(instance, work, shift):
                steps -= 1
            end = 0 if instance.shifts[shift].full_load else work.duties[shift].length - 1
            while end > 0:
                start = trip_start(work.stops[shift], end)
                steps = _share_trip(instance, work, shift, start, end, steps)
                end = start - 1
            work.marks[shift].unshared, index = False, 0
        else:
            index += 1
    _empty_extras_of_full_loads(instance, work)
    refresh_changed(instance, work)


@inlined
def _empty_extras_of_full_loads(instance: Instance, work: Work) -> None:
    """A stop may have come from a part load, with an extra."""
    for shift in work.touched[: work.counts[0].touched]:
        trip = work.stops[shift, : work.duties[shift].length * instance.shifts[shift].full_load]
        while len(trip):
            weakest = survey(instance, work, trip).weakest
            if weakest.tank == FREE:
                break
            add_litres(
                instance,
                work,
                weakest.tank,
                weakest.day,
                0.0,
                -extra_of(instance, work, weakest.tank, weakest.day),
            )


@step
def _share_trip(instance: Instance, work: Work, shift: int, start: int, end: int, steps: int) -> int:
    """Return the steps that are left. With none, extras are only cut."""
    trip, has_layout = work.stops[shift, start:end], instance.shifts[shift].layout != NO_LAYOUT
    snug, must_check = has_layout, has_layout
    work.counts[0].search += 1
    while True:
        extras, weakest, keenest = survey(instance, work, trip)
        free = base_room(instance, work, shift, end) - extras
        must_check = (
            must_check and extras > 0 and free > -NOISE and not extras_fit(instance, work, shift, trip)
        )
        if extras > 0 and (free < -NOISE or must_check or weakest.value < 0):
            over = math.ceil(-free - NOISE) if free < -NOISE and weakest.value >= 0 else extras
            _cut(instance, work, weakest, float(over), steps > 0)
            must_check = has_layout
        elif steps > 0 and keenest.tank != FREE and free > 1 - NOISE:
            steps -= _grant(instance, work, shift, trip, keenest, free, snug)
        elif steps > 0 and snug:
            snug, work.counts[0].search = False, work.counts[0].search + 1
        elif steps > 0 and extras > 0 and keenest.value > weakest.value * (1 + 1e-9) and not has_layout:
            extra, base, _ = _wished(instance, work, keenest)
            litres = min(extra + base, extra_of(instance, work, weakest.tank, weakest.day))
            if litres > 0:
                _cut(instance, work, weakest, litres, True)
            _grant(instance, work, shift, trip, keenest, free + litres, False)
            steps -= 1
        else:
            return steps


@step
def survey(instance: Instance, work: Work, trip: Records) -> Survey:
    extras, weakest, keenest = 0.0, Claim(FREE, 0, math.inf), Claim(FREE, 0, 0.0)
    for position in range(len(trip)):
        visit = trip[position].visit
        facts = instance.visits[visit]
        for rank in range(facts.orders if visit >= 0 and facts.stocked else 0):
            if facts.brought >> rank & 1:
                tank, day = wide(instance.orders[facts.first_order + rank].tank), wide(facts.day)
                entry, litres = work.levels[tank, day], work.extras[visit, rank].litres
                if litres > 0:
                    extras += litres
                    if instance.stock_days[tank, day].litre_value < weakest.value:
                        weakest = Claim(tank, day, instance.stock_days[tank, day].litre_value)
                if entry.wish > keenest.value and entry.refused_in != work.counts[0].search:
                    keenest = Claim(tank, day, entry.wish)
    return Survey(extras, weakest, keenest)


@step
def _cut(instance: Instance, work: Work, claim: Claim, most: float, make_up: bool) -> None:
    """Cut an extra. With `make_up`, the tank's other trips are asked for room."""
    tank = claim.tank
    add_litres(instance, work, tank, claim.day, 0.0, -min(most, extra_of(instance, work, tank, claim.day)))
    refresh(instance, work, tank)
    for day in range(work.levels.shape[1] * make_up):
        entry = work.levels[tank, day]
        if day != claim.day and entry.carrier != FREE and entry.wish > 0:
            touch(work, work.shift_of[entry.carrier])
            work.marks[work.shift_of[entry.carrier]].unshared = True


@step
def _wished(instance: Instance, work: Work, claim: Claim) -> tuple[float, float, int]:
    """The extra and the base that a delivery would add, and the day of one that would lose them, or -1."""
    tank, day = claim.tank, claim.day
    refresh(instance, work, tank)
    entry, holding_cost = work.levels[tank, day], instance.stocks[tank].holding_cost
    if entry.headroom >= 1 and entry.lack > NOISE:
        return 0.0, min(whole(entry.headroom), float(math.ceil(entry.lack - NOISE))), -1
    if entry.headroom >= 1 and instance.stock_days[tank, day].litre_value > 0:
        return whole(entry.headroom), 0.0, -1
    other = next_delivery(instance, work, tank, day, -1 if holding_cost > 0 else 1)
    if other < 0:
        return 0.0, 0.0, -1
    most = spare_until(instance, work, tank, other, day) if holding_cost > 0 else whole(max(0.0, entry.room))
    extra = min(most, extra_of(instance, work, tank, other))
    return extra, min(most - extra, reducible(instance, work, tank, other)) * (holding_cost != 0), other


@step
def _grant(
    instance: Instance, work: Work, shift: int, trip: Records, claim: Claim, free: float, snug: bool
) -> bool:
    """Meet a wish as far as there is room, and say whether there was any."""
    tank, day = claim.tank, claim.day
    extra, base, other = _wished(instance, work, claim)
    visit, rank = work.levels[tank, day].carrier, instance.stock_days[tank, day].rank
    litres = loadable(instance, work, shift, trip, visit, rank, min(free, extra + base), True, snug)
    if litres < extra + base or litres < 1:
        work.levels[tank, day].refused_in = work.counts[0].search
    if litres < 1:
        return False
    extra = min(extra, litres)
    add_litres(instance, work, tank, day, litres - extra, extra)
    if other >= 0:
        add_litres(instance, work, tank, other, extra - litres, -extra)
    refresh(instance, work, tank)
    return True
