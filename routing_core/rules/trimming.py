"""Cut deliveries down to the room that their tanks turn out to have."""

import math

from routing_core.model import Call, OrderKey, Problem, Schedule
from routing_core.rules.driving import is_valid
from routing_core.rules.outcome import evaluate
from routing_core.rules.pinning import with_calls
from routing_core.rules.tanks import excesses, planned_drops


def without_overflow(problem: Problem, schedule: Schedule) -> Schedule:
    """A dry tank that is reached later than was reckoned has sold less, and so has less room on later days.

    A duty that cannot do with fewer litres is given up.
    """
    while problem.tanks:
        cuts: dict[OrderKey, int] = {}
        for key, days in evaluate(problem, schedule).levels.items():
            if first := next(excesses(problem, key, days), None):
                planned = (
                    day for day in range(first[0], -1, -1) if planned_drops(problem, key, day, days[day])
                )
                cuts[next(planned), *key] = math.ceil(first[2])
        if not cuts:
            break
        schedule = {
            key: duty
            for key, duty in _with_cuts(schedule, cuts).items()
            if duty == schedule[key] or is_valid(problem, problem.shifts[key], duty)
        }
    return schedule


def _with_cuts(schedule: Schedule, cuts: dict[OrderKey, int]) -> Schedule:
    def cut(call: Call) -> Call:
        pairs = zip(call.orders, call.litres, strict=False)
        return call._replace(litres=tuple(litres - cuts.get(key, 0) for key, litres in pairs))

    return with_calls(schedule, cut)
