"""Correct a forecast by what the latest day's readings show: a busy morning tends to go on."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from routing_core.forecast.evidence import DRY_LITRES, Timed
from routing_core.model import ForecastRow, LearntRow, minutes_since_midnight, shares_sold, value_at

_HALF_TRUST_SHARE = 0.3  # when this share of a day's sales has been seen, half of the surprise is believed
_NEXT_DAY, _LATER_DAYS = 0.45, 0.6  # what is left of a correction on the next day, and on each after that
_UNLOADING_SECONDS = 5_400  # a reading this near to a delivery may hold any part of it
_RATIOS = 0.4, 2.5


def corrected(
    rows: Sequence[ForecastRow], learnt: LearntRow, readings: Timed, deliveries: Timed, zone: str
) -> list[ForecastRow]:
    """Return one tank's rows, corrected from the date of its last reading on."""
    if len(readings.seconds) < 2:
        return list(rows)
    date = dt.datetime.fromtimestamp(readings.seconds[-1] - 1, ZoneInfo(zone)).date()
    usual = next((row for row in rows if row.date == date), None)
    if usual is None or usual.litres <= 0 or usual.low == usual.high:  # or else the day's sales are known
        return list(rows)
    sold, share = _seen(date, learnt, readings, deliveries, zone)
    if share <= 0:
        return list(rows)
    surprise = float(np.clip(sold / (share * usual.litres), *_RATIOS)) - 1
    surprise *= share / (share + _HALF_TRUST_SHARE)

    def changed(row: ForecastRow) -> ForecastRow:
        later = (row.date - date).days
        factor = 1 + surprise * (_NEXT_DAY * _LATER_DAYS ** (later - 1) if later else 1.0)
        litres, low, high = (float(round(factor * figure)) for figure in (row.litres, row.low, row.high))
        return replace(row, litres=litres, low=low, high=high)

    return [changed(row) if row.date >= date else row for row in rows]


def _seen(
    date: dt.date, learnt: LearntRow, readings: Timed, deliveries: Timed, zone: str
) -> tuple[float, float]:
    """Return the litres by which the level fell between the date's readings, and their usual share of it.

    A gap with a delivery, a rise, a dry tank or a gauge that stands still says nothing sure of sales.
    """
    curve, sold, share = shares_sold(learnt.hourly, date, zone), 0.0, 0.0
    recent = readings.between(readings.seconds[-1] - 90_000, np.inf)
    stood_still = False
    for (since, before), (until, after) in pairwise(zip(*recent, strict=True)):
        first, last = (
            minutes_since_midnight(date, dt.datetime.fromtimestamp(at, dt.UTC), zone) for at in (since, until)
        )
        near = deliveries.between(since - _UNLOADING_SECONDS, until + _UNLOADING_SECONDS)
        if first >= 0 and DRY_LITRES < after < before and not near.litres.any() and not stood_still:
            sold += before - after
            share += value_at(curve, last) - value_at(curve, first)
        stood_still = after == before
    return sold, share
