"""The rules on litres: what each stop gets."""

from routing_core.model import EPS, Demand, Problem, Shift, litres_text
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.driven import DrivenStop, DrivenTrip


def judge_load(problem: Problem, shift: Shift, trip: DrivenTrip) -> None:
    """Give each stop its litres, and see that the tanker can hold them."""
    left, faults = shift.capacity_litres, len(trip.violations)
    for stop in trip.stops:
        if stop.demand is not None and problem.has_tanks(stop.call):
            left = _fill_tanks(problem, trip, stop, left, shift.full_load and stop is trip.stops[-1])
        elif stop.demand is not None:
            takes_rest = shift.full_load and stop is trip.stops[-1]
            litres = _litres_dropped(problem, trip, stop.station_id, stop.demand, left, takes_rest)
            stop.filled, left = litres >= stop.demand.litres - EPS, left - litres
            share = 1.0 if stop.filled else litres / stop.demand.litres
            stop.drops = {key[2]: share * problem.demands[key].litres for key in stop.call.orders}
    if len(trip.violations) == faults:
        trip.violations += cargo_violations(problem, shift, [stop.drops for stop in trip.stops])


def _fill_tanks(problem: Problem, trip: DrivenTrip, stop: DrivenStop, left: float, empties: bool) -> float:
    """Return what the tanker has left. The room in the tanks is judged once all deliveries are known."""
    stop.drops, stop.filled = dict(zip(stop.call.products, stop.call.litres, strict=False)), True
    gets, least = (
        f"{stop.station_id} gets {_amount(stop.litres)}",
        problem.stations[stop.station_id].min_drop_litres,
    )
    if any(litres < 1 - EPS or abs(litres - round(litres)) > EPS for litres in stop.call.litres):
        trip.violates(
            "wrong_litres", f"each delivery at {stop.station_id} must be whole litres, and at least 1"
        )
    elif stop.litres > left + EPS:
        trip.violates("capacity", f"{gets}, with {_amount(left)} left")
    elif stop.call.litres and stop.litres < least - EPS:
        trip.violates("min_drop", f"{gets}, under its minimum drop of {_amount(least)}")
    elif empties and stop.litres < left - EPS:
        trip.violates("full_load", f"the tanker must return empty, but has {_amount(left)} left and {gets}")
    return left - stop.litres


def _amount(litres: float) -> str:
    return f"{litres_text(max(0.0, litres))} litres"


def _litres_dropped(
    problem: Problem, trip: DrivenTrip, station_id: str, demand: Demand, left: float, takes_rest: bool
) -> float:
    if not takes_rest:
        if demand.litres > left + EPS:
            trip.violates(
                "capacity", f"{station_id} takes {_amount(demand.litres)}, with {_amount(left)} left"
            )
        return demand.litres
    least = min(problem.stations[station_id].min_drop_litres, demand.litres)
    if left <= EPS:
        trip.violates("capacity", f"nothing is left for the last stop, {station_id}")
    elif left > demand.litres + EPS:
        takes = f"{station_id}, which takes {_amount(demand.litres)}"
        trip.violates("full_load", f"the tanker must return empty, but has {_amount(left)} left for {takes}")
    elif left < least - EPS:
        trip.violates(
            "min_drop", f"{_amount(left)} is under the minimum drop at {station_id}, {_amount(least)}"
        )
    return max(0.0, min(left, demand.litres))
