"""The rule that a driver takes a break after so many minutes of work. A short wait counts as work."""

from routing_core.evaluator.driver.limits import Clock, Hours
from routing_core.jit import inlined


@inlined
def work_left(hours: Hours, clock: Clock) -> float:
    """Return for how long the driver may work on before a break. It is negative if the limit is passed.

    A wait counts only as far as a longer break, or a later start, could not have taken its place.
    """
    return hours.break_after_work_min - max(clock.worked, clock.earliest - clock.latest_resume)
