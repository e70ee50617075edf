"""Forecast past weeks from what was known before each, and compare with what was sold."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import astuple, dataclass

import numpy as np

from routing_core.forecast.arrays import Floats
from routing_core.forecast.evidence import Evidence
from routing_core.forecast.learning import calendar_of, forecast
from routing_core.forecast.result import PAST_DAYS, ForecastOptions, TankForecast
from routing_core.forecast.sources import histories
from routing_core.model import Progress, TankKey, silent

LEAST_HISTORY_DAYS = 28


@dataclass(frozen=True, slots=True)
class Accuracy:
    """Sums over the days whose sales are known. The yardstick is the mean of the last four such weekdays."""

    days: int = 0
    days_in_band: int = 0
    sold_litres: float = 0.0
    forecast_litres: float = 0.0
    error_litres: float = 0.0
    yardstick_error_litres: float = 0.0

    def __add__(self, other: "Accuracy") -> "Accuracy":
        return Accuracy(*(own + more for own, more in zip(astuple(self), astuple(other), strict=True)))

    @property
    def error_share(self) -> float | None:
        """The absolute errors, as a share of the sales."""
        return _share(self.error_litres, self.sold_litres)

    @property
    def yardstick_error_share(self) -> float | None:
        """The yardstick's absolute errors, as a share of the sales."""
        return _share(self.yardstick_error_litres, self.sold_litres)

    @property
    def error_ratio(self) -> float | None:
        """The errors over the yardstick's. Under 1, the forecast did better."""
        return _share(self.error_litres, self.yardstick_error_litres)

    @property
    def bias_share(self) -> float | None:
        """The share by which the forecast was too high in all."""
        return _share(self.forecast_litres - self.sold_litres, self.sold_litres)

    @property
    def share_in_band(self) -> float | None:
        """The share of days that fell between `low` and `high`."""
        return _share(self.days_in_band, self.days)


def _share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True, eq=False)
class Backtest:
    """How the forecasts from some past dates did."""

    starts: tuple[dt.date, ...]
    days: int
    tanks: Mapping[TankKey, Accuracy]

    @property
    def total(self) -> Accuracy:
        """The sums over all tanks."""
        return sum(self.tanks.values(), Accuracy())


def backtest(
    evidence: Evidence,
    end: dt.date,
    days: int,
    options: ForecastOptions,
    weeks: int = 8,
    progress: Progress = silent,
) -> Backtest:
    """Make a forecast of `days` days for each of the last `weeks` weeks of the history before `end`."""
    evidence = evidence.before(end, options.zone)
    if (calendar := calendar_of(evidence, options)) is None:
        return Backtest((), days, {})
    sold = {
        key: np.where(history.observed.whole, history.observed.litres, np.nan)
        for key, history in histories(evidence, calendar).items()
    }
    firsts = range(calendar.days - days, LEAST_HISTORY_DAYS - 1, -7)[:weeks][::-1]
    tanks: dict[TankKey, Accuracy] = {}
    for done, first in enumerate(firsts):
        progress("Forecasting past weeks", done / len(firsts))
        for key, tank in forecast(evidence, calendar.date(first), days, options).tanks.items():
            if key in sold and (accuracy := _accuracy(tank, sold[key], first, days)).days:
                tanks[key] = tanks.get(key, Accuracy()) + accuracy
    return Backtest(tuple(map(calendar.date, firsts)), days, dict(sorted(tanks.items())))


def _accuracy(tank: TankForecast, sold: Floats, first: int, days: int) -> Accuracy:
    weeks = sold[first - 28 : first].reshape(4, 7)
    count = np.count_nonzero(~np.isnan(weeks), axis=0)
    yardstick = np.resize(np.nansum(weeks, axis=0) / np.where(count, count, np.nan), days)
    known = ~np.isnan(sold[first : first + days] + yardstick)
    actual = sold[first : first + days][known]
    litres, low, high = (figures[PAST_DAYS:][known] for figures in (tank.litres, tank.low, tank.high))
    return Accuracy(
        days=len(actual),
        days_in_band=int(((low <= actual.round()) & (actual.round() <= high)).sum()),
        sold_litres=float(actual.sum()),
        forecast_litres=float(litres.sum()),
        error_litres=float(np.abs(litres - actual).sum()),
        yardstick_error_litres=float(np.abs(yardstick[known] - actual).sum()),
    )
