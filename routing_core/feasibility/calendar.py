"""Times as the kernels read them: on one clock, in minutes from the horizon's first midnight."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from routing_core.feasibility.records import SLACK, Records, record, table_of
from routing_core.model import Problem, Shift, Span

WINDOW = {
    "service_min": "f8",
    "opens": "f8",  # unloading may start from here
    "closes": "f8",  # to here,
    "first_closure": "i4",  # except in these rows of the closures
    "end_closure": "i4",
}
HOURS = record(
    start="f8",
    end="f8",
    loading_min="f8",
    max_shift_min="f8",
    max_driving_min="f8",
    break_after_min="f8",
    break_min="f8",
    cost_per_min="f8",
    resumed_at="f8",  # infinite if the start is free
    driven_since_break="f8",
)


class Closures:
    """Collects the times between stations' windows."""

    def __init__(self) -> None:
        self._rows: list[Span] = []

    def window(self, spans: Sequence[Span], midnight: float, service_min: float) -> dict[str, float]:
        """The fields of WINDOW, for spans on the clock of the day that begins at `midnight`."""
        first = len(self._rows)
        self._rows += [
            (midnight + before[1] + SLACK, midnight + after[0]) for before, after in pairwise(spans)
        ]
        opens, closes = (spans[0][0], spans[-1][1] + SLACK) if spans else (0.0, -math.inf)
        values = service_min, midnight + opens, midnight + closes, first, len(self._rows)
        return dict(zip(WINDOW, values, strict=True))

    def table(self) -> NDArray[np.float64]:
        """(closure, 2): when a station closes, and when it opens again."""
        return np.array(self._rows, np.float64).reshape(-1, 2)


def needs_timetable(shift: Shift) -> bool:
    """Whether its validity or its cost depends on more than driving it as early as possible."""
    return shift.limits_driver or shift.cost_per_hour > 0


def hours_of(problem: Problem, shifts: Sequence[Shift]) -> Records:
    rows = [
        {
            "start": midnight + shift.start,
            "end": midnight + shift.end + SLACK,
            "loading_min": shift.loading_min,
            "max_shift_min": shift.max_shift_min + SLACK,
            "max_driving_min": shift.max_driving_min + SLACK,
            "break_after_min": shift.break_after_min,
            "break_min": shift.break_min,
            "cost_per_min": shift.cost_per_hour / 60,
            "resumed_at": midnight + shift.resumed.back if shift.resumed else math.inf,
            "driven_since_break": shift.resumed.driven_since_break if shift.resumed else 0.0,
        }
        for shift in shifts
        for midnight in [problem.midnight(shift.day)]
    ]
    return table_of(rows, HOURS)
