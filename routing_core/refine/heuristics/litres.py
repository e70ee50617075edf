"""Improve a plan with tanks or split orders: choose its duties and their litres in one MIP.

Pricing cannot choose litres, so the other duties come from the pool, and nothing is proven.
"""

from collections.abc import Iterable

import numpy as np

from routing_core.mip import Effort
from routing_core.model import Duty, Problem, Schedule, ShiftKey
from routing_core.refine.columns import NumberedProblem, with_free_litres
from routing_core.refine.master import Column, Goal, LitresModel, Master, MipSolver
from routing_core.rules import Window, drive_shift, evaluate

_AT_ONCE = Window(safe_until=0.0, needed_by=0.0)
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
    columns, stops = [_timetable(problem, Column(key, outcome.trips[key])) for key in start], 0
    for key, duty in pool:
        if stops > parameters.heuristics.pool_stops or effort.spent():
            break
        if _may_be_valid(problem, column := _earliest(problem, key, duty)):
            columns.append(column)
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


def _timetable(problem: Problem, column: Column) -> Column:
    """Return a duty driven early, which leaves most freedom, unless that could cost wages or room."""
    keys = {order[1:] for trip in column.duty for call in trip for order in call.orders}
    needs_sales = any(problem.tanks[key].sure_share for key in keys & problem.tanks.keys())
    keeps_times = needs_sales or problem.shifts[column.key].cost_per_hour
    return column if keeps_times else _earliest(problem, column.key, column.duty)


def _earliest(problem: Problem, key: ShiftKey, duty: Duty) -> Column:
    """Return a duty driven so as to reach each tank as soon as can be."""
    calls = {(at, position): call for at, trip in enumerate(duty) for position, call in enumerate(trip)}
    windows = {stop: _AT_ONCE for stop in calls if problem.has_tanks(calls[stop])}
    return Column(key, drive_shift(problem, problem.shifts[key], duty, windows=windows))


def _may_be_valid(problem: Problem, column: Column) -> bool:
    """Return whether other litres could mend whatever is wrong with a duty."""
    for trip in column.trips:
        faults = {violation.code for violation in trip.violations}
        if any(problem.chooses_litres(stop.call) for stop in trip.stops):
            faults -= _FAULTS_OF_LITRES
        products = {product for stop in trip.stops for product in stop.call.products}
        if faults or (problem.shifts[column.key].full_load and len(products) > 1):
            return False
    return True
