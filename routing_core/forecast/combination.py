"""Weigh the signals by how well they have forecast so far: for the whole network, and then for each tank.

This is a ridge regression for each lead, whose errors count by their size and not by their square. Every
past forecast is made with the weights of its own time, so its error is what a user would have seen.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from routing_core.forecast.arrays import Floats, Panel, divided
from routing_core.forecast.parameters import Parameters
from routing_core.forecast.signals import SIGNALS, Outlook, outlooks

LEADS = 7  # a later day is forecast with the weights of the last of these
_DAYS_BEFORE_TRUST = 10


@dataclass(frozen=True, eq=False)
class Fit:
    """The forecast from the end of a panel, and those that were made on its last days."""

    litres: Floats  # [day, tank]
    unit: Floats  # [day, tank]: errors are in proportion to this
    past_litres: Floats  # [lead, day, tank]: the forecast of that day, made `lead` + 1 days before it
    past_unit: Floats
    outlook: Outlook


class _Weights:
    """The weights of one lead, as [tank, signal]."""

    def __init__(self, lead: int, tanks: int, parameters: Parameters) -> None:
        self._parameters = parameters
        tomorrow, in_a_week, leeway = np.array(list(SIGNALS.values())).T
        self._usual = in_a_week + (tomorrow - in_a_week) * 0.5**lead
        self._stiffness = np.diag(leeway**-2.0)
        self._squares = np.zeros((tanks, len(SIGNALS), len(SIGNALS)), np.float32)
        self._products = np.zeros((tanks, len(SIGNALS)), np.float32)
        self._waiting: list[Floats] = []
        self.values: Floats = np.tile(self._usual, (tanks, 1))

    def note(self, signals: Floats, excess: Floats, error: Floats, noise: Floats) -> None:
        """Note a day that sold `excess` litres over the plain forecast. No noise leaves a tank out."""
        # Dividing by the error makes least squares act as least absolute errors, which outliers do not sway.
        size = np.maximum(np.abs(error), np.maximum(noise, np.abs(signals).max(axis=0) / 6) * 0.7)
        root = np.sqrt(divided(np.ones_like(noise), noise * size))
        self._waiting.append((np.vstack([signals, np.nan_to_num(excess)]) * root).astype(np.float32))

    def refit(self) -> None:
        """Work out the weights from all the days noted."""
        if not self._waiting:
            return
        given, rows = self._parameters, np.ascontiguousarray(np.transpose(self._waiting, (2, 1, 0)))
        self._waiting = []
        sums = rows[:, :-1] @ rows.transpose(0, 2, 1)
        kept = 0.5 ** (given.refit_days / given.weights_half_life)
        self._squares = kept * self._squares + sums[:, :, :-1]
        self._products = kept * self._products + sums[:, :, -1]
        share = min(1.0, given.independent_tanks / len(rows)) / 2
        squares, products = share * self._squares.sum(axis=0), share * self._products.sum(axis=0)
        network = self._drawn(squares, products, self._usual, given.network_leeway)
        self.values = self._drawn(self._squares, self._products, network, given.tank_leeway)

    def _drawn(self, squares: Floats, products: Floats, towards: Floats, leeway: float) -> Floats:
        stiffness = self._stiffness / leeway**2
        return np.linalg.solve(squares + stiffness, (products + stiffness @ towards)[..., None])[..., 0]


def fit(panel: Panel, ahead: range, parameters: Parameters) -> Fit:
    """Go through a panel of one day or more, and forecast some days after it."""
    history, tanks = panel.litres.shape
    weights = [_Weights(lead, tanks, parameters) for lead in range(LEADS)]
    first_kept = max(0, history - parameters.error_days)
    past_litres, past_unit = np.full((2, LEADS, history - first_kept, tanks), np.nan, np.float32)
    # The outlooks of the last days, newest first, each with the weights of its time.
    earlier: deque[tuple[Outlook, list[Floats]]] = deque(maxlen=LEADS)
    for day, outlook in enumerate(outlooks(panel, parameters)):
        sold = panel.litres[day]
        for lead, (then, values) in enumerate(earlier):
            plain, signals, unit = then.plain(panel, day), then.signals(panel, day), then.unit(panel, day)
            litres, trusted = _combined(plain, signals, values[lead]), then.days_seen >= _DAYS_BEFORE_TRUST
            noise = np.where(trusted & ~np.isnan(sold), then.noise_share * unit, 0.0)
            weights[lead].note(signals, sold - plain, sold - litres, noise)
            if day >= first_kept:
                past_litres[lead, day - first_kept] = np.where(trusted, litres, np.nan)
                past_unit[lead, day - first_kept] = unit
        if (history - 1 - day) % parameters.refit_days == 0:
            for of_lead in weights:
                of_lead.refit()
        earlier.appendleft((outlook, [of_lead.values for of_lead in weights]))
    outlook, values = earlier[0]
    forecast = [
        _combined(
            outlook.plain(panel, day), outlook.signals(panel, day), values[min(day - history, LEADS - 1)]
        )
        for day in ahead
    ]
    units = np.array([outlook.unit(panel, day) for day in ahead])
    return Fit(np.array(forecast), units, past_litres, past_unit, outlook)


def _combined(plain: Floats, signals: Floats, weights: Floats) -> Floats:
    litres: Floats = np.maximum(plain + np.einsum("st,ts->t", signals, weights), 0.0) * (plain > 0)
    return litres
