"""Find the length of a duty's shortest timetable, by labelling: each stop keeps its undominated clocks."""

import math
from typing import Any

import numpy as np

from routing_core.evaluator.driver.clock import (
    after_leg,
    after_work,
    dominates,
    first_clock,
    may_rest,
    shift_minutes,
)
from routing_core.evaluator.driver.limits import Clock, Hours
from routing_core.evaluator.windows import Window
from routing_core.jit import Floats, Table, inlined, step

_MOST_CLOCKS = 64  # at one stop. Even with many windows and breaks there are seldom more than five


def new_clocks() -> Floats:
    """Return space for the clocks at one stop, and for those at the next."""
    return np.zeros((2, _MOST_CLOCKS, len(Clock._fields)))


@step
def shortest_shift(
    hours: Hours, row: Table[Any], windows: Table[Any], closures: Floats, space: Floats
) -> float:
    """Return the least minutes from leaving home to coming back, or infinity if no timetable is valid.

    Each stop of `row` has its `visit`, which indexes `windows`, and the `minutes` of the leg to it. Loadings
    and the return are stops like any other. The limit on the sum of the driving is left to the caller.
    """
    count = _add_work(hours, first_clock(hours), (hours.start, math.inf), 0.0, space[0], 0)
    for position in range(len(row)):
        here, there, made = space[position & 1], space[1 - (position & 1)], 0
        for index in range(count):
            clock = after_leg(hours, read_clock(here, index), row[position].minutes)
            made = add_clocks_after_stop(hours, clock, windows[row[position].visit], closures, there, made)
        count = made
        if count == 0:
            break
    least = math.inf
    for index in range(count):
        least = min(least, shift_minutes(read_clock(space[len(row) & 1], index)))
    return least


@inlined
def add_clocks_after_stop(
    hours: Hours, clock: Clock, window: Window, closures: Floats, clocks: Floats, count: int
) -> int:
    """Add the clocks after work in each span that a place is open, and return the new number of clocks."""
    opens, last_closing = window.opens, min(window.closes, hours.end)
    for closure in range(window.first_closure, window.end_closure + 1):
        is_last = closure == window.end_closure
        closes = last_closing if is_last else min(closures[closure, 0], last_closing)
        count = _add_work(hours, clock, (opens, closes), window.service_min, clocks, count)
        if is_last or closures[closure, 1] > last_closing:
            break
        opens = max(opens, closures[closure, 1])
    return count


@inlined
def _add_work(
    hours: Hours, clock: Clock, span: tuple[float, float], minutes: float, clocks: Floats, count: int
) -> int:
    """Add the clocks after work in one span, with a break first and without, and return the new number."""
    for rests in range(1 + may_rest(hours, clock, span[0], minutes)):
        after = after_work(hours, clock, rests == 1, span, minutes)
        if after.earliest < math.inf:
            count = _add_undominated(hours, after, clocks, count)
    return count


@inlined
def _add_undominated(hours: Hours, clock: Clock, clocks: Floats, count: int) -> int:
    index = 0
    while index < count:
        other = read_clock(clocks, index)
        if dominates(hours, other, clock):
            return count
        if dominates(hours, clock, other):
            count -= 1
            write_clock(clocks, index, read_clock(clocks, count))
        else:
            index += 1
    if count < len(clocks):
        write_clock(clocks, count, clock)
    return min(count + 1, len(clocks))


@inlined
def read_clock(clocks: Floats, index: int) -> Clock:
    """Return the clock in one row of a table of clocks."""
    row = clocks[index]
    return Clock(row[0], row[1], row[2], row[3], row[4], row[5])


@inlined
def write_clock(clocks: Floats, index: int, clock: Clock) -> None:
    """Put a clock into one row of a table of clocks."""
    row = clocks[index]
    row[0], row[1], row[2], row[3], row[4], row[5] = clock
