"""The plan as JSON, and back."""

import dataclasses
import datetime as dt
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from routing_core.files.plans.json_fields import (
    REQUIRED,
    Fields,
    as_date,
    as_days,
    as_flag,
    as_id,
    as_moment,
    as_number,
    as_text,
    as_texts,
    as_whole,
    as_wholes,
)
from routing_core.files.plans.tank_tables import has_tanks
from routing_core.files.spreadsheets import first_bytes
from routing_core.intake import quoted
from routing_core.model import (
    MAX_DOCUMENT_BYTES,
    PLAN_FORMAT,
    Approach,
    Break,
    Delivery,
    Fault,
    InputError,
    Level,
    Load,
    Plan,
    Purchase,
    Route,
    Shortfall,
    Stop,
    Unserved,
    no_time,
)
from routing_core.settings import settings

_FAULTS_LISTED = 100
_ONLY_IF_USED = {
    "trip_id",
    "delivery_id",
    "deliveries",
    "load_plan",
    "product",
    "compartment",
    "approach",
    "purchases",
    "saving",
    "plan_id",
    "author",
    "reason",
}
_LEVEL_LITRES = "capacity", "min", "opening", "sales", "delivered", "lowest", "closing"
_ONLY_WITH_TANKS = {"shortfalls", "levels", "holding_cost"}


def plan_to_json(plan: Plan) -> dict[str, Any]:
    fields = {"format": PLAN_FORMAT, **_jsonable(plan)}
    if plan.fuel_cost is not None:
        fields["fuel_cost"] = plan.fuel_cost
    return {name: value for name, value in fields.items() if name not in _ONLY_WITH_TANKS or has_tanks(plan)}


