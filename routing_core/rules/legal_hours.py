"""Tell of shifts that pass a European limit on drivers' hours which their rows do not state."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from routing_core.model import Problem, Route, ShiftKey, listed

# Regulation 561/2006, whose 11 hours of daily rest leave a shift of 13, and Directive 2002/15.
EUROPEAN_LIMITS = {
    "max_shift_min": 780.0,
    "max_driving_min": 540.0,
    "break_after_min": 270.0,
    "break_after_work_min": 360.0,
}
_BREAK_MIN = 45.0
_SLACK_MIN = 0.1  # a plan's times are rounded to the second
_WHAT_IS_PASSED = {
    "max_shift_min": "last over 13 hours",
    "max_driving_min": "drive over 9 hours",
    "break_after_min": "drive over 4.5 hours with no break",
    "break_after_work_min": "work over 6 hours with no break",
}
_NAMED = 3


def legal_hours_notes(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """Yield a note if some shifts pass such limits. A limit that is stated is the user's own choice."""
    duties: dict[ShiftKey, list[Route]] = defaultdict(list)
    for route in routes:
        duties[problem.day(route.date), route.vehicle_id].append(route)
    passed: dict[str, list[ShiftKey]] = {column: [] for column in EUROPEAN_LIMITS}
    for key, trips in duties.items():
        shift = problem.shifts.get(key)
        if unstated := [column for column in passed if shift and getattr(shift, column) == math.inf]:
            minutes = _minutes_by_limit(trips)
            for column in unstated:
                if minutes[column] > EUROPEAN_LIMITS[column] + _SLACK_MIN:
                    passed[column].append(key)
    if keys := sorted({key for own in passed.values() for key in own}):
        shifts = listed([f"{vehicle_id} on {problem.date(day)}" for day, vehicle_id in keys], _NAMED)
        columns = [column for column, own in passed.items() if own]
        counts = ", ".join(f"{len(passed[column])} would {_WHAT_IS_PASSED[column]}" for column in columns)
        values = ", ".join(f"{column} {EUROPEAN_LIMITS[column]:g}" for column in columns)
        yield (
            f"Some shifts pass the European limits on drivers' hours ({shifts}): {counts}. "
            f"To keep them within those, state in shifts: {values}."
        )


def _minutes_by_limit(trips: Sequence[Route]) -> dict[str, float]:
    """Return a shift's figure for each limit: its length, its driving, and the most between two breaks."""
    spans = sorted(span for trip in trips for span in _work(trip))
    began = free_from = break_ended = spans[0][0]
    driving = since_break = most_driving = most_work = 0.0
    for start, end, is_driving in spans:
        if start - free_from >= _BREAK_MIN - _SLACK_MIN:
            since_break, break_ended = 0.0, start
        driving += is_driving * (end - start)
        since_break += is_driving * (end - start)
        most_driving, most_work = max(most_driving, since_break), max(most_work, end - break_ended)
        free_from = end
    return dict(zip(EUROPEAN_LIMITS, (free_from - began, driving, most_driving, most_work), strict=True))


def _work(trip: Route) -> Iterator[tuple[float, float, bool]]:
    """Yield when each loading, unloading and stretch of driving starts and ends, and if it is driving."""
    yield _minute(trip.load), _minute(trip.depart), False
    yield from ((_minute(stop.unload), _minute(stop.leave), False) for stop in trip.stops)
    sets_off = [trip.depart, *(stop.leave for stop in trip.stops), *(pause.end for pause in trip.breaks)]
    halts = [*(stop.arrive for stop in trip.stops), trip.back, *(pause.start for pause in trip.breaks)]
    if trip.approach:
        sets_off.append(trip.approach.depart)
        halts.append(trip.approach.arrive)
    for start, end in zip(sorted(map(_minute, sets_off)), sorted(map(_minute, halts)), strict=True):
        yield start, end, True


def _minute(moment: dt.datetime) -> float:
    return moment.timestamp() / 60
