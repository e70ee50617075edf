"""Share a solution out among threads, and join their parts again.

A thread owns whole duties and whole stations. It may change its own stations' days and litres, and takes
the other threads' stops there as settled. Its stops at other stations it may only reroute. It gets an equal
share of what the allowances have left. So the parts always join into a valid solution.
"""

from typing import NamedTuple

import numpy as np

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, NONE, Route
from routing_core.jit import Floats, inlined, step
from routing_core.search.constraints import note_tank, refresh_changed
from routing_core.search.draft import begin, commit, rebuild, save
from routing_core.search.operators import set_aside_top_ups
from routing_core.search.state import ELSEWHERE, Ints, Search, Solution, below, copy_duty


class Partition(NamedTuple):
    """The part that owns each shift and each station, or NONE."""

    shifts: Ints
    stations: Ints
    parts: int
    ties: Floats  # space for dividing: how closely each duty is tied to the part that is growing
    frontier: Ints
    shift_of: Ints


def new_partition(search: Search, parts: int) -> Partition:
    """Return a partition that is still to be divided, so that part 0 owns everything."""
    shifts, stations = len(search.draft.duties), len(search.network.stations)
    owners = np.zeros(shifts, np.int32), np.zeros(stations, np.int32)
    return Partition(*owners, parts, np.zeros(shifts), np.zeros(shifts, np.int32), search.shift_of.copy())


