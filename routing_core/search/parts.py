"""Share a plan out among threads, and join their parts again.

A thread owns whole duties. It also owns the stations that no other thread visits, and may serve those on any
day. At a station that several threads visit, each keeps to the visits and orders that it has. So the parts
always join into a plan that keeps every visit limit.
"""

import numpy as np

from routing_core.feasibility import TERMINAL
from routing_core.jit import by_reference, inlined, kernel, step
from routing_core.search.arrays import FOREIGN, FREE, Floats, Instance, Ints, Routes, Work
from routing_core.search.constraints import note_all_tanks, refresh_changed, sum_up, unmet_with
from routing_core.search.draft import begin, commit, copy_duty, save
from routing_core.search.duty import relay
from routing_core.search.randomness import below

NOBODY = -1
SEVERAL = -2
SPREAD = 12  # the neighbours through which a part grows


@kernel
def divide(instance: Instance, work: Work, plan: Routes, parts: int) -> tuple[Ints, Ints]:
    """Cut a plan at random into compact parts of equal size. Return each shift's owner and each visit's."""
    return _divide(by_reference(instance), by_reference(work), by_reference(plan), parts)


@kernel
def _divide(instance: Instance, work: Work, plan: Routes, parts: int) -> tuple[Ints, Ints]:
    shift_of = np.full(len(instance.visits), FREE, np.int32)
    for shift in range(len(plan.duties)):
        for position in range(plan.duties[shift].length):
            if plan.stops[shift, position].visit != TERMINAL:
                shift_of[plan.stops[shift, position].visit] = shift
    shift_owner = _grow_parts(instance, work, plan, shift_of, parts)
    turn = below(work, parts)
    for shift in range(len(shift_owner)):
        if shift_owner[shift] == NOBODY:
            shift_owner[shift] = turn = (turn + 1) % parts
    visit_owner = np.empty_like(shift_of)
    for index in range(len(instance.stations)):
        station = instance.stations[index]
        visits = instance.station_visits[station.first_visit : station.end_visit]
        owner = _station_owner(instance, work, visits, shift_of, shift_owner, parts)
        for visit in visits:
            visit_owner[visit] = owner if shift_of[visit] == FREE else shift_owner[shift_of[visit]]
    return shift_owner, visit_owner


@kernel
def _grow_parts(instance: Instance, work: Work, plan: Routes, shift_of: Ints, parts: int) -> Ints:
    """Grow each part from a random duty, always by the duty with the most ties to it for its length."""
    owners = np.full(len(plan.duties), NOBODY, np.int32)
    frontier, ties = np.empty(len(owners), np.int32), np.empty(len(owners))
    total = owned = 0
    for shift in range(len(owners)):
        total += plan.duties[shift].length - 1
    for part in range(parts):
        ties[:] = waiting = 0
        root = _some_busy_shift(work, shift_of)
        while owned < total * (part + 1) // parts:
            if waiting:
                closest = 0
                for index in range(waiting):
                    closest = index if ties[frontier[index]] > ties[frontier[closest]] else closest
                shift, waiting = frontier[closest], waiting - 1
                frontier[closest] = frontier[waiting]
            else:
                while owners[root] != NOBODY or plan.duties[root].trips == 0:
                    root = (root + 1) % len(owners)
                shift = root
            owners[shift], owned = part, owned + plan.duties[shift].length - 1
            if part < parts - 1:
                waiting = _add_ties(instance, plan, shift, shift_of, owners, ties, frontier, waiting)
    return owners


@inlined
def _some_busy_shift(work: Work, shift_of: Ints) -> int:
    """That of a random visit. Of a random shift, most would be idle and lead on to the same busy one."""
    visit = below(work, len(shift_of))
    for _ in range(len(shift_of)):
        if shift_of[visit] != FREE:
            return int(shift_of[visit])
        visit = (visit + 1) % len(shift_of)
    return 0


@inlined
def _add_ties(
    instance: Instance,
    plan: Routes,
    shift: int,
    shift_of: Ints,
    owners: Ints,
    ties: Floats,
    frontier: Ints,
    waiting: int,
) -> int:
    """Tie a duty to those at its stops' neighbours and other days. Return the new length of the frontier."""
    for position in range(plan.duties[shift].length):
        visit = plan.stops[shift, position].visit
        if visit == TERMINAL:
            continue
        station = instance.stations[instance.visits[visit].station]
        for related in (
            instance.near[visit, :SPREAD],
            instance.station_visits[station.first_visit : station.end_visit],
        ):
            for other in related:
                found = shift_of[other]
                if found != FREE and owners[found] == NOBODY:
                    if ties[found] == 0:
                        frontier[waiting], waiting = found, waiting + 1
                    ties[found] += 1 / plan.duties[found].length
    return waiting


