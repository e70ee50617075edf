"""A driver's hours, read off the times of a shift's trips, so that every plan has them."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from routing_core.model import Route, Shift

_ROUNDING_MIN = 1.5 / 60  # a plan's times are to the second


@dataclass(frozen=True, slots=True)
class Rest:
    """A break on a leg, or a wait that serves as one."""

    trip: int
    stop: int  # the index of the stop that follows it; past the last on the way back
    where: Literal["approach", "terminal", "road", "station"]
    start: dt.datetime
    end: dt.datetime


@dataclass(frozen=True, slots=True)
class Hours:
    duty_min: float
    driving_min: float
    rests: list[Rest]

    @property
    def break_min(self) -> float:
        return sum(_minutes(rest.start, rest.end) for rest in self.rests)

    def before(self, trip: int, stop: int) -> list[Rest]:
        return [rest for rest in self.rests if (rest.trip, rest.stop) == (trip, stop)]


def hours_of(routes: Sequence[Route], shift: Shift | None) -> Hours:
    """No wait counts as a break where the shift needs none, or the input no longer has the shift."""
    least = shift.break_min if shift and shift.takes_breaks else math.inf
    free_from = [routes[0].start, *(route.back for route in routes)]
    rests = [
        rest
        for route, since in zip(routes, free_from, strict=False)
        for rest in _pauses(route, since)
        if rest.where in ("approach", "road") or _minutes(rest.start, rest.end) >= least - _ROUNDING_MIN
    ]
    return Hours(_minutes(routes[0].start, routes[-1].back), sum(map(_driving_min, routes)), rests)


def _pauses(route: Route, free_from: dt.datetime) -> Iterator[Rest]:
    ahead = sorted(route.breaks, key=lambda pause: pause.start.timestamp())
    while ahead and _minutes(ahead[0].start, route.load) > 0:
        pause = ahead.pop(0)
        yield Rest(route.trip, 0, "approach", pause.start, pause.end)
    yield Rest(route.trip, 0, "terminal", route.approach.arrive if route.approach else free_from, route.load)
    for index, stop in enumerate([*route.stops, None]):
        while ahead and (stop is None or _minutes(ahead[0].start, stop.arrive) > 0):
            pause = ahead.pop(0)
            yield Rest(route.trip, index, "road", pause.start, pause.end)
        if stop:
            yield Rest(route.trip, index, "station", stop.arrive, stop.unload)


def _driving_min(route: Route) -> float:
    halts = [*((stop.arrive, stop.leave) for stop in route.stops), *((b.start, b.end) for b in route.breaks)]
    halts.append((route.approach.arrive if route.approach else route.load, route.depart))
    return _minutes(route.start, route.back) - sum(_minutes(*halt) for halt in halts)


def _minutes(start: dt.datetime, end: dt.datetime) -> float:
    return (end.timestamp() - start.timestamp()) / 60  # subtracting them would miss a change of the clocks
