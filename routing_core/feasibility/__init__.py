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
from routing_core.feasibility.layouts import ANY_PRODUCT, NO_LAYOUT, Layouts, Loader
from routing_core.feasibility.loading import add, empty, fits, most_that_fits
from routing_core.feasibility.records import SLACK, TERMINAL, Record, Records, record, table_of
from routing_core.feasibility.scrambling import STRIDE, scramble
from routing_core.feasibility.timetable import new_clocks, shortest_shift

__all__ = [
    "ANY_PRODUCT",
    "NO_LAYOUT",
    "SLACK",
    "STRIDE",
    "TERMINAL",
    "WINDOW",
    "Clock",
    "Closures",
    "Layouts",
    "Loader",
    "Record",
    "Records",
    "add",
    "after_leg",
    "after_work",
    "empty",
    "fits",
    "hours_of",
    "is_as_good",
    "most_that_fits",
    "needs_timetable",
    "new_clocks",
    "record",
    "scramble",
    "shift_minutes",
    "shortest_shift",
    "table_of",
    "ways_to_wait",
]
