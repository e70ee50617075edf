"""The rules on a driver's hours: the longest shift, the most driving, and breaks."""

import math
from collections.abc import Iterator, Sequence

from routing_core.model import Shift, minutes_text
from routing_core.rules.driven import DrivenTrip

DRIVER_CODES = ("driving_limit", "shift_length", "break")


def judge_driver(shift: Shift, trips: Sequence[DrivenTrip], slack: float) -> None:
    """Add up the minutes of trips that have their times. Each limit is reported where it is first passed."""
    began, driven = shift.resumed or (trips[0].load, 0.0)
    back = began
    for trip in trips:
        trip.duty_min = trip.back - back
        if shift.break_after_min < math.inf:
            driven = _judge_breaks(shift, trip, back, driven, slack)
        trip.driven_since_break, back = driven, trip.back
    if back - began > shift.max_shift_min + slack:
        trip = next(trip for trip in trips if trip.back - began > shift.max_shift_min + slack)
        trip.violates("shift_length", f"the shift takes {_over(back - began, shift.max_shift_min)}")
    total = 0.0
    for trip in trips:
        total += sum(trip.leg_minutes)
        if total > shift.max_driving_min + slack:
            driving = sum(sum(trip.leg_minutes) for trip in trips)
            trip.violates(
                "driving_limit", f"the shift's driving takes {_over(driving, shift.max_driving_min)}"
            )
            break


def _judge_breaks(shift: Shift, trip: DrivenTrip, free_from: float, driven: float, slack: float) -> float:
    """Follow the driving since the last break through a trip, and return it."""
    longest = 0.0
    for driving_min, pause_min in _stretches(trip, free_from):
        driven += driving_min
        longest = max(longest, driven)
        if pause_min >= shift.break_min - slack:
            trip.break_min += pause_min if driven > slack else 0.0
            driven = 0.0
    if longest > shift.break_after_min + slack * (2 + len(trip.stops)):
        trip.violates(
            "break", f"the driving between two breaks takes {_over(longest, shift.break_after_min)}"
        )
    return driven


def _stretches(trip: DrivenTrip, free_from: float) -> Iterator[tuple[float, float]]:
    """The minutes of each stretch of driving, and of the pause after it."""
    yield 0.0, trip.load - free_from
    now, breaks = trip.depart, sorted(trip.breaks, reverse=True)
    ends = [*((stop.arrive, stop.unload, stop.leave) for stop in trip.stops), (trip.back,) * 3]
    for (arrive, unload, leave), left_min in zip(ends, trip.leg_minutes, strict=True):
        while breaks and breaks[-1][0] < arrive:
            start, end = breaks.pop()
            yield start - now, end - start
            now, left_min = end, left_min - (start - now)
        yield left_min, unload - arrive
        now = leave


def _over(minutes: float, limit: float) -> str:
    return f"{minutes_text(minutes)} minutes, over the limit of {minutes_text(limit)}"
