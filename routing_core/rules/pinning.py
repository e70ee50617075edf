"""Turn deliveries to tanks into orders of so many litres, for a step that only routes them, and back."""

from collections.abc import Callable, Collection
from dataclasses import replace

from routing_core.model import Call, Problem, Requirement, Schedule
from routing_core.rules.outcome import evaluate


def pinned(problem: Problem, schedule: Schedule, station_ids: Collection[str]) -> tuple[Problem, Schedule]:
    """The problem in which these stations must get just what `schedule` brings their tanks, and as timely."""
    demands = {key: demand for key, demand in problem.demands.items() if key[1] not in station_ids}
    requirements = list(problem.requirements)
    for (day, _), trips in evaluate(problem, schedule).trips.items():
        for stop in (stop for trip in trips for stop in trip.stops if stop.station_id in station_ids):
            due = max(stop.unload, stop.safe_until) - problem.midnight(stop.call.day, day)
            for key in stop.call.orders:
                demand = problem.demands[key]
                demands[key] = replace(demand, litres=stop.drops[key[2]], deadline=min(due, demand.deadline))
                requirements.append(Requirement(key[1], key[0], key[0], key[2]))
    tanks = {key: tank for key, tank in problem.tanks.items() if key[0] not in station_ids}
    return (
        replace(problem, demands=demands, requirements=tuple(requirements), tanks=tanks),
        with_calls(
            schedule, lambda call: call._replace(litres=()) if call.station_id in station_ids else call
        ),
    )


def with_litres_of(original: Schedule, routed: Schedule) -> Schedule:
    """A schedule for a pinned problem, as one for the problem that it came from."""
    calls = (call for duty in original.values() for trip in duty for call in trip if call.litres)
    litres = {key: amount for call in calls for key, amount in zip(call.orders, call.litres, strict=True)}

    def restored(call: Call) -> Call:
        if call.litres or not all(key in litres for key in call.orders):
            return call
        return call._replace(litres=tuple(litres[key] for key in call.orders))

    return with_calls(routed, restored) if litres else routed


def with_calls(schedule: Schedule, changed: Callable[[Call], Call]) -> Schedule:
    return {key: tuple(tuple(map(changed, trip)) for trip in duty) for key, duty in schedule.items()}
