"""From the evidence to the forecast. This file only joins the parts."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Numbers, Panel
from routing_core.forecast.calendar import Calendar
from routing_core.forecast.combination import Fit, fit
from routing_core.forecast.errors import BAND, Errors
from routing_core.forecast.evidence import TILL_DAYS, Evidence
from routing_core.forecast.parameters import PARAMETERS
from routing_core.forecast.result import PAST_DAYS, Forecast, ForecastOptions, TankForecast
from routing_core.forecast.sources import histories, hourly_shares
from routing_core.model import LearntRow

EXPOSED_DAYS = 1.5  # from the reading that a plan rests on until a tanker of the next plan can come
_IDLE_DAYS = 3, 7  # between these, a product that alone has stopped selling is taken for withdrawn
_FORGOTTEN_DAYS = 28  # until then it may still come back


def forecast(evidence: Evidence, start: dt.date, days: int, options: ForecastOptions) -> Forecast:
    """Return the sales of the days from `start`. Nothing from that date on has any effect on them."""
    evidence = evidence.before(start, options.zone)
    calendar = calendar_of(evidence, options)
    found = histories(evidence, calendar) if calendar else {}
    if calendar is None or not found:
        return Forecast(start, days, {})
    observed = [history.observed for history in found.values()]
    first = (start - calendar.first).days
    panel = Panel(
        np.array([seen.litres for seen in observed]).T.copy(),
        calendar.first.weekday(),
        calendar.holidays(first + days + 1),
        _numbered([station_id for station_id, _ in found]),
        _numbered([product for _, product in found]),
    )
    shown = range(first - PAST_DAYS, first + days)
    ahead = range(max(calendar.days, shown.start), shown.stop)
    fitted = fit(panel, ahead, PARAMETERS)
    errors = Errors(fitted, panel.litres, np.array([seen.smoothed for seen in observed]), PARAMETERS)
    idle = np.array([seen.idle_days for seen in observed])
    in_trade, remembered = np.interp(idle, _IDLE_DAYS, (1, 0)), idle < _FORGOTTEN_DAYS
    past, coming = _bands(panel, fitted, errors, ahead)
    coming *= np.array([in_trade, idle <= _IDLE_DAYS[0], remembered])[:, None]
    count = len(shown) - len(ahead)
    figures = np.concatenate([[_last(part, count) for part in past], coming], axis=1).round()
    sold = np.full((PAST_DAYS, len(found)), np.nan)
    sold[:count] = _last(panel.litres, count).round()
    level = fitted.outlook.base
    safety = np.maximum(errors.over_days(options.service_level, EXPOSED_DAYS), 0.0) * level * remembered
    sure = _sure_shares(errors, np.array([seen.hour_noise for seen in observed]), options.service_level)
    hourly = hourly_shares(observed, panel.station, panel.product)
    last_sale = _last_day(panel.litres > 0)
    tanks = {}
    for tank, (key, history) in enumerate(found.items()):
        learnt = LearntRow(
            station_id=key[0],
            product=key[1] or None,
            source=history.source,
            last_date=calendar.date(last_sale[tank]),
            daily_sales=float(round(level[tank] * in_trade[tank])),
            error_share=round(float(errors.size[tank]), 3),
            sure_share=round(float(sure[tank] * (idle[tank] == 0)), 2),
            safety_litres=float(round(safety[tank])),
            hourly=tuple(hourly[:, tank].round(4).tolist()),
        )
        litres, low, high = figures[:, :, tank]
        tanks[key] = TankForecast(learnt, litres, low, high, sold[:, tank])
    return Forecast(start, days, tanks)


def calendar_of(evidence: Evidence, options: ForecastOptions) -> Calendar | None:
    """Return the days of the history that counts, or None if there is none."""
    if (dates := evidence.dates(options.zone)) is None:
        return None
    days = min(TILL_DAYS, (dates[1] - dates[0]).days + 1)
    return Calendar(dates[1] - dt.timedelta(days - 1), days, options.zone, options.country)


def _bands(panel: Panel, fitted: Fit, errors: Errors, ahead: range) -> tuple[Floats, Floats]:
    """Return litres, low and high as [figure, day, tank]: of the past days, and of those `ahead`."""
    below, above = (errors.band(share) for share in BAND)

    def banded(litres: Floats, size: Floats) -> Floats:
        low = np.clip(litres + below * size, 0.0, litres)
        return np.array([litres, low, np.maximum(litres + above * size, litres)])

    leads = np.array(ahead)[:, None] - 1 - _last_day(~np.isnan(panel.litres))
    return (
        banded(fitted.past_litres[0], fitted.past_unit[0] * errors.past_size * errors.growth(np.array(0))),
        banded(fitted.litres, fitted.unit * errors.size * errors.growth(leads)),
    )


def _sure_shares(errors: Errors, hour_noise: Floats, service_level: float) -> Floats:
    """Return the share of the forecast that sales reach, at any time of day, as often as is asked for."""
    whole_day = np.clip(1 + errors.over_days(1 - service_level, 1.0), 0.0, 1.0)
    # A morning strays further than a whole day: by the day's error and by its own.
    shares: Floats = whole_day ** np.hypot(1, hour_noise / (1.3 * errors.size))
    return shares


def _last(values: Floats, count: int) -> Floats:
    """Return the last `count` days of [day, tank], with NaN for those before the first."""
    padded = np.concatenate([np.full((count, values.shape[1]), np.nan), values])
    return padded[len(padded) - count :]


def _last_day(flags: Flags) -> Numbers:
    last: Numbers = len(flags) - 1 - np.argmax(flags[::-1], axis=0)
    return last


def _numbered(names: Sequence[str]) -> Numbers:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return np.array([numbers[name] for name in names])
