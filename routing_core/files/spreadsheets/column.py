"""A column of a table, and the kinds of value that one may hold."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from routing_core.files.spreadsheets.numbers import Quantity
from routing_core.files.spreadsheets.reading import Cell

Kind = Quantity | Callable[[Cell], object] | None

DATE: Kind = None  # has no parser of its own, since a date's reading depends on the others in its file
LITRES = Quantity(usual_below=100_000, often_thousands=True, unit="l")
KG = replace(LITRES, unit="kg")
KM = Quantity(usual_below=3_000, unit="km")
MINUTES = Quantity(usual_below=3_000, in_minutes=True, unit="min")
DUTY_MINUTES = replace(MINUTES, often_hours=True)
MONEY = Quantity(usual_below=100_000, unit="zł")
MONEY_PER_HOUR = Quantity(usual_below=3_000, unit="zł")
MONEY_PER_KM = Quantity(unit="zł")
MONEY_PER_LITRE = Quantity(unit="zł")
HOURS = Quantity(unit="h")
NUMBER = Quantity()
SHARE = Quantity(is_share=True)
WEIGHT = Quantity(usual_below=100_000, is_share=True)  # which may be a share, or the litres sold
COUNT = Quantity(whole=True)
DEGREES = Quantity()


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False
    aliases: tuple[str, ...] = ()
    unless: str | None = None  # a column whose yes lets a row leave this required number empty
