"""Why a requirement is unmet."""

from routing_core.model._plan import Unserved
from routing_core.model._problem import Problem
from routing_core.model._schedule import Outcome


def explain(problem: Problem, outcome: Outcome) -> tuple[Unserved, ...]:
    return tuple(
        Unserved(
            station_id=requirement.station_id,
            date=problem.date(requirement.first_day),
            due=problem.date(requirement.last_day),
            reason="fleet_exhausted",
            detail="No shift has room for it.",
        )
        for requirement in outcome.unmet
    )
