"""Take the trips that have left, and the locked ones, out of a problem, and put them back into its plan.

A trip that has left is a fact, and is copied as it was. A locked trip is a promise: it is driven again
under the new input, and has to be valid.
"""

import datetime as dt
import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from routing_core.model import (
    DemandRow,
    Fault,
    InputError,
    Problem,
    Requirement,
    Route,
    Schedule,
    Shift,
    ShiftKey,
    Trip,
    VisitKey,
    minutes_since_midnight,
    trip_of,
)
from routing_core.rules import drive_shift, evaluate


@dataclass(frozen=True, slots=True)
class Dispatched:
    """What earlier plans have settled."""

    routes: Sequence[Route]  # from the plan that stands for each date, in driving order
    dates: Collection[dt.date]  # those for which a plan stands
    locks: Collection[tuple[dt.date, str]]
    cutoff: dt.datetime | None  # trips that load before it have left; None plans as if none had


@dataclass(frozen=True, slots=True)
class Remainder:
    """A problem in three stages of reduction, and what was taken out between them."""

    whole: Problem  # less the requirements that deliveries outside the horizon meet
    left: tuple[Route, ...]
    foreign: tuple[Route, ...]  # these have left too, but in a network that has since been replaced
    missed: tuple[Requirement, ...]  # unmet, and it is too late for them
    ahead: Problem  # less the trips that have left and the time that has passed
    locked: Schedule  # for `ahead`; a locked shift that stays at home has no trips
    free: Problem  # less the locked shifts: what solvers see
    previous: Schedule  # what earlier plans had for `free`, valid or not


def remainder(problem: Problem, rows: Sequence[DemandRow], dispatched: Dispatched) -> Remainder:
    """Reduce the `problem` of some demand `rows`. Raises InputError if the input contradicts a lock."""
    locks = {(problem.day(date), vehicle_id) for date, vehicle_id in dispatched.locks}
    outside, left, foreign, to_come = (list[Route]() for _ in range(4))
    for route in dispatched.routes:
        day = problem.day(route.date)
        if day < 0 or day >= problem.days:
            outside += [route] if day < 0 or (day, route.vehicle_id) in locks else []
        elif dispatched.cutoff and route.load < dispatched.cutoff:
            (left if _belongs(problem, route) else foreign).append(route)
        else:
            to_come.append(route)
    gone, coming = _schedule(problem, left), _schedule(problem, to_come)
    locked = {key: coming.get(key, ()) for key in sorted(locks) if 0 <= key[0] < problem.days}
    # A day on which only foreign trips have left has not been planned for this network.
    unplanned = {route.date for route in foreign} - {route.date for route in left}
    under_way = {problem.day(date) for date in dispatched.dates if date not in unplanned}

    whole = _after_deliveries(problem, rows, _fills(problem, outside), _visits(gone) + _visits(locked))
    shifts = _shifts_ahead(whole, left, coming, under_way, dispatched.cutoff)
    ahead, missed = _within_reach(whole, _without(whole, shifts, _visits(gone), _fills(whole, left)))
    free = _without_locked(ahead, locked)
    previous = {key: duty for key, duty in coming.items() if key in free.shifts}
    return Remainder(whole, tuple(left), tuple(foreign), missed, ahead, locked, free, previous)


def _belongs(problem: Problem, route: Route) -> bool:
    return route.terminal_id in problem.terminals and any(
        stop.station_id in problem.stations for stop in route.stops
    )


def _schedule(problem: Problem, routes: Iterable[Route]) -> Schedule:
    schedule: dict[ShiftKey, tuple[Trip, ...]] = {}
    for route in routes:
        key = problem.day(route.date), route.vehicle_id
        schedule[key] = (*schedule.get(key, ()), trip_of(route, problem))
    return schedule


def _visits(schedule: Schedule) -> list[VisitKey]:
    return [call.visit for duty in schedule.values() for trip in duty for call in trip]


def _fills(problem: Problem, routes: Iterable[Route]) -> set[VisitKey]:
    return {
        (problem.day(stop.date or route.date), stop.station_id)
        for route in routes
        for stop in route.stops
        if stop.filled
    }


