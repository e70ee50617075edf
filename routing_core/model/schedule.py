"""What solvers hand back, which is who goes where in what order, and how good that is."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from routing_core.model._drive import DrivenTrip, Violation, drive_shift, shift_cost
from routing_core.model._problem import Problem, Requirement, ShiftKey, VisitKey

Trip = tuple[str, ...]  # station ids, in the order of the stops
Duty = tuple[Trip, ...]  # all the trips of one shift
Schedule = Mapping[ShiftKey, Duty]  # shifts that stay at home are left out
Pool = list[tuple[ShiftKey, Duty]]  # valid duties, the most promising first; each suits any equal shift

_TOLERANCE = 1e-9


class Score(NamedTuple):
    """The objective, most important part first."""

    unserved_priority: float
    missing_trips: int
    cost: float

    def beats(self, other: "Score") -> bool:
        """Whether this is better by more than rounding noise."""
        for mine, theirs in zip(self, other, strict=True):
            if abs(mine - theirs) > _TOLERANCE * max(1.0, abs(theirs)):
                return mine < theirs
        return False


@dataclass(slots=True)
class Outcome:
    """All that follows from driving a schedule."""

    score: Score
    trips: dict[ShiftKey, list[DrivenTrip]]
    unmet: list[Requirement]
    violations: list[Violation] = field(default_factory=list)


def evaluate(problem: Problem, schedule: Schedule) -> Outcome:
    """Drive every shift, and apply the rules that span shifts and days."""
    violations: list[Violation] = []
    driven: dict[ShiftKey, list[DrivenTrip]] = {}
    visits: Counter[VisitKey] = Counter()
    filled: set[VisitKey] = set()
    cost = 0.0
    for (day, vehicle_id), duty in sorted(schedule.items()):
        where, shift = f"{problem.date(day)}, vehicle {vehicle_id}", problem.shifts.get((day, vehicle_id))
        if shift is None:
            violations.append(Violation("no_shift", f"{where}: the vehicle has no shift that day"))
            continue
        trips = driven[day, vehicle_id] = drive_shift(problem, shift, duty)
        cost += shift_cost(shift, trips)
        for number, trip in enumerate(trips, 1):
            violations += [Violation(v.code, f"{where}, trip {number}: {v}") for v in trip.violations]
            visits.update((day, stop.station_id) for stop in trip.stops)
            filled.update((day, stop.station_id) for stop in trip.stops if stop.filled)
    violations += _visit_violations(problem, visits)
    unmet = [
        requirement
        for requirement in problem.requirements
        if not any((day, requirement.station_id) in filled for day in requirement.days)
    ]
    priority = float(sum(problem.stations[requirement.station_id].priority for requirement in unmet))
    missing = sum(max(0, shift.min_trips - len(driven.get(key, ()))) for key, shift in problem.shifts.items())
    return Outcome(Score(priority, missing, cost), driven, unmet, violations)


def _visit_violations(problem: Problem, visits: Counter[VisitKey]) -> list[Violation]:
    violations = [
        Violation("visited_twice", f"{problem.date(day)}: {station_id} is visited {count} times")
        for (day, station_id), count in visits.items()
        if count > 1
    ]
    for station_id, count in Counter(station_id for _, station_id in visits).items():
        limit = problem.visit_limits.get(station_id, count)
        if count > limit:
            message = f"{station_id} is visited on {count} of the days, over its limit of {limit}"
            violations.append(Violation("visit_limit", message))
    return violations
