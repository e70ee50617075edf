"""The schedule that stands from today: the trips of each date's plan, joined as if they were one plan."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from routing_core.intake import build_allowances
from routing_core.model import Plan, Problem, Station, Tank, TankKey, Terminal, horizon
from routing_core.pipeline.stored_plan import Published, read_published, with_earlier_loads
from routing_core.store import (
    Connection,
    last_return,
    read_heading,
    read_plan_input,
    read_renames,
    read_replaced,
    standing_plans,
)

_DAY = dt.timedelta(days=1)
_KINDS = {  # what each field of a plan is the id of. A yard, which is never renamed, keeps its own
    "station_id": "station",
    "vehicle_id": "vehicle",
    **dict.fromkeys(("terminal_id", "from_id", "to_id"), "terminal"),
}

_PresentId = Callable[[str, str], str]  # from a kind, such as "station", and an old id to the id of today


class _Part(NamedTuple):
    """A plan, and the dates for which it stands."""

    published: Published
    dates: frozenset[dt.date]
    present_id: _PresentId


def schedule_dates(connection: Connection, now: dt.datetime) -> dict[dt.date, int]:
    """Return the dates of the schedule, each with the plan that stands for it. `now` is in the planning zone.

    It begins with the first planned date from today on, or yesterday while a trip of that date is still out.
    It ends before the first date with no plan, so that a trial for next month is no part of it.
    """
    yesterday = now.date() - _DAY
    standing = standing_plans(connection, yesterday)
    if yesterday in standing and (last_return(connection, standing[yesterday], yesterday) or now) <= now:
        del standing[yesterday]
    dates: dict[dt.date, int] = {}
    for date in sorted(standing):
        if dates and date > now.date() + _DAY and date - _DAY not in dates:
            break
        dates[date] = standing[date]
    return dates


def read_schedule(connection: Connection, plan_ids: Mapping[dt.date, int]) -> Published:
    """Return the trips of some dates as one plan, under today's ids and under the number of its newest part.

    Unless it is one whole plan, it has no bound, and no figures of how it was solved.
    """
    renames = read_renames(connection)
    parts = [
        _Part(
            read_published(connection, plan_id),
            frozenset(date for date in plan_ids if plan_ids[date] == plan_id),
            partial(renames.present, since=read_heading(connection, plan_id).dispatch.last_rename),
        )
        for plan_id in sorted(set(plan_ids.values()))
    ]
    newest = parts[-1].published
    if len(parts) == 1 and parts[0].dates.issuperset(horizon(newest.plan)):
        problem = _joined_problem(parts, newest.plan.start, newest.plan.days)
        plan = replace(newest.plan, **_entries(parts))
    else:
        problem = _joined_problem(parts, min(plan_ids), (max(plan_ids) - min(plan_ids)).days + 1)
        plan = _joined_plan(parts, problem)
    if newest.problem.allowances:
        tables = with_earlier_loads(connection, read_plan_input(connection, newest.plan_id), plan)
        problem = replace(problem, allowances=build_allowances(tables, plan.start, plan.days))
    return Published(newest.plan_id, plan, problem, read_replaced(connection, plan, plan_ids, renames))


def _entries(parts: list[_Part]) -> dict[str, Any]:
    """Return the routes, levels and other lists of a plan, with each date's from its own plan."""
    newest = parts[-1].published.plan
    names = [field.name for field in fields(Plan) if isinstance(getattr(newest, field.name), tuple)]
    return {
        name: tuple(
            _renamed(entry, part.present_id)
            for part in sorted(parts, key=lambda part: min(part.dates))
            for entry in getattr(part.published.plan, name)
            if getattr(entry, "due", entry.date) in part.dates
        )
        for name in names
        if name != "notes"
    }


def _renamed(entry: Any, present_id: _PresentId) -> Any:
    """Return a route, a level or any other part of a plan with today's ids, in its own parts too."""
    if isinstance(entry, tuple):
        return tuple(_renamed(part, present_id) for part in entry)
    if not is_dataclass(entry) or isinstance(entry, type):
        return entry
    values = {field.name: getattr(entry, field.name) for field in fields(entry)}
    return replace(
        entry,
        **{
            name: present_id(_KINDS[name], value) if name in _KINDS else _renamed(value, present_id)
            for name, value in values.items()
            if value
        },
    )


