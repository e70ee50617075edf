"""Cut a problem into parts that can be solved side by side."""

from collections import defaultdict
from dataclasses import replace

from routing_core.model import Problem, Requirement, Schedule, VisitKey
from routing_core.rules import evaluate


def split_regions(problem: Problem) -> list[Problem]:
    """The networks that share no leg, in a fixed order. One with no shift or no demand is left out."""
    terminal_ids = sorted({shift.terminal_id for shift in problem.shifts.values()})
    places = terminal_ids + sorted({station_id for _, station_id in problem.demands})
    network = dict(zip(places, problem.roads.networks(places), strict=True))
    shifts, demands, requirements = defaultdict(list), defaultdict(list), defaultdict(list)
    for key, shift in problem.shifts.items():
        shifts[network[shift.terminal_id]].append((key, shift))
    for key, demand in problem.demands.items():
        demands[network[key[1]]].append((key, demand))
    for requirement in problem.requirements:
        requirements[network.get(requirement.station_id)].append(requirement)
    return [
        replace(
            problem,
            shifts=dict(shifts[label]),
            demands=dict(demands[label]),
            requirements=tuple(requirements[label]),
        )
        for label in sorted(shifts.keys() & demands.keys())
    ]


def split_days(problem: Problem, schedule: Schedule) -> dict[int, Problem]:
    """One problem for the shifts of each day, such that any valid results for them combine into a valid plan.

    Each station is allocated to the days on which the valid `schedule` visits it, and then to further
    days up to its visit limit. Each requirement falls to the day that meets it in `schedule`, so a day
    that improves on its share of `schedule` improves the whole.
    """
    outcome = evaluate(problem, schedule)
    stops = [
        (day, stop) for (day, _), trips in outcome.trips.items() for trip in trips for stop in trip.stops
    ]
    filled = {stop.call.visit for _, stop in stops if stop.filled}
    owners = _allocate(problem, {stop.call.visit: day for day, stop in stops}, outcome.unmet)
    demands, requirements = defaultdict(list), defaultdict(list)
    for key, demand in problem.demands.items():
        demands[owners.get(key)].append((key, demand))
    for requirement in problem.requirements:
        visits = [(day, requirement.station_id) for day in requirement.days]
        visits = [key for key in visits if key in filled] or [key for key in visits if key in owners]
        if visits:
            requirements[owners[visits[0]]].append(
                replace(requirement, first_day=visits[0][0], last_day=visits[0][0])
            )
    return {
        day: replace(
            problem,
            shifts={key: shift for key, shift in problem.shifts.items() if key[0] == day},
            demands=dict(demands[day]),
            requirements=tuple(requirements[day]),
        )
        for day in sorted(set(owners.values()))
    }


def part_of(schedule: Schedule, part: Problem) -> Schedule:
    """The duties of `schedule` that belong to a region or a day."""
    return {key: duty for key, duty in schedule.items() if key in part.shifts}


def _allocate(
    problem: Problem, visited: dict[VisitKey, int], unmet: list[Requirement]
) -> dict[VisitKey, int]:
    """The visits that may be made, each with the day of the shifts that may make it."""
    wanted = [(day, requirement.station_id) for requirement in unmet for day in requirement.days]
    serving = {
        day: shift.day for shift in sorted(problem.fleet, key=lambda shift: shift.day) for day in shift.days
    }
    visits_left = dict(problem.visit_limits)
    owners: dict[VisitKey, int] = {}
    for key in [*visited, *wanted, *problem.demands]:
        if key in problem.demands and key[0] in serving and key not in owners and visits_left[key[1]] > 0:
            visits_left[key[1]] -= 1
            owners[key] = visited.get(key, serving[key[0]])
    return owners
