"""Set out the tank ledger's tables."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from routing_core import model
from routing_core.jit import new_table
from routing_core.search.state import Entry, Ledger, Tank, TankDay

_HOURS = 26  # marks in the longest day
_COPIED = (
    "capacity_litres",
    "min_litres",
    "opening_litres",
    "sure_share",
    "step_litres",
    "token_litres",
    "holding_cost",
)


def new_ledger(problem: model.Problem, keys: Sequence[model.TankKey], deliveries: int) -> Ledger:
    """Return a ledger for these products at stations. Those that come by order have rows of zeros."""
    count = len(keys) if any(key in problem.tanks for key in keys) else 0
    tanks, days = new_table(Tank, count), new_table(TankDay, count, problem.days)
    rows = [number for number in range(count) if keys[number] in problem.tanks]
    own, sold = [problem.tanks[keys[number]] for number in rows], np.zeros((count, problem.days, _HOURS))
    for name in _COPIED:
        tanks[name][rows] = [getattr(tank, name) for tank in own]
    for name in "end_value", "delivery_cost", "safety_cost":
        tanks[name][rows] = [getattr(tank.lookahead, name) for tank in own]
    tanks["litre_priority"][rows] = [problem.stations[keys[row][0]].priority for row in rows] / tanks[
        "capacity_litres"
    ][rows]
    tanks["days_of_stock"][rows] = [_days_of_stock(tank) for tank in own]
    for number, tank in zip(rows, own, strict=True):
        days["sales"][number] = tank.sales
        days["unsold_litres"][number] = [tank.unsold_on(day) for day in range(problem.days)]
        days["safe_litres"][number] = [
            tank.min_litres + tank.safety_litres(day) for day in range(problem.days)
        ]
        for day in range(problem.days):
            curve = problem.sales_curve(keys[number], day)
            sold[number, day] = curve + curve[-1:] * (_HOURS - len(curve))
    days["midnight"] = [problem.midnight(day) for day in range(problem.days)]
    nights = problem.days - np.arange(problem.days)
    days["litre_value"] = tanks["end_value"][:, None] - tanks["holding_cost"][:, None] * nights
    return Ledger(tanks, days, sold, new_table(Entry, deliveries if count else 0))


def _days_of_stock(tank: model.Tank) -> float:
    usable = tank.opening_litres - tank.min_litres
    for day, sold in enumerate(accumulate(tank.sales)):
        if sold > usable:
            return day + 1 - (sold - usable) / max(tank.sales[day], 1.0)
    return len(tank.sales) * usable / max(sum(tank.sales), 1e-3)
