"""The rules on a driver's hours: the longest shift and the most driving."""

from collections.abc import Sequence

from routing_core.model import Shift
from routing_core.rules.breaks import judge_breaks, over_limit
from routing_core.rules.driven import DrivenTrip

DRIVER_CODES = ("driving_limit", "shift_length", "break")


def judge_driver(shift: Shift, trips: Sequence[DrivenTrip], slack: float) -> None:
    """Add up the minutes of trips that have their times. Each limit is reported where it is first passed."""
    began = back = shift.resumed.back if shift.resumed else trips[0].start
    for trip in trips:
        trip.duty_min, back = trip.back - back, trip.back
    judge_breaks(shift, trips, slack)
    if back - began > shift.max_shift_min + slack:
        trip = next(trip for trip in trips if trip.back - began > shift.max_shift_min + slack)
        trip.violates("shift_length", f"the shift takes {over_limit(back - began, shift.max_shift_min)}")
    total = 0.0
    for trip in trips:
        total += trip.driving_min
        if total > shift.max_driving_min + slack:
            driving = over_limit(sum(trip.driving_min for trip in trips), shift.max_driving_min)
            trip.violates("driving_limit", f"the shift's driving takes {driving}")
            break
