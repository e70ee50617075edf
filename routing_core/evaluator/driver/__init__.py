"""A driver's hours: the limits, a file for each rule on breaks, and the shortest timetable within them."""

from routing_core.evaluator.driver.clock import (
    after_leg,
    after_work,
    dominates,
    first_clock,
    may_rest,
    shift_minutes,
)
from routing_core.evaluator.driver.driving_time import least_break_min
from routing_core.evaluator.driver.limits import Clock, Hours, hours_of, needs_timetable
from routing_core.evaluator.driver.timetable import (
    add_clocks_after_stop,
    new_clocks,
    read_clock,
    shortest_shift,
    write_clock,
)

__all__ = [
    "Clock",
    "Hours",
    "add_clocks_after_stop",
    "after_leg",
    "after_work",
    "dominates",
    "first_clock",
    "hours_of",
    "least_break_min",
    "may_rest",
    "needs_timetable",
    "new_clocks",
    "read_clock",
    "shift_minutes",
    "shortest_shift",
    "write_clock",
]
