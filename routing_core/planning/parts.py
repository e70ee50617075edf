"""Cut a problem into parts that can be solved side by side."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from routing_core.model import Allowance, OrderKey, Problem, Requirement, Schedule, Tank, TankKey
from routing_core.planning.shares import shared_allowances
from routing_core.rules import Outcome, evaluate, fixed_by, litres_used, remainder


def split_regions(problem: Problem) -> list[Problem]:
    """Return the networks that share no leg, in a fixed order. One with no shift or no demand is left out."""
    bases = {
        place for shift in problem.fleet for place in (shift.origin_id, shift.home_id, *shift.terminal_ids)
    }
    places = sorted(bases) + problem.station_ids
    network = dict(zip(places, problem.roads.networks(places), strict=True))
    shifts, demands, requirements = defaultdict(list), defaultdict(list), defaultdict(list)
    for key, shift in problem.shifts.items():
        label = network[shift.home_id]
        within_reach = tuple(place for place in shift.load_at if network[place] == label)
        shifts[label].append((key, replace(shift, load_at=within_reach) if shift.load_at else shift))
    for order, demand in problem.demands.items():
        demands[network[order[1]]].append((order, demand))
    tanks = defaultdict(list)
    for name, tank in problem.tanks.items():
        tanks[network.get(name[0])].append((name, tank))
    for requirement in problem.requirements:
        requirements[network.get(requirement.station_id)].append(requirement)
    return [
        replace(
            problem,
            shifts=dict(shifts[label]),
            demands=dict(demands[label]),
            requirements=tuple(requirements[label]),
            tanks=dict(tanks[label]),
            allowances=tuple(
                entry for entry in problem.allowances if network.get(entry.terminal_id) == label
            ),
        )
        for label in sorted(shifts.keys() & demands.keys())
    ]


def split_days(problem: Problem, schedule: Schedule) -> dict[int, Problem]:
    """Return a problem for the shifts of each day, such that their results combine into a valid plan.

    Each station is allocated to the days on which the valid `schedule` visits it, and then to further
    days up to its visit limit. Each requirement falls to the day that meets it in `schedule`, so a day
    that improves on its share of `schedule` improves the whole. Each day may load what it does now, and an
    even share of what is left of each allowance. At a station with tanks or split orders it has just its own
    stops, which are to keep their litres, and the other days' deliveries are settled.
    """
    kept = problem.stations_with_tanks | {station_id for _, station_id, _ in problem.split_orders}
    outcome = evaluate(problem, schedule)
    stops = [
        (day, stop) for (day, _), trips in outcome.trips.items() for trip in trips for stop in trip.stops
    ]
    filled = {order for _, stop in stops if stop.filled for order in stop.call.orders}
    owners = _allocate(
        problem, {order: day for day, stop in stops for order in stop.call.orders}, outcome.unmet
    )
    made = Counter(stop.call.visit for _, stop in stops)
    own = Counter((day, stop.call.visit) for day, stop in stops)
    demands, requirements = defaultdict(list), defaultdict(list)
    for key, demand in problem.demands.items():
        demands[None if key[1] in kept else owners.get(key)].append((key, demand))
    for day, stop in stops:
        demands[day] += [(key, problem.demands[key]) for key in stop.call.orders if stop.station_id in kept]
    at_kept = [requirement for requirement in problem.requirements if requirement.station_id in kept]
    for requirement in problem.requirements:
        visits = [] if requirement.station_id in kept else requirement.orders
        visits = [key for key in visits if key in filled] or [key for key in visits if key in owners]
        if visits:
            requirements[owners[visits[0]]].append(
                replace(requirement, first_day=visits[0][0], last_day=visits[0][0])
            )
    days = sorted(day for day in demands if day is not None and demands[day])
    allowances = _allowances_by_day(problem, outcome, days)
    return {
        day: replace(
            problem,
            shifts={key: shift for key, shift in problem.shifts.items() if key[0] == day},
            demands=dict(demands[day]),
            requirements=(*requirements[day], *at_kept),
            tanks=_tanks_beside(problem, schedule, outcome, day),
            # Where a night shift and a day shift both call, each keeps to the stops that it has.
            stop_limits={
                **problem.stop_limits,
                **{visit: count for (on, visit), count in own.items() if on == day and count < made[visit]},
            },
            allowances=allowances[day],
        )
        for day in days
    }


def _tanks_beside(problem: Problem, schedule: Schedule, outcome: Outcome, day: int) -> Mapping[TankKey, Tank]:
    """Return the tanks with the deliveries of the other days' shifts settled."""
    others = {key: duty for key, duty in schedule.items() if key[0] != day}
    return remainder(problem, fixed_by(problem, others, outcome)).tanks if problem.tanks else {}


def _allowances_by_day(
    problem: Problem, outcome: Outcome, days: list[int]
) -> dict[int, tuple[Allowance, ...]]:
    used, wants = {}, {}
    for day in days:
        trips = (trip for key, own in outcome.trips.items() if key[0] == day for trip in own)
        used[day] = litres_used(problem, trips)
        wants[day] = [float(entry.first_day <= day <= entry.last_day) for entry in problem.allowances]
    return shared_allowances(problem.allowances, used, wants)


def part_of(schedule: Schedule, part: Problem) -> Schedule:
    """Return the duties of `schedule` that belong to a region or a day."""
    return {key: duty for key, duty in schedule.items() if key in part.shifts}


def _allocate(problem: Problem, served: dict[OrderKey, int], unmet: list[Requirement]) -> dict[OrderKey, int]:
    """Return the orders that may be served, each with the day of the shifts that may serve it."""
    wanted = [order for requirement in unmet for order in requirement.orders]
    serving = {
        day: shift.day for shift in sorted(problem.fleet, key=lambda shift: shift.day) for day in shift.days
    }
    visiting = {order[:2]: day for order, day in served.items()}
    visits_left = dict(problem.visit_limits)
    owners: dict[OrderKey, int] = {}
    for key in [*served, *wanted, *problem.demands]:
        if key in problem.demands and key[0] in serving and key not in owners and visits_left[key[1:]] > 0:
            visits_left[key[1:]] -= 1
            owners[key] = served.get(key, visiting.get(key[:2], serving[key[0]]))
    return owners
