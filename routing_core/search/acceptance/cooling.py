"""Temperatures and prices, scaled to the problem and to the budget."""

import math
from dataclasses import dataclass, replace

import numpy as np

from routing_core.search.state import Search, Solution, count_stops


@dataclass(frozen=True, slots=True)
class Prices:
    """The values of an `Acceptance`."""

    temperature: float
    overload_price: float
    trip_price: float
    unmet_price: float


def strict_prices(search: Search) -> Prices:
    """Return prices at which no saving is worth an overload, a missing trip or an unmet requirement."""
    instance, priorities = search.instance, search.network.stations["priority"]
    shifts, hops, supply = instance.shifts, instance.visits["hops"], instance.supply
    legs = 4 * int(np.max(hops, initial=1, where=hops < len(instance.km)))
    longest_km = float(np.max(instance.km, initial=1.0, where=np.isfinite(instance.km)))
    litre_cost = np.max(np.abs(supply.premiums), initial=0.0, where=np.isfinite(supply.premiums))
    litre_cost += supply.allowances["reserve_cost"].sum() + np.abs(search.ledger.days["litre_value"]).max(
        initial=0.0
    )
    dearest_trip = 1.0 + float((shifts["fixed_cost"] + shifts["cost_per_km"] * longest_km * legs).max())
    dearest_trip += _dearest_wages(search, legs) + float(litre_cost * shifts["capacity_litres"].max())
    steps = np.diff(np.unique([0.0, *priorities]))
    least_priority = max(float(steps.min()), 1e-6 * float(priorities.max())) if len(steps) else 1.0
    litre_priorities = search.ledger.tanks["litre_priority"]
    least_priority = float(np.min(litre_priorities, initial=least_priority, where=litre_priorities > 0))
    return Prices(
        0.0, math.inf, dearest_trip, dearest_trip * (4 if shifts["min_trips"].any() else 1) / least_priority
    )


def _dearest_wages(search: Search, legs: int) -> float:
    """Return the wages of a shift that waits for the last opening, and then drives so many long legs."""
    instance = search.instance
    shifts, visits = instance.shifts, instance.visits
    if not shifts["cost_per_min"].any():
        return 0.0
    leg_min = (
        np.max(instance.minutes, initial=0.0, where=np.isfinite(instance.minutes))
        + visits["service_min"].max()
    )
    between_breaks = np.minimum(shifts["break_after_min"], shifts["break_after_work_min"])
    trip_min = (legs + 1) * leg_min * (1 + shifts["break_min"] / between_breaks)
    began = np.minimum(shifts["start"], shifts["resumed_at"])
    last_opening = max(visits["opens"].max(), instance.closures.max(initial=0.0), shifts["start"].max())
    longest = np.minimum.reduce(
        [last_opening - began + trip_min, shifts["max_shift_min"], shifts["end"] - began]
    )
    return float((shifts["cost_per_min"] * longest).max(initial=0.0))


class Cooling:
    """Cools geometrically, and prices overload so that the search is valid for a steady share of its time."""

    def __init__(self, search: Search, strict: Prices, solution: Solution, heat: float) -> None:
        """Take the scale of costs from any fair `solution`. A `heat` under 1 begins part way down."""
        self._strict, self._schedule = strict, search.parameters.cooling
        schedule, stops = self._schedule, max(1, count_stops(solution))
        trip_stops = stops / max(1, int(solution.duties["trips"].sum()))
        stop_cost = float(solution.duties["cost"].sum() - solution.duties["premium"].sum()) / stops
        scale = _near_leg_cost(search, solution) or stop_cost or 1.0
        hottest = scale * min(
            max(schedule.heat_per_stop * trip_stops, schedule.least_heat), schedule.most_heat
        )
        self._coldest = min(hottest / 2, scale * schedule.last_heat / stops ** (2 / 3))
        if search.network.features.reloads and not len(search.ledger.tanks):
            hottest = max(hottest, scale * schedule.heat_with_reloads)
        self._hottest = self._coldest * (hottest / self._coldest) ** heat
        self._fair_price = self._overload_price = (
            10 * max(scale, stop_cost) / search.network.features.mean_litres
        )

    def prices(self, share_done: float) -> Prices:
        """Return the temperature and the prices when so much of the budget is used."""
        cooled = min(1.0, share_done / (1 - self._schedule.quench))
        quenched = max(0.0, 1 - (1 - share_done) / self._schedule.quench)
        temperature = self._hottest * (self._coldest / self._hottest) ** cooled * 0.1**quenched
        return replace(self._strict, temperature=temperature, overload_price=self._overload_price)

    def observe(self, valid_share: float) -> None:
        """Adjust the price of overload to the share of the last round that had none."""
        factor = self._schedule.price_step ** (1 if valid_share < self._schedule.valid_share else -1)
        self._overload_price = min(
            max(self._overload_price * factor, 1e-3 * self._fair_price), 1e9 * self._fair_price
        )


def _near_leg_cost(search: Search, solution: Solution) -> float:
    """Return the busy shifts' mean cost of a leg to a near station, or 0 if there is no such leg."""
    instance, near, busy = search.instance, search.network.near, solution.duties["trips"] > 0
    shifts, places = instance.shifts[busy] if busy.any() else instance.shifts, instance.visits["place"]
    legs = places[near[:, :1]], places[near[:, 1:9]]
    km, minutes = instance.km[legs], instance.minutes[legs]
    if not (has_leg := np.isfinite(km)).any():
        return 0.0
    return float(
        shifts["cost_per_km"].mean() * km[has_leg].mean()
        + shifts["cost_per_min"].mean() * minutes[has_leg].mean()
    )
