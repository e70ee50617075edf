"""Find the cheapest place for a visit, blinking now and then so that it is not always the same one."""

import math
from typing import NamedTuple

from routing_core.feasibility import NO_LAYOUT, SLACK, TERMINAL, Record
from routing_core.jit import inlined
from routing_core.search.arrays import FOREIGN, FREE, Acceptance, Instance, Work
from routing_core.search.constraints import (
    added_wages,
    can_load,
    fits_in_time,
    may_carry,
    overload_price,
    trip_around,
)
from routing_core.search.draft import idle_shift
from routing_core.search.duty import has_space
from routing_core.search.randomness import chance
from routing_core.search.refit import upgrade_price

NEAR_VISITS = 12
NEAR_TERMINALS = 3
RECENT_SHIFTS = 8


class Spot(NamedTuple):
    price: float
    shift: int  # FREE if no spot was found
    position: int
    new_trip: bool


class InsertionPolicy(NamedTuple):
    """How one recreation goes about its work."""

    blink: float  # the chance of overlooking a spot
    trip_bonus: float  # for starting a trip that a shift is short of
    smallest_tanker: float  # that may start a trip
    may_top_up: bool  # whether a new full-load trip can count on further stops
    may_upgrade: bool  # whether a full trip may move to a larger tanker


@inlined
def cheapest_spot(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    visit: int,
    limit: float,
    reach: int,
) -> Spot:
    """The cheapest spot under `limit`, on trips nearby and on all shifts of the `reach` nearest terminals."""
    facts = instance.visits[visit]
    best = Spot(limit, FREE, 0, False)
    for index in range(_list_shifts(instance, work, visit, reach)):
        shift = work.candidates[index]
        terms, duty = instance.shifts[shift], work.duties[shift]
        if terms.simple:
            surcharge = overload_price(duty, facts.litres, acceptance.litre_price)
            if policy.may_upgrade and surcharge > 0 and duty.trips:
                surcharge = min(surcharge, upgrade_price(instance, work, shift, facts.litres))
        else:
            surcharge = 0.0 if facts.litres <= duty.room else math.inf
        if duty.trips and surcharge <= max(0.0, best.price) and may_carry(terms, facts):
            best = _among_stops(instance, work, policy, visit, shift, surcharge, best)
        may_start = duty.length and terms.capacity_litres >= policy.smallest_tanker
        if duty.trips < terms.max_trips and may_start and may_carry(terms, facts):
            best = _as_new_trip(instance, work, policy, visit, shift, best)
    return best


@inlined
def _list_shifts(instance: Instance, work: Work, visit: int, reach: int) -> int:
    """List the shifts worth trying in `work.candidates`, and return their number."""
    facts, counts = instance.visits[visit], work.counts[0]
    counts.search += 1
    work.seen_in[FREE] = work.seen_in[FOREIGN] = counts.search
    listed = 0
    for neighbour in instance.near[visit, 1:NEAR_VISITS]:
        listed = _list(work, work.shift_of[neighbour], listed)
    for shift in work.touched[max(0, counts.touched - RECENT_SHIFTS) : counts.touched]:
        if instance.shifts[shift].day <= facts.day <= instance.shifts[shift].last_day:
            listed = _list(work, shift, listed)
    for rank, terminal in enumerate(instance.near_terminals[facts.place, : max(reach, NEAR_TERMINALS)]):
        for kind in range(instance.kinds[facts.day, terminal, 0], instance.kinds[facts.day, terminal, 1]):
            listed = _list(work, idle_shift(instance, work, kind), listed)
            first = instance.first_shift[kind]
            terms = instance.shifts[first]
            if rank < reach or terms.max_trips > 1 or terms.last_day > terms.day:
                for shift in range(first, work.fleets[kind].end_busy):
                    if work.duties[shift].trips:
                        listed = _list(work, shift, listed)
    return listed


@inlined
def _list(work: Work, shift: int, listed: int) -> int:
    """Append a shift unless it is listed. This has no branch, since none could be predicted."""
    search = work.counts[0].search
    work.candidates[listed] = shift
    listed += int(work.seen_in[shift] != search)
    work.seen_in[shift] = search
    return listed


@inlined
def _among_stops(
    instance: Instance,
    work: Work,
    policy: InsertionPolicy,
    visit: int,
    shift: int,
    surcharge: float,
    best: Spot,
) -> Spot:
    terms, facts = instance.shifts[shift], instance.visits[visit]
    row = work.stops[shift, : work.duties[shift].length]
    km_from, km_to = instance.km[facts.place], instance.km_to[facts.place]
    first, end = _gaps_in_time(instance, work, facts, shift)
    rate, most = terms.cost_per_km, best.price - surcharge
    tested_until, loadable = 0, True  # one answer holds for all the gaps of a part load
    for position in range(first, end):
        before, after = row[position - 1], row[position]
        price = rate * (km_to[before.place] + km_from[after.place] - after.km)
        if (
            price < most
            and (terms.simple or facts.litres <= after.room)
            and fits_in_time(instance, facts, before, after)
            and has_space(work, shift, 1)
            and not chance(work, policy.blink)
        ):
            if terms.layout != NO_LAYOUT and (position > tested_until or terms.full_load):
                start, tested_until = trip_around(row, position)
                loadable = can_load(
                    instance, work, terms, row[start:tested_until], visit, position == tested_until
                )
            if not loadable:
                continue
            if terms.has_hours:
                price += added_wages(instance, work, visit, shift, position, False, most - price)
            if price < most:
                most, best = price, Spot(price + surcharge, shift, position, False)
    return best


@inlined
def _gaps_in_time(instance: Instance, work: Work, facts: Record, shift: int) -> tuple[int, int]:
    """The range of gaps outside which a visit is surely too early or too late."""
    row, first, end = work.stops[shift], 1, int(work.duties[shift].length)
    if instance.traits[0].timed:
        while first < end and row[first].latest < facts.opens + facts.service_min:
            first += 1
        while first < end and row[end - 2].leave > facts.closes:
            end -= 1
    return first, end


@inlined
def _as_new_trip(
    instance: Instance, work: Work, policy: InsertionPolicy, visit: int, shift: int, best: Spot
) -> Spot:
    terms, duty, facts = instance.shifts[shift], work.duties[shift], instance.visits[visit]
    km = instance.km_to[facts.place, terms.terminal] + instance.km[facts.place, terms.terminal]
    price = terms.cost_per_km * km + (0.0 if duty.trips else terms.fixed_cost)
    if duty.missing:
        price -= policy.trip_bonus
    needs_top_up = terms.full_load and facts.litres < terms.capacity_litres - SLACK
    if price < best.price and has_space(work, shift, 2) and (policy.may_top_up or not needs_top_up):
        found, row = 0, work.stops[shift, : duty.length]
        for position in range(len(row) * can_load(instance, work, terms, row[:0], visit, True)):
            stop, total = row[position], price
            if stop.visit == TERMINAL and fits_in_time(instance, facts, stop, stop):
                if terms.has_hours:
                    total += added_wages(
                        instance, work, visit, shift, position, True, best.price - price + SLACK
                    )
                found = (
                    found + 1 if total > best.price - SLACK else 1
                )  # equally dear ones get an equal chance
                if total < best.price + SLACK and chance(work, (1 - policy.blink) / found):
                    best = Spot(total, shift, position, True)
    return best
