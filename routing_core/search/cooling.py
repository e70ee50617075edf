"""Temperatures and prices, scaled to the problem and to the budget."""

import math
from dataclasses import dataclass

import numpy as np

from routing_core.search.arrays import Acceptance, Instance, Routes, stops_of

# Temperatures are multiples of the cost of a leg to a near station.
_HEAT_PER_STOP = 0.25  # of a mean trip: long trips need more heat to change their shape
_HOTTEST = 0.8, 5.0  # its limits
_COLDEST = 3.0  # over the plan's stops to the power of 2/3: a small plan meets its best while still warm
# A duty that reloads is never overloaded, so only heat gets the search past a tight load.
_HOTTEST_WITH_RELOADS = 1.3
_QUENCH = 0.08  # the last share of the budget, in which the temperature falls to a tenth of that
_VALID_SHARE = 0.5
_PRICE_STEP = 1.15


def strict_acceptance(instance: Instance) -> Acceptance:
    """Prices at which no saving is worth an overload, a missing trip or an unmet requirement."""
    shifts, priorities = instance.shifts, instance.stations["priority"]
    longest_km = float(np.max(instance.km, initial=1.0, where=np.isfinite(instance.km)))
    hops = int(np.max(instance.visits["hops"], initial=1, where=instance.visits["hops"] < len(instance.km)))
    dearest_trip = 1.0 + float((shifts["fixed_cost"] + shifts["cost_per_km"] * longest_km * 4 * hops).max())
    dearest_trip += _dearest_wages(instance, 4 * hops)
    steps = np.diff(np.unique([0.0, *priorities]))
    least_priority = max(float(steps.min()), 1e-6 * float(priorities.max())) if len(steps) else 1.0
    if (stocks := instance.stocks[instance.stocks["litre_priority"] > 0]).size:
        least_priority = min(least_priority, float(stocks["litre_priority"].min()))
        dearest_trip += float(
            np.abs(instance.stock_days["litre_value"]).max() * shifts["capacity_litres"].max()
        )
    unmet_price = dearest_trip * (4 if shifts["min_trips"].any() else 1) / least_priority
    return Acceptance(0.0, math.inf, dearest_trip, unmet_price)


def _dearest_wages(instance: Instance, legs: int) -> float:
    """Of a shift that waits for the last opening, and then makes a trip of so many of the longest legs."""
    hours, visits = instance.hours, instance.visits
    if not hours["cost_per_min"].any():
        return 0.0
    leg_min = (
        np.max(instance.minutes, initial=0.0, where=np.isfinite(instance.minutes))
        + visits["service_min"].max()
    )
    trip_min = hours["loading_min"] + legs * leg_min * (1 + hours["break_min"] / hours["break_after_min"])
    began = np.minimum(hours["start"], hours["resumed_at"])
    wait_min = max(visits["opens"].max(), instance.closures.max(initial=0.0), hours["start"].max()) - began
    longest = np.minimum.reduce([wait_min + trip_min, hours["max_shift_min"], hours["end"] - began])
    return float((hours["cost_per_min"] * longest).max(initial=0.0))


@dataclass(slots=True)
class Cooling:
    """Cools geometrically, and prices overload so that the search is valid for a steady share of its time."""

    strict: Acceptance
    hottest: float
    coldest: float
    litre_price: float
    fair_litre_price: float

    @classmethod
    def fitted(cls, instance: Instance, strict: Acceptance, plan: Routes, heat: float) -> "Cooling":
        """`plan` is any fair plan, to take the scale of costs from."""
        busy = plan.duties["trips"] > 0
        stops = max(1, stops_of(plan))
        trip_stops = stops / max(1, int(plan.duties["trips"].sum()))
        working, places = busy if busy.any() else slice(None), instance.visits["place"]
        legs = places[:, None], places[instance.near[:, 1:9]]
        near_km, near_min = instance.km[legs], instance.minutes[legs]
        near_cost, has_leg = 0.0, np.isfinite(near_km)
        if has_leg.any():
            near_cost = float(instance.shifts["cost_per_km"][working].mean()) * float(near_km[has_leg].mean())
            near_cost += float(instance.hours["cost_per_min"][working].mean() * near_min[has_leg].mean())
        stop_cost = float(plan.duties["cost"].sum()) / stops
        scale = near_cost or stop_cost or 1.0
        hottest = scale * float(np.clip(_HEAT_PER_STOP * trip_stops, *_HOTTEST))
        coldest = min(hottest / 2, scale * _COLDEST / stops ** (2 / 3))
        if instance.traits["reloads"][0] and not instance.traits["stocked"][0]:
            hottest = max(hottest, scale * _HOTTEST_WITH_RELOADS)
        price = 10 * max(scale, stop_cost) / float(instance.visits["litres"].mean())
        return cls(strict, coldest * (hottest / coldest) ** heat, coldest, price, price)

    def acceptance(self, share_done: float) -> Acceptance:
        cooled = min(1.0, share_done / (1 - _QUENCH))
        quenched = max(0.0, 1 - (1 - share_done) / _QUENCH)
        temperature = self.hottest * (self.coldest / self.hottest) ** cooled * 0.1**quenched
        return self.strict._replace(temperature=temperature, litre_price=self.litre_price)

    def observe(self, valid_share: float) -> None:
        factor = _PRICE_STEP if valid_share < _VALID_SHARE else 1 / _PRICE_STEP
        self.litre_price = min(
            max(self.litre_price * factor, 1e-3 * self.fair_litre_price), 1e9 * self.fair_litre_price
        )
