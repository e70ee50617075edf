"""Take strings of stops out of neighbouring trips, after Christiaens and Vanden Berghe (2020)."""

from routing_core.jit import inlined
from routing_core.search.arrays import FOREIGN, FREE, Instance, Work
from routing_core.search.constraints import is_short, wanted_orders
from routing_core.search.draft import enqueue, touch
from routing_core.search.duty import mend, position_of, take_out
from routing_core.search.randomness import below, chance, uniform

LONGEST_STRING = 8.0
FEWEST_TAKEN = 6.0  # stops in a mean iteration, where trips are short
MOST_TAKEN = 10.0
LONG_STRINGS = 0.5  # the chance of strings that can dissolve a trip of twice the mean length
SPLIT = 0.5  # the chance that a string spares a run of stops
SPARE_MORE = 0.9
ANOTHER_DAY = 0.7
TRIES_FOR_UNMET = 16
MOST_UNMET = 4  # unmet requirements that are given another try in one iteration
OPTIONAL_TRY = 0.1
CACHED_VISITS = 4000  # a larger plan outgrows the processor's cache, so the search lingers in one area
LINGER = 0.97


@inlined
def pick_seed(instance: Instance, work: Work) -> int:
    """A visit to ruin around; often one that would meet an unmet requirement, if there is any."""
    counts = work.counts[0]
    if counts.seeds > CACHED_VISITS and chance(work, LINGER):
        near = instance.near[counts.last_seed]
        seed = near[below(work, len(near) // 2)]
        if work.shift_of[seed] != FOREIGN:
            return int(seed)
    tries = TRIES_FOR_UNMET if work.totals[0].unmet > 0 and chance(work, 0.3) else 1
    for _ in range(tries):
        seed = work.seeds[below(work, counts.seeds)]
        if _is_wanted(instance, work, seed):
            break
    counts.last_seed = seed
    return int(seed)


@inlined
def _is_wanted(instance: Instance, work: Work, visit: int) -> bool:
    facts = instance.visits[visit]
    if facts.stocked:
        return bool(work.shift_of[visit] == FREE and is_short(instance, work, facts.station))
    if instance.traits[0].bundled:
        return bool(work.shift_of[visit] == FREE and wanted_orders(instance, work, visit, 0)[0])
    return bool(work.shift_of[visit] == FREE and facts.required and work.coverage[facts.tank].unmet)


@inlined
def ruin(instance: Instance, work: Work, seed: int, trip_stops: float) -> None:
    """Ruin around `seed`, and often around the same area on another day, so that stations can change days."""
    longest = min(LONGEST_STRING, trip_stops * (2 if chance(work, LONG_STRINGS) else 1))
    mean_taken = min(MOST_TAKEN, max(FEWEST_TAKEN, trip_stops + 2))
    strings = 1 + int(uniform(work) * (4 * mean_taken / (1 + longest) - 1))
    while strings > 0:
        now = (
            1 + below(work, strings)
            if _has_other_days(instance, seed) and chance(work, ANOTHER_DAY)
            else strings
        )
        _ruin_around(instance, work, seed, now, longest)
        strings -= now
        if strings:
            seed = _on_another_day(instance, work, seed)


@inlined
def _has_other_days(instance: Instance, visit: int) -> bool:
    return bool(instance.visits[0].day != instance.visits[-1].day)


@inlined
def _on_another_day(instance: Instance, work: Work, seed: int) -> int:
    queued = work.counts[0].queued
    visit = work.queue[below(work, queued)] if queued and chance(work, 0.7) else seed
    station = instance.stations[instance.visits[visit].station]
    others = station.end_visit - station.first_visit - 1
    if others == 0:
        return int(work.seeds[below(work, work.counts[0].seeds)]) if chance(work, 0.2) else seed
    other = instance.station_visits[station.first_visit + below(work, others)]
    return int(other if other != visit else instance.station_visits[station.end_visit - 1])


@inlined
def _ruin_around(instance: Instance, work: Work, seed: int, strings: int, longest: float) -> None:
    """Take one string from each of the nearest trips, and queue some of the free visits on the way."""
    unmet = 0
    for rank, visit in enumerate(instance.near[seed]):
        shift = work.shift_of[visit]
        if shift >= 0:
            touch(work, shift)
            if work.marks[shift].ruined < work.duties[shift].trips:
                work.marks[shift].ruined += 1
                _take_string(instance, work, visit, longest)
                strings -= 1
                if strings == 0:
                    break
        elif shift == FREE and work.changed_in[visit] != work.counts[0].iteration:
            if _is_wanted(instance, work, visit):
                unmet += 1
                if unmet <= MOST_UNMET:
                    enqueue(work, visit)
            elif chance(work, 0.5 if rank == 0 or work.totals[0].missing else OPTIONAL_TRY):
                enqueue(work, visit)


@inlined
def _take_string(instance: Instance, work: Work, visit: int, longest: float) -> None:
    """Take out a run of stops around a visit, sometimes sparing a run within it."""
    shift, position = work.shift_of[visit], position_of(work, visit)
    terms, row = instance.shifts[shift], work.stops[shift]
    stops = work.duties[shift].length - 2
    taken = min(stops, 1 + int(uniform(work) * min(stops, longest)))
    spared = 0
    if 1 < taken < stops and chance(work, SPLIT):
        spared = 1
        while taken + spared < stops and chance(work, SPARE_MORE):
            spared += 1
    span = taken + spared
    lowest, highest = max(1, position - span + 1), min(position, stops - span + 1)
    first = lowest + below(work, highest - lowest + 1)
    spared_from = first + 1 + below(work, taken - 1)
    for position in range(first, first + span):
        if not spared_from <= position < spared_from + spared:
            take_out(instance, work, shift, position)
    if terms.full_load:  # a last stop that only took the rest was chosen for a load that is now gone
        for position in range(1, stops + 1):
            if row[position + 1].room < 0 and row[position + 1].place == terms.terminal:
                take_out(instance, work, shift, position)
    mend(instance, work, shift)
