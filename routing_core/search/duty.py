"""Changes to one duty. Each leaves its cached figures and the draft's totals right."""

import math

from routing_core.feasibility import TERMINAL, Records
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import (
    assign,
    can_load,
    may_enter,
    minutes_to,
    time_backwards,
    time_duty,
    time_forwards,
    weigh,
)
from routing_core.search.draft import enqueue, reprice, touch
from routing_core.search.randomness import below, chance

GONE = -2  # in place of a visit: the stop is dropped when the duty is next mended


@inlined
def link(instance: Instance, row: Records, position: int) -> None:
    """Look up the leg that leads to a stop."""
    origin, stop = row[position - 1].place, row[position]
    stop.km = instance.km[origin, stop.place]
    if instance.traits[0].timed:
        stop.minutes = instance.minutes[origin, stop.place]


@inlined
def has_space(work: Work, shift: int, stops: int) -> bool:
    return bool(work.duties[shift].length + stops <= work.stops.shape[1])


@inlined
def open_up(work: Work, shift: int, position: int, stops: int) -> None:
    """Move the stops from `position` on, to leave a hole of that many."""
    touch(work, shift)
    row, duty = work.stops[shift], work.duties[shift]
    for source in range(duty.length - 1, position - 1, -1):
        row[source + stops] = row[source]
    duty.length += stops


@inlined
def put_in(instance: Instance, work: Work, visit: int, shift: int, position: int, new_trip: bool) -> None:
    """Add a visit that is known to fit: before a stop, or as a trip of its own from the terminal there."""
    terms, duty, facts = instance.shifts[shift], work.duties[shift], instance.visits[visit]
    if new_trip:
        open_up(work, shift, position, 2)  # leaves a copy of the terminal at either end of the hole
        position += 1
        duty.trips += 1
    else:
        duty.km -= work.stops[shift, position].km
        open_up(work, shift, position, 1)
    row = work.stops[shift, : duty.length]
    before, stop = row[position - 1], row[position]
    stop.visit, stop.place, stop.km = visit, facts.place, instance.km_to[facts.place, before.place]
    link(instance, row, position + 1)
    duty.km += stop.km + row[position + 1].km
    assign(instance, work, visit, shift, True)
    if terms.simple:
        duty.room -= facts.litres
    else:
        weigh(instance, work, shift)
    if instance.traits[0].timed:
        stop.minutes = minutes_to(instance, facts.place, before.place)
        time_forwards(instance, terms, row, position, position + 1)
        time_backwards(instance, terms, row, position, position - 1)
        if terms.has_hours:
            time_duty(instance, work, shift)
    reprice(instance, work, shift)


@inlined
def take_out(instance: Instance, work: Work, shift: int, position: int) -> None:
    """Free a stop's visit and queue it. The duty must then be mended."""
    stop = work.stops[shift, position]
    if stop.visit >= 0:
        touch(work, shift)
        assign(instance, work, stop.visit, FREE, False)
        enqueue(work, stop.visit)
        stop.visit = GONE


@inlined
def mend(instance: Instance, work: Work, shift: int) -> None:
    """Close the holes in a duty, and take out stops until it breaks no rule.

    Roads obey no triangle inequality, so even losing a stop can leave a trip late, or without a leg.
    """
    # With fewer orders, a part load still fits its compartments.
    _mend(instance, work, shift, instance.traits[0].stocked or instance.shifts[shift].full_load)


@step
def _mend(instance: Instance, work: Work, shift: int, new_cargo: bool) -> None:
    while True:
        _close_holes(instance, work, shift)
        fault = _review(instance, work, shift, new_cargo)
        if fault == 0:
            break
        take_out(instance, work, shift, fault - (work.stops[shift, fault].visit == TERMINAL))
    reprice(instance, work, shift)


@inlined
def _close_holes(instance: Instance, work: Work, shift: int) -> None:
    row, duty = work.stops[shift], work.duties[shift]
    length, after_hole = 1, False
    for position in range(1, duty.length):
        visit = row[position].visit
        if visit == GONE or (visit == TERMINAL and row[length - 1].visit == TERMINAL):
            after_hole = True
            continue
        row[length] = row[position]
        if after_hole:
            link(instance, row, length)
        length, after_hole = length + 1, False
    duty.length = length


@inlined
def _review(instance: Instance, work: Work, shift: int, new_cargo: bool) -> int:
    """Work out a duty's figures afresh. Return the position of a stop that breaks a rule, or 0."""
    terms, duty = instance.shifts[shift], work.duties[shift]
    row = work.stops[shift, : duty.length]
    km, trips, start = 0.0, 0, 1
    for position in range(1, len(row)):
        stop = row[position]
        km += stop.km
        if km == math.inf or trips == terms.max_trips:
            return position
        if stop.visit == TERMINAL:
            if new_cargo and not can_load(instance, work, terms, row[start:position], FREE, False):
                return start + below(work, position - start)
            trips, start = trips + 1, position + 1
        elif not may_enter(terms, instance.visits[stop.visit]):
            return position
    duty.km, duty.trips = km, trips
    if instance.traits[0].timed:
        row[0].leave, row[-1].latest = terms.start + terms.loading_min, terms.end
        late = time_forwards(instance, terms, row, 1, len(row))
        if late:
            return late
        time_backwards(instance, terms, row, len(row) - 2, 0)
        if terms.has_hours and not time_duty(instance, work, shift):
            return 1 if chance(work, 0.5) else len(row) - 1  # either end shortens the shift
    return weigh(instance, work, shift)


@step
def relay(instance: Instance, work: Work, shift: int) -> None:
    """Adopt a row of which only the visits and the length are right, and mend it."""
    touch(work, shift)
    row = work.stops[shift, : work.duties[shift].length]
    for position in range(len(row)):
        stop = row[position]
        if stop.visit == TERMINAL:
            stop.place = instance.shifts[shift].terminal
        else:
            stop.place = instance.visits[stop.visit].place
            assign(instance, work, stop.visit, shift, True)
        if position > 0:
            link(instance, row, position)
    _mend(instance, work, shift, True)


@inlined
def position_of(work: Work, visit: int) -> int:
    row, position = work.stops[work.shift_of[visit]], 1
    while row[position].visit != visit:
        position += 1
    return position
