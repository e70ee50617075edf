"""Enumerate the duties that a better plan could use: those whose reduced cost lies inside the gap."""

import math

import numpy as np

from routing_core.mip import Effort
from routing_core.refine.column_generation import ColumnGeneration
from routing_core.refine.columns import Duties
from routing_core.refine.master import Prices


class Enumeration:
    """Their number explodes with the reduced cost, so the ceiling on that is raised step by step."""

    def __init__(self, generation: ColumnGeneration, prices: Prices) -> None:
        self._generation, self._prices = generation, prices
        self._duties: Duties | None = None
        self._ceiling, self._too_high, self._failures = 0.0, math.inf, 0

    def cheapest(self, most: int, gap: float, effort: Effort) -> tuple[Duties, float] | None:
        """Return at most so many duties, and a reduced cost below which none is missing."""
        while self._duties is None or (self._duties.size <= most and self._ceiling < gap):
            if not self._raise_ceiling(gap, effort):
                break
        if self._duties is None:
            return None
        reduced = self._generation.master.reduced_costs(self._duties, self._prices)
        order = np.argsort(reduced, kind="stable")
        count = min(most, int(np.count_nonzero(reduced <= gap)))
        return self._duties.take(order[:count]), float(np.append(reduced[order], self._ceiling)[count])

    def _raise_ceiling(self, gap: float, effort: Effort) -> bool:
        """Try once more, and return False if that was of no use."""
        parameters = self._generation.parameters.master
        ceiling = min(gap, self._too_high) * parameters.first_ceiling
        if self._duties is not None:
            least = 0.0 if self._failures else ceiling
            ceiling = min(gap, max(self._ceiling * parameters.ceiling_growth, least))
        if ceiling >= self._too_high or self._failures == parameters.enumeration_attempts or effort.spent():
            return False
        if (duties := self._generation.pricer.enumerate(ceiling, self._prices, effort)) is not None:
            self._duties, self._ceiling = duties, ceiling
        elif not effort.spent():
            self._too_high, self._failures = ceiling, self._failures + 1
        return True
