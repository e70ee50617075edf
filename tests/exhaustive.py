"""The true optimum of a tiny problem, by trying everything. It shares no code with the solvers.

Drivers' hours are left to the checker, whose timetables tests/rules holds against a search minute by minute.
"""

from collections import Counter
from typing import NamedTuple

from routing_core.model import EPS, Call
from routing_core.rules import drive_shift, evaluate, shift_cost


class Trip(NamedTuple):
    stops: tuple[Call, ...]
    filled: frozenset[Call]
    km: float
    back: float  # if it is driven as early as possible, with no breaks


class Option(NamedTuple):
    missing_trips: int
    cost: float
    duties: tuple  # (shift key, duty) pairs

    def __add__(self, other):
        return Option(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


_NOTHING = Option(0, 0.0, ())


def optimum(problem):
    """The best Score that any valid plan has."""
    return evaluate(problem, best_schedule(problem)).score


def best_schedule(problem):
    """A schedule with that score."""
    # All that later days need to know of earlier ones: the visits made, of which some may be for the next
    # morning, and the requirements met.
    best = {((), frozenset(), frozenset()): _NOTHING}
    for day in range(problem.days):
        earlier, best = best, {}
        for (visited, filled), option in _day_options(problem, day).items():
            meets = {entry for entry in problem.requirements for call in filled if _meets(call, entry)}
            stations, ahead = (
                [call.station_id for call in visited],
                frozenset(call for call in visited if call.day > day),
            )
            for (visits, taken, met), before in earlier.items():
                together = tuple(sorted([*visits, *stations]))
                if taken.isdisjoint(visited) and all(
                    together.count(at) <= problem.visit_limits[at] for at in stations
                ):
                    _keep(best, (together, ahead, met | meets), before + option)

    def rank(state):
        unmet = Counter(entry.station_id for entry in problem.requirements if entry not in state[2])
        priority = sum(problem.stations[station].priority * count for station, count in unmet.items())
        return round(priority, 9), *best[state][:2]

    return dict(best[min(best, key=rank)].duties)


def all_trips(problem, shift, now=None, avoid=frozenset()):
    """Every trip of `shift` that stays away from `avoid` and, but for drivers' hours, can load at `now`."""
    demands = {
        Call(*visit): problem.demand(visit, shift)
        for visit in problem.demands
        if visit[0] in shift.days and Call(*visit) not in avoid and problem.admits(visit[1], shift)
    }

    def extend(stops, km, now, left):
        for call, demand in demands.items():
            here = stops[-1].station_id if stops else shift.terminal_id
            leg = call not in stops and problem.roads.leg(here, call.station_id)
            if not leg or (unload := _unloading_start(demand, now + leg[1])) is None:
                continue
            further, leave = (*stops, call), unload + demand.service_min
            home = problem.roads.leg(call.station_id, shift.terminal_id)
            if home and leave + home[1] <= shift.end + EPS and _may_end(problem, shift, call, left):
                filled = further if demand.litres <= left + EPS else stops
                yield Trip(further, frozenset(filled), km + leg[0] + home[0], leave + home[1])
            if demand.litres <= left + EPS:
                yield from extend(further, km + leg[0], leave, left - demand.litres)

    return extend((), 0.0, (shift.start if now is None else now) + shift.loading_min, shift.capacity_litres)


def all_duties(problem, shift, duty=(), filled=frozenset(), km=0.0, now=None):
    """Every valid duty of `shift` but the empty one, with the stops that it fills and its cost."""
    visited = frozenset(stop for trip in duty for stop in trip)
    for trip in all_trips(problem, shift, now, visited) if len(duty) < shift.max_trips else ():
        longer, cost = (*duty, trip.stops), shift.fixed_cost + shift.cost_per_km * (km + trip.km)
        if shift.limits_driver or shift.cost_per_hour:
            driven = drive_shift(problem, shift, longer)
            if any(trip.violations for trip in driven):
                continue
            cost = shift_cost(shift, driven)
        yield longer, filled | trip.filled, cost
        yield from all_duties(problem, shift, longer, filled | trip.filled, km + trip.km, trip.back)


def _meets(call, requirement):
    return call.station_id == requirement.station_id and call.day in requirement.days


def _unloading_start(demand, arrive):
    return next((max(arrive, opens) for opens, closes in demand.windows() if arrive <= closes + EPS), None)


def _may_end(problem, shift, call, left):
    litres = problem.demands[call.visit].litres
    if not shift.full_load:
        return litres <= left + EPS
    return (
        left > EPS
        and min(problem.stations[call.station_id].min_drop_litres, litres) - EPS <= left <= litres + EPS
    )


def _day_options(problem, day):
    """The best way to work a day, for each set of stops made and set of stops filled."""
    best = {(frozenset(), frozenset()): _NOTHING}
    for shift, keys in problem.fleet.items():
        duties = _shift_options(problem, shift) if shift.day == day else None
        for key in keys if duties else ():
            others, best = best, {}
            for (visited, filled), (missing_trips, cost, duty) in duties.items():
                option = Option(missing_trips, cost, ((key, duty),) if duty else ())
                for (others_visited, others_filled), before in others.items():
                    if visited.isdisjoint(others_visited):
                        _keep(best, (visited | others_visited, filled | others_filled), before + option)
    return best


def _shift_options(problem, shift):
    best = {(frozenset(), frozenset()): (shift.min_trips, 0.0, ())}
    for duty, filled, cost in all_duties(problem, shift):
        visited = frozenset(stop for trip in duty for stop in trip)
        counts = Counter(call.station_id for call in visited)
        if all(count <= problem.visit_limits[station] for station, count in counts.items()):
            _keep(best, (visited, filled), (max(0, shift.min_trips - len(duty)), cost, duty))
    return best


def _keep(best, state, option):
    if state not in best or option[:2] < best[state][:2]:
        best[state] = option