def _jsonable(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        items = ((field.name, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {name: _jsonable(item) for name, item in items if item or name not in _ONLY_IF_USED}
    if isinstance(value, tuple):
        return [_jsonable(item) for item in value]
    return value.isoformat() if isinstance(value, dt.date) else value


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a plan that may have been edited by hand, or made by another tool."""
    path = Path(path)
    first_bytes(path, MAX_DOCUMENT_BYTES)
    try:
        data = json.loads(path.read_bytes(), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cure = "Mend it here, or give the plan's .json file."
        raise InputError(
            Fault(f"this is not JSON: {error.msg}", cure, str(path), error.lineno, str(error.colno))
        ) from None
    except UnicodeDecodeError:
        raise InputError(
            Fault("this is not JSON in UTF-8", "Give the plan's .json file, saved as UTF-8.", str(path))
        ) from None
    except (ValueError, RecursionError) as error:
        raise InputError(Fault(f"this is not a plan: {str(error)[:80]}", "Mend it.", str(path))) from None
    return plan_from_json(data, str(path))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields and fields[name] != value:
            raise ValueError(f"one object gives {quoted(name)} twice, with different values")
        fields[name] = value
    return fields


def plan_from_json(data: object, file: str = "the plan") -> Plan:
    """Only what is needed to judge the plan is required: who goes where, the litres and the totals.

    A terminal that is not stated is empty, an unserved date is `date.min`, and a time is the day's start.
    """
    if not isinstance(data, dict):
        raise InputError(Fault("this is not a plan", "Give a .json file such as `solve --out` writes.", file))
    faults: list[Fault] = []
    fields = Fields(data, "", file, faults, _zone(data.get("zone")))
    if (version := fields.get("format", as_whole, PLAN_FORMAT)) > PLAN_FORMAT:
        message = f"the plan has format {version}, and this release reads up to format {PLAN_FORMAT}"
        raise InputError(Fault(message, "Upgrade fuelroute.", file))
    plan = Plan(
        start=fields.get("start", as_date),
        days=fields.get("days", as_days),
        distance_km=fields.get("distance_km", as_number),
        cost=fields.get("cost", as_number),
        routes=tuple(map(_route, fields.each("routes"))),
        unserved=tuple(map(_unserved, fields.each("unserved"))),
        shortfalls=tuple(map(_shortfall, fields.each("shortfalls", required=False))),
        levels=tuple(map(_level, fields.each("levels", required=False))),
        **fields.given(_PLAN_EXTRAS),
    )
    if faults:
        raise InputError(*faults[:_FAULTS_LISTED])
    return plan


def _route(fields: Fields) -> Route:
    date = fields.get("date", as_date)
    unstated = no_time(dt.date.min if date is REQUIRED else date)
    depart = fields.get("depart", as_moment, unstated)
    km = fields.get("km", as_number, 0.0)
    return Route(
        date=date,
        vehicle_id=fields.get("vehicle_id", as_id),
        trip=fields.get("trip", as_whole),
        terminal_id=fields.get("terminal_id", as_id, ""),
        km=km,
        cost=fields.get("cost", as_number, km),
        load=fields.get("load", as_moment, depart),
        depart=depart,
        back=fields.get("back", as_moment, depart),
        stops=tuple(_stop(stop, depart) for stop in fields.each("stops")),
        load_plan=tuple(map(_load, fields.each("load_plan", required=False))),
        breaks=tuple(map(_break, fields.each("breaks", required=False))),
        to_id=fields.get("to_id", as_id, ""),
        approach=_approach(approach) if (approach := fields.inner("approach")) else None,
        purchases=tuple(map(_purchase, fields.each("purchases", required=False))),
        trip_id=fields.get("trip_id", as_id, None),
        saving=fields.get("saving", as_number, 0.0),
        **fields.given(
            {"locked": as_flag, **dict.fromkeys(("duty_min", "driving_min", "break_min"), as_number)}
        ),
    )


def _approach(fields: Fields) -> Approach:
    return Approach(
        from_id=fields.get("from_id", as_id),
        depart=fields.get("depart", as_moment),
        arrive=fields.get("arrive", as_moment),
        km=fields.get("km", as_number, 0.0),
    )


def _purchase(fields: Fields) -> Purchase:
    return Purchase(
        litres=fields.get("litres", as_number),
        price=fields.get("price", as_number),
        **fields.given({"product": as_id, "premium": as_number}),
    )


def _break(fields: Fields) -> Break:
    return Break(start=fields.get("start", as_moment), end=fields.get("end", as_moment))


def _stop(fields: Fields, depart: dt.datetime) -> Stop:
    arrive = fields.get("arrive", as_moment, depart)
    unload = fields.get("unload", as_moment, arrive)
    return Stop(
        station_id=fields.get("station_id", as_id),
        litres=fields.get("litres", as_number),
        arrive=arrive,
        unload=unload,
        leave=fields.get("leave", as_moment, unload),
        deliveries=tuple(map(_delivery, fields.each("deliveries", required=False))),
        delivery_id=fields.get("delivery_id", as_id, None),
        **fields.given({"filled": as_flag, "deadline": as_moment, "fits_from": as_moment, "date": as_date}),
    )


def _delivery(fields: Fields) -> Delivery:
    return Delivery(
        litres=fields.get("litres", as_number),
        **fields.given({"product": as_id, "compartment": as_whole, "delivery_id": as_id}),
    )


def _load(fields: Fields) -> Load:
    optional: dict[str, Callable[[Any], Any]] = {
        "compartment": as_whole,
        "capacity_litres": as_number,
        "product": as_id,
        "kg": as_number,
        "stops": as_wholes,
    }
    return Load(litres=fields.get("litres", as_number, 0.0), **fields.given(optional))


def _unserved(fields: Fields) -> Unserved:
    date = fields.get("date", as_date, dt.date.min)
    return Unserved(
        station_id=fields.get("station_id", as_id),
        date=date,
        due=fields.get("due", as_date, date),
        reason=fields.get("reason", as_text, ""),
        detail=fields.get("detail", as_text, ""),
        **fields.given({"product": as_id}),
    )


def _shortfall(fields: Fields) -> Shortfall:
    date = fields.get("date", as_date)
    return Shortfall(
        station_id=fields.get("station_id", as_id),
        date=date,
        litres=fields.get("litres", as_number, 0.0),
        start=fields.get("start", as_moment, no_time(dt.date.min if date is REQUIRED else date)),
        reason=fields.get("reason", as_text, ""),
        detail=fields.get("detail", as_text, ""),
        **fields.given({"product": as_id}),
    )


def _level(fields: Fields) -> Level:
    return Level(
        station_id=fields.get("station_id", as_id),
        product=fields.get("product", as_id, None),
        date=fields.get("date", as_date),
        delivered_at=fields.get("delivered_at", as_moment, None),
        **{f"{name}_litres": fields.get(f"{name}_litres", as_number, 0.0) for name in _LEVEL_LITRES},
    )


def _zone(name: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(settings().timezone)


_PLAN_EXTRAS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(
        ("lower_bound", "solve_seconds", "unserved_priority", "anneal_cost", "refine_cost"), as_number
    ),
    "holding_cost": as_number,
    **dict.fromkeys(("missing_trips", "seed", "plan_id"), as_whole),
    **dict.fromkeys(("zone", "method", "winner", "solver", "author", "reason"), as_text),
    "legs_estimated": as_flag,
    "notes": as_texts,
}
