"""One tank's history as daily sales, made whole where only some hours of a day are known."""

from dataclasses import dataclass

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Numbers, divided
from routing_core.forecast.calendar import Calendar

# A forecourt's day, for a network that tells nothing of its hours.
_TYPICAL = np.array(
    [12, 8, 6, 6, 9, 18, 36, 50, 54, 54, 55, 56, 58, 60, 64, 68, 70, 68, 62, 54, 44, 34, 25, 17]
)
TYPICAL_HOURS: Floats = _TYPICAL / _TYPICAL.sum()

UNKNOWN_HOUR_NOISE = 0.35
_HOURS_HALF_LIFE = 28
_LEAST_KNOWN_SHARE = 0.45  # of a day's usual sales, from which the whole day is estimated


@dataclass(frozen=True, eq=False)
class Observed:
    """What one source shows of a tank."""

    litres: Floats  # [day]: what its customers wanted. NaN is unknown
    whole: Flags  # [day]: whether that was counted, and not estimated from a part of the day
    hourly: Floats | None = None  # the shares of the 24 hours
    hourly_days: float = 0.0  # how many days those rest on
    hour_noise: float = (
        UNKNOWN_HOUR_NOISE  # how far the sales by mid-morning stray from their share of the day
    )
    idle_days: int = 0  # the last days, on which it sold nothing though its station did
    smoothed: bool = False  # the figures are means over several days, which hide how far each day strays


def from_hours(hours: Floats, known: Floats, calendar: Calendar) -> Observed:
    """Sum up [day, hour], where `known` is the share of each hour that the litres stand for."""
    totals = np.maximum(hours.sum(axis=1), 0.0)
    whole = known.min(axis=1) > 0.999
    clean = whole & (totals > 0)
    if not clean.any():
        share = known @ TYPICAL_HOURS
        return Observed(np.where(share >= _LEAST_KNOWN_SHARE, divided(totals, share), np.nan), whole)
    age = np.flatnonzero(clean)[-1] - np.flatnonzero(clean)
    weight = 0.5 ** (age / _HOURS_HALF_LIFE) / np.maximum(totals[clean], np.median(totals[clean]))
    weighted = np.maximum(hours[clean], 0.0) * weight[:, None]
    hourly = weighted.sum(axis=0) / weighted.sum()
    by_weekday = (calendar.weekday[clean] == np.arange(7)[:, None]) @ weighted + hourly
    share = (known * (by_weekday / by_weekday.sum(axis=1, keepdims=True))[calendar.weekday]).sum(axis=1)
    litres = np.where(share >= _LEAST_KNOWN_SHARE, divided(totals, share), np.nan)
    return Observed(
        litres, share > 0.995, hourly, float(clean.sum()), _hour_noise(hours[clean][-56:], hourly)
    )


def _hour_noise(hours: Floats, hourly: Floats) -> float:
    morning = int(np.searchsorted(np.cumsum(hourly), 0.25)) + 1
    ratios = hours[:, :morning].sum(axis=1) / hours.sum(axis=1) / hourly[:morning].sum()
    shortfalls = np.minimum(ratios - 1, 0.0)  # only a slow morning takes room away
    return float(np.sqrt((2 * (shortfalls**2).sum() + 2 * 0.2**2) / (len(ratios) + 1)))


def chance_of_nothing(empty: Flags, counted: Flags, hour: Numbers, weekday: Numbers) -> Floats:
    """Return how often the other entries of each one's hour and weekday are empty."""
    empty, slot = empty & counted, weekday * 24 + hour

    def others(group: Numbers, flags: Flags) -> Floats:
        sums: Floats = np.bincount(group, flags).astype(float)[group] - flags
        return sums

    by_hour = (others(hour, empty) + 0.2) / (others(hour, counted) + 1)
    chance: Floats = (others(slot, empty) + 2 * by_hour) / (others(slot, counted) + 2)
    return chance


def unlikely_runs(empty: Flags, chance: Floats, least_chance: float) -> Flags:
    """Return which entries lie in a run of empty ones that is too long to be chance."""
    run = np.cumsum(~empty)
    surprise = np.bincount(run, -np.log(np.clip(chance, 1e-6, 1.0)) * empty)
    unlikely: Flags = empty & (surprise[run] > -np.log(least_chance))
    return unlikely


def with_neighbours(flags: Flags) -> Flags:
    """Return the flags, with the entry before and the entry after each set too."""
    wider = flags.copy()
    wider[1:] |= flags[:-1]
    wider[:-1] |= flags[1:]
    return wider


def sum_nearby(values: Floats | Flags, reach: int) -> Floats:
    """Return for each row the sum of the other rows within `reach` of it."""
    sums = np.cumsum(np.concatenate([np.zeros_like(values[:1]), values]), axis=0, dtype=np.float64)
    rows = np.arange(len(values))
    nearby: Floats = (
        sums[np.minimum(rows + reach + 1, len(rows))] - sums[np.maximum(rows - reach, 0)] - values
    )
    return nearby
