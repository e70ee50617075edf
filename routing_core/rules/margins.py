"""Sales stray both ways, so a delivery is best made well inside its window, where that costs nothing."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from routing_core.model import DAY, EPS, Shift
from routing_core.rules.driven import Window
from routing_core.rules.timetable import Activity, Timetable, best_timetable

_AMPLE_MIN = 120.0  # margin beyond this is shared with the time to spare at the end of the shift
_PINCH_MIN = 2.5  # two margins that are found to the minute, and hold each other back, have less to spare


class _Side(NamedTuple):
    """One end of the window of the activity `at`."""

    at: int
    minute: float
    opens: bool

    def margin(self, timetable: Timetable) -> float:
        begin = timetable[self.at].begin
        return begin - self.minute if self.opens else self.minute - begin


def with_most_margin(
    shift: Shift, activities: Sequence[Activity], valid: Timetable, windows: Mapping[int, Window]
) -> Timetable:
    """Return a timetable as short as `valid` whose least margin is greatest, and then its next least.

    A delivery that fits with no sales at all needs no margin on the early side.
    """
    sides = [_Side(at, own.fits_from, True) for at, own in windows.items() if own.fits_from > -math.inf]
    sides += [_Side(at, own.runs_out, False) for at, own in windows.items() if own.runs_out < math.inf]
    if shift.end < math.inf and all(windows[side.at].needed_by == math.inf for side in sides if side.opens):
        # With no run-out that day to hold it back, the shift would be put off until its last minute.
        sides.append(_Side(len(activities) - 1, shift.end + _AMPLE_MIN, False))
    longest = _length(valid) + EPS

    def timetable(kept: Sequence[Activity]) -> Timetable | None:
        found = best_timetable(shift, kept)
        return found if found and _length(found) <= longest else None

    # Once no early side can gain, the earliest timetable is the best for the late ones.
    while any(side.opens for side in sides):
        reached, too_much = min(side.margin(valid) for side in sides), float(DAY)
        while too_much - reached > 1:
            trial = math.ceil((reached + too_much) / 2 - 0.5)
            if found := timetable(_keeping(activities, sides, trial)):
                reached, valid = trial, found
            else:
                too_much = trial
        activities = _keeping(activities, sides, reached)
        loose = [side for side in sides if timetable(_keeping(activities, [side], reached + _PINCH_MIN))]
        sides = loose if len(loose) < len(sides) else []
    return valid


def _length(timetable: Timetable) -> float:
    return timetable[-1].end - timetable[0].arrive


def _keeping(activities: Sequence[Activity], sides: Sequence[_Side], margin: float) -> list[Activity]:
    kept = list(activities)
    for at, minute, opens in sides:
        kept[at] = narrowed(
            kept[at], *((minute + margin, math.inf) if opens else (-math.inf, minute - margin))
        )
    return kept


def narrowed(activity: Activity, first: float, last: float) -> Activity:
    """Return an activity that may start only from one minute to another."""
    spans = ((max(opens, first), min(closes, last)) for opens, closes in activity.windows)
    return activity._replace(windows=[(opens, closes) for opens, closes in spans if opens <= closes + EPS])
