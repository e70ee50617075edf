"""The rules on visits, which span shifts and days."""

from collections import Counter

from routing_core.model import Problem, VisitKey
from routing_core.rules.driven import Violation


def visit_violations(problem: Problem, visits: Counter[VisitKey]) -> list[Violation]:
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
