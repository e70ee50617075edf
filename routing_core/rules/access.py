"""The rule on which tankers may stop at a station: by their size, their equipment, and the pins."""

from routing_core.model import Problem, Shift, listed, litres_text
from routing_core.rules.driven import DrivenTrip


def judge_access(problem: Problem, shift: Shift, trip: DrivenTrip, station_id: str) -> None:
    """Say why the shift's tanker may not make the stop that was last added to a trip, if it may not."""
    day = trip.stops[-1].call.day
    if problem.admits(station_id, shift, day):
        return
    if (day, station_id) in problem.pinned - shift.pinned:
        trip.violates("pinned", f"the stop at {station_id} is pinned to another vehicle")
    elif lacking := problem.needs.get(station_id, frozenset()) - shift.equipment:
        trip.violates("equipment", f"the tanker lacks what {station_id} needs: {listed(sorted(lacking))}")
    else:
        capacity = litres_text(shift.capacity_litres)
        trip.violates("vehicle_too_large", f"a tanker of {capacity} litres may not enter {station_id}")
