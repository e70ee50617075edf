"""Tell in a till's history a quiet spell from one in which the tank was dry or the rows were lost."""

from dataclasses import replace

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, divided
from routing_core.forecast.calendar import Calendar
from routing_core.forecast.observed import (
    Observed,
    chance_of_nothing,
    from_hours,
    sum_nearby,
    unlikely_runs,
    with_neighbours,
)
from routing_core.model import WHOLE_DAY, TillRows

_FEW_CUSTOMERS_NOISE = (
    0.35  # a tank whose days differ by this share has so few customers that it may have none
)


def selling_days(rows: TillRows, calendar: Calendar) -> Flags:
    """Return the days on which the tills sold anything."""
    day = rows.day[rows.litres > 0] - calendar.first.toordinal()
    return np.bincount(day[day >= 0], minlength=calendar.days) > 0


def from_tills(
    rows: TillRows, calendar: Calendar, station_sold: Flags, dry: Flags, last_hour: int
) -> Observed:
    """Return a tank's daily sales.

    `station_sold` has the days on which any of its station's tanks sold, and `dry` those on which a reading
    showed it empty. On the last day no till has reported beyond `last_hour`.
    """
    day = rows.day - calendar.first.toordinal()
    by_day, by_hour = (day >= 0) & (rows.hour == WHOLE_DAY), (day >= 0) & (rows.hour != WHOLE_DAY)
    seen = Observed(np.full(calendar.days, np.nan), np.zeros(calendar.days, bool))
    if by_hour.any():
        hours = np.zeros((calendar.days, 24))
        hours[day[by_hour], rows.hour[by_hour]] = rows.litres[by_hour]
        known = _hours_in_trade(hours, calendar)
        known[-1, last_hour + 1 :] = False
        seen = from_hours(hours * known, known.astype(float), calendar)
    litres, whole = seen.litres.copy(), seen.whole.copy()
    litres[day[by_day]], whole[day[by_day]] = rows.litres[by_day], True
    sold = selling_days(rows, calendar)
    if not sold.any():
        return replace(seen, litres=np.where(whole, 0.0, np.nan), whole=whole)
    quiet = _quiet_days(np.where(litres > 0, litres, np.nan), sold, station_sold, calendar)
    litres[~sold] = np.where(quiet, 0.0, np.nan)[~sold]
    litres[dry & whole] = np.nan
    whole = (whole | quiet) & ~np.isnan(litres)
    since = np.flatnonzero(sold)[-1] + 1
    idle = 0 if dry[since - 1 :].any() else int((station_sold & ~quiet)[since:].sum())
    return replace(seen, litres=litres, whole=whole, idle_days=idle)


def _hours_in_trade(hours: Floats, calendar: Calendar) -> Flags:
    """Return [day, hour], which is False where sales stopped for longer than they do by chance or habit."""
    sold = np.broadcast_to(hours.max(axis=1, keepdims=True) > 0, hours.shape)
    empty = (hours <= 0) & sold
    if not empty.any():
        return sold.copy()
    hour, weekday = np.tile(np.arange(24), len(hours)), np.repeat(calendar.weekday, 24)
    usual = chance_of_nothing(empty.ravel(), sold.ravel(), hour, weekday)
    of_late = divided(sum_nearby(empty, 7), sum_nearby(sold, 7) + 1)  # opening hours change
    chance = np.where(np.repeat(calendar.is_holiday, 24), 1.0, np.maximum(usual, of_late.ravel()))
    stopped = with_neighbours(unlikely_runs(empty.ravel(), chance, 3e-5))
    in_trade: Flags = sold & ~stopped.reshape(hours.shape)
    return in_trade


def _quiet_days(litres: Floats, sold: Flags, station_sold: Flags, calendar: Calendar) -> Flags:
    """Return the days with no sale on which there was no customer either."""
    days = np.arange(calendar.days)
    empty = ~sold & (days > np.argmax(sold))
    if not empty.any():
        return empty
    in_trade = (days >= np.argmax(sold)) & (sum_nearby(sold, 3) >= 2)
    shut = calendar.is_holiday & in_trade & ~station_sold
    for weekday in range(7):
        own = slice(weekday, None, 7)
        others = sum_nearby(in_trade[own], 4)
        shut[own] |= in_trade[own] & (others >= 2) & (sum_nearby((empty & in_trade)[own], 4) >= 0.7 * others)
    quiet = empty & shut
    if _has_few_customers(litres):
        empty &= ~shut
        if station_sold[in_trade & ~shut].sum() > 0.85 * (in_trade & ~shut).sum() > sold.sum():
            empty &= station_sold  # the station's other tanks show which days were lost
        after_a_sale = empty[1:][sold[:-1]].sum()
        chance = np.full(calendar.days, (after_a_sale + 0.5) / (sold[:-1].sum() + 1))
        quiet |= empty & ~unlikely_runs(empty, chance, 1e-3)
    return quiet


def _has_few_customers(litres: Floats) -> bool:
    days = np.flatnonzero(~np.isnan(litres))
    if len(days) > 3 and np.median(np.diff(days)) > 1.2:  # it sells on every other day at the most
        return True
    weekly = np.abs(np.log(litres[7:] / litres[:-7]))
    weekly = weekly[~np.isnan(weekly)]
    return len(weekly) > 3 and bool(np.minimum(weekly, 1).mean() > _FEW_CUSTOMERS_NOISE)
