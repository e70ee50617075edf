"""Trips and their stops in the route tables, whose columns are named as the fields."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, Row, text

from routing_core.model import Break, Route, Station, Stop, natural_order
from routing_core.store.copy import copy_rows

_ROUTE_FIELDS = [field.name for field in fields(Route) if field.name not in ("stops", "breaks")]
_STOP_FIELDS = [field.name for field in fields(Stop) if field.name != "date"]  # its column is demand_date


def write_routes(
    connection: Connection, plan_id: int, routes: Sequence[Route], stations: Mapping[str, Station]
) -> None:
    route_rows = [
        [plan_id, _breaks_json(route), *(getattr(route, name) for name in _ROUTE_FIELDS)] for route in routes
    ]
    copy_rows(connection, "fuelroute.routes", ["plan_id", "breaks", *_ROUTE_FIELDS], route_rows)
    stop_rows = []
    for route in routes:
        for number, stop in enumerate(route.stops, 1):
            station = stations.get(stop.station_id, Station(stop.station_id))
            where = (
                plan_id,
                route.date,
                route.vehicle_id,
                route.trip,
                number,
                station.name,
                station.lat,
                station.lon,
                stop.date or route.date,
            )
            stop_rows.append([*where, *(getattr(stop, name) for name in _STOP_FIELDS)])
    columns = [
        "plan_id",
        "date",
        "vehicle_id",
        "trip",
        "stop",
        "name",
        "lat",
        "lon",
        "demand_date",
        *_STOP_FIELDS,
    ]
    copy_rows(connection, "fuelroute.stops", columns, stop_rows)


def read_routes(connection: Connection, plan_ids: Mapping[dt.date, int]) -> list[Route]:
    """The trips of each date, from the plan given for that date."""

    def rows(table: str, order: str) -> Sequence[Row[Any]]:
        query = text(f"""
            SELECT {table}.*, plans.zone
            FROM unnest(CAST(:dates AS date[]), CAST(:plan_ids AS bigint[])) AS wanted (date, plan_id)
            JOIN fuelroute.{table} USING (plan_id, date) JOIN fuelroute.plans USING (plan_id)
            ORDER BY {order}
        """)
        return connection.execute(query, {"dates": list(plan_ids), "plan_ids": list(plan_ids.values())}).all()

    stops = defaultdict(list)
    for row in rows("stops", "stop"):
        stops[row.date, row.vehicle_id, row.trip].append(
            Stop(**_values(row, _STOP_FIELDS), date=row.demand_date)
        )
    routes = [
        Route(
            **_values(row, _ROUTE_FIELDS),
            breaks=_breaks(row.breaks),
            stops=tuple(stops[row.date, row.vehicle_id, row.trip]),
        )
        for row in rows("routes", "trip")
    ]
    return sorted(routes, key=lambda route: (route.date, natural_order(route.vehicle_id)))


def _breaks_json(route: Route) -> str:
    return json.dumps(
        [{"start": pause.start.isoformat(), "end": pause.end.isoformat()} for pause in route.breaks]
    )


def _breaks(entries: list[dict[str, str]]) -> tuple[Break, ...]:
    return tuple(
        Break(**{name: dt.datetime.fromisoformat(at) for name, at in entry.items()}) for entry in entries
    )


def _values(row: Row[Any], names: Sequence[str]) -> dict[str, Any]:
    """Postgres keeps instants only, so give each its local offset back."""
    values = {name: getattr(row, name) for name in names}
    for name, value in values.items():
        if isinstance(value, dt.datetime):
            offset = value.astimezone(ZoneInfo(row.zone)).utcoffset() or dt.timedelta()
            values[name] = value.astimezone(dt.timezone(offset))
    return values
