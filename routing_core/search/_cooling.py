"""Temperatures and prices, scaled to the problem and to the budget."""

import math
from dataclasses import dataclass

import numpy as np

from routing_core.search._arrays import Climate, Network, Routes
from routing_core.search._tune import H


def strict_climate(network: Network) -> Climate:
    """Prices at which no tanker is overloaded, and no saving is worth a missing trip or an unmet requirement."""
    shifts, priorities = network.shifts, network.stations["priority"]
    longest_km = float(np.max(network.km, initial=1.0, where=np.isfinite(network.km)))
    hops = int(np.max(network.visits["hops"], initial=1, where=network.visits["hops"] < len(network.km)))
    dearest_trip = 1.0 + float((shifts["fixed_cost"] + shifts["cost_per_km"] * longest_km * 4 * hops).max())
    steps = np.diff(np.unique([0.0, *priorities]))
    least_priority = max(float(steps.min()), 1e-6 * float(priorities.max())) if len(steps) else 1.0
    unmet_price = dearest_trip * (4 if shifts["min_trips"].any() else 1) / least_priority
    return Climate(0.0, math.inf, dearest_trip * H["unmet"], unmet_price * H["unmet"])


@dataclass(slots=True)
class Cooling:
    """Cools geometrically, and prices overload so that the search is valid for a steady share of its time."""

    strict: Climate
    hottest: float
    coldest: float
    litre_price: float
    fair_litre_price: float

    @classmethod
    def fitted(
        cls, network: Network, strict: Climate, plan: Routes, iterations: float, heat: float
    ) -> "Cooling":
        """`plan` is any fair plan, to take the scale of costs from."""
        busy = plan.duties["trips"] > 0
        stops = max(1, int((plan.duties["length"] - plan.duties["trips"] - 1)[busy].sum()))
        rate = float(network.shifts["cost_per_km"][busy if busy.any() else slice(None)].mean())
        places = network.visits["place"]
        near_km = network.km[places[:, None], places[network.near[:, 1:9]]]
        near_km = near_km[np.isfinite(near_km)]
        near_cost = rate * float(near_km.mean()) if near_km.size else 0.0
        stop_cost = float(plan.totals["cost"][0]) / stops
        scale = (near_cost or stop_cost) ** (1 - H["tp"]) * (stop_cost or near_cost) ** H["tp"] or 1.0
        hottest = H["t0"] * scale * min(H.get("cap", 1), (iterations / stops / 10000) ** H.get("tb", 0))
        coldest = H["t1"] * scale
        hottest = coldest * max(1.0, hottest / coldest) ** heat
        price = 10 * max(scale, stop_cost) / float(network.visits["litres"].mean())
        return cls(strict, hottest, coldest, price, price)

    def climate(self, share_done: float) -> Climate:
        temperature = self.hottest * (self.coldest / self.hottest) ** share_done
        return self.strict._replace(
            temperature=temperature, litre_price=self.litre_price if H["soft"] else math.inf
        )

    def observe(self, valid_share: float) -> None:
        factor = H["adapt"] if valid_share < H["target"] else 1 / H["adapt"]
        self.litre_price = min(
            max(self.litre_price * factor, 1e-3 * self.fair_litre_price), 1e9 * self.fair_litre_price
        )
