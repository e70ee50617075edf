"""Improve a plan with tanks or split orders: choose its duties and their litres in one MIP.

Pricing cannot choose litres, so the other duties come from the pool, and nothing is proven.
"""

from collections.abc import Iterable

import numpy as np

from routing_core.mip import Effort
from routing_core.model import Duty, Problem, Schedule, ShiftKey
from routing_core.refine.columns import NumberedProblem, with_free_litres
from routing_core.refine.master import Column, Goal, LitresModel, Master, MipSolver
from routing_core.rules import DrivenTrip, Window, drive_shift, evaluate

_FAULTS_OF_LITRES = {"capacity", "full_load", "min_drop", "wrong_litres"}  # which the model mends


def choose_litres(
    problem: Problem,
    start: Schedule,
    pool: Iterable[tuple[ShiftKey, Duty]],
    solver: MipSolver,
    effort: Effort,
) -> Schedule:
    """Return the best schedule that the MIP finds, which has still to be checked."""
    outcome, parameters = evaluate(problem, start), solver.parameters
    columns, stops = [Column(key, _timetable(problem, key, outcome.trips[key])) for key in start], 0
    for key, duty in pool:
        if stops > parameters.heuristics.pool_stops or effort.spent():
            break
        if _may_be_valid(problem, key, trips := _earliest(problem, key, duty)):
            columns.append(Column(key, trips))
            stops += sum(map(len, duty))
    numbered = NumberedProblem(problem, [(column.key, column.duty) for column in columns], parameters)
    free = with_free_litres(problem)
    unserved = sum(problem.stations[own.station_id].priority for own in outcome.unmet if own.tank not in free)
    master = Master(numbered, Goal.COST, outcome.score._replace(unserved_priority=unserved))
    while not solver.admits((litres := LitresModel(master, columns, outcome)).model):
        if len(columns) == len(start):
            return start
        columns = columns[: (len(columns) + len(start)) // 2]
    usual_seconds = parameters.seconds.litres_variable * len(litres.start)
    if (values := solver.solve(litres.model, litres.start, effort, usual_seconds).values) is None:
        return start
    schedule: dict[ShiftKey, Duty] = {}
    for number in np.flatnonzero(values[: len(columns)] > 0.5).tolist():
        keys = columns[number].key, *problem.fleet[problem.shifts[columns[number].key]]
        schedule[next(key for key in keys if key not in schedule)] = litres.duty(number, values)
    return schedule


def _timetable(problem: Problem, key: ShiftKey, trips: list[DrivenTrip]) -> list[DrivenTrip]:
    """Return a duty driven early, which leaves most freedom, unless that could cost wages or room."""
    tanks = (
        problem.tanks.get(order[1:]) for trip in trips for stop in trip.stops for order in stop.call.orders
    )
    if problem.shifts[key].cost_per_hour or any(tank and tank.sure_share for tank in tanks):
        return trips
    return _earliest(problem, key, Column(key, trips).duty)


def _earliest(problem: Problem, key: ShiftKey, duty: Duty) -> list[DrivenTrip]:
    """Return a duty driven so as to reach each tank as soon as can be."""
    stops = [
        (at, n) for at, trip in enumerate(duty) for n, call in enumerate(trip) if problem.has_tanks(call)
    ]
    windows = dict.fromkeys(stops, Window(safe_until=0.0, needed_by=0.0))
    return drive_shift(problem, problem.shifts[key], duty, windows=windows)


def _may_be_valid(problem: Problem, key: ShiftKey, trips: list[DrivenTrip]) -> bool:
    """Return whether other litres could mend whatever is wrong with a duty."""
    for trip in trips:
        mended = _FAULTS_OF_LITRES if any(problem.chooses_litres(stop.call) for stop in trip.stops) else ()
        products = {product for stop in trip.stops for product in stop.call.products}
        if (problem.shifts[key].full_load and len(products) > 1) or any(
            own.code not in mended for own in trip.violations
        ):
            return False
    return True
