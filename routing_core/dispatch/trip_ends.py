"""Lead a shift's last kept trip to where the new plan wants its tanker.

That trip was bound for the next trip's terminal, or for home, and a new plan may want it elsewhere. If it has
not yet left its last stop, it goes straight there. Otherwise it drives on from where it was bound for.
"""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from routing_core.dispatch.since_break import minutes_between, since_break
from routing_core.model import Break, Problem, Resumed, Route, Shift, minutes_since_midnight, moment
from routing_core.rules import drive_on


def with_ends_joined(
    problem: Problem, routes: Sequence[Route], kept: int, cutoff: dt.datetime
) -> list[Route]:
    """Return one shift's trips, of which the first `kept` have left, with each ending where it should."""
    shift = problem.shifts.get((problem.day(routes[0].date), routes[0].vehicle_id))
    driven, coming = list(routes[:kept]), list(routes[kept:])
    if not (shift and driven and (shift.load_at or shift.yard_id)):
        return list(routes)
    last, wanted = driven[-1], coming[0].terminal_id if coming else shift.home_id
    if last.to_id == wanted or (coming and not coming[0].approach):
        return list(routes)
    can_turn = cutoff <= last.stops[-1].leave
    turned = can_turn and _with_last_leg(problem, shift, _without_last_leg(problem, shift, driven), wanted)
    if not coming:
        return [*driven[:-1], turned or _with_last_leg(problem, shift, driven, wanted) or last]
    if turned and turned.back <= coming[0].load:
        joined = [*driven[:-1], turned, _without_approach(shift, coming[0], turned.back, last.back)]
        if _keeps_limits(shift, joined, [*driven, coming[0]]):
            return [*joined, *coming[1:]]
    return list(routes)


def all_ends_joined(
    problem: Problem, routes: Sequence[Route], left: Sequence[Route], cutoff: dt.datetime
) -> list[Route]:
    """Return a plan's trips, which are in driving order, after `with_ends_joined` on each shift."""
    joined = []
    for (date, vehicle_id), own in groupby(routes, lambda route: (route.date, route.vehicle_id)):
        kept = sum((route.date, route.vehicle_id) == (date, vehicle_id) for route in left)
        joined += with_ends_joined(problem, list(own), kept, cutoff)
    return joined


def _without_last_leg(problem: Problem, shift: Shift, driven: Sequence[Route]) -> list[Route]:
    """Return the trips with the last one ending at its last stop, or as they are if that leg is unknown."""
    last, stop = driven[-1], driven[-1].stops[-1]
    if (leg := problem.roads.leg(stop.station_id, last.to_id)) is None:
        return list(driven)
    breaks = tuple(pause for pause in last.breaks if pause.start < stop.leave)
    minutes = minutes_between(stop.leave, last.back)
    resting = sum(minutes_between(pause.start, pause.end) for pause in last.breaks[len(breaks) :])
    shorter = _longer(shift, last, -leg[0], resting - minutes, -minutes, -resting)
    return [*driven[:-1], replace(shorter, to_id=stop.station_id, back=stop.leave, breaks=breaks)]


def _with_last_leg(problem: Problem, shift: Shift, driven: Sequence[Route], to_id: str) -> Route | None:
    """Return the last trip with one leg more, and the breaks that it needs. None if there is no such leg."""
    last = driven[-1]
    if (leg := problem.roads.leg(last.to_id, to_id)) is None:
        return None
    now = minutes_since_midnight(last.date, last.back, problem.zone)
    arrive, spans = drive_on(shift, Resumed(now, *since_break(shift, driven, last.back)), leg[1])
    breaks = (
        Break(start=moment(last.date, start, problem.zone), end=moment(last.date, end, problem.zone))
        for start, end in spans
    )
    longer = _longer(shift, last, *leg, arrive - now, arrive - now - leg[1])
    return replace(
        longer, to_id=to_id, back=moment(last.date, arrive, problem.zone), breaks=(*last.breaks, *breaks)
    )


def _without_approach(
    shift: Shift, route: Route, free_from: dt.datetime, was_free_from: dt.datetime
) -> Route:
    assert route.approach
    on_the_way = [pause for pause in route.breaks if pause.start < route.load]
    resting = sum(minutes_between(pause.start, pause.end) for pause in on_the_way)
    driving = minutes_between(route.approach.depart, route.approach.arrive) - resting
    shorter = _longer(
        shift, route, -route.approach.km, -driving, minutes_between(free_from, was_free_from), -resting
    )
    return replace(shorter, approach=None, breaks=route.breaks[len(on_the_way) :])


def _longer(
    shift: Shift, route: Route, km: float, driving_min: float, duty_min: float, break_min: float
) -> Route:
    """Return a trip with so much added to its figures, and with the cost of that."""
    return replace(
        route,
        km=round(route.km + km, 6),
        cost=round(route.cost + shift.cost_per_km * km + shift.cost_per_hour * duty_min / 60, 6),
        driving_min=round((route.driving_min or 0.0) + driving_min, 6),
        duty_min=round((route.duty_min or 0.0) + duty_min, 6),
        break_min=round(max(0.0, (route.break_min or 0.0) + break_min), 6),
    )


def _keeps_limits(shift: Shift, new: Sequence[Route], old: Sequence[Route]) -> bool:
    """Return whether the driver leaves the terminal no more tired than the valid `old` trips have it."""
    now, before = (since_break(shift, routes, routes[-1].depart) for routes in (new, old))
    driving, was_driving = (sum(route.driving_min or 0.0 for route in routes) for routes in (new, old))
    figures = (
        (shift.break_after_min, now.driven_min, before.driven_min),
        (shift.break_after_work_min, now.worked_min, before.worked_min),
        (shift.max_driving_min, driving, was_driving),
    )
    return all(limit == math.inf or minutes <= were + 1 / 60 for limit, minutes, were in figures)
