"""The figures for whoever buys the fuel: litres and bills, the use of allowances, and what was saved."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from routing_core.model import Allowance, Plan, Problem, natural_order


@dataclass(frozen=True, slots=True)
class Bought:
    """What is loaded of one product at one terminal on one date."""

    date: dt.date
    terminal_id: str
    product: str
    litres: float
    fuel_cost: float | None  # None if it has no price


@dataclass(frozen=True, slots=True)
class AllowanceUse:
    """An allowance as it stands when the plan has been driven."""

    allowance: Allowance
    first_date: dt.date
    last_date: dt.date
    planned_litres: float
    used_litres: float  # those and the ones before the plan
    even_litres: float  # what an even pace would have used by then

    def percent(self, litres: float) -> float:
        """Return some litres as a share of the whole allowance, from 0 to 100."""
        return min(100.0, 100 * litres / self.allowance.max_litres) if self.allowance.max_litres else 100.0


@dataclass(frozen=True, slots=True)
class Buying:
    bought: list[Bought]
    allowances: list[AllowanceUse]
    premium: float  # the part of the plan's cost that is fuel
    saving: float | None  # against each shift's own terminal. None if no shift has a choice


def buying_of(plan: Plan, problem: Problem) -> Buying | None:
    """Return the buyer's figures, or None where there are no prices, allowances or choice of terminals."""
    chooses = any(shift.load_at for shift in problem.fleet) or any(route.saving for route in plan.routes)
    if not (chooses or problem.allowances or plan.fuel_cost is not None):
        return None
    bought = _bought(plan)
    return Buying(
        bought=bought,
        allowances=[_use(plan, problem, entry, bought) for entry in problem.allowances],
        premium=sum(entry.litres * entry.premium for route in plan.routes for entry in route.purchases),
        saving=sum(route.saving for route in plan.routes) if chooses else None,
    )


def _bought(plan: Plan) -> list[Bought]:
    litres: dict[tuple[dt.date, str, str], float] = defaultdict(float)
    bills: dict[tuple[dt.date, str, str], float] = defaultdict(float)
    for route in plan.routes:
        for product, amount in route.litres_by_product.items():
            litres[route.load.date(), route.terminal_id, product] += amount
        for entry in route.purchases:
            bills[route.load.date(), route.terminal_id, entry.product or ""] += entry.litres * entry.price
    keys = sorted(litres, key=lambda key: (natural_order(key[1]), key[2], key[0]))
    return [Bought(*key, litres[key], bills.get(key)) for key in keys]


def _use(plan: Plan, problem: Problem, allowance: Allowance, bought: list[Bought]) -> AllowanceUse:
    first, last = problem.date(allowance.first_day), problem.date(allowance.last_day)
    planned = sum(
        entry.litres
        for entry in bought
        if entry.terminal_id == allowance.terminal_id
        and allowance.product in (None, entry.product)
        and first <= entry.date <= last
    )
    days = (last - first).days + 1
    passed = min(days, max(0, (plan.start - first).days + plan.days))
    used = allowance.max_litres - allowance.litres + planned
    return AllowanceUse(allowance, first, last, planned, used, allowance.max_litres * passed / days)
