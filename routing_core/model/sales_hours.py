"""How a day's sales fall over its hours, across clock changes."""

import datetime as dt
import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from routing_core.model.clock import DAY, elapsed, moment

HOURS = 24
EVEN_HOURS = (1 / HOURS,) * HOURS


@lru_cache(maxsize=16384)
def shares_sold(hourly: tuple[float, ...], date: dt.date, zone: str) -> tuple[float, ...]:
    """Return the share of a date's sales that is made by each full hour of elapsed time, from 0 to 1.

    `hourly` goes by the clock. An hour that happens twice sells twice, and the day's total stays the same.
    """
    weights = [hourly[hour] for hour in _clock_hours(date, zone)]
    if not any(weights):  # the only hour with sales is the one that the clocks skip
        weights = [1.0] * len(weights)
    sums = list(accumulate(weights, initial=0.0))
    return tuple(part / sums[-1] for part in sums)


def value_at(curve: Sequence[float], minute: float) -> float:
    """Return what a curve with an entry for each full hour comes to at a minute of its day."""
    hour = min(max(0, int(minute // 60)), len(curve) - 2)
    return curve[hour] + (curve[hour + 1] - curve[hour]) * min(max(0.0, minute / 60 - hour), 1.0)


@lru_cache(maxsize=1024)
def _clock_hours(date: dt.date, zone: str) -> tuple[int, ...]:
    hours = math.ceil(elapsed(date, DAY, zone) / 60)
    return tuple(moment(date, 60 * hour, zone).hour for hour in range(hours))
