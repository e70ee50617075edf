"""The state of a draft: its totals, its idle vehicles, and how to undo or keep it."""

from routing_core.feasibility import Record
from routing_core.jit import inlined
from routing_core.search.arrays import FREE, Acceptance, Instance, Routes, Work
from routing_core.search.constraints import reassign, refresh_changed, sum_up


@inlined
def enqueue(work: Work, visit: int) -> None:
    counts = work.counts[0]
    if counts.queued < len(work.queue):
        work.queue[counts.queued] = visit
        counts.queued += 1


@inlined
def touch(work: Work, shift: int) -> None:
    """Note that a duty is being changed."""
    counts = work.counts[0]
    if work.marks[shift].touched != counts.iteration:
        work.marks[shift].touched = counts.iteration
        work.marks[shift].ruined = 0
        work.touched[counts.touched] = shift
        counts.touched += 1


@inlined
def reprice(instance: Instance, work: Work, shift: int) -> None:
    """Bring the totals and the fleet up to date with a duty's km, trips and room."""
    terms, duty, totals = instance.shifts[shift], work.duties[shift], work.totals[0]
    cost = terms.fixed_cost + terms.cost_per_km * duty.km if duty.trips else 0.0
    if terms.has_hours:
        cost += instance.hours[shift].cost_per_min * duty.minutes
    overload = max(0.0, -duty.room) if terms.simple else 0.0
    missing = max(0, terms.min_trips - duty.trips)
    totals.cost += cost - duty.cost
    totals.overload += overload - duty.overload
    totals.overloaded += int(overload > 0) - int(duty.overload > 0)
    totals.missing += missing - duty.missing
    duty.cost, duty.overload, duty.missing = cost, overload, missing
    _track_idle(instance, work, shift)


@inlined
def _track_idle(instance: Instance, work: Work, shift: int) -> None:
    kind = instance.shifts[shift].kind
    fleet = work.fleets[kind]
    if work.duties[shift].length == 1:
        fleet.first_idle = min(fleet.first_idle, shift)
    else:
        fleet.end_busy = max(fleet.end_busy, shift + 1)
        while fleet.first_idle < instance.first_shift[kind + 1] and work.duties[fleet.first_idle].length != 1:
            fleet.first_idle += 1


@inlined
def idle_shift(instance: Instance, work: Work, kind: int) -> int:
    """An idle shift of that kind, or FREE."""
    shift = work.fleets[kind].first_idle
    return int(shift) if shift < instance.first_shift[kind + 1] else FREE


@inlined
def spent(totals: Record, acceptance: Acceptance) -> float:
    """The part of the energy that putting in more visits does not lower."""
    return float(totals.cost + (acceptance.litre_price * totals.overload if totals.overloaded else 0.0))


@inlined
def energy(totals: Record, acceptance: Acceptance) -> float:
    shortfall = acceptance.unmet_price * totals.unmet + acceptance.trip_price * totals.missing
    return float(spent(totals, acceptance) + shortfall)


@inlined
def beats(totals: Record, other: Record) -> bool:
    """Whether a plan is valid, and better than another by the true objective."""
    if totals.overloaded or other.overloaded:
        return not totals.overloaded
    if abs(totals.unmet - other.unmet) > 1e-9 * max(1.0, other.unmet):
        return bool(totals.unmet < other.unmet)
    if totals.missing != other.missing:
        return bool(totals.missing < other.missing)
    return bool(totals.cost < other.cost - 1e-11 * abs(other.cost))


@inlined
def copy_duty(source: Routes | Work, target: Routes | Work, shift: int) -> None:
    target.duties[shift] = source.duties[shift]
    source_row, target_row = source.stops[shift], target.stops[shift]
    for position in range(source.duties[shift].length):
        target_row[position] = source_row[position]
    for position in range(source.duties[shift].length if len(source.litres) else 0):
        visit = source_row[position].visit
        for rank in range(source.litres.shape[1] if visit >= 0 else 0):
            target.litres[visit, rank] = source.litres[visit, rank]
            if len(source.extras):
                target.extras[visit, rank] = source.extras[visit, rank]


@inlined
def begin(work: Work) -> None:
    counts = work.counts[0]
    counts.iteration += 1
    counts.touched = counts.changes = counts.queued = counts.changed_tanks = 0


@inlined
def commit(work: Work, current: Routes) -> None:
    """Make the draft the current plan."""
    counts = work.counts[0]
    for shift in work.touched[: counts.touched]:
        copy_duty(work, current, shift)
        if not work.marks[shift].unsaved:
            work.marks[shift].unsaved = True
            work.unsaved[counts.unsaved] = shift
            counts.unsaved += 1
    current.totals[0] = work.totals[0]


@inlined
def undo(instance: Instance, work: Work, current: Routes) -> None:
    """Put the draft back to the current plan."""
    counts, bundled = work.counts[0], instance.traits[0].bundled
    for shift in work.touched[: counts.touched]:
        copy_duty(current, work, shift)
        _track_idle(instance, work, shift)
    for index in range(counts.changes if bundled else 0):  # a visit may now bring other orders than it did
        reassign(instance, work, work.changes[index].visit, FREE, False)
    for index in range(counts.changes):
        change = work.changes[index]
        if bundled and change.shift != FREE:
            sum_up(instance, work, change.visit)
        reassign(instance, work, change.visit, change.shift, change.filled)
    if counts.changed_tanks:
        for tank in work.changed_tanks[: counts.changed_tanks]:
            work.accounts[tank].stale = True
        refresh_changed(instance, work)
    work.totals[0] = current.totals[0]


@inlined
def save(work: Work, best: Routes) -> None:
    """Make the committed draft the best plan."""
    counts = work.counts[0]
    for shift in work.unsaved[: counts.unsaved]:
        copy_duty(work, best, shift)
        work.marks[shift].unsaved = False
    counts.unsaved = 0
    best.totals[0] = work.totals[0]
