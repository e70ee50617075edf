"""Made-up daily sales, as tills and gauges would report them."""

import datetime as dt

import numpy as np

from routing_core.forecast import PAST_DAYS, Evidence, ForecastOptions, Timed, forecast
from routing_core.model import WHOLE_DAY, TillRows

FIRST = dt.date(2026, 1, 5)  # a Monday
OPTIONS = ForecastOptions("UTC", "none")
PRODUCTS = "diesel", "pb95", "lpg"
HOURS = (
    np.array([8, 4, 3, 2, 1, 1, 3, 7, 10, 12, 13, 13, 14, 14, 14, 14, 14, 14, 14, 14, 14, 14, 13, 9]) / 239
)


def date(day):
    return FIRST + dt.timedelta(int(day))


def key(tank):
    return f"S{tank // 3}", PRODUCTS[tank % 3]


def by_hour(sales, seed=0, hours=HOURS, litres_a_customer=35):
    """Return [day, hour, tank]. Customers come at random, so a quiet hour may have none."""
    wanted = np.nan_to_num(sales)[:, None, :] * hours[:, None] / litres_a_customer
    return np.random.default_rng(seed).poisson(wanted) * float(litres_a_customer)


def tills(sales):
    """Return the rows for [day, tank] or [day, hour, tank]. Where nothing is sold there is no row."""
    history = {}
    for tank in range(sales.shape[-1]):
        day, *hour = at = np.nonzero(sales[..., tank] > 0)
        history[key(tank)] = TillRows(
            (day + FIRST.toordinal()).astype(np.int32),
            (hour[0] if hour else np.full(len(day), WHOLE_DAY)).astype(np.int8),
            sales[..., tank][at].astype(np.float32),
        )
    return Evidence(history)


def gauges(hours, every=6, seed=0, untidy=False):
    """Return readings and tickets for [day, hour, tank], of tanks that are filled when they are low.

    If `untidy`, gauges wobble, stick and skip, and tickets are mistimed or lost.
    """
    random, readings, tickets = np.random.default_rng(seed), {}, {}
    first = dt.datetime.combine(FIRST, dt.time(), dt.UTC).timestamp()
    for tank in range(hours.shape[-1]):
        sold = np.append(0, np.cumsum(hours[..., tank].ravel()))
        load = sold[-1] / len(hours) * random.uniform(1.5, 6)
        came = np.interp(np.arange(load / 2, sold[-1], load), sold, np.arange(len(sold)))
        at = np.arange(0, len(sold), every)
        level = load * (0.8 + np.searchsorted(came, at)) - sold[at]
        if untidy:
            level = (level + random.normal(0, 0.002 * load, len(at))).round()
            for since in random.integers(len(at), size=len(hours) // 60):
                level[since : since + 48 // every] = level[since]
            kept = random.random(len(at)) > 0.03
            at, level = at[kept], level[kept]
            came = np.sort((came + random.normal(0, 0.7, len(came)))[random.random(len(came)) > 0.04])
        readings[key(tank)] = Timed(first + 3600.0 * at, level)
        tickets[key(tank)] = Timed(first + 3600.0 * came, np.full(len(came), load))
    return Evidence(readings=readings, deliveries=tickets)


def week_from(evidence, day, options=OPTIONS):
    """Return litres, low and high as [figure, day, tank], with the tanks in the order of their numbers."""
    tanks = forecast(evidence, date(day), 7, options).tanks
    ordered = [tanks[key(tank)] for tank in range(len(tanks))]
    return np.array([[one.litres, one.low, one.high] for one in ordered]).transpose(1, 2, 0)[:, PAST_DAYS:]


def judged(evidence, sales, days):
    """Return the error over that of the mean of four such weekdays, and the share of days in the band."""
    error, yardstick, inside = 0, 0, []
    for day in days:
        litres, low, high = week_from(evidence, day)
        weeks, sold = sales[day - 28 : day].reshape(4, 7, -1), sales[day : day + 7]
        mean = np.nansum(weeks, axis=0) / np.maximum(1, (~np.isnan(weeks)).sum(axis=0))
        error += np.nansum(np.abs(litres - sold), axis=0)
        yardstick += np.nansum(np.abs(mean - sold), axis=0)
        inside += list(((low <= sold) & (sold <= high))[~np.isnan(sold)])
    size = np.nanmean(sales[min(days) :], axis=0)
    return (error / size).sum() / (yardstick / size).sum(), np.mean(inside)
