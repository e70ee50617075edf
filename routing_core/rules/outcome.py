"""Drive a whole schedule, and score it."""

from collections.abc import Mapping
from dataclasses import dataclass

from routing_core.model import Call, OrderKey, Problem, Requirement, Schedule, Score, ShiftKey
from routing_core.rules.allowances import allowance_violations, litres_used, reserve_cost
from routing_core.rules.driven import DrivenTrip, Violation
from routing_core.rules.driving import drive_shift, shift_cost
from routing_core.rules.tanks import (
    Levels,
    drops_of,
    dues_of,
    holding_cost,
    levels_of,
    overflow_violations,
    short_priority,
    steering_cost,
)
from routing_core.rules.timetable import Timetable
from routing_core.rules.visits import visit_violations


@dataclass(slots=True)
class Outcome:
    """All that follows from driving a schedule."""

    score: Score
    trips: dict[ShiftKey, list[DrivenTrip]]
    unmet: list[Requirement]
    violations: list[Violation]
    levels: Levels
    cost: float  # as the plan states it, with no steering

    def filled_by(self, key: ShiftKey) -> set[OrderKey]:
        stops = (stop for trip in self.trips.get(key, ()) for stop in trip.stops)
        return {order for stop in stops if stop.filled for order in stop.call.orders}


def evaluate(
    problem: Problem, schedule: Schedule, stated: Mapping[ShiftKey, Timetable] | None = None
) -> Outcome:
    """Drive every shift, and apply the rules that span shifts and days."""
    violations: list[Violation] = []
    driven: dict[ShiftKey, list[DrivenTrip]] = {}
    calls: list[Call] = []
    filled: set[OrderKey] = set()
    cost, dues = 0.0, dues_of(problem, schedule)
    for (day, vehicle_id), duty in sorted(schedule.items()):
        where, shift = f"{problem.date(day)}, vehicle {vehicle_id}", problem.shifts.get((day, vehicle_id))
        if shift is None:
            violations.append(Violation("no_shift", f"{where}: the vehicle has no shift that day"))
            continue
        trips = driven[day, vehicle_id] = drive_shift(
            problem, shift, duty, (stated or {}).get((day, vehicle_id)), dues
        )
        cost += shift_cost(shift, trips)
        for number, trip in enumerate(trips, 1):
            violations += [Violation(v.code, f"{where}, trip {number}: {v}") for v in trip.violations]
            calls += [stop.call for stop in trip.stops]
            filled.update(order for stop in trip.stops if stop.filled for order in stop.call.orders)
    violations += visit_violations(problem, calls)
    unmet = [requirement for requirement in problem.requirements if filled.isdisjoint(requirement.orders)]
    priority = float(sum(problem.stations[requirement.station_id].priority for requirement in unmet))
    missing = sum(max(0, shift.min_trips - len(driven.get(key, ()))) for key, shift in problem.shifts.items())
    levels = levels_of(problem, drops_of(problem, ((day, trips) for (day, _), trips in driven.items())))
    violations += overflow_violations(problem, levels)
    used = litres_used(problem, (trip for trips in driven.values() for trip in trips))
    violations += allowance_violations(problem, used)
    cost += holding_cost(problem, levels)
    score = Score(
        priority + short_priority(problem, levels),
        missing,
        cost + steering_cost(problem, levels) + reserve_cost(problem, used),
    )
    return Outcome(score, driven, unmet, violations, levels, cost)
