"""Whether one shift can do a given duty, as numba kernels. The search and the pricing share them."""

from routing_core.feasibility.calendar import WINDOW, Closures, hours_of, needs_timetable
from routing_core.feasibility.clock import (
    Clock,
    after_leg,
    after_work,
    is_as_good,
    shift_minutes,
    ways_to_wait,
)
from routing_core.feasibility.records import SLACK, TERMINAL, Record, Records, record, table_of
from routing_core.feasibility.timetable import new_clocks, shortest_shift

__all__ = [
    "SLACK",
    "TERMINAL",
    "WINDOW",
    "Clock",
    "Closures",
    "Record",
    "Records",
    "after_leg",
    "after_work",
    "hours_of",
    "is_as_good",
    "needs_timetable",
    "new_clocks",
    "record",
    "shift_minutes",
    "shortest_shift",
    "table_of",
    "ways_to_wait",
]
