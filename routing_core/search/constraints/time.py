"""The rules on time, and the two figures on each stop that let a new visit be judged at once."""

import math

from routing_core.jit import inlined
from routing_core.search.arrays import TERMINAL, Network, Record, Records


@inlined
def leave_after(network: Network, facts: Record, arrive: float) -> float:
    """When the tanker leaves a station that it reaches at `arrive`; infinite if that is too late."""
    start = max(arrive, facts.opens)
    for row in range(facts.first_break, facts.end_break):
        if network.breaks[row, 0] < start < network.breaks[row, 1]:
            start = network.breaks[row, 1]
    return float(start + facts.service_min) if start <= facts.closes else math.inf


@inlined
def _latest_arrival(network: Network, facts: Record, leave_by: float) -> float:
    start = min(leave_by - facts.service_min, facts.closes)
    for row in range(facts.first_break, facts.end_break):
        if network.breaks[row, 0] < start < network.breaks[row, 1]:
            start = network.breaks[row, 0]
    return float(start)


@inlined
def minutes_to(network: Network, place: int, origin: int) -> float:
    """The minutes from `origin`, read along the row of `place` if the roads allow, since that is cached."""
    if network.traits[0].symmetric:
        return float(network.minutes[place, origin])
    return float(network.minutes[origin, place])


@inlined
def fits_in_time(network: Network, facts: Record, before: Record, after: Record) -> bool:
    """Whether a visit can be made between two stops."""
    if not network.traits[0].timed:
        return True
    leave = leave_after(network, facts, before.leave + minutes_to(network, facts.place, before.place))
    return bool(leave < math.inf and leave + network.minutes[facts.place, after.place] <= after.latest)


@inlined
def time_forwards(network: Network, terms: Record, row: Records, first: int, sure_after: int) -> int:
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
            now = leave_after(network, network.visits[stop.visit], now)
        if now == math.inf:
            return position
        if position > sure_after and now == stop.leave:
            break
        stop.leave = now
    return 0


@inlined
def time_backwards(network: Network, terms: Record, row: Records, last: int, sure_before: int) -> None:
    """Set `latest` from `last` down; the mirror of `time_forwards`."""
    for position in range(last, -1, -1):
        stop, after = row[position], row[position + 1]
        if stop.visit == TERMINAL:
            latest = after.latest - after.minutes - terms.loading_min
        else:
            latest = _latest_arrival(network, network.visits[stop.visit], after.latest - after.minutes)
        if position < sure_before and latest == stop.latest:
            break
        stop.latest = latest
