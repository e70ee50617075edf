"""The rules on when work may start. Two times on each stop let a new visit be judged in constant time."""

import math

from routing_core.evaluator.tables import FIRST_GAP, Instance, Route, Stop, Visit
from routing_core.evaluator.windows import earliest_start, latest_start
from routing_core.jit import inlined


@inlined
def minutes_to(instance: Instance, place: int, origin: int) -> float:
    """Return a leg's minutes, read along the row of `place` if the roads allow, since that row is cached."""
    return float(
        instance.minutes[place, origin] if instance.traits.symmetric else instance.minutes[origin, place]
    )


@inlined
def departure(instance: Instance, origin: int, leave: float, visit: Visit) -> float:
    """Return when a tanker that leaves `origin` is done with a visit, or infinity if it comes too late."""
    if not instance.traits.timed:
        return 0.0
    arrival = leave + minutes_to(instance, visit.place, origin)
    return earliest_start(instance.closures, visit, arrival) + visit.service_min


@inlined
def reaches(instance: Instance, origin: int, leave: float, stop: Stop) -> bool:
    """Return whether a tanker that leaves `origin` at some time can go on with a duty from this stop."""
    if not instance.traits.timed:
        return True
    return bool(leave < math.inf and leave + instance.minutes[origin, stop.place] <= stop.latest)


@inlined
def gaps_in_time(instance: Instance, route: Route, visit: Visit) -> tuple[int, int]:
    """Return the range of positions outside which a visit is surely too early or too late."""
    stops, first, end = route.stops, FIRST_GAP, len(route.stops)
    if instance.traits.timed:
        while first < end and stops[first].latest < visit.opens + visit.service_min:
            first += 1
        while first < end and stops[end - 2].leave > visit.closes:
            end -= 1
    return first, end


@inlined
def check_time_windows(instance: Instance, route: Route, changed: int) -> int:
    """Work out each stop's `leave` and `latest`. Return the position of the first late stop, or 0.

    If only one stop has `changed`, the work ends where the times stay as they were. With 0, it does not.
    """
    shift, stops, _ = route
    stops[0].leave, stops[-1].latest = shift.start, shift.end
    now = stops[max(0, changed - 1)].leave
    for position in range(max(1, changed), len(stops)):
        stop, visit = stops[position], instance.visits[stops[position].visit]
        now = earliest_start(instance.closures, visit, now + stop.minutes) + visit.service_min
        if now > shift.end or now == math.inf:
            return position
        if 0 < changed < position and now == stop.leave:
            break
        stop.leave = now
    for position in range(changed or len(stops) - 2, 0, -1):
        stop, after = stops[position], stops[position + 1]
        latest = latest_start(instance.closures, instance.visits[stop.visit], after.latest - after.minutes)
        if position < changed and latest == stop.latest:
            break
        stop.latest = latest
    return 0
