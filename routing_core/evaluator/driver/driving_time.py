"""The rule that a driver takes a break after so many minutes of driving."""

import math

from routing_core.evaluator.driver.limits import Clock, Hours
from routing_core.evaluator.numbers import SLACK
from routing_core.jit import inlined


@inlined
def driving_left(hours: Hours, clock: Clock) -> float:
    """Return for how long the driver may drive on before a break."""
    return hours.break_after_min - clock.driven


@inlined
def least_break_min(hours: Hours, driving_min: float) -> float:
    """Return the minutes of the breaks that so much driving needs, however it is arranged."""
    if driving_min <= hours.break_after_min + SLACK:
        return 0.0
    return hours.break_min * (math.ceil((driving_min - SLACK) / hours.break_after_min) - 1)
