"""The rule on breaks: one is due after so much driving, or after so much work of any kind."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routing_core.model import Resumed, Shift, minutes_text
from routing_core.rules.driven import DrivenTrip


class _Stretch(NamedTuple):
    """Some minutes of work, and the pause that follows them."""

    driving_min: float = 0.0
    handling_min: float = 0.0  # loading or unloading
    pause_min: float = 0.0


def judge_breaks(shift: Shift, trips: Sequence[DrivenTrip], slack: float) -> None:
    """Follow the driving and the work since the last break. A pause too short for a break counts as work."""
    if not shift.takes_breaks:
        return
    before = shift.resumed or Resumed(trips[0].start)
    free_from, driven, worked = before.back, before.driven_since_break, before.worked_since_break
    limits_work = shift.break_after_work_min < math.inf
    for trip in trips:
        most_driven = most_worked = 0.0
        for driving_min, handling_min, pause_min in _stretches(trip, free_from):
            is_break = pause_min >= shift.break_min - slack
            driven += driving_min
            worked += driving_min + handling_min + pause_min * (not is_break)
            most_driven, most_worked = max(most_driven, driven), max(most_worked, worked)
            if is_break:
                trip.break_min += pause_min if (worked if limits_work else driven) > slack else 0.0
                driven = worked = 0.0
        for what, most, limit in (
            ("driving", most_driven, shift.break_after_min),
            ("work", most_worked, shift.break_after_work_min),
        ):
            if most > limit + slack * (2 + len(trip.stops)):
                trip.violates("break", f"the {what} between two breaks takes {over_limit(most, limit)}")
        trip.driven_since_break = driven if shift.break_after_min < math.inf else 0.0
        trip.worked_since_break, free_from = worked if limits_work else 0.0, trip.back


def over_limit(minutes: float, limit: float) -> str:
    """Return the words for so many minutes beside their limit."""
    return f"{minutes_text(minutes)} minutes, over the limit of {minutes_text(limit)}"


def _stretches(trip: DrivenTrip, free_from: float) -> Iterator[_Stretch]:
    yield _Stretch(pause_min=trip.start - free_from)
    reached = trip.approach.arrive if trip.approach else trip.load
    places = [
        (reached, trip.load, trip.depart),
        *((stop.arrive, stop.unload, stop.leave) for stop in trip.stops),
        (trip.back,) * 3,
    ]
    legs = [trip.approach.minutes if trip.approach else 0.0, *trip.leg_minutes]
    now, breaks = trip.start, sorted(trip.breaks, reverse=True)
    for (arrive, begin, leave), left_min in zip(places, legs, strict=True):
        while breaks and breaks[-1][0] < arrive:
            start, end = breaks.pop()
            yield _Stretch(start - now, pause_min=end - start)
            now, left_min = end, left_min - (start - now)
        yield _Stretch(left_min, pause_min=begin - arrive)
        yield _Stretch(handling_min=leave - begin)
        now = leave
