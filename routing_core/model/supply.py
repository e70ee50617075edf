"""Where fuel can be had, when, at what price and how much of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from routing_core.model.hours import Span


class Loading(NamedTuple):
    """A terminal during one run of days on which its prices, outages and allowances stay the same."""

    terminal_id: str
    day: int = 0  # the first of the run. A terminal's last run never ends


@dataclass(frozen=True, slots=True)
class Allowance:
    """The most that may still be loaded at a terminal on some days, which may reach outside the horizon."""

    terminal_id: str
    product: str | None  # None is all products together
    first_day: int
    last_day: int
    litres: float  # what is left
    # The search keeps the last `reserve_litres` back for tanks with no other source: each of them that is
    # loaded adds `reserve_cost` to a schedule's score, but not to the plan's cost.
    reserve_litres: float = 0.0
    reserve_cost: float = 0.0
    max_litres: float = 0.0  # as the supplier gave it, for reports

    def covers(self, loading: Loading, product: str) -> bool:
        """Return whether loading this product there and then counts against the allowance."""
        return (
            loading.terminal_id == self.terminal_id
            and self.product in (None, product)
            and self.first_day <= loading.day <= self.last_day
        )

    def less(self, litres: float) -> "Allowance":
        """Return what is left once so many litres have been loaded."""
        left = max(0.0, self.litres - litres)
        return replace(self, litres=left, reserve_litres=min(self.reserve_litres, left))


@dataclass(frozen=True, slots=True)
class Offer:
    """What a terminal offers during one run of days."""

    windows: tuple[Span, ...]  # in which loading may start, in minutes from the horizon's first midnight
    products: frozenset[str] | None = None  # those that the terminal carries. None is all
    out: frozenset[str | None] = frozenset()  # those with an outage. None among them is all
    prices: Mapping[str, float] = field(default_factory=dict)  # of a litre, where one is given

    def carries(self, product: str) -> bool:
        """Return whether the terminal has the product when there is no outage."""
        return self.products is None or product in self.products

    def has(self, product: str) -> bool:
        """Return whether the product can be loaded."""
        return self.carries(product) and product not in self.out and None not in self.out


UNRESTRICTED = Offer(((0.0, math.inf),))


@dataclass(frozen=True, slots=True)
class Supply:
    """The terminals' offers in one horizon. The default is every product, always, everywhere and free."""

    # By terminal and then by day. A terminal with no entry has every product, at all times, with no price.
    offers: Mapping[Loading, Offer] = field(default_factory=dict)
    lowest_prices: Mapping[str, float] = field(default_factory=dict)  # by product, within the horizon
    sources: Mapping[str, frozenset[str]] = field(default_factory=dict)  # of stations with `supplied_from`

    def offer(self, loading: Loading) -> Offer:
        """Return what can be had there and then."""
        return self.offers.get(loading, UNRESTRICTED)
