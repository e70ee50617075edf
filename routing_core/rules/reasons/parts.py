"""Why a split order, or an order at a tank, is unmet.

Several stops may fill such an order. So the ladder is asked only whether a tanker can bring a part of it, and
the litres as a whole are judged here.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from routing_core.ledger import DROP, follow_day, follow_tank
from routing_core.model import Drop, OrderKey, Problem, Requirement, Shift, clock_text, litres_text
from routing_core.rules.outcome import Outcome

Reason = tuple[str, str]  # its code and its sentence

_BEFORE_THE_LITRES = "unreachable", "no_suitable_vehicle", "no_supply"
_A_TANKER_CAN_COME = "visit_limit", "fleet_exhausted"


def with_least_parts(problem: Problem) -> Problem:
    """Return the problem in which a split order takes its least part, and a tank has its order's times."""
    demands = dict(problem.demands)
    for key in problem.split_orders:
        if problem.stops_allowed(key[:2]) > 1:
            least = max(1.0, problem.stations[key[1]].min_drop_litres)
            demands[key] = replace(demands[key], litres=min(least, demands[key].litres))
    for key in problem.tank_orders.keys() & demands.keys():
        order, deadline = problem.tank_orders[key], demands[key].deadline
        demands[key] = replace(demands[key], earliest=order.earliest, deadline=min(order.deadline, deadline))
    return replace(problem, demands=demands) if problem.split_orders or problem.tank_orders else problem


def reason_for_all_parts(
    problem: Problem, outcome: Outcome, requirement: Requirement, for_one: Reason
) -> Reason:
    """Return the reason for a requirement, given the ladder's reason `for_one` part of it."""
    at_tank = requirement.tank in problem.tanks
    keys = [key for key in requirement.orders if key in problem.demands and _shifts(problem, key)]
    if not keys or for_one[0] in _BEFORE_THE_LITRES:
        return for_one
    if not (at_tank or any(problem.demands[key].split for key in keys)):
        return for_one
    comes_whole = not at_tank and all(problem.stops_allowed(key[:2]) == 1 for key in keys)
    too_large = [_too_large(problem, key) for key in keys]
    if all(too_large):
        takes = f"It takes {litres_text(_litres(problem, keys[0]))} litres on {problem.date(keys[0][0])}."
        return (
            "exceeds_capacity",
            f"{for_one[1] if for_one[0] == 'exceeds_capacity' else takes} {too_large[0]}",
        )
    if comes_whole or for_one[0] == "exceeds_capacity":
        return for_one
    keys = [key for key, sentence in zip(keys, too_large, strict=True) if not sentence]
    can_come = for_one[0] in _A_TANKER_CAN_COME
    if at_tank and (no_room := _no_room(problem, outcome, keys, can_come)):
        return "no_room", no_room
    if not can_come or _has_no_visit_left(problem, outcome, keys):
        return for_one
    return "fleet_exhausted", _too_few_trips(problem, outcome, keys[-1])


def _litres(problem: Problem, key: OrderKey) -> float:
    """Return the least that fills an order. At a tank, that keeps to its minimum drop and its steps."""
    if (tank := problem.tanks.get(key[1:])) is None:
        return problem.demands[key].litres
    least = max(problem.tank_orders[key].litres - DROP, tank.min_drop_litres)
    return tank.step_litres * math.ceil(least / tank.step_litres)


def _shifts(problem: Problem, key: OrderKey) -> list[Shift]:
    return [
        shift
        for shift in problem.fleet
        if key[0] in shift.days and problem.admits(key[1], shift) and problem.most_litres(shift, key[2]) > 0
    ]


def _largest_load(problem: Problem, key: OrderKey) -> float:
    return max(problem.most_litres(shift, key[2]) for shift in _shifts(problem, key))


def _loads(problem: Problem, key: OrderKey) -> int:
    return max(1, math.ceil((_litres(problem, key) - DROP) / _largest_load(problem, key)))


