"""Move a driver's clock along legs and through work.

Two things can be chosen at a stop: its window, and whether to take a break first. Any other break is taken
on the road, when a limit runs out.
"""

import math

from routing_core.evaluator.driver.driving_time import driving_left
from routing_core.evaluator.driver.limits import Clock, Hours
from routing_core.evaluator.driver.working_time import work_left
from routing_core.evaluator.numbers import SLACK
from routing_core.jit import inlined


@inlined
def first_clock(hours: Hours) -> Clock:
    """Return the clock before a shift's first leg."""
    if hours.resumed_at == math.inf:
        return Clock(hours.start, 0.0, math.inf, 0.0, 0.0, math.inf)
    back, worked = hours.resumed_at, hours.worked_since_break
    return Clock(back, 0.0, back, hours.driven_since_break, worked, back - worked)


@inlined
def shift_minutes(clock: Clock) -> float:
    """Return how long the shift has lasted, with the best start."""
    return max(clock.minutes, clock.earliest - clock.latest_start)


@inlined
def after_leg(hours: Hours, clock: Clock, minutes: float) -> Clock:
    """Return the clock after a leg, with the breaks that fall on it."""
    left = max(0.0, min(driving_left(hours, clock), work_left(hours, clock)))
    driven, worked, latest_resume = clock.driven + minutes, clock.worked + minutes, clock.latest_resume
    if minutes > left + SLACK:
        between_breaks = min(hours.break_after_min, hours.break_after_work_min)
        breaks = math.ceil((minutes - left - SLACK) / between_breaks)
        driven = worked = minutes - left - (breaks - 1) * between_breaks
        minutes, latest_resume = minutes + breaks * hours.break_min, math.inf
    earliest = clock.earliest + minutes
    return Clock(earliest, clock.minutes + minutes, clock.latest_start, driven, worked, latest_resume)


@inlined
def may_rest(hours: Hours, clock: Clock, opens: float, service_min: float) -> bool:
    """Return whether a break is worth trying before some work: there is a wait anyway, or no way round it."""
    if clock.earliest < opens and min(hours.break_after_min, hours.break_after_work_min) < math.inf:
        return clock.worked > 0 or clock.driven > 0 or clock.latest_resume < math.inf
    return work_left(hours, clock) < service_min - SLACK


@inlined
def after_work(hours: Hours, clock: Clock, rests: bool, span: tuple[float, float], minutes: float) -> Clock:
    """Return the clock after work that starts within a span, and after a break if the driver `rests`."""
    opens, closes = span
    break_min = hours.break_min * rests
    begin = max(clock.earliest + break_min, opens)
    after = Clock(
        begin + minutes,
        clock.minutes + break_min + minutes,
        min(clock.latest_start, closes - clock.minutes - break_min),
        0.0 if rests else clock.driven,
        minutes if rests else clock.worked + minutes,
        closes if rests else min(clock.latest_resume, closes - clock.worked),
    )
    if begin > closes or shift_minutes(after) > hours.max_shift_min or work_left(hours, after) < -SLACK:
        return Clock(math.inf, 0.0, 0.0, 0.0, 0.0, 0.0)
    return after


@inlined
def dominates(hours: Hours, one: Clock, other: Clock) -> bool:
    """Return whether one clock allows all that another does, in no more time."""
    as_rested = (one.worked <= other.worked) & (one.latest_resume >= other.latest_resume)
    return (
        (one.earliest <= other.earliest)
        & (one.minutes <= other.minutes)
        & (one.latest_start >= other.latest_start)
        & ((one.driven <= other.driven) | (hours.break_after_min == math.inf))
        & (as_rested | (hours.break_after_work_min == math.inf))
    )
