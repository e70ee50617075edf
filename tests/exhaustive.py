"""The true optimum of a tiny problem, by trying everything. It shares no code with the solvers.

Drivers' hours are left to the checker, whose timetables tests/rules holds against a search minute by minute.
"""

import itertools
from collections import Counter
from functools import cache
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
    # All that later days need to know of earlier ones: the tanks served, the calls made for the next
    # morning, and the requirements met.
    best = {((), frozenset(), frozenset()): _NOTHING}
    for day in range(problem.days):
        earlier, best = best, {}
        for (visited, filled), option in _day_options(problem, day).items():
            orders = {order for call in filled for order in call.orders}
            meets = {entry for entry in problem.requirements if orders.intersection(entry.orders)}
            tanks, ahead = _tanks(visited), frozenset(call for call in visited if call.day > day)
            for (served, taken, met), before in earlier.items():
                together = tuple(sorted([*served, *tanks]))
                if all(together.count(tank) <= problem.visit_limits[tank] for tank in tanks) and _compatible(
                    problem, taken, visited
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
        call: problem.demand(call, shift)
        for visit, products in problem.products_at.items()
        if visit[0] in shift.days and problem.admits(visit[1], shift)
        for count in range(len(products))
        for some in itertools.combinations(products, count + 1)
        if _compatible(problem, avoid, [call := Call(*visit, some)])
    }

    def extend(stops, km, now, left):
        for call, demand in demands.items():
            here = stops[-1].station_id if stops else shift.terminal_id
            leg = _compatible(problem, [*avoid, *stops], [call]) and problem.roads.leg(here, call.station_id)
            if not leg or (unload := _unloading_start(demand, now + leg[1])) is None:
                continue
            further, leave = (*stops, call), unload + demand.service_min
            if not _is_loadable(problem, shift, further):
                continue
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


def _tanks(calls):
    return [order[1:] for call in calls for order in call.orders]


def _compatible(problem, calls, others):
    """Whether no tank would get two deliveries in a day, and no station too many stops."""
    if not any(problem.products):
        return not any(call in calls for call in others)
    for call in others if calls else ():
        same = [other for other in (*calls, *others) if other.visit == call.visit]
        if len(same) > problem.stops_allowed(call.visit) or len({*_tanks(same)}) < len(_tanks(same)):
            return False
    return True


def _is_loadable(problem, shift, stops):
    """By trying every use of every compartment."""
    if not (shift.compartments or any(problem.products)):
        return True
    left, lots = shift.capacity_litres, Counter()
    for number, call in enumerate(stops):
        for order in call.orders:
            litres = min(left, problem.demands[order].litres)
            lots[order[2], 0 if shift.metered else number] += litres
            left -= litres
    if shift.full_load and len({product for product, _ in lots}) > 1:
        return False
    kg = sum(litres * problem.densities.get(product, 0) for (product, _), litres in lots.items())
    return kg <= shift.max_load_kg + EPS and (
        not shift.compartments
        or fits_somehow(shift.compartments, tuple(sorted((lot[0], litres) for lot, litres in lots.items())))
    )


@cache
def fits_somehow(compartments, lots):
    return any(
        all(
            sum(
                size
                for (size, only), user in zip(compartments, users, strict=True)
                if user == number and only in ("", product)
            )
            >= litres - EPS
            for number, (product, litres) in enumerate(lots)
        )
        for users in itertools.product(range(len(lots)), repeat=len(compartments))
    )


def _unloading_start(demand, arrive):
    return next((max(arrive, opens) for opens, closes in demand.windows() if arrive <= closes + EPS), None)


def _may_end(problem, shift, call, left):
    litres = problem.demand(call).litres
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
                    if _compatible(problem, visited, others_visited):
                        _keep(best, (visited | others_visited, filled | others_filled), before + option)
    return best


def _shift_options(problem, shift):
    best = {(frozenset(), frozenset()): (shift.min_trips, 0.0, ())}
    for duty, filled, cost in all_duties(problem, shift):
        visited = frozenset(stop for trip in duty for stop in trip)
        counts = Counter(_tanks(visited))
        if all(count <= problem.visit_limits[tank] for tank, count in counts.items()):
            _keep(best, (visited, filled), (max(0, shift.min_trips - len(duty)), cost, duty))
    return best


def _keep(best, state, option):
    if state not in best or option[:2] < best[state][:2]:
        best[state] = option
