"""The columns of the five tables, and what each holds."""

from collections.abc import Callable
from dataclasses import dataclass

from routing_core.files._numbers import Quantity
from routing_core.files._reading import Cell
from routing_core.files._values import (
    parse_clock,
    parse_delivery_hours,
    parse_flag,
    parse_id,
    parse_need,
    trimmed,
)

Kind = Quantity | Callable[[Cell], object] | None

DATE: Kind = None  # has no parser of its own, since a date's reading depends on the others in its file
LITRES = Quantity(usual_below=100_000, often_thousands=True, unit="l")
KM = Quantity(usual_below=3_000, unit="km")
MINUTES = Quantity(usual_below=3_000, in_minutes=True, unit="min")
MONEY = Quantity(usual_below=100_000, unit="zł")
MONEY_PER_KM = Quantity(unit="zł")
NUMBER = Quantity()
COUNT = Quantity(whole=True)
DEGREES = Quantity()


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    aliases: tuple[str, ...] = ()


_PLACE = (
    Column("name", trimmed),
    Column("lat", DEGREES, aliases=("latitude",)),
    Column("lon", DEGREES, aliases=("longitude", "lng", "long")),
)

COLUMNS = {
    "terminals": (Column("terminal_id", parse_id, True), *_PLACE, Column("loading_min", MINUTES)),
    "stations": (
        Column("station_id", parse_id, True),
        *_PLACE,
        Column("delivery_hours", parse_delivery_hours),
        Column("max_vehicle_litres", LITRES),
        Column("min_drop_litres", LITRES),
        Column("max_visits", COUNT),
        Column("priority", NUMBER),
    ),
    "legs": (
        Column("from_id", parse_id, True),
        Column("to_id", parse_id, True),
        Column("km", KM, True),
        Column("minutes", MINUTES, True),
    ),
    "shifts": (
        Column("date", DATE),
        Column("vehicle_id", parse_id, True),
        Column("terminal_id", parse_id, True),
        Column("capacity_litres", LITRES, True),
        Column("start", parse_clock),
        Column("end", parse_clock),
        Column("full_load", parse_flag),
        Column("min_trips", COUNT),
        Column("max_trips", COUNT),
        Column("cost_per_km", MONEY_PER_KM),
        Column("fixed_cost", MONEY),
    ),
    "demands": (
        Column("date", DATE, True),
        Column("station_id", parse_id, True),
        Column("litres", LITRES, True),
        Column("service_min", MINUTES),
        Column("earliest", parse_clock),
        Column("deadline", parse_clock),
        Column("need", parse_need),
        Column("due", DATE),
    ),
}
