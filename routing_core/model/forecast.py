"""What sales are learnt from, and what is learnt."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

WHOLE_DAY = -1  # the hour of a row of `sales_history` that has none


class TillRows(NamedTuple):
    """One tank's rows of `sales_history` by column, in any order, since a network has millions."""

    day: NDArray[np.int32]  # as `date.toordinal()`
    hour: NDArray[np.int8]
    litres: NDArray[np.float32]


SalesHistory = Mapping[tuple[str, str], TillRows]  # by station and product


@dataclass(frozen=True, slots=True)
class ForecastRow:
    """A tank's learnt sales on a date. Eight days in ten fall between `low` and `high`."""

    date: dt.date
    station_id: str
    litres: float
    low: float
    high: float
    product: str | None = None


@dataclass(frozen=True, slots=True)
class LearntRow:
    """What is learnt of a tank besides its sales on each date."""

    station_id: str
    source: str  # "tills", "readings" or "sales"
    last_date: dt.date  # the last on which the history shows a sale
    daily_sales: float  # on a mean day, which stands for the dates with no `ForecastRow`
    error_share: float  # the mean error of a forecast for tomorrow, as a share of the sales
    sure_share: float
    safety_litres: float
    hourly: tuple[float, ...]  # the shares of a day's sales in the clock hours 0 to 23
    product: str | None = None
