"""A forecast, as the rest of the product uses it."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from routing_core.forecast.arrays import Floats
from routing_core.model import ForecastRow, LearntRow, TankKey

PAST_DAYS = 56  # before its start, for which a forecast tells what it would have said and what was sold


@dataclass(frozen=True, slots=True)
class ForecastOptions:
    """The settings that a forecast depends on."""

    zone: str
    country: str | None = None  # of the public holidays. None is that of the time zone
    service_level: float = 0.95


@dataclass(frozen=True, eq=False)
class TankForecast:
    """One tank's forecast. The arrays begin `PAST_DAYS` before the start, and NaN is unknown."""

    learnt: LearntRow
    litres: Floats  # of a past day: as forecast on the evening before it
    low: Floats
    high: Floats
    sold: Floats  # on the past days, with any hours that it stood dry made up for

    def rows(self, start: dt.date, since: dt.date) -> Iterator[ForecastRow]:
        """Yield a row for each date from `since` on. A past date has what was sold, if that is known."""
        for index in range(max(0, PAST_DAYS + (since - start).days), len(self.litres)):
            figures = self.litres[index], self.low[index], self.high[index]
            if index < PAST_DAYS and not math.isnan(self.sold[index]):
                figures = (self.sold[index],) * 3
            if not math.isnan(figures[0]):
                litres, low, high = map(float, figures)
                date = start + dt.timedelta(index - PAST_DAYS)
                yield ForecastRow(date, self.learnt.station_id, litres, low, high, self.learnt.product)


@dataclass(frozen=True, eq=False)
class Forecast:
    """The sales of `days` days from `start`, for every tank that has a history."""

    start: dt.date
    days: int
    tanks: Mapping[TankKey, TankForecast]

    def rows(self, since: dt.date) -> tuple[ForecastRow, ...]:
        """Return the rows of all tanks from a date on, tank by tank."""
        return tuple(row for tank in self.tanks.values() for row in tank.rows(self.start, since))

    def learnt(self) -> tuple[LearntRow, ...]:
        """Return what is learnt of each tank besides."""
        return tuple(tank.learnt for tank in self.tanks.values())
