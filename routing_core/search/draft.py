"""The books on a draft: who makes which visit, what is unmet, which vehicles are idle, and how to undo."""

from routing_core.jit import inlined
from routing_core.search.arrays import FREE, Climate, Network, Record, Routes, Work


@inlined
def book(network: Network, work: Work, visit: int, shift: int, filled: bool) -> None:
    """Note that `shift`, which may be FREE, now makes `visit`."""
    counts = work.counts[0]
    if work.changed_in[visit] != counts.iteration:
        work.changed_in[visit] = counts.iteration
        change = work.changes[counts.changes]
        change.visit, change.shift = visit, work.shift_of[visit]
        change.filled = is_filled(network, work, visit)
        counts.changes += 1
    _rebook(network, work, visit, shift, filled)


@inlined
def _rebook(network: Network, work: Work, visit: int, shift: int, filled: bool) -> None:
    facts = network.visits[visit]
    station, tank = network.stations[facts.station], work.tanks[facts.station]
    tank.visits_left += int(work.shift_of[visit] != FREE) - int(shift != FREE)
    work.shift_of[visit] = shift
    tank.filled_days = tank.filled_days & ~(1 << facts.day) | int(filled) << facts.day
    unmet = unmet_with(network, station, tank.filled_days)
    work.totals[0].unmet += station.priority * (unmet - tank.unmet)
    tank.unmet = unmet


@inlined
def unmet_with(network: Network, station: Record, filled_days: int) -> int:
    """How many of a station's requirements are unmet if it is filled on those days."""
    unmet = 0
    for window in range(station.first_window, station.end_window):
        unmet += network.windows[window] & filled_days == 0
    return unmet


@inlined
def is_filled(network: Network, work: Work, visit: int) -> bool:
    facts = network.visits[visit]
    return bool(work.tanks[facts.station].filled_days >> facts.day & 1)


@inlined
def is_available(network: Network, work: Work, visit: int) -> bool:
    return bool(work.shift_of[visit] == FREE and work.tanks[network.visits[visit].station].visits_left > 0)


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
def reprice(network: Network, work: Work, shift: int) -> None:
    """Bring the totals and the fleet up to date with a duty's km, trips and room."""
    terms, duty, totals = network.shifts[shift], work.duties[shift], work.totals[0]
    cost = terms.fixed_cost + terms.cost_per_km * duty.km if duty.trips else 0.0
    overload = max(0.0, -duty.room) if terms.simple else 0.0
    missing = max(0, terms.min_trips - duty.trips)
    totals.cost += cost - duty.cost
    totals.overload += overload - duty.overload
    totals.overloaded += int(overload > 0) - int(duty.overload > 0)
    totals.missing += missing - duty.missing
    duty.cost, duty.overload, duty.missing = cost, overload, missing
    _muster(network, work, shift)


@inlined
def _muster(network: Network, work: Work, shift: int) -> None:
    kind = network.shifts[shift].kind
    fleet = work.fleets[kind]
    if work.duties[shift].length == 1:
        fleet.first_idle = min(fleet.first_idle, shift)
    else:
        fleet.end_busy = max(fleet.end_busy, shift + 1)
        while fleet.first_idle < network.first_shift[kind + 1] and work.duties[fleet.first_idle].length != 1:
            fleet.first_idle += 1


@inlined
def idle_shift(network: Network, work: Work, kind: int) -> int:
    """An idle shift of that kind, or FREE."""
    shift = work.fleets[kind].first_idle
    return int(shift) if shift < network.first_shift[kind + 1] else FREE


@inlined
def spent(totals: Record, climate: Climate) -> float:
    """The part of the energy that putting in more visits does not lower."""
    return float(totals.cost + (climate.litre_price * totals.overload if totals.overloaded else 0.0))


@inlined
def energy(totals: Record, climate: Climate) -> float:
    shortfall = climate.unmet_price * totals.unmet + climate.trip_price * totals.missing
    return float(spent(totals, climate) + shortfall)


@inlined
def beats(totals: Record, other: Record) -> bool:
    """Whether a plan is valid, and better than another by the true objective."""
    if totals.overloaded or other.overloaded:
        return not totals.overloaded
    if abs(totals.unmet - other.unmet) > 1e-9 * max(1.0, other.unmet):
        return bool(totals.unmet < other.unmet)
    if totals.missing != other.missing:
        return bool(totals.missing < other.missing)
    return bool(totals.cost < other.cost * (1 - 1e-11))


@inlined
def copy_duty(source: Routes | Work, target: Routes | Work, shift: int) -> None:
    target.duties[shift] = source.duties[shift]
    source_row, target_row = source.stops[shift], target.stops[shift]
    for position in range(source.duties[shift].length):
        target_row[position] = source_row[position]


@inlined
def begin(work: Work) -> None:
    counts = work.counts[0]
    counts.iteration += 1
    counts.touched = counts.changes = counts.queued = 0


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
def undo(network: Network, work: Work, current: Routes) -> None:
    """Put the draft back to the current plan."""
    counts = work.counts[0]
    for index in range(counts.changes):
        change = work.changes[index]
        _rebook(network, work, change.visit, change.shift, change.filled)
    for shift in work.touched[: counts.touched]:
        copy_duty(current, work, shift)
        _muster(network, work, shift)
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
