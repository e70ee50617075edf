"""Take strings of stops out of neighbouring trips, after Christiaens and Vanden Berghe (2020)."""

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE
from routing_core.jit import inlined, step
from routing_core.search.constraints import is_short
from routing_core.search.draft import repair, take_out, wanted_orders
from routing_core.search.state import (
    Search,
    below,
    chance,
    enqueue,
    free_turn,
    position_of,
    route_of,
    touch,
    turns_of,
    uniform,
    was_touched,
)


@step
def pick_seed(search: Search) -> int:
    """Return a visit to ruin around: often one that would meet a need, if any is unmet."""
    counts, parameters = search.counts, search.parameters.ruin
    if counts.seeds > parameters.cached_visits and chance(search, parameters.linger):
        near = search.network.near[counts.last_seed]
        seed = some_turn(search, near[below(search, len(near) // 2)])
        if search.shift_of[seed] >= 0 or search.network.stations[search.instance.visits[seed].station].owned:
            return seed
    seeks_unmet = search.draft.totals.unmet > 0 and chance(search, parameters.seek_unmet)
    for _ in range(parameters.tries_for_unmet if seeks_unmet else 1):
        counts.last_seed = search.seeds[below(search, counts.seeds)]
        if seeks_unmet and _is_wanted(search, counts.last_seed):
            break
    return some_turn(search, counts.last_seed)


@inlined
def some_turn(search: Search, first: int) -> int:
    """Return a random one of a station's visits of one day that this thread makes, or else the first."""
    chosen, found = first, 0
    for visit in turns_of(search, first):
        if search.shift_of[visit] >= 0:
            found += 1
            chosen = visit if found == 1 or chance(search, 1 / found) else chosen
    return chosen


@inlined
def _is_wanted(search: Search, first: int) -> bool:
    """Return whether another stop at a station on this day could meet a need that is unmet."""
    number, visit = search.instance.visits[first].station, free_turn(search, first)
    station = search.network.stations[number]
    if visit == NONE or not station.owned:
        return False
    if station.has_tanks and is_short(search, number):
        return True
    return station.unmet > 0 and wanted_orders(search, visit, 0)[0] != 0


@step
def remove_strings(search: Search, seed: int, trip_stops: float) -> None:
    """Ruin around `seed`, and often around the same area on another day, so that stations can change days."""
    parameters = search.parameters.ruin
    longest = min(
        parameters.longest_string, trip_stops * (2 if chance(search, parameters.long_strings) else 1)
    )
    mean_removed = min(parameters.most_removed, max(parameters.fewest_removed, trip_stops + 2))
    strings = 1 + int(uniform(search) * (4 * mean_removed / (1 + longest) - 1))
    while strings > 0:
        shares = search.network.features.several_days and chance(search, parameters.another_day)
        now = 1 + below(search, strings) if shares else strings
        _remove_around(search, seed, now, longest)
        strings -= now
        if strings:
            seed = _on_another_day(search, seed)


@inlined
def _on_another_day(search: Search, seed: int) -> int:
    """Return another visit to the station of a stop that was just removed, or to the seed's."""
    queued = search.counts.queue
    visit = search.queue[below(search, queued)] if queued and chance(search, 0.7) else seed
    station = search.network.stations[search.instance.visits[visit].station]
    others = station.end_visit - station.first_visit - 1
    if others == 0:
        return int(search.seeds[below(search, search.counts.seeds)]) if chance(search, 0.2) else seed
    other = station.first_visit + below(search, others)
    return other if other != visit else station.end_visit - 1


@inlined
def _remove_around(search: Search, seed: int, strings: int, longest: float) -> None:
    """Take one string from each of the nearest trips, and queue some of the free visits on the way."""
    parameters, unmet = search.parameters.ruin, 0
    for rank, first in enumerate(search.network.near[seed]):
        turns = search.network.turns[first]
        offset = below(search, turns) if turns > 1 else 0
        for turn in range(offset, offset + turns):
            visit = first + turn - turns * (turn >= turns)
            shift = search.shift_of[visit]
            if shift >= 0:
                touch(search, shift)
                if search.journal.marks[shift].strings < search.draft.duties[shift].trips:
                    search.journal.marks[shift].strings += 1
                    _remove_string(search, visit, longest)
                    strings -= 1
                    if strings == 0:
                        return
        visit = free_turn(search, first)
        if visit != NONE and not was_touched(search, visit):
            if _is_wanted(search, first):
                unmet += 1
                if unmet <= parameters.most_unmet:
                    enqueue(search, visit)
            elif chance(
                search, 0.5 if rank == 0 or search.draft.totals.missing else parameters.optional_visit
            ):
                enqueue(search, visit)


@inlined
def _remove_string(search: Search, visit: int, longest: float) -> None:
    """Take out a run of stops around a visit, sometimes sparing a run within it."""
    shift, position, parameters = search.shift_of[visit], position_of(search, visit), search.parameters.ruin
    route = route_of(search, shift)
    stops = len(route.stops) - FIRST_GAP - 1
    removed, spared = min(stops, 1 + int(uniform(search) * min(stops, longest))), 0
    if 1 < removed < stops and chance(search, parameters.split_string):
        spared = 1
        while removed + spared < stops and chance(search, parameters.spare_more):
            spared += 1
    span = removed + spared
    lowest, highest = max(FIRST_GAP, position - span + 1), min(position, FIRST_GAP + stops - span)
    first = lowest + below(search, highest - lowest + 1)
    spared_from = first + 1 + below(search, removed - 1)
    # A last stop that only took the rest of a full load was chosen for a load that is about to change.
    for position in range(FIRST_GAP, FIRST_GAP + stops if route.shift.full_load else 0):
        if not evaluator.is_filled(route, position):
            take_out(search, shift, position)
    for position in range(first, first + span):
        if not spared_from <= position < spared_from + spared:
            take_out(search, shift, position)
    repair(search, shift, True)