def _after_deliveries(
    problem: Problem, rows: Sequence[DemandRow], fills: set[VisitKey], kept_visits: list[VisitKey]
) -> Problem:
    """Strike out what is filled outside the horizon. Such a tank has no room for the rest of its window."""
    met, full, wanted = set(), set(), set(kept_visits)
    for row in rows:
        if row.need == "must":
            days = range(problem.day(row.date), problem.day(row.due or row.date) + 1)
            inside = [
                (day, row.station_id) for day in range(max(0, days.start), min(problem.days, days.stop))
            ]
            if len(inside) < len(days) and any((day, row.station_id) in fills for day in days):
                met.add((days.start, row.station_id))
                full.update(inside)
            else:
                wanted.update(inside)
    requirements = tuple(
        entry for entry in problem.requirements if (entry.first_day, entry.station_id) not in met
    )
    required = Counter(entry.station_id for entry in requirements)
    kept = Counter(station_id for _, station_id in kept_visits)
    # The default limit shrinks as the horizon rolls, which must not turn a kept trip into a broken rule.
    limits = {
        station_id: max(1, required[station_id], kept[station_id])
        if row.max_visits is None
        else row.max_visits
        for station_id, row in problem.stations.items()
    }
    demands = {key: demand for key, demand in problem.demands.items() if key in wanted or key not in full}
    return replace(problem, demands=demands, requirements=requirements, visit_limits=limits)


def _shifts_ahead(
    problem: Problem, left: Sequence[Route], coming: Schedule, under_way: set[int], cutoff: dt.datetime | None
) -> dict[ShiftKey, Shift]:
    """On a day that has been planned before, no new trip may start in the past."""
    if cutoff is None:
        return dict(problem.shifts)
    today = problem.day(cutoff.astimezone(ZoneInfo(problem.zone)).date())
    driven: dict[ShiftKey, list[Route]] = {}
    for route in left:
        driven.setdefault((problem.day(route.date), route.vehicle_id), []).append(route)
    shifts = {}
    for key, shift in problem.shifts.items():
        if shift.day in under_way and shift.day <= today:
            if shift.day < today and shift.end == math.inf and key not in coming:
                continue  # a shift with no end is over with its day
            shift = _rest_of_shift(problem, shift, driven.get(key, []))
            now = minutes_since_midnight(problem.date(shift.day), cutoff, problem.zone)
            shift = replace(shift, start=float(math.ceil(now))) if now > shift.start else shift
            if shift.max_trips <= 0 or shift.start > shift.end:
                continue
        shifts[key] = shift
    return shifts


def _rest_of_shift(problem: Problem, shift: Shift, driven: Sequence[Route]) -> Shift:
    if not driven:
        return shift
    back = minutes_since_midnight(driven[-1].date, driven[-1].back, problem.zone)
    # A plan's times are rounded to the second, which could make the next trip miss a deadline that it met.
    exact = drive_shift(problem, shift, [trip_of(route, problem) for route in driven])[-1].back
    return replace(
        shift,
        start=max(shift.start, exact if abs(exact - back) <= 1 / 60 else back),
        min_trips=max(0, shift.min_trips - len(driven)),
        max_trips=shift.max_trips - len(driven),
        fixed_cost=0.0,
    )


def _without(
    problem: Problem, shifts: dict[ShiftKey, Shift], visits: list[VisitKey], fills: set[VisitKey]
) -> Problem:
    """What is left for `shifts` to do, once other trips have made some visits."""
    visited, counts = set(visits), Counter(station_id for _, station_id in visits)
    return replace(
        problem,
        shifts=shifts,
        demands={key: demand for key, demand in problem.demands.items() if key not in visited},
        requirements=tuple(
            entry
            for entry in problem.requirements
            if not any((day, entry.station_id) in fills for day in entry.days)
        ),
        visit_limits={place: max(0, limit - counts[place]) for place, limit in problem.visit_limits.items()},
    )


def _within_reach(before: Problem, after: Problem) -> tuple[Problem, tuple[Requirement, ...]]:
    """Split off the requirements that had a day with demand and a shift, and are left with none."""

    def possible(problem: Problem) -> set[Requirement]:
        days = problem.working_days
        return {
            entry
            for entry in after.requirements
            if any(day in days and (day, entry.station_id) in problem.demands for day in entry.days)
        }

    lost = possible(before) - possible(after)
    remaining = tuple(entry for entry in after.requirements if entry not in lost)
    return replace(after, requirements=remaining), tuple(
        entry for entry in after.requirements if entry in lost
    )


def _without_locked(ahead: Problem, locked: Schedule) -> Problem:
    if not locked:
        return ahead
    outcome = evaluate(ahead, {key: duty for key, duty in locked.items() if duty})
    if outcome.violations:
        cure = (
            "Undo the change to the input, or lift the lock with `fuelroute unlock --date DATE --vehicle ID`."
        )
        raise InputError(
            *(Fault(f"the input contradicts a lock: {violation}", cure) for violation in outcome.violations)
        )
    shifts = {key: shift for key, shift in ahead.shifts.items() if key not in locked}
    free = _without(replace(ahead, requirements=tuple(outcome.unmet)), shifts, _visits(locked), set())
    return _within_reach(ahead, free)[0]
