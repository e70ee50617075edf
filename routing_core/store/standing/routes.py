"""Trips and their stops in the route tables, whose columns are named as the fields."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, Row, text

from routing_core.model import (
    Approach,
    Break,
    Delivery,
    Load,
    Purchase,
    Route,
    Station,
    Stop,
    last_numbers,
    natural_order,
    with_delivery_ids,
)
from routing_core.store.copy import copy_rows
from routing_core.store.input import Renames
from routing_core.store.standing.outcomes import write_last_ids

_AS_JSON = ("breaks", "load_plan", "approach", "purchases")
_ROUTE_FIELDS = [field.name for field in fields(Route) if field.name not in ("stops", *_AS_JSON)]
_STOP_FIELDS = [
    field.name for field in fields(Stop) if field.name not in ("date", "deliveries", "delivery_id")
]


@dataclass(frozen=True, slots=True)
class StoredTrip:
    """A published trip, with what later runs need to know of the input that it was planned on."""

    route: Route
    tanker_id: str | None  # None is its vehicle_id
    known_litres: tuple[Mapping[str, float], ...]  # for each stop, what was already reported of each product


def write_trips(
    connection: Connection, plan_id: int, trips: Sequence[StoredTrip], stations: Mapping[str, Station]
) -> None:
    route_rows, stop_rows = [], []
    for trip in trips:
        route = trip.route
        own = (getattr(route, name) for name in _ROUTE_FIELDS)
        route_rows.append(
            [plan_id, trip.tanker_id, *(_json(getattr(route, name)) for name in _AS_JSON), *own]
        )
        for number, (stop, known) in enumerate(zip(route.stops, trip.known_litres, strict=True), 1):
            station = stations.get(stop.station_id, Station(stop.station_id))
            key = plan_id, route.date, route.vehicle_id, route.trip, number
            about = station.name, station.lat, station.lon, stop.date or route.date
            loads = _json(stop.deliveries), json.dumps(stop.delivery_ids), json.dumps(known)
            stop_rows.append([*key, *about, *loads, *(getattr(stop, name) for name in _STOP_FIELDS)])
    write_last_ids(connection, last_numbers(trip.route for trip in trips))
    columns = ["plan_id", "tanker_id", *_AS_JSON, *_ROUTE_FIELDS]
    copy_rows(connection, "fuelroute.routes", columns, route_rows)
    columns = ["plan_id", "date", "vehicle_id", "trip", "stop", "name", "lat", "lon", "demand_date"]
    copy_rows(
        connection,
        "fuelroute.stops",
        [*columns, "deliveries", "delivery_ids", "known_litres", *_STOP_FIELDS],
        stop_rows,
    )


def read_trips(
    connection: Connection, plan_ids: Mapping[dt.date, int], renames: Renames | None = None
) -> list[StoredTrip]:
    """The trips of each date, from the plan given for that date, under their ids after any `renames`."""

    def rows(table: str, order: str) -> Sequence[Row[Any]]:
        query = text(f"""
            SELECT {table}.*, plans.zone, plans.last_rename
            FROM unnest(CAST(:dates AS date[]), CAST(:plan_ids AS bigint[])) AS wanted (date, plan_id)
            JOIN fuelroute.{table} USING (plan_id, date) JOIN fuelroute.plans USING (plan_id)
            ORDER BY {order}
        """)
        return connection.execute(query, {"dates": list(plan_ids), "plan_ids": list(plan_ids.values())}).all()

    stop_rows = defaultdict(list)
    for row in rows("stops", "stop"):
        stop_rows[row.date, row.vehicle_id, row.trip].append(row)
    trips = []
    for row in rows("routes", "trip"):
        own = stop_rows[row.date, row.vehicle_id, row.trip]
        route = _route(row, tuple(_stop(stop, renames) for stop in own), renames)
        trip = StoredTrip(route, row.tanker_id, tuple(stop.known_litres for stop in own))
        trips.append(
            _with_present_products(trip, renames, row.last_rename)
            if renames and renames.has_products
            else trip
        )
    return sorted(trips, key=lambda trip: (trip.route.date, natural_order(trip.route.vehicle_id)))


def _json(value: Sequence[Break | Delivery | Load | Purchase] | Approach | None) -> str | None:
    if value is None:
        return None
    data = asdict(value) if isinstance(value, Approach) else [asdict(entry) for entry in value]
    return json.dumps(data, default=dt.datetime.isoformat)


def _stop(row: Row[Any], renames: Renames | None) -> Stop:
    deliveries = tuple(Delivery(**entry) for entry in row.deliveries)
    stop = Stop(**local_values(row, _STOP_FIELDS, renames), date=row.demand_date, deliveries=deliveries)
    return with_delivery_ids(stop, row.delivery_ids)


def _with_present_products(trip: StoredTrip, renames: Renames, since: int) -> StoredTrip:
    stops, known, names = [], [], dict[str, str]()
    for stop, litres in zip(trip.route.stops, trip.known_litres, strict=True):
        own = {old: renames.present("product", old, since, stop.station_id) for old in stop.litres_by_product}
        if any(old != new for old, new in own.items()):
            entries = stop.deliveries or (Delivery(litres=stop.litres),)
            deliveries = tuple(replace(entry, product=own[entry.product or ""] or None) for entry in entries)
            ids = {own[old]: name for old, name in stop.delivery_ids.items()}
            stop = with_delivery_ids(replace(stop, deliveries=deliveries), ids)
        stops.append(stop)
        known.append({own.get(old, old): amount for old, amount in litres.items()})
        names |= own
    loads = tuple(
        replace(load, product=names.get(load.product or "", load.product) or None) if load.litres else load
        for load in trip.route.load_plan
    )
    return StoredTrip(replace(trip.route, stops=tuple(stops), load_plan=loads), trip.tanker_id, tuple(known))


def _route(row: Row[Any], stops: tuple[Stop, ...], renames: Renames | None) -> Route:
    breaks = tuple(
        Break(**{name: dt.datetime.fromisoformat(at) for name, at in entry.items()}) for entry in row.breaks
    )
    loads = tuple(Load(**{**entry, "stops": tuple(entry["stops"])}) for entry in row.load_plan)

    def present(place_id: str) -> str:
        return renames.present("terminal", place_id, row.last_rename) if renames else place_id

    approach = row.approach and Approach(
        from_id=present(row.approach["from_id"]),
        km=row.approach["km"],
        **{name: dt.datetime.fromisoformat(row.approach[name]) for name in ("depart", "arrive")},
    )
    values = local_values(row, _ROUTE_FIELDS, renames)
    values["to_id"] = present(row.to_id or row.terminal_id)
    return Route(
        **values,
        stops=stops,
        breaks=breaks,
        load_plan=loads,
        approach=approach,
        purchases=tuple(Purchase(**entry) for entry in row.purchases),
    )


def local_values(row: Row[Any], names: Sequence[str], renames: Renames | None) -> dict[str, Any]:
    """Postgres keeps instants only, so give each its local offset back."""
    values = {name: getattr(row, name) for name in names}
    for name, value in values.items():
        if isinstance(value, dt.datetime):
            offset = value.astimezone(ZoneInfo(row.zone)).utcoffset() or dt.timedelta()
            values[name] = value.astimezone(dt.timezone(offset))
        elif renames and name.endswith("_id"):
            values[name] = renames.present(name.removesuffix("_id"), value, row.last_rename)
    return values
