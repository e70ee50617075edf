"""The arrays that the forecast is made of. Days come first and tanks second, and NaN is unknown."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]
Numbers = NDArray[np.integer]

TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Panel:
    """The daily sales of all tanks, up to the day before the first that is to be forecast."""

    litres: Floats  # [day, tank]
    first_weekday: int  # of day 0. Monday is 0
    holiday: Numbers  # [day], on into the forecast: a number for each holiday's name, and -1 on other days
    station: Numbers  # [tank]
    product: Numbers  # [tank]

    def weekday(self, day: int) -> int:
        """Return the weekday of a day."""
        return (self.first_weekday + day) % 7


def divided(above: Floats, below: Floats, otherwise: float | Floats = 0.0) -> Floats:
    """Return the quotient, or `otherwise` where the divisor is zero or unknown."""
    usable = below > TINY
    return np.where(usable, above / np.where(usable, below, 1.0), otherwise)


def sum_of_group(values: Floats, group: Numbers) -> Floats:
    """Return for each tank the sum over the tanks of its group. Tanks are the last axis of `values`."""
    rows = np.atleast_2d(values)
    return np.array([np.bincount(group, row)[group] for row in rows], float).reshape(values.shape)


def sum_of_others(values: Floats, group: Numbers) -> Floats:
    """Return for each tank the sum over the other tanks of its group."""
    return sum_of_group(values, group) - values


def quantile_of_known(values: Floats, share: float) -> Floats:
    """Return each column's quantile, ignoring NaN. This is far quicker than `np.nanquantile`."""
    ordered = np.sort(values, axis=0)
    last = np.maximum(np.count_nonzero(~np.isnan(values), axis=0) - 1, 0)
    position, columns = share * last, np.arange(values.shape[1])
    below = position.astype(int)
    low, high = ordered[below, columns], ordered[np.minimum(below + 1, last), columns]
    result: Floats = low + (position - below) * (high - low)
    return result
