"""True sales, which stray from the forecast for days on end, and from hour to hour."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from routing_core.model import Problem, TankKey

_PERSISTENCE = 0.6  # the correlation of a tank's error with that of the day before


class TrueSales:
    """Each day's factor is spread evenly within `stray`, a share of the forecast, and follows the last."""

    def __init__(self, tanks: Sequence[TankKey], stray: float, rng: np.random.Generator) -> None:
        self._tanks, self._stray, self._rng = tanks, stray, rng
        self._errors = rng.standard_normal(len(tanks))

    def next_day(self, problem: Problem) -> dict[TankKey, list[float]]:
        """Return the litres that customers ask of each tank by each hour of the problem's first day."""
        fresh = self._rng.standard_normal(len(self._tanks))
        self._errors = _PERSISTENCE * self._errors + np.sqrt(1 - _PERSISTENCE**2) * fresh
        return {
            key: self._curve(problem.sales_curve(key, 0), 1 + self._stray * (2 * NormalDist().cdf(error) - 1))
            for key, error in zip(self._tanks, self._errors.tolist(), strict=True)
        }

    def _curve(self, forecast: Sequence[float], factor: float) -> list[float]:
        """Single hours stray too, with `stray` as their standard deviation, but add up to the day."""
        hours = np.diff(forecast)
        if self._stray:
            hours *= self._rng.gamma(self._stray**-2, self._stray**2, len(hours))
        scale = factor * forecast[-1] / hours.sum() if hours.sum() else 0.0
        return [0.0, *(scale * hours.cumsum()).tolist()]
