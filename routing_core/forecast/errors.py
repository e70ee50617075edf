"""How far each tank's forecast may be off, from the errors that it has made.

A tank's errors are divided by their own recent size. That leaves numbers which all tanks can pool, so that
even a rare error has a measured size, with no assumption about its distribution.
"""

from statistics import NormalDist

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Numbers, divided, quantile_of_known
from routing_core.forecast.combination import LEADS, Fit
from routing_core.forecast.parameters import Parameters

BAND = 0.095, 0.905  # eight days in ten, and a little for the doubt in the quantiles themselves
_MEAN_TO_DEVIATION = 1.3  # a standard deviation over a mean absolute error
_ASSUMED_ERRORS = 60  # a bell curve counts as much as this many of the network's errors
_POOLED_ERRORS = 300  # and those as much as this many of a tank's own


class Errors:
    """The past errors of a fit. A size is a mean absolute error, as a share of the fit's unit."""

    def __init__(self, fit: Fit, sold: Floats, smoothed: Flags, parameters: Parameters) -> None:
        past = sold[len(sold) - fit.past_litres.shape[1] :].astype(np.float32)
        self._shares = divided(past - fit.past_litres, fit.past_unit, np.nan)  # [lead, day, tank]
        sizes = _sizes(self._shares, fit.outlook.noise_share, parameters)
        sizes = np.maximum(sizes, np.where(smoothed, 1.3 * parameters.usual_error, 0.01)).astype(np.float32)
        self.past_size: Floats = sizes[:-1]  # [day, tank], as it was known on the evening before
        self.size: Floats = sizes[-1] * np.sqrt(1 + 1.5 / np.maximum(fit.outlook.days_seen, 1) ** 1.2)
        days = np.arange(len(past))
        self._scaled = np.array(
            [self._shares[lead] / sizes[np.maximum(days - lead, 0)] for lead in range(LEADS)]
        )
        self._scaled[:, :, smoothed] = np.nan
        # Errors grow with the lead, and smoothly so.
        assumed = 1 + 0.06 * np.log(np.arange(1, LEADS + 1))
        measured = [_with_assumed(np.minimum(np.abs(self._scaled[n]), 5), assumed[n]) for n in range(LEADS)]
        self._growth = np.maximum.accumulate(measured)
        self._all_leads = (self._scaled / self._growth[:, None, None].astype(np.float32)).reshape(
            -1, sold.shape[1]
        )

    def growth(self, lead: Numbers) -> Floats:
        """Return the size of the errors at some leads, over the tank's own size. Tomorrow's lead is 0."""
        beyond = np.log2(np.maximum(lead + 1, LEADS) / LEADS)
        growth: Floats = self._growth[np.minimum(lead, LEADS - 1)] * (1 + 0.15 * beyond)
        return growth

    def band(self, share: float) -> Floats:
        """Return each tank's quantile of the errors, in sizes."""
        count = (
            np.count_nonzero(~np.isnan(self._all_leads), axis=0) / LEADS * 3
        )  # the leads share a day's luck
        own = np.nan_to_num(quantile_of_known(self._all_leads, share))
        pooled = _quantile(self._all_leads[:: 2 if len(count) > 200 else 1], share, 1 / LEADS)
        quantile: Floats = (count * own + _POOLED_ERRORS * pooled) / (count + _POOLED_ERRORS)
        return quantile

    def over_days(self, share: float, days: float) -> Floats:
        """Return each tank's quantile of the error summed over the next `days`, from 1 to 2, in units."""
        summed = self._scaled[0, :-1] + (days - 1) * self._scaled[1, 1:]
        spread = float(np.sqrt(1 + (days - 1) ** 2 + 0.8 * (days - 1)))  # if one day predicts 0.4 of the next
        quantile: Floats = _quantile(summed / spread, share, 1.0) * spread * self.size
        return quantile


def _sizes(shares: Floats, noise_share: Floats, parameters: Parameters) -> Floats:
    """Return [day, tank] with one day more than `shares`: the size of the errors before each day."""
    errors = np.abs(shares[:3])
    known = np.count_nonzero(~np.isnan(errors), axis=0)
    daily = divided(np.nansum(errors, axis=0), known * 1.0)
    kept = 0.5 ** (1 / np.array(parameters.error_half_lives))[:, None]
    sums, counts = np.zeros((2, len(kept), shares.shape[2]))
    sizes = [noise_share]
    for error, seen in zip(daily, known > 0, strict=True):
        fading = np.where(seen, kept, 1.0)
        sums = fading * sums + seen * np.minimum(error, 4 * sizes[-1])
        counts = fading * counts + seen
        slow = (sums[1] + 6 * noise_share) / (counts[1] + 6)
        sizes.append((sums[0] + 12 * slow) / (counts[0] + 12))
    return np.array(sizes)


def _with_assumed(values: Floats, assumed: float) -> float:
    count = np.count_nonzero(~np.isnan(values))
    return float((np.nansum(values) + _ASSUMED_ERRORS * assumed) / (count + _ASSUMED_ERRORS))


def _quantile(values: Floats, share: float, worth: float) -> float:
    """Return a quantile of all tanks' errors, of which each is `worth` so many independent ones."""
    known = values[~np.isnan(values)]
    assumed = _MEAN_TO_DEVIATION * NormalDist().inv_cdf(share)
    count = worth * len(known) * min(1.0, 10 * min(share, 1 - share))  # few errors tell little of a far tail
    measured = float(np.quantile(known, share)) if len(known) else assumed
    return (count * measured + _ASSUMED_ERRORS * assumed) / (count + _ASSUMED_ERRORS)
