"""The rules on litres: what each stop gets."""

import math
from collections.abc import Iterator

from routing_core.ledger import DROP
from routing_core.model import EPS, Demand, Problem, Shift, litres_text, tank_text
from routing_core.rules.compartments import cargo_violations
from routing_core.rules.driven import DrivenStop, DrivenTrip, Violation


def judge_load(problem: Problem, shift: Shift, trip: DrivenTrip) -> None:
    """Give each stop its litres, and see that the tanker can hold them."""
    left, faults = shift.capacity_litres, len(trip.violations)
    for stop in trip.stops:
        takes_rest = shift.full_load and stop is trip.stops[-1]
        if stop.demand is None:
            continue
        if stop.call.litres or problem.has_tanks(stop.call):
            stop.drops = dict(zip(stop.call.products, stop.call.litres, strict=False))
            stop.filled = all(
                key[1:] in problem.tanks or stop.drops.get(key[2], 0.0) >= problem.demands[key].litres - DROP
                for key in stop.call.orders
            )
            if fault := next(_faults_of_stated_litres(problem, stop, left, takes_rest), None):
                trip.violations.append(fault)
        else:
            litres = _litres_dropped(problem, trip, stop.station_id, stop.demand, left, takes_rest)
            stop.filled = litres >= stop.demand.litres - EPS
            share = 1.0 if stop.filled else litres / stop.demand.litres
            stop.drops = {key[2]: share * problem.demands[key].litres for key in stop.call.orders}
        left -= stop.litres
    if len(trip.violations) == faults:
        trip.violations += cargo_violations(problem, shift, [stop.drops for stop in trip.stops])


def _faults_of_stated_litres(
    problem: Problem, stop: DrivenStop, left: float, empties: bool
) -> Iterator[Violation]:
    """The room in the tanks, and the sum of an order's parts, are judged once all deliveries are known."""
    for product, litres in stop.drops.items():
        at_tank = (stop.station_id, product) in problem.tanks
        yield from (_faults_at_tank if at_tank else _faults_of_order)(problem, stop, product, litres)
    gets, least = (
        f"{stop.station_id} gets {_amount(stop.litres)}",
        problem.stations[stop.station_id].min_drop_litres,
    )
    if stop.litres > left + EPS:
        yield Violation("capacity", f"{gets}, with {_amount(left)} left")
    if stop.call.litres and stop.litres < least - EPS and problem.has_tanks(stop.call):
        yield Violation("min_drop", f"{gets}, under its minimum drop of {_amount(least)}")
    if empties and stop.litres < left - EPS:
        yield Violation("full_load", f"the tanker must return empty, but has {_amount(left)} left and {gets}")


def _faults_at_tank(problem: Problem, stop: DrivenStop, product: str, litres: float) -> Iterator[Violation]:
    tank = problem.tanks[stop.station_id, product]
    if litres < 1 - EPS or abs(litres - round(litres)) > EPS:
        message = f"each delivery at {stop.station_id} must be whole litres, and at least 1"
        yield Violation("wrong_litres", message)
    if abs(math.remainder(litres, tank.step_litres)) > EPS:
        steps = f"which is no multiple of its step_litres, {litres_text(tank.step_litres)}"
        yield Violation("wrong_litres", f"{_gets(stop, product)}, {steps}")
    if litres < tank.min_drop_litres - EPS:
        least = _amount(tank.min_drop_litres)
        yield Violation("min_drop", f"{_gets(stop, product)}, under the tank's minimum drop of {least}")


def _faults_of_order(problem: Problem, stop: DrivenStop, product: str, litres: float) -> Iterator[Violation]:
    order = problem.demands[key := (stop.call.day, stop.station_id, product)]
    least = min(problem.stations[stop.station_id].min_drop_litres, order.litres)
    if not (EPS if key in problem.split_orders else order.litres - DROP) <= litres <= order.litres + DROP:
        yield Violation("wrong_litres", f"{_gets(stop, product)}, and takes {_amount(order.litres)}")
    if litres < least - DROP:
        yield Violation("min_drop", f"{_gets(stop, product)}, under its minimum drop of {_amount(least)}")


def _gets(stop: DrivenStop, product: str) -> str:
    return f"{tank_text((stop.station_id, product))} gets {_amount(stop.drops[product])}"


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
