"""The shortest timetable may start late. It gives way to a tank that would run short meanwhile."""

import math
from collections.abc import Sequence

from routing_core.model import EPS, Shift
from routing_core.rules.driven import DrivenTrip
from routing_core.rules.timetable import Activity, Timetable, best_timetable, earliest_timetable

_HALVINGS = 18  # which find a delay within a day to the second


def in_time_for_tanks(
    shift: Shift, trips: Sequence[DrivenTrip], activities: Sequence[Activity], valid: Timetable
) -> Timetable:
    """The shortest timetable that reaches each tank when it is due, or else as soon after as can be."""
    stops = [stop for trip in trips for stop in (None, *trip.stops, None)]
    dues = {at: stop for at, stop in enumerate(stops) if stop and stop.safe_until < math.inf}
    if all(valid[at].begin <= stop.safe_until + EPS for at, stop in dues.items()):
        return valid
    needed = {at: stop.needed_by for at, stop in dues.items()}
    activities, valid = _hurried(shift, activities, valid, needed)
    return _hurried(shift, activities, valid, {at: stop.safe_until for at, stop in dues.items()})[1]


def _hurried(
    shift: Shift, activities: Sequence[Activity], valid: Timetable, dues: dict[int, float]
) -> tuple[Sequence[Activity], Timetable]:
    """The activities with the dues as deadlines, put off no more than they must be, and their timetable."""
    earliest = earliest_timetable(shift, activities)
    for at, due in sorted(dues.items(), key=lambda entry: entry[1]):
        too_soon, soon_enough = max(due, min(earliest[at].begin, valid[at].begin)), valid[at].begin
        trial = too_soon
        for _ in range(_HALVINGS if too_soon < soon_enough - EPS else 0):
            if timetable := best_timetable(shift, _with_deadline(activities, at, trial)):
                soon_enough, valid = trial, timetable
            else:
                too_soon = trial
            if soon_enough <= too_soon:
                break
            trial = (too_soon + soon_enough) / 2
        activities = _with_deadline(activities, at, max(due, soon_enough))
    return activities, valid


def _with_deadline(activities: Sequence[Activity], at: int, deadline: float) -> list[Activity]:
    windows = [
        (opens, min(closes, deadline)) for opens, closes in activities[at].windows if opens <= deadline
    ]
    return [*activities[:at], activities[at]._replace(windows=windows), *activities[at + 1 :]]
