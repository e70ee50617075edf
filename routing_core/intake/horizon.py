"""Turn the input tables into the problem of one horizon."""

import datetime as dt
import itertools
import math
from collections import Counter

from routing_core.intake.lookahead import with_lookahead
from routing_core.intake.open_hours import open_spans
from routing_core.intake.shifts import Roster
from routing_core.intake.spelling import with_one_spelling
from routing_core.intake.splitting import with_split_orders
from routing_core.intake.stock import Stock
from routing_core.intake.supply import build_allowances, build_supply
from routing_core.model import (
    DAY,
    ESTIMATED_KMH,
    MAX_DAYS,
    ROAD_FACTOR,
    Demand,
    DemandRow,
    EstimatedRoads,
    Fault,
    GivenRoads,
    InputError,
    OrderKey,
    Problem,
    Requirement,
    Roads,
    Tables,
    VisitKey,
    Week,
    elapsed,
    parse_hours,
    parse_words,
    tomorrow,
)

_DAYS_OF_HOURS = range(-1, 4)  # yesterday's span may reach into today, and a long trip into later days
_DAYS_FOR_TANKS = 7  # where the input has no dates
_SECOND = 1 / 60


def build_problem(
    tables: Tables, start: dt.date | None = None, days: int | None = None, zone: str = "Europe/Warsaw"
) -> Problem:
    """Resolve valid tables for a horizon, which by default covers the dates that they speak of.

    The order of the rows has no effect on the result.
    """
    tables, zone = with_one_spelling(tables), tables.zone or zone
    start, days = horizon_of(tables, start, days, zone)
    stations = {row.station_id: row for row in sorted(tables.stations, key=lambda row: row.station_id)}
    roads, road_warnings = _roads(tables)
    roster = Roster(tables, start, days, zone, roads)
    rows, requirements = _demand_rows(tables, start, days)
    shifts_end = [float(DAY)] * days
    for shift in roster.stated.values():
        if shift.end < math.inf:
            shifts_end[shift.day] = max(shifts_end[shift.day], shift.end)
    demands = {}
    for (day, station_id, product), row in rows.items():
        week = parse_hours(stations[station_id].delivery_hours)
        demands[day, station_id, product] = _demand(
            row, start + dt.timedelta(day), week, shifts_end[day], zone
        )
    stock = Stock(tables, start, days, zone)
    tank_orders = {key: demands.pop(key) for key in rows if key[1:] in stock.tanks}
    splits = {key: rows[key].split for key in demands}
    stop_limits: dict[VisitKey, int] = {}
    for day, (key, tank) in itertools.product(range(days), stock.tanks.items()):
        left = stations[key[0]].stops_per_day - len(tank.settled.get(day, ()))
        if left < 1:
            continue
        if day in tank.settled:  # the station's other tanks are taken to have shared those stops
            stop_limits[day, key[0]] = min(left, stop_limits.get((day, key[0]), left))
        # A delivery counts on the date when it starts, so it must start before that date ends.
        room = DemandRow(start, key[0], tank.capacity_litres, deadline=DAY - _SECOND)
        week = parse_hours(stations[key[0]].delivery_hours)
        demands[day, *key] = _demand(room, start + dt.timedelta(day), week, shifts_end[day], zone)
    required = Counter(requirement.tank for requirement in requirements)
    problem = Problem(
        start=start,
        days=days,
        zone=zone,
        terminals={row.terminal_id: row for row in sorted(tables.terminals, key=lambda row: row.terminal_id)},
        stations=stations,
        roads=roads,
        shifts=roster.shifts,
        demands=demands,
        requirements=requirements,
        visit_limits={
            tank: usual if (most := stations[tank[0]].max_visits) is None else most
            for tank in sorted({(station_id, product) for _, station_id, product in demands})
            for usual in [days if tank in stock.tanks else max(1, required[tank])]
        },
        warnings=(
            *tables.warnings,
            *road_warnings,
            *roster.warnings(),
            *stock.warnings(),
            *_horizon_warnings(tables, start, days, bool(demands)),
        ),
        tankers=roster.tankers,
        transfers=tuple(roster.transfers),
        needs={
            station_id: words for station_id, row in stations.items() if (words := parse_words(row.needs))
        },
        yards={row.yard_id: row for row in sorted(tables.yards, key=lambda row: row.yard_id)},
        supply=build_supply(tables, start, days, zone),
        allowances=build_allowances(tables, start, days),
        densities={row.product: row.kg_per_litre for row in tables.products},
        tanks=stock.tanks,
        stop_minutes={station_id: stations[station_id].service_min for station_id, _ in stock.tanks},
        stop_limits=stop_limits,
        tank_orders=tank_orders,
    )
    if not tables.exhaustive:  # the published formats know no split orders
        problem = with_split_orders(problem, splits)
    return with_lookahead(problem, stock.rows) if stock.rows else problem


