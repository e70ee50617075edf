"""The limits on a driver, and wages. Both depend on a duty's shortest timetable, which `driver` finds."""

import math

from routing_core.evaluator.constraints.time_windows import minutes_to
from routing_core.evaluator.driver import least_break_min, shortest_shift
from routing_core.evaluator.numbers import SLACK
from routing_core.evaluator.tables import FIRST_GAP, SAME_TRIP, Insertion, Instance, Route, Shift, Stop
from routing_core.jit import Table, inlined, step


@step
def check_driver_hours(instance: Instance, route: Route) -> int:
    """Work out a duty's minutes. If no driver may do it, return the position of a stop at one of its ends."""
    shift, stops, duty = route
    duty.driving_min = duty.busy_min = duty.minutes = 0.0
    for position in range(1, len(stops)):
        duty.driving_min += stops[position].minutes
        duty.busy_min += stops[position].minutes + instance.visits[stops[position].visit].service_min
    if duty.trips and _never_waits(route) and _needs_no_break(shift, duty.driving_min, duty.busy_min):
        duty.minutes = duty.busy_min
    elif duty.trips:
        duty.minutes = _shortest(instance, shift, stops, duty.driving_min)
    if duty.minutes < math.inf:
        return 0
    return FIRST_GAP if stops[FIRST_GAP].minutes > stops[-1].minutes else len(stops) - 1


@step
def added_wages(instance: Instance, route: Route, number: int, insertion: Insertion, most: float) -> float:
    """Return the wages that an insertion adds, or infinity if it breaks a limit or surely passes `most`."""
    shift, stops, duty = route
    position, added = insertion.position, 1 + (insertion.loading != SAME_TRIP)
    trial, place = instance.trial_stops[: len(stops) + added], stops[position - 1].place
    trial[position].visit, trial[position + added - 1].visit = insertion.loading, number
    driving_min, service_min = -stops[position].minutes, 0.0
    for stop in trial[position : position + added]:
        visit = instance.visits[stop.visit]
        stop.minutes, place = minutes_to(instance, visit.place, place), visit.place
        driving_min, service_min = driving_min + stop.minutes, service_min + visit.service_min
    onward_min = float(instance.minutes[place, stops[position].place])
    least_min = duty.busy_min + driving_min + onward_min + service_min
    driving_min += duty.driving_min + onward_min
    least_min += least_break_min(shift, driving_min)
    if least_min > shift.max_shift_min or shift.cost_per_min * (least_min - duty.minutes) > most:
        return math.inf
    visit = instance.visits[number]
    is_open = added == 1 and len(instance.closures) == 0 and least_min >= duty.busy_min
    is_open = is_open and stops[position - 1].leave + trial[position].minutes >= visit.opens
    if is_open and _never_waits(route) and _needs_no_break(shift, driving_min, least_min):
        return shift.cost_per_min * (least_min - duty.minutes)
    for source in range(1, len(stops)):
        trial[source + added * (source >= position)] = stops[source]
    trial[position + added].minutes = onward_min
    minutes = _shortest(instance, shift, trial, driving_min)
    return shift.cost_per_min * (minutes - duty.minutes) if minutes < math.inf else math.inf


@inlined
def _never_waits(route: Route) -> bool:
    """Return whether a duty that starts as early as it can has no wait, so that no timetable is shorter."""
    shift, stops, duty = route
    return shift.resumed_at == math.inf and stops[-1].leave - shift.start <= duty.busy_min + SLACK


@inlined
def _needs_no_break(shift: Shift, driving_min: float, minutes: float) -> bool:
    """Return whether so much driving, in a shift of so many minutes, is within every limit with no break."""
    return driving_min <= min(shift.max_driving_min, shift.break_after_min) and minutes <= min(
        shift.max_shift_min, shift.break_after_work_min
    )


@inlined
def _shortest(instance: Instance, shift: Shift, stops: Table[Stop], driving_min: float) -> float:
    if driving_min > shift.max_driving_min:
        return math.inf
    return shortest_shift(shift, stops[1:], instance.visits, instance.closures, instance.clocks)
