"""The rules on time: when unloading may start."""

from routing_core.model import EPS, Demand, Problem, Shift, clock_text
from routing_core.rules.driven import DrivenTrip


def unloading_start(
    problem: Problem, shift: Shift, trip: DrivenTrip, station_id: str, demand: Demand, arrive: float
) -> float:
    def clock(minutes: float) -> str:
        return clock_text(problem.date(shift.day), minutes, problem.zone)

    start = max(arrive, demand.earliest)
    if demand.hours is not None:
        opens = next((opens for opens, closes in demand.hours if start <= closes + EPS), None)
        if opens is None:
            trip.violates("delivery_hours", f"{station_id} takes no delivery from {clock(start)} on")
        else:
            start = max(start, opens)
    if start > demand.deadline + EPS:
        code = "deadline" if max(arrive, demand.earliest) > demand.deadline + EPS else "delivery_hours"
        late = f"unloading at {station_id} starts at {clock(start)}"
        trip.violates(code, f"{late}, after the deadline {clock(demand.deadline)}")
    return start