def horizon_of(tables: Tables, start: dt.date | None, days: int | None, zone: str) -> tuple[dt.date, int]:
    """Return the first date and the number of days, which by default cover the dates of the tables."""
    dates = tables.dates()
    start = start or (dates[0] if dates else tomorrow(zone))
    if days is None:
        days = max(1, (dates[-1] - start).days + 1) if dates else _DAYS_FOR_TANKS if tables.tanks else 1
    if not 1 <= days <= MAX_DAYS:
        message = f"a horizon of {days} days from {start} is outside the limits of 1 to {MAX_DAYS} days"
        raise InputError(Fault(message, "Choose the horizon with --start and --days."))
    if not 1900 <= start.year <= 9000:
        raise InputError(Fault(f"{start} is not a date to plan for", "Correct the year."))
    return start, days


def _horizon_warnings(tables: Tables, start: dt.date, days: int, any_demand: bool) -> list[str]:
    dates = sorted(row.date for row in tables.demands if row.litres > 0)
    if any_demand or not dates:
        return []
    last = start + dt.timedelta(days - 1)
    return [f"No demand falls from {start} to {last}: the demands run from {dates[0]} to {dates[-1]}."]


def _demand_rows(
    tables: Tables, start: dt.date, days: int
) -> tuple[dict[OrderKey, DemandRow], tuple[Requirement, ...]]:
    """The row that applies to each tank and day, and the requirements due within the horizon."""
    rows = {((row.date - start).days, row.station_id, row.product or ""): row for row in tables.demands}
    windows = [
        Requirement(station_id, day, ((row.due or row.date) - start).days, product)
        for (day, station_id, product), row in sorted(rows.items())
        if row.need == "must"
    ]
    for window in reversed(windows):  # where windows overlap, the later row is the fresher forecast
        for day in window.days[:days]:
            rows.setdefault((day, *window.tank), rows[window.first_day, *window.tank])
    rows = {key: row for key, row in sorted(rows.items()) if 0 <= key[0] < days and row.litres > 0}
    return rows, tuple(
        window for window in windows if window.last_day < days and any(key in rows for key in window.orders)
    )


def demand_of(problem: Problem, row: DemandRow) -> Demand:
    """Return the demand of a row that a problem was built without."""
    day, hours = problem.day(row.date), problem.stations[row.station_id].delivery_hours
    ends = [shift.end for shift in problem.fleet if shift.day == day and shift.end < math.inf]
    return _demand(row, row.date, parse_hours(hours), max([float(DAY), *ends]), problem.zone)


def _demand(row: DemandRow, date: dt.date, week: Week | None, shifts_end: float, zone: str) -> Demand:
    deadline = math.inf if row.deadline is None else elapsed(date, row.deadline, zone)
    hours = None if week is None else open_spans(week, date, zone, _DAYS_OF_HOURS)
    if hours and hours[0][0] >= elapsed(date, DAY, zone) and row.deadline is None:
        # Closed all day: a night shift may still come, but a shift with no end won't wait out a weekend.
        hours = tuple(span for span in hours if span[0] < shifts_end)
    return Demand(row.litres, row.service_min, elapsed(date, row.earliest or 0.0, zone), deadline, hours)


def _roads(tables: Tables) -> tuple[Roads, list[str]]:
    legs = tables.legs
    if not legs.closed.all():
        roads = GivenRoads(legs)
        legs_are = "1 leg is" if roads.mirrored == 1 else f"{roads.mirrored} legs are"
        return roads, [
            f"{legs_are} given in one direction only, and used for both."
        ] if roads.mirrored else []
    places = [(place, row.lat, row.lon) for place, row in tables.places().items()]
    coordinates = {place: (lat, lon) for place, lat, lon in places if lat is not None and lon is not None}
    warning = (
        f"There are no {'open ' * bool(len(legs))}legs, so they are estimated from coordinates: "
        f"{ROAD_FACTOR} times the straight line, at {ESTIMATED_KMH:g} km/h."
    )
    closed = [(legs.ids[a], legs.ids[b]) for a, b in zip(legs.origin, legs.destination, strict=True)]
    return EstimatedRoads(coordinates, closed), [warning]
