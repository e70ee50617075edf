"""A till history for the tanks of a generated network, as untidy as a real one."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from routing_core.intake import SalesHours
from routing_core.model import HOURS, MAX_ROWS, Fault, InputError, Tables, TillRows

_WEEKS = (  # Monday first
    (1.04, 1.06, 1.08, 1.10, 1.10, 0.90, 0.72),
    (0.96, 0.95, 0.97, 1.02, 1.14, 1.02, 0.94),
    (0.92, 0.91, 0.94, 0.98, 1.10, 1.06, 1.09),
)
_HOURS = (2, 1, 1, 1, 2, 4, 8, 11, 11, 10, 10, 10, 11, 11, 12, 14, 15, 14, 12, 10, 8, 6, 4, 3)
_LITRES_A_CUSTOMER = 35
_MOST_DAYS = 3 * 366


def with_history(tables: Tables, start: dt.date, days: int, seed: int) -> Tables:
    """Return the tables with the hourly sales of the `days` before `start`, in place of any stated sales."""
    most = min(_MOST_DAYS, MAX_ROWS["sales_history"] // (HOURS * max(1, len(tables.tanks))))
    if not 1 <= days <= most:
        raise InputError(Fault(f"--history cannot be {days}", f"The limits are 1 and {most:,} days."))
    rng, stated_hours = np.random.default_rng([seed, days]), SalesHours(tables.sales_hours)
    first, history = start - dt.timedelta(days), {}
    lost = {row.station_id: rng.random(days) < 0.01 for row in tables.stations}  # the till sent nothing
    for row in tables.tanks:
        key = row.station_id, row.product or ""
        hours = _hourly_sales(row.daily_sales, stated_hours.of(key) or _HOURS, first, days, rng)
        day, hour = np.nonzero(hours * ~lost[row.station_id][:, None])
        history[key] = TillRows(
            (day + first.toordinal()).astype(np.int32),
            hour.astype(np.int8),
            hours[day, hour].astype(np.float32),
        )
    tanks = tuple(replace(row, daily_sales=0.0, sure_share=None, safety_litres=None) for row in tables.tanks)
    return replace(tables, tanks=tanks, sales=(), sales_hours=(), sales_history=history)


def _hourly_sales(
    daily_sales: float, weights: Sequence[float], first: dt.date, days: int, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Return [day, hour]: a level that shifts now and then, busy and quiet spells, and a few dry hours."""
    shifts = np.cumsum(rng.normal(0, 0.01, days) + (rng.random(days) < 0.012) * rng.normal(0, 0.15, days))
    spells = np.convolve(rng.normal(0, rng.uniform(0.04, 0.15), days), 0.5 ** np.arange(8))[:days]
    week = np.array(_WEEKS[rng.integers(len(_WEEKS))])[(first.weekday() + np.arange(days)) % 7]
    wanted = daily_sales * week * np.exp(shifts - shifts[-1] + spells)
    customers = rng.poisson(np.outer(wanted, weights) / sum(weights) / _LITRES_A_CUSTOMER)
    hours = rng.gamma(4 * customers, _LITRES_A_CUSTOMER / 4).round()
    for day in np.flatnonzero(rng.random(days) < 0.01):
        hours[day, rng.integers(8, 20) :] = 0
    return hours
