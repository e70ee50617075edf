"""Refine a plan with tanks: choose its duties and their litres together, a part of the plan at a time.

Serving is left to annealing. A station with a tank that runs short keeps its deliveries.
"""

from collections.abc import Iterable

import numpy as np

from routing_core.mip import Effort
from routing_core.model import Duty, Pool, Problem, Schedule, Shift, ShiftKey
from routing_core.refine.duties import encode
from routing_core.refine.goal import Goal
from routing_core.refine.litres import Column, LitresModel
from routing_core.refine.master import Master
from routing_core.refine.numbered import NumberedProblem
from routing_core.refine.parts import Patchwork, PoolIndex
from routing_core.refine.solving import Solving
from routing_core.rules import (
    DrivenTrip,
    Outcome,
    Window,
    drive_shift,
    evaluate,
    pinned,
    shift_cost,
    with_litres_of,
)

_STOPS_FOR_LITRES = 800  # in a part whose duties stay as they are
_STOPS_WITH_COMPARTMENTS = 40
_STOPS_FOR_ROUTES = 60
_POOL_STOPS = 600
_STOP_SECONDS = 1e-3
_LEAST_SECONDS = 0.25  # for a part


def refine_with_tanks(
    problem: Problem, start: Schedule, pool: Pool, effort: Effort, solving: Solving
) -> Schedule:
    """First the litres of the duties as they are, which is quick, and then with others from the pool."""
    plan, index = Patchwork(problem, start, solving.seed), PoolIndex(problem, pool)
    divided = any(shift.compartments for shift in problem.fleet)
    for most_stops, offered in (
        (_STOPS_WITH_COMPARTMENTS if divided else _STOPS_FOR_LITRES, False),
        (_STOPS_FOR_ROUTES, True),
    ):
        groups = plan.groups(min(most_stops, _STOPS_WITH_COMPARTMENTS) if solving.is_limited else most_stops)
        for done, keys in enumerate(groups):
            if effort.spent():
                break
            part, own = plan.part(keys)
            share = max(1 / (len(groups) - done), _LEAST_SECONDS / max(effort.seconds_left(), _LEAST_SECONDS))
            others = index.within(part) if offered else ()
            plan.offer(part, own, _refined(part, own, others, effort.share(share), solving))
    return plan.schedule


def _refined(
    part: Problem, start: Schedule, pool: Iterable[tuple[ShiftKey, Duty]], effort: Effort, solving: Solving
) -> Schedule:
    short = {key[0] for key, days in evaluate(part, start).levels.items() if any(day.short for day in days)}
    problem, own = pinned(part, start, short) if short else (part, start)
    if not problem.demands:
        return start
    outcome = evaluate(problem, own)
    keys, columns = list(own), []
    for key in own:
        paid = problem.shifts[key].cost_per_hour > 0  # then an earlier timetable may cost more
        trips = outcome.trips[key] if paid else _hurried(problem, problem.shifts[key], own[key])
        columns.append(Column(problem.shifts[key], trips, True))
    stops = 0
    for key, duty in pool:
        if stops > _POOL_STOPS or effort.spent():
            break
        if trips := _bare(problem, problem.shifts[key], duty):
            keys.append(key)
            columns.append(Column(problem.shifts[key], trips, False))
            stops += sum(map(len, duty))
    while True:
        litres = _model(problem, outcome, keys, columns)
        if solving.can_solve(litres.model):
            break
        if len(columns) == len(own):
            return start
        count = (len(columns) + len(own)) // 2
        keys, columns = keys[:count], columns[:count]
    values = solving.solve(litres.model, litres.start, effort, _STOP_SECONDS * len(litres.start)).values
    if values is None:
        return start
    chosen = np.flatnonzero(values[: len(columns)] > 0.5).tolist()
    schedule = {keys[number]: litres.duty(number, values) for number in chosen if columns[number].chosen}
    for number in (number for number in chosen if not columns[number].chosen):
        idle = next(key for key in problem.fleet[columns[number].shift] if key not in schedule)
        schedule[idle] = litres.duty(number, values)
    return with_litres_of(start, schedule)


def _model(problem: Problem, outcome: Outcome, keys: list[ShiftKey], columns: list[Column]) -> LitresModel:
    pool: Pool = [
        (key, tuple(tuple(stop.call._replace(litres=()) for stop in trip.stops) for trip in column.trips))
        for key, column in zip(keys, columns, strict=True)
    ]
    numbered = NumberedProblem(problem, pool)
    master = Master(numbered, Goal.COST, outcome.score)
    duties = encode(numbered, pool)._replace(cost=np.array([_cost(problem, column) for column in columns]))
    routes, start = master.mip(duties, sum(column.chosen for column in columns))
    routes.upper[: duties.size] = master.admits(duties)
    return LitresModel(problem, routes, start, columns, outcome.levels)


def _cost(problem: Problem, column: Column) -> float:
    orders = (key for trip in column.trips for stop in trip.stops for key in stop.call.orders)
    deliveries = sum(
        problem.tanks[key[1:]].steering.delivery_cost for key in orders if key[1:] in problem.tanks
    )
    return shift_cost(column.shift, column.trips) + deliveries


def _hurried(problem: Problem, shift: Shift, duty: Duty) -> list[DrivenTrip]:
    """Driven so as to reach each tank as soon as can be."""
    places = [
        (at, n) for at, trip in enumerate(duty) for n, call in enumerate(trip) if problem.has_tanks(call)
    ]
    return drive_shift(
        problem, shift, duty, windows=dict.fromkeys(places, Window(safe_until=0.0, needed_by=0.0))
    )


def _bare(problem: Problem, shift: Shift, duty: Duty) -> list[DrivenTrip]:
    """A duty with no litres for its tanks yet. Empty if it cannot be driven even so."""
    duty = tuple(tuple(call._replace(litres=()) for call in trip) for trip in duty)
    if not all(problem.demand(call, shift) for trip in duty for call in trip):
        return []
    trips = _hurried(problem, shift, duty)
    for trip in trips:
        has_tanks = any(problem.has_tanks(stop.call) for stop in trip.stops)
        mixed = (
            shift.full_load and len({product for stop in trip.stops for product in stop.call.products}) > 1
        )
        if mixed or any(fault.code != "full_load" or not has_tanks for fault in trip.violations):
            return []
    return trips
