"""Which orders may come in several deliveries on one date."""

import math
from collections.abc import Mapping
from dataclasses import replace

from routing_core.model import EPS, OrderKey, Problem, Shift


def with_split_orders(problem: Problem, stated: Mapping[OrderKey, bool | None]) -> Problem:
    """Return the problem with `split` resolved: unless stated, only an order that no tanker holds is."""
    working: dict[int, list[Shift]] = {}
    for shift in sorted(problem.fleet, key=lambda shift: -shift.capacity_litres):
        for day in shift.days:
            working.setdefault(day, []).append(shift)

    def too_large(key: OrderKey) -> bool:
        day, station_id, product = key
        most = -math.inf
        for shift in working.get(day, ()):
            if problem.admits(station_id, shift):
                most = problem.most_litres(shift, product)
                if most >= problem.demands[key].litres - EPS:
                    return False
        return most >= 0  # where no tanker may call at all, parts would be of no use

    split = {
        key: replace(problem.demands[key], split=True)
        for key, allowed in stated.items()
        if allowed or (allowed is None and too_large(key))
    }
    return replace(problem, demands={**problem.demands, **split}) if split else problem
