"""The wages of many duties at once."""

import numpy as np

from routing_core.feasibility import TERMINAL, Records, new_clocks, record, shortest_shift
from routing_core.jit import kernel
from routing_core.mip import Floats, Ints
from routing_core.refine.numbered import NumberedProblem

_STOP = record(visit="i8", minutes="f8")


def wages(numbered: NumberedProblem, kind: Ints, stops: Ints, leg_minutes: Floats) -> Floats:
    """For valid duties, given as in `Duties`, with the minutes of the leg to each stop."""
    rows = np.zeros((len(stops), stops.shape[1] + 1), _STOP)
    rows["visit"][:, 0], rows["visit"][:, 1:], rows["minutes"][:, 1:] = TERMINAL, stops, leg_minutes
    return _wages(numbered.hours[kind], rows, numbered.windows, numbered.closures, new_clocks())


@kernel
def _wages(hours: Records, rows: Records, windows: Records, closures: Floats, clocks: Floats) -> Floats:
    paid = np.zeros(len(rows))
    for duty in range(len(rows)):
        length = rows.shape[1]
        while rows[duty, length - 2].visit == TERMINAL:
            length -= 1
        minutes = shortest_shift(hours[duty], rows[duty, :length], windows, closures, clocks)
        paid[duty] = hours[duty].cost_per_min * minutes
    return paid
