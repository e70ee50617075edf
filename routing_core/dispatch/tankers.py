"""What is left of the shifts, given the clock and the trips that their tankers are bound to."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

from routing_core.dispatch.since_break import since_break
from routing_core.intake import Roster
from routing_core.model import (
    Approach,
    Problem,
    Resumed,
    Route,
    Shift,
    ShiftKey,
    minutes_since_midnight,
    moment,
    trip_of,
)
from routing_core.rules import is_valid
from routing_core.store import HorizonInput, StoredTrip

_SECOND = 1 / 60  # plans state their times to the second


def shifts_ahead(
    problem: Problem,
    horizon: HorizonInput,
    *,
    bound: Sequence[StoredTrip],
    coming: Sequence[Route],
    locked: Collection[ShiftKey],
    under_way: Collection[int],
    cutoff: dt.datetime | None,
) -> dict[ShiftKey, Shift]:
    """`bound` trips are facts, and `coming` ones the plan so far. On days `under_way` the past is over."""
    roster = Roster(horizon.tables, horizon.start, horizon.days, horizon.zone)
    stated = roster.stated
    driven, planned = _by_shift(problem, (trip.route for trip in bound)), _by_shift(problem, coming)
    today = problem.day(cutoff.astimezone(ZoneInfo(problem.zone)).date()) if cutoff else -1
    busy = _busy(problem, horizon, bound)
    shifts = {}
    for key, shift in problem.shifts.items():
        routes = planned.get(key, [])
        if routes and (key in locked or shift.day <= today):
            # A trip that was planned before the next day's shift came into view is not given up for it.
            back = _minutes(problem, shift, routes[-1].back)
            if back > shift.end:
                shift = replace(shift, end=min(stated[key].end, back + _SECOND))
                start = moment(problem.date(shift.day), shift.start, problem.zone)
                busy[problem.tankers[key]].append(
                    replace(routes[-1], load=start, approach=None, terminal_id=shift.origin_id)
                )
        if key in driven:
            shift = _resumed(problem, shift, driven[key], routes)
        if cutoff and routes and routes[0].approach and routes[0].start < cutoff:
            shift, routes = _at_the_gate(problem, shift, routes[0].terminal_id, routes[0].approach), []
        elif cutoff and key in roster.notices and not routes and key not in driven:
            called_out = math.ceil(_minutes(problem, shift, cutoff) + roster.notices[key])
            shift = replace(shift, start=max(shift.start, float(called_out)))
        if cutoff and shift.day in under_way and shift.day <= today:
            if shift.day < today and stated[key].end == math.inf and not routes:
                continue  # a shift with no end is over with its day
            soonest = [_minutes(problem, shift, route.start) - _SECOND for route in routes[:1]]
            shift = replace(
                shift,
                start=max(shift.start, min([float(math.ceil(_minutes(problem, shift, cutoff))), *soonest])),
            )
        shifts[key] = shift
    shifts = {key: _held(problem, key, shift, busy[problem.tankers[key]]) for key, shift in shifts.items()}
    return {key: shift for key, shift in shifts.items() if _has_room(shift)}


def _by_shift(problem: Problem, routes: Iterable[Route]) -> dict[ShiftKey, list[Route]]:
    shifts: dict[ShiftKey, list[Route]] = {}
    for route in routes:
        shifts.setdefault((problem.day(route.date), route.vehicle_id), []).append(route)
    return shifts


def _minutes(problem: Problem, shift: Shift, instant: dt.datetime) -> float:
    return minutes_since_midnight(problem.date(shift.day), instant, problem.zone)


def _busy(problem: Problem, horizon: HorizonInput, bound: Iterable[StoredTrip]) -> dict[str, list[Route]]:
    """A trip binds the tanker that it was planned for, and any that its shift has been given since."""
    usual = {row.vehicle_id: row.tanker_id for row in horizon.tables.shifts if row.date is None}
    busy = defaultdict(list)
    for trip in bound:
        route = trip.route
        now = problem.tankers.get((problem.day(route.date), route.vehicle_id))
        then = [trip.tanker_id] if trip.tanker_id else [route.vehicle_id, usual.get(route.vehicle_id)]
        for tanker_id in filter(None, {now, *then}):
            busy[tanker_id].append(route)
    return busy


def _held(problem: Problem, key: ShiftKey, shift: Shift, routes: Iterable[Route]) -> Shift:
    """The shift waits for its tanker to be back, and hands it over in time for a later trip."""

    def transfer_min(from_id: str, to_id: str) -> float:
        return (problem.roads.leg(from_id, to_id) or (0.0, 0.0))[1]

    for route in sorted(routes, key=lambda route: route.load):
        day, start = problem.day(route.date), _minutes(problem, shift, route.start)
        if (day, route.vehicle_id) == key:
            continue
        if day < shift.day or start <= shift.start:
            here = _minutes(problem, shift, route.back) + transfer_min(route.to_id, shift.origin_id)
            shift = replace(shift, start=max(shift.start, here))
        else:
            shift = replace(shift, end=min(shift.end, start - transfer_min(shift.home_id, route.places[0])))
    return shift


def _has_room(shift: Shift) -> bool:
    spent = shift.start - shift.resumed.back if shift.resumed else 0.0
    return (
        shift.max_trips > 0
        and shift.start <= shift.end
        and spent < shift.max_shift_min
        and shift.max_driving_min >= 0
    )


def _at_the_gate(problem: Problem, shift: Shift, terminal_id: str, approach: Approach) -> Shift:
    """Return the rest of a shift that has set off for a terminal which turns out to have no fuel for it."""
    left, there = (_minutes(problem, shift, at) for at in (approach.depart, approach.arrive))
    before = shift.resumed or Resumed(left)
    return replace(
        shift,
        start=max(shift.start, there),
        max_shift_min=shift.max_shift_min - (there - before.back),
        max_driving_min=shift.max_driving_min - (there - left),
        resumed=Resumed(
            there,
            min(shift.break_after_min, before.driven_since_break + there - left),
            min(shift.break_after_work_min, before.worked_since_break + there - before.back),
            terminal_id if terminal_id in problem.terminals else None,
        ),
    )


def _resumed(problem: Problem, shift: Shift, driven: Sequence[Route], coming: Sequence[Route]) -> Shift:
    """The rest of a shift, with what its driver has left of each limit."""
    back, at_work = _minutes(problem, shift, driven[-1].back), since_break(shift, driven, driven[-1].back)
    # With one terminal it is at home, even if its shift has since been given another.
    roams = (shift.load_at or shift.yard_id) and driven[-1].to_id in problem.places
    place_id = driven[-1].to_id if roams and driven[-1].to_id != shift.home_id else None
    rest = replace(
        shift,
        start=max(shift.start, back),
        min_trips=max(0, shift.min_trips - len(driven)),
        max_trips=shift.max_trips - len(driven),
        fixed_cost=0.0,
        max_shift_min=shift.max_shift_min - (back - _minutes(problem, shift, driven[0].start)),
        max_driving_min=shift.max_driving_min - sum(route.driving_min or 0.0 for route in driven),
        resumed=Resumed(back, *at_work, place_id),
    )
    duty = [trip_of(route, problem) for route in coming]
    if is_valid(problem, rest, duty):
        return rest
    # The rounding of the plan's times must not make its next trip miss a limit that it met.
    back -= 0.49 * _SECOND
    driven_min, worked_min = (
        max(0.0, minutes - (1 + len(driven[-1].stops)) * _SECOND) for minutes in at_work
    )
    lenient = replace(
        rest,
        start=max(shift.start, back),
        max_shift_min=rest.max_shift_min + 2 * _SECOND,
        max_driving_min=rest.max_driving_min + _SECOND,
        resumed=Resumed(back, driven_min, worked_min, place_id),
    )
    return lenient if is_valid(problem, lenient, duty) else rest
