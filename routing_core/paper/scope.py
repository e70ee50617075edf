"""What the paper's methods cannot express."""

from collections.abc import Callable

from routing_core.evaluator import needs_timetable
from routing_core.model import Fault, Problem, Shift

CURE = "Use --method auto, which has no such limit."


def faults_of_scope(problem: Problem, method: str) -> list[Fault]:
    faults = fault_of_shifts(
        problem,
        lambda shift: shift.limits_driver or needs_timetable(shift),
        f"{method} cannot express drivers' hours or wages: they are set",
    )
    faults += fault_of_shifts(
        problem,
        lambda shift: bool(shift.load_at) or {shift.origin_id, shift.home_id} != {shift.terminal_id},
        f"{method} cannot express yards or a choice of terminals: they are set",
    )
    if problem.supply.offers or problem.supply.sources:
        what = "loading hours, supplied_from, prices, outages or allowances"
        faults.append(Fault(f"{method} cannot express {what}", CURE))
    if problem.needs:
        faults.append(Fault(f"{method} cannot express the equipment that stations need", CURE))
    if problem.tanks:
        return [*faults, Fault(f"{method} cannot express tanks", CURE)]
    if any(problem.stops_allowed(key[:2]) > 1 for key in problem.split_orders):
        return [*faults, Fault(f"{method} cannot express split orders", CURE)]
    if any(problem.products):
        return [*faults, Fault(f"{method} cannot express products", CURE)]
    return faults + fault_of_shifts(
        problem, lambda shift: bool(shift.compartments), f"{method} cannot express compartments: they are set"
    )


def fault_of_shifts(problem: Problem, test: Callable[[Shift], bool], message: str) -> list[Fault]:
    vehicle_ids = sorted({vehicle_id for (_, vehicle_id), shift in problem.shifts.items() if test(shift)})
    others = f" and {len(vehicle_ids) - 1} more" if len(vehicle_ids) > 1 else ""
    return [Fault(f"{message} for vehicle {vehicle_ids[0]}{others}", CURE)] if vehicle_ids else []
