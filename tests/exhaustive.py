"""The true optimum of a tiny problem, by trying everything. It shares no code with the solvers.

Drivers' hours and the choice of terminals are left to the checker, whose timetables tests/rules holds against
a search minute by minute.
"""

import itertools
from collections import Counter
from functools import cache
from typing import NamedTuple

from routing_core.model import EPS, Call
from routing_core.rules import drive_shift, evaluate, litres_used, shift_cost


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
_LASTING = {"capacity", "full_load", "min_drop", "compartments", "too_heavy", "no_supply", "wrong_source"}


def optimum(problem):
    """The best Score that any valid plan has."""
    return evaluate(problem, best_schedule(problem)).score


def best_schedule(problem):
    """A schedule with that score."""
    # All that later days need to know of earlier ones: the tanks served, the calls made for the next
    # morning, the requirements met and what is used of the allowances.
    best = {((), frozenset(), frozenset(), _unused(problem)): _NOTHING}
    for day in range(problem.days):
        earlier, best = best, {}
        for (visited, filled, used), option in _day_options(problem, day).items():
            orders = {order for call in filled for order in call.orders}
            meets = {entry for entry in problem.requirements if orders.intersection(entry.orders)}
            tanks, ahead = _tanks(visited), frozenset(call for call in visited if call.day > day)
            for (served, taken, met, used_before), before in earlier.items():
                if (in_all := _together(problem, used, used_before)) is None:
                    continue
                together = tuple(sorted([*served, *tanks]))
                if all(together.count(tank) <= problem.visit_limits[tank] for tank in tanks) and _compatible(
                    problem, taken, visited
                ):
                    _keep(best, (together, ahead, met | meets, in_all), before + option)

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
    if shift.yard_id or shift.load_at or problem.supply.offers or problem.supply.sources:
        yield from _duties_with_loadings(problem, shift)
        return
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


def _duties_with_loadings(problem, shift, duty=()):
    """As `all_duties`, with each trip at each loading. Each is driven by the checker."""
    calls = [
        Call(*visit, some)
        for visit, products in problem.products_at.items()
        if visit[0] in shift.days and problem.admits(visit[1], shift)
        for count in range(len(products))
        for some in itertools.combinations(products, count + 1)
    ]

    def trips(stops):
        for call in calls:
            if _compatible(problem, [*_visited(duty), *stops], [call]):
                yield (further := (*stops, call))
                if sum(problem.demand(stop).litres for stop in further) < shift.capacity_litres:
                    yield from trips(further)

    for trip, loading in itertools.product(trips(()), problem.loadings(shift)):
        longer = (*duty, shift.loaded_at(trip, loading))
        driven = drive_shift(problem, shift, longer)
        codes = {violation.code for trip in driven for violation in trip.violations}
        if not codes:
            filled = [stop.call for trip in driven for stop in trip.stops if stop.filled]
            yield longer, _visited([filled]), shift_cost(shift, driven)
        # Going on to another trip may mend what the way home breaks, but never the load.
        if len(longer) < shift.max_trips and not codes & _LASTING:
            yield from _duties_with_loadings(problem, shift, longer)


def _visited(duty):
    return frozenset(call._replace(loading=None) for trip in duty for call in trip)


def _unused(problem):
    return (0.0,) * len(problem.allowances)


def _together(problem, used, more):
    """The litres taken from each allowance, or None if one is exceeded."""
    in_all = tuple(one + other for one, other in zip(used, more, strict=True))
    fits = all(litres <= entry.litres + EPS for litres, entry in zip(in_all, problem.allowances, strict=True))
    return in_all if fits else None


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
    best = {(frozenset(), frozenset(), _unused(problem)): _NOTHING}
    for shift, keys in problem.fleet.items():
        duties = _shift_options(problem, shift) if shift.day == day else None
        for key in keys if duties else ():
            others, best = best, {}
            for (visited, filled, used), (missing_trips, cost, duty) in duties.items():
                option = Option(missing_trips, cost, ((key, duty),) if duty else ())
                for (others_visited, others_filled, others_used), before in others.items():
                    in_all = _together(problem, used, others_used)
                    if in_all is not None and _compatible(problem, visited, others_visited):
                        _keep(
                            best, (visited | others_visited, filled | others_filled, in_all), before + option
                        )
    return best


def _shift_options(problem, shift):
    best = {(frozenset(), frozenset(), _unused(problem)): (shift.min_trips, 0.0, ())}
    for duty, filled, cost in all_duties(problem, shift):
        visited = _visited(duty)
        used = tuple(litres_used(problem, drive_shift(problem, shift, duty))) if problem.allowances else ()
        counts = Counter(_tanks(visited))
        if all(count <= problem.visit_limits[tank] for tank, count in counts.items()):
            _keep(best, (visited, filled, used), (max(0, shift.min_trips - len(duty)), cost, duty))
    return best


def _keep(best, state, option):
    if state not in best or option[:2] < best[state][:2]:
        best[state] = option
