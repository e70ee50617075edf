"""The rules that span shifts and days, in the fewest rows that say the same."""

import itertools
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from routing_core.mip import Flags
from routing_core.model import Requirement
from routing_core.refine.numbered import NumberedProblem

Visits = tuple[int, ...]


class StationRules(NamedTuple):
    limits: dict[Visits, int]  # how many of each group of visits may be made
    priorities: dict[Visits, float]  # what is lost unless one of a group of visits fills its station
    barred: Flags  # by visit: no plan that serves enough makes it
    must_fill: Flags  # by visit: no plan that serves enough leaves it unfilled


def station_rules(numbered: NumberedProblem, most_unserved: float) -> StationRules:
    """The rules for plans that leave no more than so much priority unserved."""
    problem = numbered.problem
    visits: dict[str, list[int]] = defaultdict(list)
    for number, (_, station_id) in enumerate(numbered.visits):
        visits[station_id].append(number)
    windows: dict[str, set[Visits]] = defaultdict(set)
    priorities: dict[Visits, float] = defaultdict(float)
    for requirement in problem.requirements:
        if priority := problem.stations[requirement.station_id].priority:
            window = _window(numbered, requirement)
            windows[requirement.station_id].add(window)
            priorities[window] += priority
    barred, must_fill = np.zeros((2, len(numbered.visits) + 1), bool)
    limits: dict[Visits, int] = {}
    for station_id, own in visits.items():
        limit = problem.visit_limits[station_id]
        binding = sorted(window for window in windows[station_id] if priorities[window] > most_unserved)
        needed = list(itertools.chain(*binding))
        if len(binding) == limit and len(set(needed)) == len(needed):
            # Requirements that must be met, each on a day of its own, use up all of the station's visits.
            limits |= dict.fromkeys(binding, 1)
            barred[own], barred[needed], must_fill[own] = True, False, True
            continue
        if limit > 1:
            limits |= {(visit,): 1 for visit in own}
        if limit == 1 or limit < len(own):
            limits[tuple(own)] = limit
    return StationRules(limits, dict(priorities), barred, must_fill)


def _window(numbered: NumberedProblem, requirement: Requirement) -> Visits:
    keys = ((day, requirement.station_id) for day in requirement.days)
    return tuple(numbered.visit[key] for key in keys if key in numbered.visit)
