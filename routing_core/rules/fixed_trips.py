"""The problem that remains once some trips are fixed."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

from routing_core.model import (
    Allowance,
    Call,
    Demand,
    Drop,
    OrderKey,
    Problem,
    Schedule,
    ShiftKey,
    TankKey,
    VisitKey,
)
from routing_core.rules.allowances import litres_used
from routing_core.rules.driven import DrivenStop
from routing_core.rules.orders import filled_orders, litres_for_orders
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.tanks import Drops, drops_of


@dataclass(frozen=True, slots=True)
class Fixed:
    """What fixed trips use up of a problem."""

    shifts: Collection[ShiftKey] = ()  # these take no other trips
    stops: Counter[VisitKey] = field(default_factory=Counter)
    served: Set[OrderKey] = frozenset()  # these take no other delivery
    visits: Set[OrderKey] = frozenset()  # these count against max_visits
    filled: Set[OrderKey] = frozenset()  # these meet requirements
    drops: Drops = field(default_factory=dict)
    loaded: Sequence[float] = ()  # the litres taken from each allowance, if from any
    parts: Mapping[OrderKey, float] = field(
        default_factory=dict
    )  # litres, of split orders and those at tanks


def fixed_by(problem: Problem, schedule: Schedule, outcome: Outcome | None = None) -> Fixed:
    """Return what the duties of a valid schedule use up. A shift with an empty duty stays at home.

    `outcome` spares driving them again. It may be that of a larger schedule.
    """
    outcome = outcome or evaluate(problem, {key: duty for key, duty in schedule.items() if duty})
    calls = [call for duty in schedule.values() for trip in duty for call in trip]
    orders = {order for call in calls for order in call.orders}
    shifts = [(key[0], outcome.trips.get(key, ())) for key in schedule]
    brought = litres_for_orders(problem, shifts)
    return Fixed(
        shifts=set(schedule),
        stops=Counter(call.visit for call in calls),
        served={key for key in orders - problem.split_orders if key[1:] not in problem.tanks},
        visits=orders,
        filled=filled_orders(problem, brought),
        drops=drops_of(problem, shifts),
        parts=brought,
        loaded=litres_used(problem, (trip for key in schedule for trip in outcome.trips.get(key, ()))),
    )


def with_turns_as_driven(problem: Problem, schedule: Schedule, outcome: Outcome | None = None) -> Schedule:
    """Return a valid schedule whose turns at tanks are the seconds of the day at which they are reached.

    Fixed duties and a schedule for their remainder can then be joined, and deliveries keep their order.
    """
    if all(problem.stations[name].stops_per_day == 1 for name in problem.stations_with_tanks):
        return schedule
    trips = (outcome or evaluate(problem, schedule)).trips

    def timed(day: int, stop: DrivenStop) -> Call:
        if not problem.has_tanks(stop.call) or problem.stations[stop.station_id].stops_per_day == 1:
            return stop.call
        return stop.call._replace(turn=round(60 * (stop.unload - problem.midnight(stop.call.day, day))))

    return {
        key: tuple(tuple(timed(key[0], stop) for stop in trip.stops) for trip in trips[key])
        if key in trips
        else duty
        for key, duty in schedule.items()
    }


def remainder(problem: Problem, fixed: Fixed) -> Problem:
    """Return what is left to plan. Any valid schedule for it is valid beside the fixed trips."""
    stop_limits = dict(problem.stop_limits)
    for visit in fixed.stops.keys() & problem.products_at.keys():
        stop_limits[visit] = max(0, problem.stops_allowed(visit) - fixed.stops[visit])
    tanks = dict(problem.tanks)
    for key in fixed.drops.keys() & tanks.keys():
        settled: dict[int, tuple[Drop, ...]] = dict(tanks[key].settled)
        for day, drops in enumerate(fixed.drops[key]):
            if drops:
                settled[day] = tuple(sorted([*settled.get(day, ()), *drops]))
        tanks[key] = replace(tanks[key], settled=settled)
    demands = {
        key: demand
        for key, demand in problem.demands.items()
        if key not in fixed.served and stop_limits.get(key[:2]) != 0
    }
    tank_orders = dict(problem.tank_orders)
    filled = set(fixed.filled) | _take_off_parts(problem, fixed.parts, demands, tank_orders)
    visit_limits = _count_visits(problem, fixed.visits, demands)
    return replace(
        problem,
        tank_orders=tank_orders,
        shifts={key: shift for key, shift in problem.shifts.items() if key not in fixed.shifts},
        demands=demands,
        requirements=tuple(entry for entry in problem.requirements if filled.isdisjoint(entry.orders)),
        visit_limits=visit_limits,
        stop_limits=stop_limits,
        tanks=tanks,
        allowances=tuple(map(Allowance.less, problem.allowances, fixed.loaded)) or problem.allowances,
    )


def _take_off_parts(
    problem: Problem,
    parts: Mapping[OrderKey, float],
    demands: dict[OrderKey, Demand],
    tank_orders: dict[OrderKey, Demand],
) -> set[OrderKey]:
    """Leave only the rest of the orders that have had parts, and return those which the parts fill."""
    filled = filled_orders(problem, parts)
    for key, litres in parts.items():
        orders = tank_orders if key in tank_orders else demands if key in problem.split_orders else {}
        if (order := orders.pop(key, None)) and key not in filled:
            rest = order.litres - litres
            # A part brings the station's minimum drop, so a smaller rest cannot come at all.
            if orders is tank_orders or rest >= problem.stations[key[1]].min_drop_litres:
                orders[key] = replace(order, litres=rest)
    return filled


def _count_visits(
    problem: Problem, visits: Set[OrderKey], demands: dict[OrderKey, Demand]
) -> dict[TankKey, int]:
    """Return the visits that are left. A second delivery on a date that has had one should use up none.

    A limit cannot say which dates are free. So they are added to it where the other dates cannot exceed it,
    and where none is left for the other dates, those are closed.
    """
    counted: dict[TankKey, set[int]] = defaultdict(set)
    for key in visits:
        counted[key[1:]].add(key[0])
    limits = dict(problem.visit_limits)
    for tank in counted.keys() & limits.keys():
        limits[tank] = max(0, limits[tank] - len(counted[tank]))
        if again := sum((day, *tank) in demands for day in counted[tank]):
            others = [
                key
                for day in range(problem.days)
                if day not in counted[tank] and (key := (day, *tank)) in demands
            ]
            for key in () if limits[tank] else others:
                del demands[key]
            if not 0 < limits[tank] < len(others):
                limits[tank] += again
    return limits