@inlined
def _station_owner(
    instance: Instance, work: Work, visits: Ints, shift_of: Ints, shift_owner: Ints, parts: int
) -> int:
    owner = NOBODY
    for visit in visits:
        if shift_of[visit] != FREE:
            visitor = int(shift_owner[shift_of[visit]])
            owner = visitor if owner == NOBODY else owner if owner == visitor else SEVERAL
    if owner != NOBODY:
        return owner
    for neighbour in instance.near[visits[below(work, len(visits))]]:
        if shift_of[neighbour] != FREE:
            return int(shift_owner[shift_of[neighbour]])
    return below(work, parts)


@step
def adopt(
    instance: Instance,
    work: Work,
    current: Routes,
    best: Routes,
    plan: Routes,
    owners: tuple[Ints, Ints],
    part: int,
) -> None:
    """Start from one part of a plan, of which only the visits and lengths need be right."""
    shift_owner, visit_owner = owners
    totals = work.totals[0]
    totals.unmet = totals.cost = totals.overload = totals.missing = totals.overloaded = 0
    _open_stations(instance, work, plan, visit_owner, part)
    for kind in range(len(instance.first_shift) - 1):
        fleet = work.fleets[kind]
        fleet.first_idle, fleet.end_busy = instance.first_shift[kind + 1], instance.first_shift[kind]
    for shift in range(len(work.duties)):
        work.duties[shift].length = 0
    begin(work)
    for shift in range(len(work.duties)):
        duty = work.duties[shift]
        if shift_owner[shift] == part:
            copy_duty(plan, work, shift)
        duty.trips = duty.cost = duty.overload = duty.missing = duty.short_at = 0
        for position in range(1, duty.length if instance.traits[0].bundled else 0):
            if work.stops[shift, position].visit != TERMINAL:
                sum_up(instance, work, work.stops[shift, position].visit)
        if duty.length:
            relay(instance, work, shift)
    note_all_tanks(instance, work)
    refresh_changed(instance, work)
    commit(work, current)
    save(work, best)


@inlined
def _open_stations(instance: Instance, work: Work, plan: Routes, visit_owner: Ints, part: int) -> None:
    """A tank's `served_days` first gathers the days on which this part may serve it."""
    counts = work.counts[0]
    counts.seeds = 0
    for tank in range(len(instance.stocks)):
        work.accounts[tank].cost = work.accounts[tank].short = 0.0
        for day in range(work.levels.shape[1]):
            work.levels[tank, day].carrier = FREE
    for index in range(len(instance.stations)):
        station = instance.stations[index]
        visits, shared = instance.station_visits[station.first_visit : station.end_visit], False
        for tank in range(station.first_tank, station.end_tank):
            work.coverage[tank].served_days = 0
        for visit in visits:
            work.shift_of[visit] = FREE if visit_owner[visit] == part else FOREIGN
            shared |= visit_owner[visit] != part
        for visit in visits:
            if visit_owner[visit] == part:
                _open_visit(instance, work, plan, visit, shared)
                work.seeds[counts.seeds] = visit
                counts.seeds += 1
        for number in range(station.first_tank, station.end_tank):
            tank, cover = instance.tanks[number], work.coverage[number]
            cover.unmet = unmet_with(instance, tank, 0)
            # What no visit of this part can meet is not this part's concern.
            work.totals[0].unmet += tank.priority * (
                cover.unmet - unmet_with(instance, tank, cover.served_days)
            )
            cover.visits_left, cover.filled_days, cover.served_days = tank.max_visits, 0, 0


@inlined
def _open_visit(instance: Instance, work: Work, plan: Routes, visit: int, shared: bool) -> None:
    facts, bundled, allowed = instance.visits[visit], instance.traits[0].bundled, 0
    for rank in range(facts.orders):
        if not (bundled and shared) or plan.litres[visit, rank] > 0:
            allowed |= 1 << rank
            work.coverage[instance.orders[facts.first_order + rank].tank].served_days |= 1 << facts.day
    if bundled:
        facts.allowed = allowed


@kernel
def hand_back(part_plan: Routes, plan: Routes, shift_owner: Ints, part: int) -> None:
    """Copy one part's duties into the whole."""
    for shift in range(len(shift_owner)):
        if shift_owner[shift] == part:
            copy_duty(part_plan, plan, shift)
