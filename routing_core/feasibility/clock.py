"""A driver's clock, step by step, while the start of the shift is still open.

Two things can be chosen at a stop: its window, and whether a wait for that is stretched into a break. Any
other break is taken when the driving runs out.
"""

import math
from typing import NamedTuple

from routing_core.feasibility.records import SLACK, Record
from routing_core.jit import inlined


class Clock(NamedTuple):
    """If the shift starts at s, which is by `latest_start`, the time is `max(earliest, s + minutes)`."""

    earliest: float  # infinite if a window was missed
    minutes: float
    latest_start: float
    driven: float  # since the last break


@inlined
def first_clock(hours: Record) -> Clock:
    if hours.resumed_at < math.inf:
        return Clock(hours.resumed_at, 0.0, hours.resumed_at, hours.driven_since_break)
    return Clock(hours.start, 0.0, math.inf, 0.0)


@inlined
def shift_minutes(clock: Clock) -> float:
    """With the best start."""
    return max(clock.minutes, clock.earliest - clock.latest_start)


@inlined
def after_leg(hours: Record, clock: Clock, minutes: float) -> Clock:
    driven = clock.driven + minutes
    if driven > hours.break_after_min + SLACK:
        breaks = math.ceil((driven - SLACK) / hours.break_after_min) - 1
        driven, minutes = driven - breaks * hours.break_after_min, minutes + breaks * hours.break_min
    return Clock(clock.earliest + minutes, clock.minutes + minutes, clock.latest_start, driven)


@inlined
def ways_to_wait(hours: Record, clock: Clock, opens: float) -> int:
    """2 if a break is worth trying before work that cannot start before `opens`, and otherwise 1."""
    return 1 + int(clock.earliest < opens and clock.driven > 0 and hours.break_after_min < math.inf)


@inlined
def after_work(hours: Record, clock: Clock, rests: int, opens: float, closes: float, minutes: float) -> Clock:
    """Rest first if `rests` is 1, and then start the work within a window."""
    pause = rests * hours.break_min
    begin = max(clock.earliest + pause, opens)
    after = Clock(
        begin + minutes,
        clock.minutes + pause + minutes,
        min(clock.latest_start, closes - clock.minutes - pause),
        0.0 if rests else clock.driven,
    )
    if begin > closes or shift_minutes(after) > hours.max_shift_min:
        return Clock(math.inf, 0.0, 0.0, 0.0)
    return after


@inlined
def is_as_good(one: Clock, other: Clock) -> bool:
    return (
        (one.earliest <= other.earliest)
        & (one.minutes <= other.minutes)
        & (one.latest_start >= other.latest_start)
        & (one.driven <= other.driven)
    )
