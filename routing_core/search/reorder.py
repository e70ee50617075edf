"""Reorder short trips. Stops that are put in one at a time miss orders that pay only once all are there."""

import math

from routing_core.feasibility import SLACK, Record, Records
from routing_core.jit import inlined, step
from routing_core.search.arrays import Instance, Work
from routing_core.search.constraints import leave_after, litres_left, shortest_minutes, trip_start
from routing_core.search.duty import link, relay
from routing_core.search.top_up import top_up

MOST_STOPS = 6


@step
def reorder(instance: Instance, work: Work) -> None:
    """Give each short trip of the changed duties its shortest order."""
    for shift in work.touched[: work.counts[0].touched]:
        terms, row, end = instance.shifts[shift], work.stops[shift], work.duties[shift].length - 1
        while end > 0:
            start = trip_start(row, end)
            if (
                2 <= end - start <= MOST_STOPS
                and _find_shorter(instance, work, terms, row[start - 1 : end + 1])
                and (not terms.has_hours or _suits_driver(instance, work, shift, start, end))
            ):
                for position in range(start, end):
                    row[position].visit = work.trail[position - start].best_visit
                relay(instance, work, shift)
                top_up(instance, work, shift)  # in case rounding made it lose a stop
                break
            end = start - 1


@inlined
def _find_shorter(instance: Instance, work: Work, terms: Record, trip: Records) -> bool:
    """Try the orders of a trip, given with both terminals, depth first. The best is left in `work.trail`."""
    trail, stops, home = work.trail, len(trip) - 2, trip[-1]
    left = litres_left(instance, terms, trip[1:-1]) if terms.full_load else 0.0
    least_km, km_home, enders = home.km - SLACK, math.inf, 0
    for position in range(1, stops + 1):
        least_km += trip[position].km
        if position == stops or _may_end(instance.visits[trip[position].visit], left):
            enders |= 1 << position
            km_home = min(km_home, instance.km_to[home.place, trip[position].place])
    first = trail[0]
    first.place, first.km, first.leave, first.position, first.used = home.place, 0.0, trip[0].leave, 0, 0
    depth, found = 0, False
    while depth >= 0:
        here = trail[depth]
        here.position += 1
        if here.position > stops:
            depth -= 1
            continue
        stop, bit = trip[here.position], 1 << here.position
        km = here.km + instance.km[here.place, stop.place]
        if here.used & bit or km + km_home >= least_km or enders & ~here.used == 0:
            continue
        leave = _leave(instance, here, stop)
        if leave == math.inf:
            continue
        if depth + 1 < stops:
            depth += 1
            there = trail[depth]
            there.place, there.km, there.leave = stop.place, km, leave
            there.position, there.used = 0, here.used | bit
        elif km + instance.km[stop.place, home.place] < least_km and _is_back_in_time(
            instance, stop, leave, home
        ):
            least_km, found = km + instance.km[stop.place, home.place] - SLACK, True
            for rank in range(stops):
                trail[rank].best_visit = trip[trail[rank].position].visit
    return found


@step
def _suits_driver(instance: Instance, work: Work, shift: int, start: int, end: int) -> bool:
    """Whether the order in `work.trail` keeps the driver's limits, and saves more than it adds in wages."""
    duty, row = work.duties[shift], work.stops[shift]
    trial, km, driving_min = work.trial[: duty.length], 0.0, 0.0
    for position in range(len(trial)):
        trial[position] = row[position]
        stop = trial[position]
        if start <= position < end:
            stop.visit = work.trail[position - start].best_visit
            stop.place = instance.visits[stop.visit].place
        if position:
            link(instance, trial, position)
            km, driving_min = km + stop.km, driving_min + stop.minutes
    minutes = shortest_minutes(instance, work, shift, trial, driving_min)
    saved = instance.shifts[shift].cost_per_km * (duty.km - km)
    return bool(minutes < math.inf and instance.hours[shift].cost_per_min * (minutes - duty.minutes) <= saved)


@inlined
def _may_end(facts: Record, left: float) -> bool:
    """Whether a stop may come last, and so go short of what the tanker lacks."""
    return bool(left >= -SLACK or (not facts.required and facts.litres + left >= facts.least_litres))


@inlined
def _leave(instance: Instance, origin: Record, stop: Record) -> float:
    if not instance.traits[0].timed:
        return 0.0
    arrive = origin.leave + instance.minutes[origin.place, stop.place]
    return leave_after(instance, instance.visits[stop.visit], arrive)


@inlined
def _is_back_in_time(instance: Instance, last: Record, leave: float, home: Record) -> bool:
    return bool(
        not instance.traits[0].timed or leave + instance.minutes[last.place, home.place] <= home.latest
    )
