"""The limits on a driver, and wages. Both depend on a duty's shortest timetable."""

import math

from routing_core.feasibility import SLACK, TERMINAL, Record, Records, shortest_shift
from routing_core.jit import inlined, step
from routing_core.search.arrays import Instance, Work
from routing_core.search.constraints.time import minutes_to


@step
def time_duty(instance: Instance, work: Work, shift: int) -> bool:
    """Work out a duty's minutes afresh, and say whether a driver may do it."""
    hours, duty = instance.hours[shift], work.duties[shift]
    row = work.stops[shift, : duty.length]
    duty.driving_min = duty.busy_min = duty.minutes = 0.0
    for position in range(1, len(row)):
        stop = row[position]
        duty.driving_min += stop.minutes
        duty.busy_min += (
            hours.loading_min if stop.visit == TERMINAL else instance.visits[stop.visit].service_min
        )
    duty.busy_min += duty.driving_min
    if len(row) > 1:
        duty.minutes = shortest_minutes(instance, work, shift, row, duty.driving_min)
    return bool(duty.minutes < math.inf)


@inlined
def shortest_minutes(instance: Instance, work: Work, shift: int, row: Records, driving_min: float) -> float:
    hours = instance.hours[shift]
    if driving_min > hours.max_driving_min:
        return math.inf
    return shortest_shift(hours, row, instance.visits, instance.closures, work.clocks)


@step
def added_wages(
    instance: Instance, work: Work, visit: int, shift: int, position: int, new_trip: bool, allowance: float
) -> float:
    """For a visit that is put in as by `put_in`.

    Infinite if a limit forbids it, or if it is over `allowance`.
    """
    hours, duty, facts, row = (
        instance.hours[shift],
        work.duties[shift],
        instance.visits[visit],
        work.stops[shift],
    )
    before, after = row[position - int(not new_trip)], row[position]
    there_min, onward_min = (
        minutes_to(instance, facts.place, before.place),
        instance.minutes[facts.place, after.place],
    )
    added_min = there_min + onward_min - (0.0 if new_trip else after.minutes)
    driving_min = duty.driving_min + added_min
    least_min = duty.busy_min + added_min + facts.service_min + new_trip * hours.loading_min
    least_min += _least_break_min(hours, driving_min)
    if least_min > hours.max_shift_min or hours.cost_per_min * (least_min - duty.minutes) > allowance:
        return math.inf
    trial, first = work.trial[: duty.length + 1 + new_trip], position + new_trip
    for source in range(duty.length):
        if source < first:
            trial[source] = row[source]
        if source >= position:
            trial[source + 1 + new_trip] = row[source]
    trial[first].visit, trial[first].minutes, trial[first + 1].minutes = visit, there_min, onward_min
    minutes = shortest_minutes(instance, work, shift, trial, driving_min)
    return float(hours.cost_per_min * (minutes - duty.minutes)) if minutes < math.inf else math.inf


@inlined
def _least_break_min(hours: Record, driving_min: float) -> float:
    if driving_min <= hours.break_after_min + SLACK:
        return 0.0
    return float(hours.break_min * (math.ceil((driving_min - SLACK) / hours.break_after_min) - 1))
