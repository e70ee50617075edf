"""The length of a duty's shortest timetable."""

import math

import numpy as np
from numpy.typing import NDArray

from routing_core.feasibility.clock import (
    Clock,
    after_leg,
    after_work,
    first_clock,
    is_as_good,
    shift_minutes,
    ways_to_wait,
)
from routing_core.feasibility.records import TERMINAL, Record, Records
from routing_core.jit import inlined, step

Floats = NDArray[np.float64]

_MOST_CLOCKS = 64  # at one stop. Even with many windows and breaks there are seldom more than five


def new_clocks() -> Floats:
    """Space for the clocks at one stop, and for those at the next."""
    return np.zeros((2, _MOST_CLOCKS, len(Clock._fields)))


@step
def shortest_shift(hours: Record, row: Records, windows: Records, closures: Floats, clocks: Floats) -> float:
    """The least minutes from the first loading to the last return; infinite if no timetable is valid.

    Each stop of `row` has its `visit`, which indexes `windows`, and the `minutes` of the leg to it. The row
    begins and ends with the terminal. The limit on the sum of the driving is left to the caller.
    """
    _store(clocks, 0, 0, first_clock(hours))
    count = 1
    for position in range(len(row)):
        side, visit, made = position & 1, row[position].visit, 0
        for index in range(count):
            clock = after_leg(hours, _load(clocks, side, index), row[position].minutes if position else 0.0)
            if visit == TERMINAL:
                work_min = hours.loading_min if position + 1 < len(row) else 0.0
                made = _work(hours, clock, hours.start, hours.end, work_min, clocks, 1 - side, made)
                continue
            window = windows[visit]
            opens = window.opens
            for closure in range(window.first_closure, window.end_closure + 1):
                closes = closures[closure, 0] if closure < window.end_closure else window.closes
                made = _work(
                    hours,
                    clock,
                    max(opens, window.opens),
                    min(closes, window.closes),
                    window.service_min,
                    clocks,
                    1 - side,
                    made,
                )
                opens = closures[closure, 1] if closure < window.end_closure else opens
        count = made
        if count == 0:
            break
    least = math.inf
    for index in range(count):
        least = min(least, shift_minutes(_load(clocks, len(row) & 1, index)))
    return least


@inlined
def _work(
    hours: Record,
    clock: Clock,
    opens: float,
    closes: float,
    minutes: float,
    clocks: Floats,
    side: int,
    count: int,
) -> int:
    """Add the clocks after work in one window to those that are kept, and return their new number."""
    for rests in range(ways_to_wait(hours, clock, opens)):
        after = after_work(hours, clock, rests, opens, closes, minutes)
        if after.earliest < math.inf:
            count = _keep(clocks, side, count, after)
    return count


@inlined
def _keep(clocks: Floats, side: int, count: int, clock: Clock) -> int:
    index = 0
    while index < count:
        other = _load(clocks, side, index)
        if is_as_good(other, clock):
            return count
        if is_as_good(clock, other):
            count -= 1
            _store(clocks, side, index, _load(clocks, side, count))
        else:
            index += 1
    if count == clocks.shape[1]:
        return count
    _store(clocks, side, count, clock)
    return count + 1


@inlined
def _load(clocks: Floats, side: int, index: int) -> Clock:
    return Clock(
        clocks[side, index, 0], clocks[side, index, 1], clocks[side, index, 2], clocks[side, index, 3]
    )


@inlined
def _store(clocks: Floats, side: int, index: int, clock: Clock) -> None:
    clocks[side, index, 0], clocks[side, index, 1], clocks[side, index, 2], clocks[side, index, 3] = clock
