"""The parts of the objective, which are minimised one after another."""

import math
from enum import IntEnum

from routing_core.model import Problem, Score


class Goal(IntEnum):
    """An index into a Score."""

    UNSERVED = 0
    MISSING = 1
    COST = 2


def unit_of(problem: Problem, goal: Goal) -> float:
    """Return what counts as 1 in a model, since solvers' tolerances would swallow small priorities."""
    return min(_priorities(problem), default=1.0) if goal == Goal.UNSERVED else 1.0


def cutoff(problem: Problem, goal: Goal, score: Score) -> float:
    """Return the bound that proves a score the best in one goal: just above any value that would beat it."""
    noise = 1e-5 * unit_of(problem, goal) + 1e-9 * abs(score[goal]) * (10 if goal == Goal.COST else 1)
    return score[goal] - max(noise, 0.99 * _least_gain(problem, goal))


def _least_gain(problem: Problem, goal: Goal) -> float:
    """Return the step in which a goal's values come, or 0 if there is none."""
    if goal != Goal.UNSERVED:
        return float(goal == Goal.MISSING)
    thousandths = [priority * 1000 for priority in _priorities(problem)]
    if any(abs(value - round(value)) > 1e-12 * value for value in thousandths):
        return 0.0
    return math.gcd(*map(round, thousandths)) / 1000


def _priorities(problem: Problem) -> set[float]:
    return {problem.stations[requirement.station_id].priority for requirement in problem.requirements} - {0}
