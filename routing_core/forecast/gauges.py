"""Sales from readings and deliveries alone: between two readings, the fall in level plus what came."""

from dataclasses import replace

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, divided
from routing_core.forecast.calendar import Calendar
from routing_core.forecast.evidence import DRY_LITRES, Timed
from routing_core.forecast.observed import (
    TYPICAL_HOURS,
    UNKNOWN_HOUR_NOISE,
    Observed,
    chance_of_nothing,
    from_hours,
    unlikely_runs,
    with_neighbours,
)

_LONGEST_GAP_HOURS = 15 * 24
_GAUGE_ERROR = 0.01  # of the highest level
_ROUNDS = 4  # of spreading the sales over the hours, and learning the hours from the result


def dry_days(readings: Timed, calendar: Calendar) -> Flags:
    """Return the days on which a reading showed the tank empty."""
    day = (calendar.hours(readings.seconds[readings.litres <= DRY_LITRES]) // 24).astype(int)
    return np.bincount(day[(day >= 0) & (day < calendar.days)], minlength=calendar.days) > 0


def from_gauges(readings: Timed, deliveries: Timed, calendar: Calendar) -> Observed | None:
    """Return a tank's daily sales, or None if the readings show none."""
    at = calendar.hours(readings.seconds)
    distinct = (np.diff(at, append=np.inf) > 1e-3) & (at >= 0)
    at, level = at[distinct], readings.litres[distinct]
    if len(at) < 2:
        return None
    # A delivery at the very moment of a reading is not in it yet.
    brought = np.append(0.0, np.cumsum(deliveries.litres))
    brought = brought[np.searchsorted(deliveries.seconds, readings.seconds[distinct])]
    in_trade = ~_stopped(at, level, calendar)
    kept = ~_misplaced(at, level, brought, in_trade)
    in_trade = np.diff(np.append(0, np.cumsum(~in_trade))[kept]) == 0
    at, level, brought = at[kept], level[kept], brought[kept]
    sold = np.diff(brought - level)
    usable = in_trade & _explained(at, level, brought, in_trade) & (np.diff(at) <= _LONGEST_GAP_HOURS)
    if sold[usable].sum() <= 0:
        return None
    seen = _spread(at, sold * usable, usable, calendar)
    usual_gap = float(np.median(np.diff(at)))
    if usual_gap > 13:
        seen = replace(seen, hourly=None, hourly_days=0.0, hour_noise=UNKNOWN_HOUR_NOISE)
    return replace(seen, smoothed=usual_gap > 36)


def _stopped(at: Floats, level: Floats, calendar: Calendar) -> Flags:
    """Return the gaps between readings in which the tank was dry or its gauge stuck."""
    flat = np.diff(level) == 0
    hour, weekday = (at[:-1] % 24).astype(int), (at[:-1] // 24).astype(int) % 7
    chance = chance_of_nothing(flat, np.ones_like(flat), hour // 3, weekday)
    chance[calendar.is_holiday[np.minimum(at[:-1] // 24, calendar.days - 1).astype(int)]] = 1.0
    dry = level <= DRY_LITRES
    # The gap before a standstill holds its start, and the one after it what the gauge had missed.
    return with_neighbours(unlikely_runs(flat, chance, 0.01)) | dry[:-1] | dry[1:]


def _surprise(at: Floats, level: Floats, brought: Floats, in_trade: Flags) -> tuple[Floats, Floats]:
    """Return for each gap the litres that seem sold, and how many more than usual that is."""
    sold, days = np.diff(brought - level), np.diff(_days_of_sales(at, TYPICAL_HOURS))
    usual = in_trade & (sold >= 0)
    rate = np.median((sold / days)[usual]) if usual.any() else 0.0
    return sold, sold - rate * days


def _misplaced(at: Floats, level: Floats, brought: Floats, in_trade: Flags) -> Flags:
    """Return the readings that are plainly wrong, or on the wrong side of a delivery's stated time.

    Either adds to one gap what it takes from the next, so the two are right when taken together.
    """
    sold, surprise = _surprise(at, level, brought, in_trade)
    moved = np.minimum(np.abs(surprise[:-1]), np.abs(surprise[1:]))
    cancels = np.abs(surprise[:-1] + surprise[1:]) < moved
    came, rose = brought[2:] - brought[:-2], sold < -_GAUGE_ERROR * level.max()
    suspect = rose[:-1] | rose[1:] | ((came > 0) & (moved > 0.15 * came))
    return np.concatenate([[False], cancels & suspect, [False]])


def _explained(at: Floats, level: Floats, brought: Floats, in_trade: Flags) -> Flags:
    """Return the gaps that show neither a delivery with no record, nor a record with no delivery."""
    sold, surprise = _surprise(at, level, brought, in_trade)
    came = np.diff(brought)
    never_came = (came > 0) & (surprise > 0.7 * came) & (surprise > 0.6 * sold)
    explained: Flags = (sold >= -_GAUGE_ERROR * level.max()) & ~never_came
    return explained


def _spread(at: Floats, sold: Floats, usable: Flags, calendar: Calendar) -> Observed:
    """Share each gap's litres among its hours."""
    hourly, edges = TYPICAL_HOURS, np.arange(24.0 * calendar.days + 1)
    for _ in range(_ROUNDS):
        readings_at, hours_at = _days_of_sales(at, hourly), _days_of_sales(edges, hourly)
        hours, covered = (
            np.diff(np.interp(hours_at, readings_at, np.append(0.0, np.cumsum(by_gap)))).reshape(-1, 24)
            for by_gap in (sold, np.diff(readings_at) * usable)
        )
        seen = from_hours(hours, divided(covered, hourly), calendar)
        if seen.hourly is None:
            break
        hourly = 0.99 * seen.hourly + 0.01 * TYPICAL_HOURS
    return seen


def _days_of_sales(at: Floats, hourly: Floats) -> Floats:
    """Return hours as the days' worth of sales that are made by then."""
    days: Floats = at // 24 + np.interp(at % 24, np.arange(25), np.append(0.0, np.cumsum(hourly)))
    return days
