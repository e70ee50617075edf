"""The rule on which tankers may stop at a station: by their size, and by their equipment."""

from routing_core.model import Problem, Shift, listed, litres_text
from routing_core.rules.driven import DrivenTrip


def judge_access(problem: Problem, shift: Shift, trip: DrivenTrip, station_id: str) -> None:
    """Say why the shift's tanker may not stop at a station, if it may not."""
    if problem.admits(station_id, shift):
        return
    if lacking := problem.needs.get(station_id, frozenset()) - shift.equipment:
        trip.violates("equipment", f"the tanker lacks what {station_id} needs: {listed(sorted(lacking))}")
    else:
        capacity = litres_text(shift.capacity_litres)
        trip.violates("vehicle_too_large", f"a tanker of {capacity} litres may not enter {station_id}")
