"""Deal the whole trips of a few duties out again, so that spare time gathers and a shift may be saved."""

import math

from routing_core.feasibility import SLACK, TERMINAL, Record, Records
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import (
    can_load,
    leave_after,
    litres_left,
    may_enter,
    shortest_minutes,
    trip_start,
)
from routing_core.search.duty import has_space, link, mend, open_up, relay, take_out
from routing_core.search.moves import some_shift
from routing_core.search.randomness import below, chance, uniform

MOST_OTHERS = 4.0  # duties besides the first
IDLE_OTHER = 0.15  # the chance that one of them is an idle shift
CLOSE_FIRST = 0.5  # the chance that the first gets no trip back
LONGEST_FIRST = 0.7


@step
def repack(instance: Instance, work: Work, seed: int) -> None:
    """The stops of a trip that then fits nowhere wait in the queue."""
    shifts = _choose_shifts(instance, work, seed)
    if shifts < 2:
        return
    first = int(chance(work, CLOSE_FIRST))
    trips = 0
    for shift in work.crew[:shifts]:
        trips = _dismantle(instance, work, shift, trips)
    longest_first = chance(work, LONGEST_FIRST)
    for index in range(trips):
        work.loose[index].key = uniform(work) + longest_first * work.loose[index].key * (
            1 + uniform(work) / 3
        )
    for _ in range(trips):
        trip = work.loose[0]
        for index in range(trips):
            trip = work.loose[index] if work.loose[index].key > trip.key else trip
        trip.key = -1.0
        _place(instance, work, trip, work.crew[first:shifts])
    counts, waiting = work.counts[0], 0
    for visit in work.queue[: counts.queued]:
        work.queue[waiting] = visit
        waiting += work.shift_of[visit] == FREE
    counts.queued = waiting


@inlined
def _choose_shifts(instance: Instance, work: Work, seed: int) -> int:
    """List the one that makes `seed` and some others in `work.crew`, and return their number."""
    count, trips, shift = 0, 0, work.shift_of[seed]
    for _ in range(2 + below(work, int(MOST_OTHERS)) if shift >= 0 else 0):
        is_new = shift >= 0 and trips + work.duties[shift].trips <= len(work.loose)
        for other in work.crew[:count]:
            is_new = is_new and other != shift
        if is_new:
            work.crew[count], count, trips = shift, count + 1, trips + work.duties[shift].trips
        shift = some_shift(instance, work, seed, IDLE_OTHER)
    return count


@inlined
def _dismantle(instance: Instance, work: Work, shift: int, trips: int) -> int:
    """Queue a duty's stops, and add its trips to `work.loose`. Return how many are there."""
    row, end = work.stops[shift], work.duties[shift].length - 1
    while end > 0:
        start, trip = trip_start(row, end), work.loose[trips]
        trip.first, trip.shift, trip.key = work.counts[0].queued, shift, row[end].km
        for position in range(start, end):
            trip.key += row[position].km
            take_out(instance, work, shift, position)
        trip.end, trips, end = work.counts[0].queued, trips + 1, start - 1
    mend(instance, work, shift)
    return trips


@inlined
def _place(instance: Instance, work: Work, trip: Record, shifts: Records) -> None:
    """Give a trip to the shift that makes it cheapest, and of those to the first."""
    visits, origin = work.queue[trip.first : trip.end], instance.shifts[trip.shift]
    least, best_shift, best_position = math.inf, FREE, 0
    for shift in shifts:
        terms, duty = instance.shifts[shift], work.duties[shift]
        suits = terms.full_load == origin.full_load and has_space(work, shift, len(visits) + 1)
        if suits and duty.trips < terms.max_trips:
            price = _price(instance, work, terms, visits, terms.capacity_litres == origin.capacity_litres)
            start = below(work, duty.length)
            for turn in range(duty.length if price < least - SLACK else 0):
                position = (start + turn) % duty.length
                if work.stops[shift, position].visit == TERMINAL and _is_in_time(
                    instance, work, visits, shift, position
                ):
                    least, best_shift, best_position = price, shift, position
                    break
    if best_shift != FREE:
        open_up(work, best_shift, best_position, len(visits) + 1)
        for rank, visit in enumerate(visits):
            work.stops[best_shift, best_position + 1 + rank].visit = visit
        relay(instance, work, best_shift)


@inlined
def _price(instance: Instance, work: Work, terms: Record, visits: Records, same_size: bool) -> float:
    """Of a trip's km on these terms. Infinite if the tanker cannot make it."""
    trip, km, place = work.trial[: len(visits)], 0.0, terms.terminal
    for rank, visit in enumerate(visits):
        facts = instance.visits[visit]
        trip[rank].visit = visit
        km += instance.km[place, facts.place] if may_enter(terms, facts) else math.inf
        place = facts.place
    fits = same_size or (litres_left(instance, terms, trip) >= -SLACK and not terms.full_load)
    km += instance.km[place, terms.terminal]
    if km < math.inf and fits and can_load(instance, work, terms, trip, FREE, False):
        return float(terms.cost_per_km * km)
    return math.inf


@inlined
def _is_in_time(instance: Instance, work: Work, visits: Records, shift: int, position: int) -> bool:
    """Whether a trip can be made from the terminal at that position of a duty."""
    if not instance.traits[0].timed:
        return True
    row, length = work.stops[shift], work.duties[shift].length
    now, place = row[position].leave, row[position].place
    for visit in visits:
        facts = instance.visits[visit]
        now, place = leave_after(instance, facts, now + instance.minutes[place, facts.place]), facts.place
    if now == math.inf or now + instance.minutes[place, row[position].place] > row[position].latest:
        return False
    if not instance.shifts[shift].has_hours:
        return True
    trial, driving_min = work.trial[: length + len(visits) + 1], 0.0
    for at in range(len(trial)):
        if position < at <= position + len(visits):
            trial[at].visit = visits[at - position - 1]
            trial[at].place = instance.visits[trial[at].visit].place
        else:
            trial[at] = row[at if at <= position else at - len(visits) - 1]
        if at:
            link(instance, trial, at)
            driving_min += trial[at].minutes
    return bool(shortest_minutes(instance, work, shift, trial, driving_min) < math.inf)
