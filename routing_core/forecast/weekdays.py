"""Weekday factors: a weekday's sales over those of a mean day, shrunk towards those of similar tanks."""

import numpy as np

from routing_core.forecast.arrays import Floats, Panel, divided, sum_of_group, sum_of_others
from routing_core.forecast.parameters import Parameters

_CLOSED = 0.02  # a factor under this is a day on which the station is shut


class Weekdays:
    """Learns day by day. Each array is [weekday, tank]."""

    def __init__(self, panel: Panel, parameters: Parameters) -> None:
        self._panel, self._parameters = panel, parameters
        shape = 7, panel.litres.shape[1]
        self._sums, self._counts, self._recent_sums, self._recent_counts = np.zeros((4, *shape))
        self.factors: Floats = np.ones(shape)
        self.drift: Floats = np.zeros(shape)  # how far the last few weeks lay above the factors

    def learn(self, day: int, litres: Floats, noise_share: Floats) -> None:
        """Take in the day in the middle of the week that ends with `day`, by its ratio to that week."""
        first, middle = max(0, day - 6), day - 3
        if middle < 0:
            return
        week = litres[first : day + 1]
        known = ~np.isnan(week)
        factors = self.factors[[self._panel.weekday(other) for other in range(first, day + 1)]]
        level = divided(np.nansum(week, axis=0), (factors * known).sum(axis=0), np.nan)
        ratio = divided(litres[middle], level, np.nan)
        seen = ~np.isnan(ratio) & (known.sum(axis=0) >= 4)
        weekday, given = self._panel.weekday(middle), self._parameters
        counts = self._counts[weekday]
        own = divided(self._sums[weekday], counts, 1.0)
        reach = np.where(counts > 1.5, given.outlier_noises * noise_share, 1.0)
        ratio = np.where(seen, np.clip(ratio, own - reach, own + reach), 0.0)
        for sums, counts, half_life in (
            (self._sums, self._counts, given.weekday_half_life),
            (self._recent_sums, self._recent_counts, given.recent_weekday_half_life),
        ):
            kept = np.where(seen, 0.5 ** (7 / half_life), 1.0)
            sums[weekday], counts[weekday] = kept * sums[weekday] + ratio, kept * counts[weekday] + seen
        self._shrink(noise_share)

    def _shrink(self, noise_share: Floats) -> None:
        """Weigh a tank's own ratios against those of its product and station, by empirical Bayes."""
        panel, usual = self._panel, self._parameters.usual_weekday_spread**2
        own = divided(self._sums, self._counts, 1.0)
        doubt = divided(noise_share**2, self._counts, 1e3) + 1e-6  # the variance of `own`
        closed = (own < _CLOSED) & (self._counts > 1.5)
        trust = usual / (usual + doubt) * ~closed.any(axis=0)
        everyone = np.zeros_like(panel.product)
        prior = np.ones_like(own)
        for group, doubters in (everyone, 1.0), (panel.product, 1.0), (panel.station, 1.0):
            prior += sum_of_others(trust * (own - prior), group) / (sum_of_others(trust, group) + doubters)
        excess = (own - prior) ** 2 - doubt
        weight = trust**2
        spread = (sum_of_group(weight * np.minimum(excess, 9 * usual), everyone) + 3 * usual) / (
            sum_of_group(weight, everyone) + 3
        )
        spread = np.maximum(spread, usual / 16)
        # A tank that is plainly unlike the others keeps its own pattern.
        unlike = ((excess * weight).sum(axis=0) + 4 * spread.mean(axis=0)) / (weight.sum(axis=0) + 4)
        spread = np.maximum(spread * np.maximum(unlike / spread.mean(axis=0), 0.5), excess - 3 * doubt)
        factors = np.maximum(prior + (own - prior) * spread / (spread + doubt), 0.0) * ~closed
        self.factors = divided(factors, factors.mean(axis=0), 1.0)
        self.drift = (self._recent_sums - self._recent_counts * self.factors) / (self._recent_counts + 1)
