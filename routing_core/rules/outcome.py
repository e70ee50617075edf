"""Drive a whole schedule, and score it."""

from collections.abc import Mapping
from dataclasses import dataclass

from routing_core.model import Call, OrderKey, Problem, Requirement, Schedule, Score, ShiftKey
from routing_core.rules.allowances import allowance_violations, litres_used, reserve_cost
from routing_core.rules.driven import DrivenTrip, Violation
from routing_core.rules.driving import drive_shift, shift_cost
from routing_core.rules.orders import filled_orders, litres_for_orders, split_violations
from routing_core.rules.tanks import (
    Levels,
    drops_of,
    holding_cost,
    levels_of,
    lookahead_cost,
    overflow_violations,
    short_priority,
)
from routing_core.rules.timetable import Timetable
from routing_core.rules.visits import visit_violations
from routing_core.rules.windows import put_off_overflows, windows_of

_ROUNDS = 4  # of waiting longer for room. Each mends one more delivery in a row to a tank that ran dry


@dataclass(slots=True)
class Outcome:
    """All that follows from driving a schedule."""

    score: Score
    trips: dict[ShiftKey, list[DrivenTrip]]
    unmet: list[Requirement]
    violations: list[Violation]
    levels: Levels
    cost: float  # as the plan states it, with no lookahead
    filled: set[OrderKey]  # the orders that get all their litres

    def filled_by(self, key: ShiftKey) -> set[OrderKey]:
        """Return the filled orders to which a shift brings litres."""
        stops = (stop for trip in self.trips.get(key, ()) for stop in trip.stops)
        return {order for stop in stops for order in stop.call.orders if order in self.filled}


def evaluate(
    problem: Problem,
    schedule: Schedule,
    stated: Mapping[ShiftKey, Timetable] | None = None,
    *,
    keep_margins: bool = False,
) -> Outcome:
    """Drive every shift, and apply the rules that span shifts and days.

    `keep_margins` moves deliveries well inside their windows. That takes time and leaves the cost as it is,
    so it is for a plan that is to be driven.
    """
    violations: list[Violation] = []
    calls: list[Call] = []
    driven, levels = _drive_all(problem, schedule, stated or {}, keep_margins)
    cost = 0.0
    for day, vehicle_id in sorted(schedule):
        where, trips = f"{problem.date(day)}, vehicle {vehicle_id}", driven.get((day, vehicle_id))
        if trips is None:
            violations.append(Violation("no_shift", f"{where}: the vehicle has no shift that day"))
            continue
        cost += shift_cost(problem.shifts[day, vehicle_id], trips)
        for number, trip in enumerate(trips, 1):
            violations += [Violation(v.code, f"{where}, trip {number}: {v}") for v in trip.violations]
            calls += [stop.call for stop in trip.stops]
    violations += visit_violations(problem, calls)
    brought = litres_for_orders(problem, ((day, trips) for (day, _), trips in driven.items()))
    violations += split_violations(problem, brought)
    filled = filled_orders(problem, brought)
    unmet = [requirement for requirement in problem.requirements if filled.isdisjoint(requirement.orders)]
    priority = float(sum(problem.stations[requirement.station_id].priority for requirement in unmet))
    missing = sum(max(0, shift.min_trips - len(driven.get(key, ()))) for key, shift in problem.shifts.items())
    violations += overflow_violations(problem, levels)
    used = litres_used(problem, (trip for trips in driven.values() for trip in trips))
    violations += allowance_violations(problem, used)
    cost += holding_cost(problem, levels)
    score = Score(
        priority + short_priority(problem, levels),
        missing,
        cost + lookahead_cost(problem, levels) + reserve_cost(problem, used),
    )
    return Outcome(score, driven, unmet, violations, levels, cost, filled)


def _drive_all(
    problem: Problem, schedule: Schedule, stated: Mapping[ShiftKey, Timetable], keep_margins: bool
) -> tuple[dict[ShiftKey, list[DrivenTrip]], Levels]:
    windows = windows_of(problem, schedule, keep_margins)
    driven: dict[ShiftKey, list[DrivenTrip]] = {}
    keys = schedule.keys() & problem.shifts.keys()
    for _ in range(_ROUNDS):
        for key in sorted(keys):
            driven[key] = drive_shift(
                problem, problem.shifts[key], schedule[key], stated.get(key), windows.get(key)
            )
        levels = levels_of(problem, drops_of(problem, ((day, trips) for (day, _), trips in driven.items())))
        if not (keys := put_off_overflows(problem, windows, driven, levels) - stated.keys()):
            break
    return driven, levels
