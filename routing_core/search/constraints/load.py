"""The rules on litres, and the room that they leave in each gap."""

import math

from routing_core.feasibility import SLACK, TERMINAL, Record, Records
from routing_core.jit import inlined
from routing_core.search.arrays import Instance, Work
from routing_core.search.constraints.visits import assign, is_filled


@inlined
def may_carry(terms: Record, facts: Record) -> bool:
    """Whether a shift that may serve a visit's day may start a trip to fill it."""
    return bool(
        facts.litres <= terms.capacity_litres + SLACK and terms.capacity_litres <= facts.largest_tanker
    )


@inlined
def may_enter(terms: Record, facts: Record) -> bool:
    return bool(terms.capacity_litres <= facts.largest_tanker and terms.day <= facts.day <= terms.last_day)


@inlined
def litres_left(instance: Instance, terms: Record, trip: Records) -> float:
    """What the tanker would have left after filling every stop of a trip; negative if it cannot."""
    left = terms.capacity_litres
    for position in range(len(trip)):
        left -= instance.visits[trip[position].visit].litres
    return float(left)


@inlined
def trip_start(row: Records, end: int) -> int:
    """The position of the first stop of the trip that returns to the terminal at `end`."""
    start = end
    while row[start - 1].visit != TERMINAL:
        start -= 1
    return start


@inlined
def weigh(instance: Instance, work: Work, shift: int) -> int:
    """Work out the room in each trip. Return the position of a stop that cannot get its litres, or 0."""
    terms, duty = instance.shifts[shift], work.duties[shift]
    row = work.stops[shift, : duty.length]
    if terms.simple:
        duty.room = litres_left(instance, terms, row[1:-1]) + SLACK
        return 0
    duty.room, duty.short_at = 0.0, 0
    end = duty.length - 1
    while end > 0:
        start = trip_start(row, end)
        left = litres_left(instance, terms, row[start:end])
        room = _room_before_last(instance, terms, row[end - 1].visit, left)
        if room < 0:
            return int(end - 1)
        for position in range(start, end):
            row[position].room = room
            visit, filled = row[position].visit, position < end - 1 or left >= -SLACK
            if (
                terms.full_load
                and filled != is_filled(instance, work, visit)
                and not instance.visits[visit].stocked
            ):
                assign(instance, work, visit, shift, filled)
        row[end].room = left + SLACK
        duty.room = max(duty.room, room)
        if terms.full_load and left > SLACK:
            duty.short_at = end
        end = start - 1
    return 0


@inlined
def _room_before_last(instance: Instance, terms: Record, last: int, left: float) -> float:
    """With a full load the last stop makes do with less, unless it is being filled for a requirement."""
    facts = instance.visits[last]
    if terms.full_load and (left < -SLACK or not facts.required):
        return float(left + facts.litres - facts.least_litres + SLACK)
    return left + SLACK


@inlined
def overload_price(duty: Record, litres: float, litre_price: float) -> float:
    """What it costs a simple shift to take on more litres."""
    extra = min(litres, litres - duty.room)
    if extra <= 0:
        return 0.0
    return float(litre_price * extra) if litre_price < math.inf else math.inf
