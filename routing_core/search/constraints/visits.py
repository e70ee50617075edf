"""The rules on visits: a tank's limit, and the requirements that filling it meets."""

from routing_core.feasibility import Record
from routing_core.jit import inlined
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints.tanks import note_change


@inlined
def assign(instance: Instance, work: Work, visit: int, shift: int, filled: bool) -> None:
    """Note that `shift`, which may be FREE, now makes `visit`."""
    counts = work.counts[0]
    if work.changed_in[visit] != counts.iteration:
        work.changed_in[visit] = counts.iteration
        change = work.changes[counts.changes]
        change.visit, change.shift = visit, work.shift_of[visit]
        change.filled = is_filled(instance, work, visit)
        counts.changes += 1
    reassign(instance, work, visit, shift, filled)


@inlined
def reassign(instance: Instance, work: Work, visit: int, shift: int, filled: bool) -> None:
    """As `assign`, with no note of how to undo it."""
    facts, more = instance.visits[visit], int(shift != FREE) - int(work.shift_of[visit] != FREE)
    work.shift_of[visit] = shift
    if not instance.traits[0].bundled:
        _cover(instance, work, facts.tank, facts.day, more, filled)
    elif more or shift != FREE:
        for rank in range(facts.orders):
            if facts.brought >> rank & 1:
                tank = instance.orders[facts.first_order + rank].tank
                work.coverage[tank].served_days ^= abs(more) << facts.day
                if not facts.stocked:
                    _cover(instance, work, tank, facts.day, more, filled)
                elif more:
                    work.coverage[tank].visits_left -= more
                    work.levels[tank, facts.day].carrier = visit if more > 0 else FREE
                    note_change(work, tank)


@inlined
def _cover(instance: Instance, work: Work, index: int, day: int, more_visits: int, filled: bool) -> None:
    tank, cover = instance.tanks[index], work.coverage[index]
    cover.visits_left -= more_visits
    cover.filled_days = cover.filled_days & ~(1 << day) | int(filled) << day
    unmet = unmet_with(instance, tank, cover.filled_days)
    work.totals[0].unmet += tank.priority * (unmet - cover.unmet)
    cover.unmet = unmet


@inlined
def unmet_with(instance: Instance, tank: Record, filled_days: int) -> int:
    """How many of a tank's requirements are unmet if it is filled on those days."""
    unmet = 0
    for window in range(tank.first_window, tank.end_window):
        unmet += instance.windows[window] & filled_days == 0
    return unmet


@inlined
def would_meet(instance: Instance, work: Work, tank: int, day: int) -> int:
    """How many more requirements filling a tank on that day would meet."""
    cover = work.coverage[tank]
    return int(cover.unmet - unmet_with(instance, instance.tanks[tank], cover.filled_days | 1 << day))


@inlined
def unmet_at(instance: Instance, work: Work, station: int) -> int:
    if not instance.traits[0].bundled:
        return int(work.coverage[station].unmet)
    unmet = 0
    for tank in range(instance.stations[station].first_tank, instance.stations[station].end_tank):
        unmet += work.coverage[tank].unmet
    return unmet


@inlined
def is_filled(instance: Instance, work: Work, visit: int) -> bool:
    facts = instance.visits[visit]
    return bool(work.coverage[facts.tank].filled_days >> facts.day & 1)


@inlined
def is_available(instance: Instance, work: Work, visit: int) -> bool:
    if work.shift_of[visit] != FREE:
        return False
    if instance.traits[0].bundled:
        return open_orders(instance, work, visit) != 0
    return bool(work.coverage[instance.visits[visit].tank].visits_left > 0)


@inlined
def open_orders(instance: Instance, work: Work, visit: int) -> int:
    """As bits, the orders of a visit's station and day that could still be brought."""
    facts, orders = instance.visits[visit], 0
    for rank in range(facts.orders):
        cover = work.coverage[instance.orders[facts.first_order + rank].tank]
        orders |= int(cover.visits_left > 0 and not cover.served_days >> facts.day & 1) << rank
    return int(orders & facts.allowed)