@step
def divide(search: Search, solution: Solution, partition: Partition) -> None:
    """Cut a solution at random into compact parts of equal size."""
    for visit in range(len(partition.shift_of)):
        partition.shift_of[visit] = NONE
    total = 0
    for shift in range(len(solution.duties)):
        partition.shifts[shift], total = NONE, total + solution.duties[shift].length - FIRST_GAP
        for stop in solution.stops[shift][: solution.duties[shift].length]:
            if stop.visit >= 0:
                partition.shift_of[stop.visit] = shift
    owned = 0
    for part in range(partition.parts):
        owned += _grow(search, solution, partition, part, total * (part + 1) // partition.parts - owned)
    turn = below(search, partition.parts)
    for shift in range(len(partition.shifts)):
        if partition.shifts[shift] == NONE:
            partition.shifts[shift] = turn = (turn + 1) % partition.parts
    for station in range(len(partition.stations)):
        partition.stations[station] = _owner_of(search, partition, station)


@inlined
def _grow(search: Search, solution: Solution, partition: Partition, part: int, size: int) -> int:
    """Grow a part from a random duty, always by the most closely tied, and return its number of stops."""
    ties, frontier, waiting, owned = partition.ties, partition.frontier, 0, 0
    for shift in range(len(ties)):
        ties[shift] = 0.0
    visit = below(search, len(partition.shift_of))
    while owned < size:
        if waiting:
            closest = 0
            for index in range(waiting):
                closest = index if ties[frontier[index]] > ties[frontier[closest]] else closest
            shift, waiting = frontier[closest], waiting - 1
            frontier[closest] = frontier[waiting]
        else:
            while partition.shift_of[visit] == NONE or partition.shifts[partition.shift_of[visit]] != NONE:
                visit = (visit + 1) % len(partition.shift_of)
            shift = partition.shift_of[visit]
        partition.shifts[shift], owned = part, owned + solution.duties[shift].length - FIRST_GAP
        for stop in solution.stops[shift][: solution.duties[shift].length * (part < partition.parts - 1)]:
            if stop.visit >= 0:
                station = search.network.stations[search.instance.visits[stop.visit].station]
                for other in range(station.first_visit, station.end_visit):
                    waiting = _tie(solution, partition, other, waiting)
                for other in search.network.near[stop.visit, : search.parameters.rounds.part_neighbours]:
                    waiting = _tie(solution, partition, other, waiting)
    return owned


@inlined
def _tie(solution: Solution, partition: Partition, visit: int, waiting: int) -> int:
    """Tie the duty that makes a visit to the growing part, and return the new length of the frontier."""
    shift = partition.shift_of[visit]
    if shift != NONE and partition.shifts[shift] == NONE:
        if partition.ties[shift] == 0:
            partition.frontier[waiting], waiting = shift, waiting + 1
        partition.ties[shift] += 1 / solution.duties[shift].length
    return waiting


@inlined
def _owner_of(search: Search, partition: Partition, number: int) -> int:
    """Return a random one of the parts that stop at a station, or else one that stops nearby."""
    station = search.network.stations[number]
    count = station.end_visit - station.first_visit
    start = below(search, count)
    for turn in range(count):
        shift = partition.shift_of[station.first_visit + (start + turn) % count]
        if shift != NONE:
            return int(partition.shifts[shift])
    for neighbour in search.network.near[station.first_visit + start]:
        if partition.shift_of[neighbour] != NONE:
            return int(partition.shifts[partition.shift_of[neighbour]])
    return below(search, partition.parts)


@step
def adopt(search: Search, solution: Solution, partition: Partition, part: int) -> None:
    """Make one part of a solution the current and the best. Only its visits and deliveries need be right."""
    totals, duties = search.draft.totals, search.draft.duties
    totals.unmet = totals.cost = totals.overload = totals.missing = totals.overloaded = 0
    _clear_stations(search, partition, part)
    _share_allowances(search, solution, partition, part)
    for shifts in search.network.types:
        shifts.first_idle, shifts.end_busy = shifts.end_shift, shifts.first_shift
    for shift in range(len(duties)):
        _copy_stops(search, solution, shift, partition.shifts[shift] == part)
    begin(search)
    for shift in range(len(duties)):
        if duties[shift].length:
            rebuild(search, shift)
    for tank in range(len(search.network.coverage)):
        note_tank(search, tank)
    for tank in search.journal.changed_tanks[: search.counts.changed_tanks]:
        set_aside_top_ups(search, tank, True)
    refresh_changed(search)
    _list_seeds(search)
    commit(search)
    save(search)


@inlined
def _clear_stations(search: Search, partition: Partition, part: int) -> None:
    search.counts.shared_stations = 0
    for number, station in enumerate(search.network.stations):
        station.owned, station.unmet = partition.stations[number] == part, 0
        search.counts.shared_stations += not station.owned
        for visit in range(station.first_visit, station.end_visit):
            record = search.instance.visits[visit]
            record.chooses_litres, record.filled = station.owned and station.has_tanks, True
            search.shift_of[visit] = (
                ELSEWHERE if search.instance.deliveries[record.first_delivery].settled else NONE
            )
    for coverage in search.network.coverage:
        coverage.unmet = 0
    for tank in search.ledger.tanks:
        tank.cost = tank.short = 0.0


@inlined
def _share_allowances(search: Search, solution: Solution, partition: Partition, part: int) -> None:
    for number, allowance in enumerate(search.instance.supply.allowances):
        allowance.left, allowance.reserve = (
            allowance.litres / partition.parts,
            allowance.reserve_litres / partition.parts,
        )
        for shift in range(len(solution.duties)):
            allowance.left += solution.loaded[shift, number] * (
                (partition.shifts[shift] == part) - 1 / partition.parts
            )


@inlined
def _copy_stops(search: Search, solution: Solution, shift: int, is_own: bool) -> None:
    """Copy a duty into the draft with nothing booked. Of another thread's, only the deliveries stay."""
    instance, varying = search.instance, search.network.features.varying_visits
    copy_duty(instance, solution, search.draft, shift, varying)
    duty = search.draft.duties[shift]
    route = Route(instance.shifts[shift], search.draft.stops[shift][: duty.length], duty)
    for position in range(FIRST_GAP, duty.length - 1):
        number = route.stops[position].visit
        visit = instance.visits[number]
        if number >= 0 and not is_own:
            search.shift_of[number], visit.filled = ELSEWHERE, evaluator.is_filled(route, position)
        if number >= 0 and varying:
            for delivery in instance.deliveries[visit.first_delivery : visit.end_delivery]:
                if not (is_own and visit.chooses_litres):
                    delivery.litres, delivery.top_up = delivery.litres + delivery.top_up, 0.0
            evaluator.sum_up(instance, number)
    duty.length *= is_own
    duty.trips = duty.cost = duty.overload = duty.missing = duty.unfinished = 0
    for allowance in range(search.draft.loaded.shape[1]):
        search.draft.loaded[shift, allowance] = 0.0


@inlined
def _list_seeds(search: Search) -> None:
    """List the first turns of this thread's stations, and of the days on which it stops at others."""
    counts = search.counts
    counts.seeds = 0
    for number in range(len(search.shift_of)):
        first, owned = (
            search.network.near[number, 0],
            search.network.stations[search.instance.visits[number].station].owned,
        )
        is_listed = counts.seeds and search.seeds[counts.seeds - 1] == first
        if not is_listed and (search.shift_of[number] >= 0 or (owned and search.shift_of[number] == NONE)):
            search.seeds[counts.seeds] = first
            counts.seeds += 1


@step
def hand_back(search: Search, source: Solution, target: Solution, partition: Partition, part: int) -> None:
    """Copy one part's duties into the whole."""
    for shift in range(len(partition.shifts)):
        if partition.shifts[shift] == part:
            copy_duty(search.instance, source, target, shift, search.network.features.varying_visits)