def _too_large(problem: Problem, key: OrderKey) -> str | None:
    """Return a sentence if the stops that are allowed cannot carry an order."""
    loads, station = _loads(problem, key), problem.stations[key[1]]
    needs = f"That needs {loads} loads of up to {litres_text(math.floor(_largest_load(problem, key)))} litres"
    if loads > 1 and key[1:] not in problem.tanks and not problem.demands[key].split:
        return f"{needs}, and it may not be split."
    if loads > (left := problem.stops_allowed(key[:2])):
        used = station.stops_per_day - left
        taken = f", less {used} for trips that are kept" * (used > 0)
        return f"{needs}, and its stops_per_day is {station.stops_per_day}{taken}: set it to {loads + used}."
    if loads > 1 and key in problem.split_orders and loads * station.min_drop_litres > _litres(problem, key):
        return f"{needs}, and each must bring its min_drop_litres of {litres_text(station.min_drop_litres)}."
    return None


class _Room(NamedTuple):
    lacking: float
    sentence: str


def _no_room(problem: Problem, outcome: Outcome, keys: list[OrderKey], can_come: bool) -> str | None:
    """Return a sentence if an order fits on none of its days.

    That is first judged as kindly as can be. If nothing else keeps a tanker away, it is judged at the last
    moment when one can unload, and then on top of the plan's earlier deliveries too.
    """
    unplanned, planned = follow_tank(problem, keys[0][1:]), outcome.levels[keys[0][1:]]
    for levels, by_tanker in [(unplanned, False), *[(unplanned, True), (planned, True)] * can_come]:
        rooms = [_room(problem, key, levels[key[0]].opening, by_tanker) for key in keys]
        if min(rooms).lacking > DROP:
            return min(rooms).sentence + " That is after the plan's earlier deliveries." * (levels is planned)
    return None


def _room(problem: Problem, key: OrderKey, opening: float, by_tanker: bool) -> _Room:
    day, tank, litres = key[0], problem.tanks[key[1:]], _litres(problem, key)
    minute = min(problem.tank_orders[key].deadline, problem.day_minutes(day) - 1)
    minute = _last_unloading(problem, key, minute) if by_tanker else minute
    drops = [*(drop for drop in tank.settled.get(day, ()) if drop.minute < minute), Drop(minute, litres)]
    curve = problem.sales_curve(key[1:], day)
    room = follow_day(tank, opening, curve, drops, tank.unsold_on(day)).rooms[-1]
    when = "when the day starts, and with a sure_share of 0 the day's sales make no more"
    if tank.sure_share:
        clock = clock_text(problem.date(day), minute // 1, problem.zone)
        when = f"by {clock}, with a sure_share of {tank.sure_share:g}"
    return _Room(
        litres - room,
        f"It takes {litres_text(litres)} litres on {problem.date(day)}, and its tank has room for "
        f"{litres_text(math.floor(room))} {when}.",
    )


def _last_unloading(problem: Problem, key: OrderKey, deadline: float) -> float:
    """Return the last minute up to a deadline at which a station is open, and a tanker can still get home."""
    ends = []
    for shift in _shifts(problem, key):
        _, home_min = problem.roads.leg(key[1], shift.home_id) or (0.0, 0.0)
        ends.append(shift.end - problem.midnight(key[0], shift.day) - home_min - problem.stop_minutes[key[1]])
    spans = replace(problem.demands[key], deadline=min(deadline, max(ends))).windows()
    return spans[-1][1] if spans else deadline


def _has_no_visit_left(problem: Problem, outcome: Outcome, keys: list[OrderKey]) -> bool:
    stops = (stop for trips in outcome.trips.values() for trip in trips for stop in trip.stops)
    visits = {order for stop in stops for order in stop.call.orders if order[1:] == keys[0][1:]}
    return visits.isdisjoint(keys) and len(visits) >= problem.visit_limits[keys[0][1:]]


def _too_few_trips(problem: Problem, outcome: Outcome, key: OrderKey) -> str:
    shifts = [own for shift in _shifts(problem, key) for own in problem.fleet[shift]]
    trips, loads = [len(outcome.trips.get(own, ())) for own in shifts], _loads(problem, key)
    order = f"{litres_text(_litres(problem, key))} litres (priority {problem.stations[key[1]].priority:g})"
    need = f"{loads} loads or more" if loads > 1 else "a trip"
    return (
        f"Its {order} need {need} on {problem.date(key[0])}, which the plan has no place for "
        f"(shifts at work: {sum(map(bool, trips))} of {len(shifts)}, trips: {sum(trips)})."
    )
