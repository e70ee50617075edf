"""The rules on time, and the two figures on each stop that let a new visit be judged at once."""

import math

from routing_core.feasibility import TERMINAL, Record, Records
from routing_core.jit import inlined
from routing_core.search.arrays import Instance


@inlined
def leave_after(instance: Instance, facts: Record, arrive: float) -> float:
    """When the tanker leaves a station that it reaches at `arrive`; infinite if that is too late."""
    start = max(arrive, facts.opens)
    for row in range(facts.first_closure, facts.end_closure):
        if instance.closures[row, 0] < start < instance.closures[row, 1]:
            start = instance.closures[row, 1]
    return float(start + facts.service_min) if start <= facts.closes else math.inf


@inlined
def _latest_arrival(instance: Instance, facts: Record, leave_by: float) -> float:
    start = min(leave_by - facts.service_min, facts.closes)
    for row in range(facts.first_closure, facts.end_closure):
        if instance.closures[row, 0] < start < instance.closures[row, 1]:
            start = instance.closures[row, 0]
    return float(start)


@inlined
def minutes_to(instance: Instance, place: int, origin: int) -> float:
    """The minutes from `origin`, read along the row of `place` if the roads allow, since that is cached."""
    if instance.traits[0].symmetric:
        return float(instance.minutes[place, origin])
    return float(instance.minutes[origin, place])


@inlined
def fits_in_time(instance: Instance, facts: Record, before: Record, after: Record) -> bool:
    """Whether a visit can be made between two stops."""
    if not instance.traits[0].timed:
        return True
    leave = leave_after(instance, facts, before.leave + minutes_to(instance, facts.place, before.place))
    return bool(leave < math.inf and leave + instance.minutes[facts.place, after.place] <= after.latest)


@inlined
def time_forwards(instance: Instance, terms: Record, row: Records, first: int, sure_after: int) -> int:
    """Set `leave` from `first` on, and return the position of the first late stop, or 0.

    The stops beyond `sure_after` were right before, so once one keeps its time the rest do too.
    """
    now = row[first - 1].leave
    for position in range(first, len(row)):
        stop = row[position]
        now += stop.minutes
        if stop.visit == TERMINAL:
            now = now + terms.loading_min if now <= terms.end else math.inf
        else:
            now = leave_after(instance, instance.visits[stop.visit], now)
        if now == math.inf:
            return position
        if position > sure_after and now == stop.leave:
            break
        stop.leave = now
    return 0


@inlined
def time_backwards(instance: Instance, terms: Record, row: Records, last: int, sure_before: int) -> None:
    """Set `latest` from `last` down; the mirror of `time_forwards`."""
    for position in range(last, -1, -1):
        stop, after = row[position], row[position + 1]
        if stop.visit == TERMINAL:
            latest = after.latest - after.minutes - terms.loading_min
        else:
            latest = _latest_arrival(instance, instance.visits[stop.visit], after.latest - after.minutes)
        if position < sure_before and latest == stop.latest:
            break
        stop.latest = latest
