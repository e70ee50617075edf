"""Read the fields of JSON objects, with a fault for each that is wrong."""

import dataclasses
import datetime as dt
import json
import math
from collections.abc import Callable, Iterator
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from routing_core.intake import quoted
from routing_core.model import MAX_DAYS, Fault

T = TypeVar("T")

REQUIRED: Any = object()


@dataclasses.dataclass(frozen=True)
class Fields:
    """One JSON object. A field that is wrong adds a fault and reads as its default, so that all are found."""

    data: dict[str, Any]
    path: str
    file: str
    faults: list[Fault]
    zone: ZoneInfo  # of times that state no offset

    def get(self, name: str, parse: Callable[[Any], T], default: T = REQUIRED) -> T:
        value = self.data.get(name)
        if value is None and default is REQUIRED:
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

    def inner(self, name: str) -> "Fields | None":
        """Return the fields of an object that may be left out."""
        data = self.get(name, _object, None)
        return (
            None if data is None else Fields(data, f"{self.path}{name}.", self.file, self.faults, self.zone)
        )

    def each(self, name: str, *, required: bool = True) -> Iterator["Fields"]:
        items: list[dict[str, Any]] = self.get(name, _objects, REQUIRED if required else [])
        for index, item in enumerate(() if items is REQUIRED else items):
            yield Fields(item, f"{self.path}{name}[{index}].", self.file, self.faults, self.zone)


def _require(condition: bool, value: T) -> T:
    if not condition:
        raise ValueError
    return value


def as_number(value: Any) -> float:
    return _require(type(value) in (int, float) and math.isfinite(value), float(value))


def as_whole(value: Any) -> int:
    return _require(as_number(value).is_integer(), int(value))


def as_days(value: Any) -> int:
    return _require(1 <= as_whole(value) <= MAX_DAYS, int(value))


def as_text(value: Any) -> str:
    return _require(isinstance(value, str), str(value))


def as_id(value: Any) -> str:
    return _require(type(value) in (str, int), str(value))


def as_flag(value: Any) -> bool:
    return _require(isinstance(value, bool), bool(value))


def as_date(value: Any) -> dt.date:
    date = dt.date.fromisoformat(value)
    return _require(1900 <= date.year <= 9000, date)


def as_moment(value: Any) -> dt.datetime:
    return dt.datetime.fromisoformat(value)


def as_texts(value: Any) -> tuple[str, ...]:
    return _require(isinstance(value, list), tuple(map(as_text, value)))


def as_wholes(value: Any) -> tuple[int, ...]:
    return _require(isinstance(value, list), tuple(map(as_whole, value)))


def _object(value: Any) -> dict[str, Any] | None:
    return _require(isinstance(value, dict), dict(value))


def _objects(value: Any) -> list[dict[str, Any]]:
    return _require(isinstance(value, list) and all(isinstance(item, dict) for item in value), list(value))


_EXPECTED: dict[Callable[[Any], Any], str] = {
    as_number: "a number, without quotation marks",
    as_whole: "a whole number",
    as_days: f"a whole number from 1 to {MAX_DAYS}",
    as_text: "text in quotation marks",
    as_id: "an id in quotation marks",
    as_flag: "true or false",
    as_date: 'a date such as "2027-01-11"',
    as_moment: 'a time such as "2027-01-11T06:30:00+01:00"',
    as_texts: "a list of texts",
    as_wholes: "a list of whole numbers",
    _object: "an object",
    _objects: "a list of objects",
}
