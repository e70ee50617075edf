"""The input tables that say where fuel can be had. Fields are named as the columns."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class SupplyRow:
    """A product that a terminal has, and its price for a litre from a date until its next row."""

    terminal_id: str
    product: str | None = None
    date: dt.date | None = None  # None is from the beginning
    price: float | None = None


@dataclass(frozen=True, slots=True)
class OutageRow:
    """Dates on which a product cannot be loaded at a terminal."""

    terminal_id: str
    first_date: dt.date
    last_date: dt.date | None = None  # None is until further notice
    product: str | None = None  # None is all


@dataclass(frozen=True, slots=True)
class AllowanceRow:
    """The most that may be loaded at a terminal on some dates."""

    terminal_id: str
    first_date: dt.date
    last_date: dt.date
    max_litres: float
    product: str | None = None  # None is all together
    used_litres: float = 0.0  # as the supplier had counted them by the end of `used_through`
    used_through: dt.date | None = None
