"""The plan as flat tables, for spreadsheets and data frames."""

import datetime as dt
from collections.abc import Iterator, Sequence

from routing_core.files.plans.load_tables import TRIP, has_loads, load_tables
from routing_core.files.plans.supply_tables import with_supply
from routing_core.files.plans.tank_tables import has_tanks, tank_tables
from routing_core.files.spreadsheets import Table
from routing_core.model import Plan, Problem

_ROUTES = {
    **TRIP,
    **dict.fromkeys(("load", "depart", "back"), dt.datetime),
    "stops": int,
    **dict.fromkeys(("litres", "km", "cost"), float),
    "locked": bool,
    **dict.fromkeys(("duty_min", "driving_min", "break_min"), float),
    "breaks": str,
    "trip_id": str,
}
_STOPS = {
    **TRIP,
    "stop": int,
    "station_id": str,
    "name": str,
    "litres": float,
    "filled": bool,
    **dict.fromkeys(("arrive", "unload", "leave", "deadline"), dt.datetime),
    "demand_date": dt.date,
    **dict.fromkeys(("trip_id", "delivery_id"), str),
    "fits_from": dt.datetime,
}
_UNSERVED = {"date": dt.date, "due": dt.date, "station_id": str, "name": str, "reason": str, "detail": str}


def plan_tables(plan: Plan, problem: Problem | None) -> dict[str, Table]:
    """`routes`, `stops`, `unserved` and any of loads, tanks and prices. The problem lends the names."""
    names = {station_id: row.name for station_id, row in problem.stations.items()} if problem else {}
    unserved = [
        (entry.date, entry.due, entry.station_id, names.get(entry.station_id), entry.reason, entry.detail)
        for entry in plan.unserved
    ]
    tables = {
        "routes": Table(_ROUTES, list(_routes(plan))),
        "stops": Table(_STOPS, list(_stops(plan, names))),
        "unserved": Table(_UNSERVED, unserved),
    }
    if has_loads(plan, problem):
        rows = [(*row, entry.product) for row, entry in zip(unserved, plan.unserved, strict=True)]
        tables |= {"unserved": Table({**_UNSERVED, "product": str}, rows), **load_tables(plan, names)}
    return with_supply(tables | tank_tables(plan, names) if has_tanks(plan) else tables, plan, problem)


def _routes(plan: Plan) -> Iterator[Sequence[object]]:
    for route in plan.routes:
        trip = route.date, route.vehicle_id, route.trip, route.terminal_id
        figures = len(route.stops), round(route.litres, 6), route.km, route.cost
        breaks = " ".join(f"{pause.start.isoformat()}/{pause.end.isoformat()}" for pause in route.breaks)
        hours = route.duty_min, route.driving_min, route.break_min, breaks or None
        yield *trip, route.load, route.depart, route.back, *figures, route.locked, *hours, route.trip_id


def _stops(plan: Plan, names: dict[str, str | None]) -> Iterator[Sequence[object]]:
    for route in plan.routes:
        trip = route.date, route.vehicle_id, route.trip, route.terminal_id
        for number, stop in enumerate(route.stops, 1):
            times = stop.arrive, stop.unload, stop.leave, stop.deadline, stop.date or route.date
            ids = route.trip_id, stop.delivery_id
            yield (
                *trip,
                number,
                stop.station_id,
                names.get(stop.station_id),
                stop.litres,
                stop.filled,
                *times,
                *ids,
                stop.fits_from,
            )
