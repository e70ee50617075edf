"""The shortest timetable gives way to tanks: it waits for room, and hurries to one that would run short."""

import math
from collections.abc import Sequence

from routing_core.model import EPS, Shift
from routing_core.rules.driven import DrivenTrip
from routing_core.rules.margins import narrowed, with_most_margin
from routing_core.rules.timetable import Activity, Timetable, best_timetable, earliest_timetable

_HALVINGS = 18  # which find a delay within a day to the second


def in_time_for_tanks(
    shift: Shift, trips: Sequence[DrivenTrip], activities: Sequence[Activity], valid: Timetable
) -> Timetable:
    """Return the shortest timetable in which each delivery fits, and is in time or as little late as can be.

    If none lets them all fit, that is left out of account, and the tanks' levels will show the overflow.
    """
    stops = [stop for trip in trips for stop in (None, *trip.stops, None)]
    windows = {at: stop.window for at, stop in enumerate(stops) if stop and stop.window}
    waits = {at: window.fits_from for at, window in windows.items() if window.fits_from > -math.inf}
    if waits:
        fitting = [
            narrowed(own, waits[at], math.inf) if at in waits else own for at, own in enumerate(activities)
        ]
        if timetable := best_timetable(shift, fitting):
            activities, valid = fitting, timetable
        else:
            waits = {}
    safe = {at: window.safe_until for at, window in windows.items() if window.safe_until < math.inf}
    if any(valid[at].begin > due + EPS for at, due in safe.items()):
        activities, valid = _hurried(shift, activities, valid, {at: windows[at].needed_by for at in safe})
        activities, valid = _hurried(shift, activities, valid, safe)
    if not any(windows[at].keeps_margin for at in waits):
        return valid
    for at, due in safe.items():
        activities = _with_deadline(activities, at, max(due, valid[at].begin))
    return with_most_margin(shift, activities, valid, windows)


def _hurried(
    shift: Shift, activities: Sequence[Activity], valid: Timetable, dues: dict[int, float]
) -> tuple[Sequence[Activity], Timetable]:
    """Return the activities with the dues as deadlines, put off no more than need be, and their timetable."""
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
    return [*activities[:at], narrowed(activities[at], -math.inf, deadline), *activities[at + 1 :]]
