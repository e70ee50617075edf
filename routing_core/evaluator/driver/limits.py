"""A shift's times and its driver's limits, and the clock on which those are kept."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from routing_core.evaluator.numbers import SLACK
from routing_core.jit import Record, Table, table_from
from routing_core.model import Problem, Shift


class Hours(Record):
    """When a shift may work, for how long, and at what pay. A limit that does not apply is infinite."""

    start: float
    end: float
    max_shift_min: float
    max_driving_min: float
    break_after_min: float
    break_after_work_min: float
    break_min: float
    cost_per_min: float
    resumed_at: float  # when it is back from trips that it has already made; infinite if there are none
    driven_since_break: float  # by then
    worked_since_break: float


class Clock(NamedTuple):
    """One way to have got so far in a shift whose start is still to be chosen.

    If the shift starts at s, which is no later than `latest_start`, the time is `max(earliest, s + minutes)`.
    """

    earliest: float  # infinite if a rule is broken
    minutes: float
    latest_start: float
    driven: float  # minutes since the last break
    worked: float  # likewise, leaving out waits
    latest_resume: float  # the latest end of that break that keeps the windows since


def needs_timetable(shift: Shift) -> bool:
    """Return whether a shift's validity or cost depends on more than driving it as early as possible."""
    return shift.limits_driver or shift.cost_per_hour > 0


def hours_of(problem: Problem, shifts: Sequence[Shift]) -> Table[Hours]:
    """Return a row for each shift."""
    rows = [
        {
            "start": midnight + shift.start,
            "end": midnight + shift.end + SLACK,
            "max_shift_min": shift.max_shift_min + SLACK,
            "max_driving_min": shift.max_driving_min + SLACK,
            "break_after_min": shift.break_after_min,
            "break_after_work_min": shift.break_after_work_min,
            "break_min": shift.break_min,
            "cost_per_min": shift.cost_per_hour / 60,
            "resumed_at": midnight + shift.resumed.back if shift.resumed else math.inf,
            "driven_since_break": shift.resumed.driven_since_break if shift.resumed else 0.0,
            "worked_since_break": shift.resumed.worked_since_break if shift.resumed else 0.0,
        }
        for shift in shifts
        for midnight in [problem.midnight(shift.day)]
    ]
    return table_from(Hours, rows)
