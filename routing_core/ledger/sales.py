"""What a tank is forecast to sell between any two moments."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from zoneinfo import ZoneInfo

from routing_core.model import EVEN_HOURS, minutes_since_midnight, shares_sold, value_at


@dataclass(frozen=True, slots=True)
class Sales:
    """One tank's forecast."""

    zone: str
    daily_litres: float
    by_date: Mapping[dt.date, float] = field(default_factory=dict)  # in place of `daily_litres`
    hourly: tuple[float, ...] = EVEN_HOURS

    def on(self, date: dt.date) -> float:
        return self.by_date.get(date, self.daily_litres)

    def between(self, since: dt.datetime, until: dt.datetime) -> float:
        """Return the litres sold from one moment to another: none if the second is not the later."""
        if until <= since:
            return 0.0
        (first, begun), (last, reached) = (_position(at, self.hourly, self.zone) for at in (since, until))
        whole = sum(self.on(first + dt.timedelta(day)) for day in range((last - first).days))
        return whole - begun * self.on(first) + reached * self.on(last)


def local_date(at: dt.datetime, zone: str) -> dt.date:
    return at.astimezone(ZoneInfo(zone)).date()


@lru_cache(maxsize=4096)
def _position(at: dt.datetime, hourly: tuple[float, ...], zone: str) -> tuple[dt.date, float]:
    """Return a moment's date, and the share of that date's sales that is made by then."""
    date = local_date(at, zone)
    return date, value_at(shares_sold(hourly, date, zone), minutes_since_midnight(date, at, zone))
