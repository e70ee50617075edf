"""How long a driver has been at it, read off the times of a shift's trips."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from routing_core.model import Route, Shift

_ROUNDING_MIN = 1.1 / 60  # plans state their times to the second


class SinceBreak(NamedTuple):
    driven_min: float
    worked_min: float


def since_break(shift: Shift, routes: Sequence[Route], until: dt.datetime) -> SinceBreak:
    """Return the driving and the work since the last break, when a stop is left or the last trip ends."""
    stands: list[tuple[dt.datetime, dt.datetime, dt.datetime]] = []  # stop driving, stop resting, drive on
    for route, before in zip(routes, [routes[0].start, *(route.back for route in routes)], strict=False):
        if route.approach:
            stands.append((before, route.start, route.start))
        stands.append((route.approach.arrive if route.approach else before, route.load, route.depart))
        stands += [(stop.arrive, stop.unload, stop.leave) for stop in route.stops]
        stands += [(pause.start, pause.end, pause.end) for pause in route.breaks]
    driven_min, driving_until, began = 0.0, until, routes[0].start
    for stopped, rested, drove_on in sorted((stand for stand in stands if stand[2] <= until), reverse=True):
        driven_min += minutes_between(drove_on, driving_until)
        if minutes_between(stopped, rested) >= shift.break_min - _ROUNDING_MIN:
            began = rested
            break
        driving_until = stopped
    return SinceBreak(driven_min, minutes_between(began, until))


def minutes_between(start: dt.datetime, end: dt.datetime) -> float:
    return (end.timestamp() - start.timestamp()) / 60
