"""When work may start at a stop. All times are minutes from the horizon's first midnight."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from routing_core.evaluator.numbers import SLACK
from routing_core.jit import Floats, Int32, Record, inlined
from routing_core.model import Span


class Window(Record):
    """Work of `service_min` may start from `opens` to `closes`, except during some rows of the closures."""

    service_min: float
    opens: float
    closes: float
    first_closure: Int32
    end_closure: Int32


class Closures:
    """Collects the times at which places are closed between two openings."""

    def __init__(self) -> None:
        self._rows: list[Span] = []

    def window(self, spans: Sequence[Span], midnight: float, service_min: float) -> dict[str, float]:
        """Return the fields of a `Window`, for spans on the clock of the day that begins at `midnight`."""
        first = len(self._rows)
        for before, after in pairwise(spans):
            self._rows.append((midnight + before[1] + SLACK, midnight + after[0]))
        opens, closes = (spans[0][0], spans[-1][1] + SLACK) if spans else (0.0, -math.inf)
        return {
            "service_min": service_min,
            "opens": midnight + opens,
            "closes": midnight + closes,
            "first_closure": first,
            "end_closure": len(self._rows),
        }

    def table(self) -> Floats:
        """Return a row for each closure: when the place closes, and when it opens again."""
        return np.array(self._rows, np.float64).reshape(-1, 2)


@inlined
def earliest_start(closures: Floats, window: Window, arrival: float) -> float:
    """Return when work can start after an arrival, or infinity if that is too late."""
    start = max(arrival, window.opens)
    for row in range(window.first_closure, window.end_closure):
        if closures[row, 0] < start < closures[row, 1]:
            start = closures[row, 1]
    return start if start <= window.closes else math.inf


@inlined
def latest_start(closures: Floats, window: Window, leave_by: float) -> float:
    """Return the latest time at which work can start, if it must be over by `leave_by`."""
    start = min(leave_by - window.service_min, window.closes)
    for row in range(window.first_closure, window.end_closure):
        if closures[row, 0] < start < closures[row, 1]:
            start = closures[row, 0]
    return start
