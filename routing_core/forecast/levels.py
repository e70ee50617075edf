"""Several estimates of each tank's level, which is what it sells on a mean day."""

import numpy as np

from routing_core.forecast.arrays import TINY, Flags, Floats, divided, quantile_of_known
from routing_core.forecast.parameters import Parameters

_KEPT_DAYS = 14


class Levels:
    """Learns day by day, from sales that are divided by their weekday's factor."""

    def __init__(self, tanks: int, parameters: Parameters) -> None:
        self._parameters = parameters
        self._kept = 0.5 ** (1 / np.array(parameters.level_half_lives))[:, None]
        self._weights = np.zeros((len(self._kept), tanks))
        self._latest = np.full((_KEPT_DAYS, tanks), np.nan)  # the last days with a figure, newest first
        self._noise_sum, self._noise_count = np.zeros((2, tanks))
        self._plain_sum, self._plain_count, self._empty_count = np.zeros((3, tanks))
        self.means: Floats = np.zeros_like(self._weights)  # [half-life, tank]
        self.median: Floats = np.zeros(tanks)
        self.fortnight_median: Floats = np.zeros(tanks)
        self.last: Floats = np.zeros(tanks)
        self.days_seen = np.zeros(tanks, int)

    @property
    def base(self) -> Floats:
        """The level from which the other estimates are measured."""
        return np.where(self.lumpy, divided(self._plain_sum, self._plain_count), self.means[2])

    @property
    def lumpy(self) -> Flags:
        """Whether a tank so often sells nothing that a median would miss most of its trade."""
        return self._empty_count > 0.15 * self._plain_count

    @property
    def noise_share(self) -> Floats:
        """The mean absolute surprise of a day, as a share of the level."""
        return (self._noise_sum + 3 * self._parameters.usual_error) / (self._noise_count + 3)

    @property
    def latest(self) -> Floats:
        """The last days that had a figure, newest first."""
        return self._latest

    def learn(self, litres: Floats, factor: Floats) -> None:
        """Take in a day's sales, and its weekday's factors."""
        given = self._parameters
        seen = ~np.isnan(litres) & (factor > 0.15)  # a day that is all but shut says little of the others
        value = np.where(seen, litres / np.maximum(factor, TINY), 0.0)
        self._learn_noise(value, seen & (self.days_seen > 0))
        self._latest = np.where(seen, np.vstack([value, self._latest[:-1]]), self._latest)
        self.days_seen += seen
        self.median = np.nan_to_num(quantile_of_known(self._latest[: given.median_days], 0.5))
        noise = self.noise_share * np.clip(
            self.means[1], self.median, 1.3 * self.median + 0.1 * self.means[1]
        )
        noise = np.where(self.lumpy, np.inf, noise)
        reach = given.outlier_noises * noise
        cut = np.clip(value, self.median - reach, self.median + reach)
        # With no news, what was special about the last days fades.
        self.last = np.where(seen, cut, (self.last + self.means[1]) / 2)
        self.means[0] += ~seen * 0.2 * (self.means[1] - self.means[0])
        weight = np.where(seen, np.minimum(factor, 1.0), 0.0)
        self._weights = self._kept * self._weights + weight
        self.means += divided(weight, self._weights) * (cut - self.means)
        lag = given.shift_noises * noise
        shifted = np.abs(self.means - self.median) > lag
        self._weights = np.where(shifted, self._weights * given.kept_at_a_shift, self._weights)
        self.means = np.clip(self.means, self.median - lag, self.median + lag)
        fortnight = np.nan_to_num(quantile_of_known(self._latest, 0.5))
        self.fortnight_median = np.clip(fortnight, self.median - lag, self.median + lag)
        kept = np.where(seen, 0.5 ** (1 / 28), 1.0)
        self._plain_sum = kept * self._plain_sum + value
        self._plain_count = kept * self._plain_count + seen
        self._empty_count = kept * self._empty_count + (seen & (value <= 0))

    def _learn_noise(self, value: Floats, seen: Flags) -> None:
        level = self.means[1]
        surprise = divided(np.abs(value - level), level, 1.0 * (value > 0))
        # After a shift, the days are far from the level but near to each other, and that is no noise.
        step = divided(np.abs(value - self._latest[0]), np.maximum(value, self._latest[0]))
        surprise = np.minimum(surprise, np.minimum(3 * self.noise_share + 0.02, self.noise_share + 2 * step))
        kept = np.where(seen, 0.5 ** (1 / self._parameters.noise_half_life), 1.0)
        self._noise_sum = kept * self._noise_sum + seen * surprise
        self._noise_count = kept * self._noise_count + seen
