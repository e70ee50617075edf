"""List the duties that a better plan could use: those whose reduced cost lies inside the gap."""

import math

import numpy as np

from routing_core.mip import Effort
from routing_core.refine.duties import Duties
from routing_core.refine.master import Master, Prices
from routing_core.refine.pricing import Pricer

_MOST_DUTIES = 300_000
_FIRST_SHARE = 1 / 8  # of the gap
_GROWTH = 1.5
_ATTEMPTS = 3


class Listing:
    """Their number explodes with the reduced cost, so the reach is widened step by step."""

    def __init__(self, master: Master, pricer: Pricer, prices: Prices) -> None:
        self._master, self._pricer, self._prices = master, pricer, prices
        self._duties: Duties | None = None
        self._reach = 0.0
        self._too_far = math.inf
        self._failures = 0

    def cheapest(self, most: int, gap: float, effort: Effort) -> tuple[Duties, float] | None:
        """At most so many duties, and a reduced cost below which none is missing."""
        while self._duties is None or (self._duties.size <= most and self._reach < gap):
            if not self._widen(gap, effort):
                break
        if self._duties is None:
            return None
        reduced = self._master.reduced_costs(self._duties, self._prices)
        order = np.argsort(reduced, kind="stable")
        count = min(most, int(np.count_nonzero(reduced <= gap)))
        return self._duties.take(order[:count]), float(np.append(reduced[order], self._reach)[count])

    def _widen(self, gap: float, effort: Effort) -> bool:
        if self._duties is None:
            reach = min(gap, self._too_far) * _FIRST_SHARE
        else:
            reach = min(gap, max(self._reach * _GROWTH, gap * _FIRST_SHARE * (self._failures == 0)))
        if reach >= self._too_far or self._failures == _ATTEMPTS or effort.spent():
            return False
        duties = self._pricer.list_up_to(reach, self._prices, effort, _MOST_DUTIES)
        if duties is not None:
            self._duties, self._reach = duties, reach
        elif not effort.spent():
            self._too_far, self._failures = reach, self._failures + 1
        return True
