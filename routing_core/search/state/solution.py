"""A plan as the kernels hold it."""

from typing import NamedTuple

from routing_core.evaluator import FIRST_GAP, Delivery, Duty, Instance, Stop
from routing_core.jit import Floats, Record, Table, inlined


class Totals(Record):
    """The parts of the objective, and the overload that the search allows itself on the way."""

    unmet: float  # priority, of requirements and of tanks' shortfalls
    missing: int  # trips
    cost: float
    overload: float  # litres
    overloaded: int  # duties


class Solution(NamedTuple):
    stops: Table[Table[Stop]]  # (shift, position). Another thread's shift has a length of 0
    duties: Table[Duty]
    deliveries: Table[Delivery]  # only those of the visits that are made mean anything
    loaded: Floats  # (shift, allowance): litres
    totals: Totals


def count_stops(solution: Solution) -> int:
    """Return the number of stops at stations."""
    duties = solution.duties[solution.duties["trips"] > 0]
    return int((duties["length"] - duties["trips"] - FIRST_GAP).sum())


@inlined
def copy_duty(instance: Instance, source: Solution, target: Solution, shift: int, deliveries: bool) -> None:
    """Copy one shift's duty, and perhaps the `deliveries` of its stops."""
    target.duties[shift] = source.duties[shift]
    source_row, target_row = source.stops[shift], target.stops[shift]
    for position in range(source.duties[shift].length):
        target_row[position] = source_row[position]
    for position in range(source.duties[shift].length if deliveries else 0):
        visit = instance.visits[source_row[position].visit]
        for number in range(visit.first_delivery, visit.end_delivery):
            target.deliveries[number] = source.deliveries[number]
    for allowance in range(source.loaded.shape[1]):
        target.loaded[shift, allowance] = source.loaded[shift, allowance]


@inlined
def copy_totals(source: Totals, target: Totals) -> None:
    target.unmet, target.missing, target.cost = source.unmet, source.missing, source.cost
    target.overload, target.overloaded = source.overload, source.overloaded
