"""The plan as JSON, and back."""

import dataclasses
import datetime as dt
import json
import math
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from routing_core.files.spreadsheets import first_bytes
from routing_core.intake import quoted
from routing_core.model import (
    MAX_DAYS,
    MAX_DOCUMENT_BYTES,
    PLAN_FORMAT,
    Break,
    Delivery,
    Fault,
    InputError,
    Load,
    Plan,
    Route,
    Stop,
    Unserved,
    no_time,
)
from routing_core.settings import settings

T = TypeVar("T")

_REQUIRED: Any = object()
_FAULTS_LISTED = 100
_ONLY_IF_USED = {"deliveries", "load_plan", "product", "compartment"}


def plan_to_json(plan: Plan) -> dict[str, Any]:
    return {"format": PLAN_FORMAT, **_jsonable(plan)}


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
    fields = _Fields(data, "", file, faults, _zone(data.get("zone")))
    if (version := fields.get("format", _whole, PLAN_FORMAT)) > PLAN_FORMAT:
        message = f"the plan has format {version}, and this release reads up to format {PLAN_FORMAT}"
        raise InputError(Fault(message, "Upgrade fuelroute.", file))
    plan = Plan(
        start=fields.get("start", _date),
        days=fields.get("days", _days),
        distance_km=fields.get("distance_km", _number),
        cost=fields.get("cost", _number),
        routes=tuple(map(_route, fields.each("routes"))),
        unserved=tuple(map(_unserved, fields.each("unserved"))),
        **fields.given(_PLAN_EXTRAS),
    )
    if faults:
        raise InputError(*faults[:_FAULTS_LISTED])
    return plan


@dataclasses.dataclass(frozen=True)
class _Fields:
    """One JSON object. A field that is wrong adds a fault and reads as its default, so that all are found."""

    data: dict[str, Any]
    path: str
    file: str
    faults: list[Fault]
    zone: ZoneInfo  # of times that state no offset

    def get(self, name: str, parse: Callable[[Any], T], default: T = _REQUIRED) -> T:
        value = self.data.get(name)
        if value is None and default is _REQUIRED:
            self.faults.append(Fault(f"{self.path}{name} is missing", "Add it.", self.file))
        elif value is not None:
            try:
                return self._located(parse(value))
            except (ValueError, TypeError, OverflowError):
                message = f"{self.path}{name} cannot be {quoted(json.dumps(value, ensure_ascii=False))}"
                self.faults.append(Fault(message, f"Give {_EXPECTED[parse]}.", self.file))
        return default

    def _located(self, value: T) -> T:
        return (
            value.replace(tzinfo=self.zone) if isinstance(value, dt.datetime) and not value.tzinfo else value
        )

    def given(self, parsers: dict[str, Callable[[Any], Any]]) -> dict[str, Any]:
        values = {name: self.get(name, parse, None) for name, parse in parsers.items()}
        return {name: value for name, value in values.items() if value is not None}

    def each(self, name: str, *, required: bool = True) -> Iterator["_Fields"]:
        items: list[dict[str, Any]] = self.get(name, _objects, _REQUIRED if required else [])
        for index, item in enumerate(() if items is _REQUIRED else items):
            yield _Fields(item, f"{self.path}{name}[{index}].", self.file, self.faults, self.zone)


def _route(fields: _Fields) -> Route:
    date = fields.get("date", _date)
    unstated = no_time(dt.date.min if date is _REQUIRED else date)
    depart = fields.get("depart", _moment, unstated)
    km = fields.get("km", _number, 0.0)
    return Route(
        date=date,
        vehicle_id=fields.get("vehicle_id", _id),
        trip=fields.get("trip", _whole),
        terminal_id=fields.get("terminal_id", _id, ""),
        km=km,
        cost=fields.get("cost", _number, km),
        load=fields.get("load", _moment, depart),
        depart=depart,
        back=fields.get("back", _moment, depart),
        stops=tuple(_stop(stop, depart) for stop in fields.each("stops")),
        load_plan=tuple(map(_load, fields.each("load_plan", required=False))),
        breaks=tuple(map(_break, fields.each("breaks", required=False))),
        **fields.given({"locked": _flag, **dict.fromkeys(("duty_min", "driving_min", "break_min"), _number)}),
    )


