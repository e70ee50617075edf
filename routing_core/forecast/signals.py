"""What is known of each tank at the end of a day, in the form that the combination weighs.

A plain forecast is the base level times the weekday's factor. Each signal is the litres by which another
simple estimator would differ from that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from routing_core.forecast.arrays import Flags, Floats, Panel, divided, quantile_of_known, sum_of_others
from routing_core.forecast.levels import Levels
from routing_core.forecast.parameters import Parameters
from routing_core.forecast.weekdays import Weekdays

_SUNDAY = 6


class Signal(NamedTuple):
    """A signal's usual weights, which hold until a network's own history says otherwise."""

    tomorrow: float
    in_a_week: float
    leeway: float = 1.0  # how much more than others its weight may differ from place to place


SIGNALS = {
    "the last day": Signal(0.25, 0.02),
    "the last few days": Signal(0.14, 0.07),
    "the last week": Signal(0.08, 0.26, 1.5),
    "the last months": Signal(0.13, 0.22, 1.5),
    "the median of a few days": Signal(0.05, 0.05),
    "the median of two weeks": Signal(0.12, 0.12),
    "a shift of the level": Signal(0.25, 0.28, 2.0),
    "the station's other tanks": Signal(0.0, 0.0),
    "the network": Signal(0.05, 0.05, 1.5),
    "this weekday of late": Signal(0.22, 0.22, 2.5),
    "a holiday is like a Sunday": Signal(0.6, 0.6, 4.0),
    "a holiday": Signal(0.0, 0.0, 1.5),
    "the eve of a holiday": Signal(0.0, 0.0, 0.5),
    "this holiday last year": Signal(0.5, 0.5, 2.0),
}


class Outlook(NamedTuple):
    """The estimators at the end of one day. The last axis of each array is the tank."""

    base: Floats
    level_signals: Floats  # [signal, tank], in litres on a mean day
    factors: Floats  # [weekday, tank]
    drift: Floats  # [weekday, tank]
    noise_share: Floats
    days_seen: Floats
    lumpy: Flags
    holiday_excess: dict[int, Floats]  # by holiday: its last sales over those of a usual day, less 1

    def plain(self, panel: Panel, day: int) -> Floats:
        """Return the plain forecast of a later day."""
        plain: Floats = self.base * self.factors[panel.weekday(day)]
        return plain

    def unit(self, panel: Panel, day: int) -> Floats:
        """Return the litres to which a day's error is in proportion. A quiet weekday strays further."""
        unit: Floats = self.base * self.factors[panel.weekday(day)] ** 0.6
        return unit

    def signals(self, panel: Panel, day: int) -> Floats:
        """Return the signals for a later day as [signal, tank], in the order of `SIGNALS`."""
        weekday, holiday = panel.weekday(day), int(panel.holiday[day])
        factor, plain = self.factors[weekday], self.plain(panel, day)
        signals = np.zeros((len(SIGNALS), len(plain)))
        signals[:-5] = self.level_signals * factor
        signals[-5] = self.base * self.drift[weekday]
        if holiday < 0:
            signals[-2] = plain * (panel.holiday[day + 1] >= 0)
        else:
            signals[-4], signals[-3] = (
                self.base * (self.factors[_SUNDAY] - factor),
                plain * (weekday != _SUNDAY),
            )
            if holiday in self.holiday_excess:
                signals[-1] = np.nan_to_num(plain * self.holiday_excess[holiday] - signals[-4] / 2)
        return signals * ~self.lumpy


def outlooks(panel: Panel, parameters: Parameters) -> Iterator[Outlook]:
    """Yield the outlook at the end of each day, which uses no later day."""
    days, tanks = panel.litres.shape
    levels, weekdays = Levels(tanks, parameters), Weekdays(panel, parameters)
    usual_days = np.full((days, tanks), np.nan)
    holiday_excess: dict[int, Floats] = {}
    for day, litres in enumerate(panel.litres):
        factor = weekdays.factors[panel.weekday(day)]
        if (holiday := int(panel.holiday[day])) >= 0:
            excess = np.minimum(divided(litres, levels.base * factor, np.nan) - 1, 1.0)
            holiday_excess = {**holiday_excess, holiday: excess}
            litres = np.full(tanks, np.nan)
        levels.learn(litres, factor)
        usual_days[day] = litres
        weekdays.learn(day, usual_days, levels.noise_share)
        yield Outlook(
            levels.base,
            _level_signals(panel, levels),
            weekdays.factors,
            weekdays.drift,
            levels.noise_share,
            levels.days_seen.astype(float),
            levels.lumpy,
            holiday_excess,
        )


def _level_signals(panel: Panel, levels: Levels) -> Floats:
    base, noise = levels.base, levels.noise_share * levels.base
    few_days, week, _, months = levels.means
    recent = np.nan_to_num(quantile_of_known(levels.latest[:3], 0.5)) - base
    shift = recent - np.clip(recent, -2 * noise, 2 * noise)
    counted = (base > 0) & ~levels.lumpy
    surprise = np.clip(divided(few_days - base, noise), -3, 3) * counted
    station, network = (
        noise * sum_of_others(surprise, group) / (sum_of_others(counted * 1.0, group) + 0.5)
        for group in (panel.station, np.zeros_like(panel.station))
    )
    own = np.array([levels.last, few_days, week, months, levels.median, levels.fortnight_median]) - base
    return np.vstack([own, shift, station, network])