def _joined_plan(parts: list[_Part], problem: Problem) -> Plan:
    entries = _entries(parts)
    routes = sorted(entries.pop("routes"), key=lambda route: route.date)
    levels = sorted(
        entries.pop("levels"), key=lambda level: (level.station_id, level.product or "", level.date)
    )
    made = Counter((problem.day(route.date), route.vehicle_id) for route in routes)
    holding_cost = sum(map(_holding_cost, parts))
    return Plan(
        **entries,
        start=problem.start,
        days=problem.days,
        zone=problem.zone,
        routes=tuple(routes),
        levels=tuple(levels),
        distance_km=round(sum(route.km for route in routes), 6),
        cost=round(sum(route.cost for route in routes) + holding_cost, 6),
        holding_cost=round(holding_cost, 6),
        unserved_priority=sum(map(_unserved_priority, parts)),
        missing_trips=sum(max(0, shift.min_trips - made[key]) for key, shift in problem.shifts.items()),
        legs_estimated=any(part.published.plan.legs_estimated for part in parts),
        notes=tuple(
            f"Plan {part.published.plan_id}: {note}"
            for part in parts[::-1]
            for note in part.published.plan.notes
        ),
    )


def _holding_cost(part: _Part) -> float:
    _, plan, problem, _ = part.published
    return sum(
        problem.tanks[key].holding_cost * level.closing_litres
        for level in plan.levels
        if level.date in part.dates and (key := (level.station_id, level.product or "")) in problem.tanks
    )


def _unserved_priority(part: _Part) -> float:
    """Return the part of a plan's unserved priority that falls on the dates for which it stands."""
    _, plan, problem, _ = part.published
    capacities = {(level.station_id, level.product): level.capacity_litres for level in plan.levels}
    shares = [(entry.station_id, 1.0) for entry in plan.unserved if entry.due in part.dates]
    shares += [
        (entry.station_id, entry.litres / capacities[entry.station_id, entry.product])
        for entry in plan.shortfalls
        if entry.date in part.dates
    ]
    return sum(problem.stations[station_id].priority * share for station_id, share in shares)


def _joined_tanks(parts: list[_Part], start: dt.date, days: int) -> dict[TankKey, Tank]:
    """Return the newest of each tank, with each date's sales and their band from that date's own plan."""
    tanks: dict[TankKey, Tank] = {}
    figures: dict[TankKey, list[tuple[float, float, float]]] = {}
    for (_, _, problem, _), dates, present_id in parts:
        for (station_id, product), tank in problem.tanks.items():
            key = present_id("station", station_id), product
            tanks[key], own = tank, figures.setdefault(key, [(0.0, 0.0, 0.0)] * days)
            for day, litres in enumerate(tank.sales):
                if (date := problem.date(day)) in dates and 0 <= (date - start).days < days:
                    own[(date - start).days] = (
                        litres,
                        *(tank.sales_band[day] if tank.sales_band else (litres, litres)),
                    )
    return {
        key: replace(
            tank,
            sales=tuple(day[0] for day in figures[key]),
            sales_band=tuple(day[1:] for day in figures[key]) if tank.sales_band else (),
        )
        for key, tank in tanks.items()
    }


def _joined_problem(parts: list[_Part], start: dt.date, days: int) -> Problem:
    """Return what the report and the files need of the input: places, and each date's shifts and demands."""
    terminals: dict[str, Terminal] = {}
    stations: dict[str, Station] = {}
    shifts, tankers, demands = {}, {}, {}
    for (_, _, problem, _), dates, present_id in parts:  # the newest comes last, and so names the places
        terminals |= {present_id("terminal", key): row for key, row in problem.terminals.items()}
        stations |= {present_id("station", key): row for key, row in problem.stations.items()}
        new_days = {problem.day(date): (date - start).days for date in dates}
        for (day, vehicle_id), shift in problem.shifts.items():
            if day in new_days:
                key = new_days[day], present_id("vehicle", vehicle_id)
                shifts[key] = replace(shift, day=new_days[day])
                tankers[key] = present_id("vehicle", problem.tankers[day, vehicle_id])
        for (day, station_id, product), demand in problem.demands.items():
            if day in new_days:
                demands[new_days[day], present_id("station", station_id), product] = demand
    return Problem(
        start=start,
        days=days,
        zone=parts[-1].published.problem.zone,
        terminals=terminals,
        stations=stations,
        roads=parts[-1].published.problem.roads,
        shifts=shifts,
        demands=demands,
        requirements=(),
        visit_limits={},
        tankers=tankers,
        tanks=_joined_tanks(parts, start, days),
        yards={key: yard for part in parts for key, yard in part.published.problem.yards.items()},
    )
