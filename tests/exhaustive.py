"""The true optimum of a tiny problem, by trying everything. It shares no code with the solvers."""

from collections import Counter
from typing import NamedTuple

from routing_core.model import EPS
from routing_core.rules import evaluate


class Trip(NamedTuple):
    stops: tuple[str, ...]
    filled: frozenset[str]
    km: float
    back: float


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
    # All that later days need to know of earlier ones: the visits made, and the requirements met.
    best = {((), frozenset()): _NOTHING}
    for day in range(problem.days):
        due = [requirement for requirement in problem.requirements if day in requirement.days]
        earlier, best = best, {}
        for (visited, filled), option in _day_options(problem, day).items():
            meets = {requirement for requirement in due if requirement.station_id in filled}
            for (visits, met), before in earlier.items():
                if all(visits.count(station) < problem.visit_limits[station] for station in visited):
                    _keep(best, (tuple(sorted([*visits, *visited])), met | meets), before + option)

    def rank(state):
        unmet = Counter(entry.station_id for entry in problem.requirements if entry not in state[1])
        priority = sum(problem.stations[station].priority * count for station, count in unmet.items())
        return round(priority, 9), *best[state][:2]

    return dict(best[min(best, key=rank)].duties)


def all_trips(problem, shift, now=None, avoid=frozenset()):
    """Every valid trip of `shift` that starts loading at `now` and stays away from `avoid`."""
    stations = [
        station
        for day, station in problem.demands
        if day == shift.day and station not in avoid and problem.admits(station, shift)
    ]

    def extend(stops, km, now, left):
        for station in stations:
            leg = station not in stops and problem.roads.leg((shift.terminal_id, *stops)[-1], station)
            demand = problem.demands[shift.day, station]
            if not leg or (unload := _unloading_start(demand, now + leg[1])) is None:
                continue
            further, leave = (*stops, station), unload + demand.service_min
            home = problem.roads.leg(station, shift.terminal_id)
            if home and leave + home[1] <= shift.end + EPS and _may_end(problem, shift, station, left):
                filled = further if demand.litres <= left + EPS else stops
                yield Trip(further, frozenset(filled), km + leg[0] + home[0], leave + home[1])
            if demand.litres <= left + EPS:
                yield from extend(further, km + leg[0], leave, left - demand.litres)

    return extend((), 0.0, (shift.start if now is None else now) + shift.loading_min, shift.capacity_litres)


def _unloading_start(demand, arrive):
    return next((max(arrive, opens) for opens, closes in demand.windows() if arrive <= closes + EPS), None)


def _may_end(problem, shift, station, left):
    litres = problem.demands[shift.day, station].litres
    if not shift.full_load:
        return litres <= left + EPS
    return left > EPS and min(problem.stations[station].min_drop_litres, litres) - EPS <= left <= litres + EPS


def _day_options(problem, day):
    """The best way to work a day, for each set of stations visited and set of stations filled."""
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
    best = {}

    def work(duty, visited, filled, km, now):
        cost = shift.fixed_cost + shift.cost_per_km * km if duty else 0.0
        _keep(best, (visited, filled), (max(0, shift.min_trips - len(duty)), cost, duty))
        for trip in all_trips(problem, shift, now, visited) if len(duty) < shift.max_trips else ():
            work(
                (*duty, trip.stops), visited.union(trip.stops), filled | trip.filled, km + trip.km, trip.back
            )

    work((), frozenset(), frozenset(), 0.0, shift.start)
    return best


def _keep(best, state, option):
    if state not in best or option[:2] < best[state][:2]:
        best[state] = option
