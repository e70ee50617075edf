"""The rules on visits: a station's limit, and the requirements that filling it meets."""

from routing_core.feasibility import Record
from routing_core.jit import inlined
from routing_core.search.arrays import FREE, Instance, Work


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
    facts = instance.visits[visit]
    station, cover = instance.stations[facts.station], work.coverage[facts.station]
    cover.visits_left += int(work.shift_of[visit] != FREE) - int(shift != FREE)
    work.shift_of[visit] = shift
    cover.filled_days = cover.filled_days & ~(1 << facts.day) | int(filled) << facts.day
    unmet = unmet_with(instance, station, cover.filled_days)
    work.totals[0].unmet += station.priority * (unmet - cover.unmet)
    cover.unmet = unmet


@inlined
def unmet_with(instance: Instance, station: Record, filled_days: int) -> int:
    """How many of a station's requirements are unmet if it is filled on those days."""
    unmet = 0
    for window in range(station.first_window, station.end_window):
        unmet += instance.windows[window] & filled_days == 0
    return unmet


@inlined
def is_filled(instance: Instance, work: Work, visit: int) -> bool:
    facts = instance.visits[visit]
    return bool(work.coverage[facts.station].filled_days >> facts.day & 1)


@inlined
def is_available(instance: Instance, work: Work, visit: int) -> bool:
    return bool(
        work.shift_of[visit] == FREE and work.coverage[instance.visits[visit].station].visits_left > 0
    )