def _break(fields: _Fields) -> Break:
    return Break(start=fields.get("start", _moment), end=fields.get("end", _moment))


def _stop(fields: _Fields, depart: dt.datetime) -> Stop:
    arrive = fields.get("arrive", _moment, depart)
    unload = fields.get("unload", _moment, arrive)
    return Stop(
        station_id=fields.get("station_id", _id),
        litres=fields.get("litres", _number),
        arrive=arrive,
        unload=unload,
        leave=fields.get("leave", _moment, unload),
        deliveries=tuple(map(_delivery, fields.each("deliveries", required=False))),
        **fields.given({"filled": _flag, "deadline": _moment, "date": _date}),
    )


def _delivery(fields: _Fields) -> Delivery:
    return Delivery(
        litres=fields.get("litres", _number), **fields.given({"product": _id, "compartment": _whole})
    )


def _load(fields: _Fields) -> Load:
    optional: dict[str, Callable[[Any], Any]] = {
        "compartment": _whole,
        "capacity_litres": _number,
        "product": _id,
        "kg": _number,
        "stops": _wholes,
    }
    return Load(litres=fields.get("litres", _number, 0.0), **fields.given(optional))


def _unserved(fields: _Fields) -> Unserved:
    date = fields.get("date", _date, dt.date.min)
    return Unserved(
        station_id=fields.get("station_id", _id),
        date=date,
        due=fields.get("due", _date, date),
        reason=fields.get("reason", _text, ""),
        detail=fields.get("detail", _text, ""),
        **fields.given({"product": _id}),
    )


def _require(condition: bool, value: T) -> T:
    if not condition:
        raise ValueError
    return value


def _number(value: Any) -> float:
    return _require(type(value) in (int, float) and math.isfinite(value), float(value))


def _whole(value: Any) -> int:
    return _require(_number(value).is_integer(), int(value))


def _days(value: Any) -> int:
    return _require(1 <= _whole(value) <= MAX_DAYS, int(value))


def _text(value: Any) -> str:
    return _require(isinstance(value, str), str(value))


def _id(value: Any) -> str:
    return _require(type(value) in (str, int), str(value))


def _flag(value: Any) -> bool:
    return _require(isinstance(value, bool), bool(value))


def _date(value: Any) -> dt.date:
    date = dt.date.fromisoformat(value)
    return _require(1900 <= date.year <= 9000, date)


def _moment(value: Any) -> dt.datetime:
    return dt.datetime.fromisoformat(value)


def _zone(name: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(settings().timezone)


def _texts(value: Any) -> tuple[str, ...]:
    return _require(isinstance(value, list), tuple(map(_text, value)))


def _wholes(value: Any) -> tuple[int, ...]:
    return _require(isinstance(value, list), tuple(map(_whole, value)))


def _objects(value: Any) -> list[dict[str, Any]]:
    return _require(isinstance(value, list) and all(isinstance(item, dict) for item in value), list(value))


_EXPECTED: dict[Callable[[Any], Any], str] = {
    _number: "a number, without quotation marks",
    _whole: "a whole number",
    _days: f"a whole number from 1 to {MAX_DAYS}",
    _text: "text in quotation marks",
    _id: "an id in quotation marks",
    _flag: "true or false",
    _date: 'a date such as "2027-01-11"',
    _moment: 'a time such as "2027-01-11T06:30:00+01:00"',
    _texts: "a list of texts",
    _wholes: "a list of whole numbers",
    _objects: "a list of objects",
}
_PLAN_EXTRAS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(
        ("lower_bound", "solve_seconds", "unserved_priority", "anneal_cost", "refine_cost"), _number
    ),
    **dict.fromkeys(("missing_trips", "seed"), _whole),
    **dict.fromkeys(("zone", "method", "winner", "solver"), _text),
    "legs_estimated": _flag,
    "notes": _texts,
}
