"""Column generation: solve the master's linear relaxation over all duties, pricing them as needed."""

import math
import os

import numpy as np

from routing_core.refine._duties import Duties, join
from routing_core.refine._effort import Effort
from routing_core.refine._highs import GrowingLp, LpOptimum
from routing_core.refine._linear import Floats, Ints
from routing_core.refine._master import Master, Prices
from routing_core.refine.pricing._pricer import NOISE, Pricer

_POOL_BATCH = 300
_SMOOTHING = 0.7  # the weight of the best duals so far in those that are priced
DEBUG = os.environ.get("RFD")


class Relaxation:
    """`bound` holds for every plan. A plan with a duty of reduced cost r at `prices` costs r more still."""

    def __init__(self, master: Master, incumbent: Duties) -> None:
        self._master = master
        self._lp = GrowingLp(master.slack_model)
        self.duties = incumbent
        self._lp.add(master.costs(incumbent), master.entries(incumbent))
        self.optimum: LpOptimum | None = None
        self.bound = -math.inf
        self.prices: Prices | None = None

    def absorb(self, pool: Duties, effort: Effort) -> bool:
        """Solve over the duties so far and `pool`. Returns False if the effort runs out first."""
        while optimum := self._lp.solve(effort):
            self.optimum = optimum
            effort.charge(pool.stops.size * 1e-8)
            if not self._add(pool, optimum.duals, _POOL_BATCH):
                return True
        return False

    def generate(self, pricer: Pricer, pool: Duties, enough: float, effort: Effort) -> None:
        """Go on until the relaxation is solved or the bound is `enough`."""
        quick = effort.share(0.5)
        centre = self._converge(pricer, pool, None, enough, quick, exact=False)
        while self.bound < enough:
            centre = self._converge(pricer, pool, centre, enough, effort, exact=True)
            if centre is None or self.optimum is None or effort.spent():
                return
            cyclic = ~self.duties.valid()
            used = cyclic & (self.optimum.values > NOISE)
            if not used.any():
                return
            pricer.forbid_cycles(self.duties.take(used))
            self._lp.remove(np.flatnonzero(cyclic))
            self.duties = self.duties.take(~cyclic)

    def _converge(
        self,
        pricer: Pricer,
        pool: Duties,
        centre: Floats | None,
        enough: float,
        effort: Effort,
        *,
        exact: bool,
    ) -> Floats | None:
        """Price until nothing is found. Returns the duals of the best bound, or None if pricing overflows."""
        best, weight = -math.inf, 1.0
        while self.absorb(pool, effort) and self.optimum:
            duals = self.optimum.duals
            trial = duals if centre is None else weight * centre + (1 - weight) * duals
            prices = self._master.prices(trial)
            priced = pricer.price(prices, effort, exact=exact)
            if priced is None:
                break
            if DEBUG:
                print(
                    f"{effort.seconds_left():.2f} exact={exact} w={weight:.2f} lp={self.optimum.objective:.2f} b={priced.bound:.2f} n={priced.duties.size} cols={self.duties.size} {priced.complete}"
                )
            if priced.bound > best:
                best, centre = priced.bound, trial
            if exact and priced.bound > self.bound:
                self.bound, self.prices = priced.bound, prices
            if not priced.complete:
                return None
            if best >= min(enough, self.optimum.objective * (1 - 1e-7) - 1e-4):
                break
            if self._add(priced.duties, duals, priced.duties.size):
                weight = _SMOOTHING
            elif weight == 0 or trial is duals:
                break
            else:
                weight = 0.0
        return centre

    def _add(self, candidates: Duties, duals: Floats, most: int) -> bool:
        reduced = self._master.reduced_costs(candidates, self._master.prices(duals))
        chosen = np.flatnonzero(reduced < -NOISE)
        # With very large costs, rounding can make a duty that the program has seem worth adding for ever.
        chosen = chosen[~np.isin(_identity(candidates)[chosen], _identity(self.duties))]
        fresh = candidates.take(chosen[np.argsort(reduced[chosen], kind="stable")[:most]])
        if fresh.size:
            self._lp.add(self._master.costs(fresh), self._master.entries(fresh))
            self.duties = join([self.duties, fresh])
        return fresh.size > 0


def _identity(duties: Duties) -> Ints:
    return duties.tag ^ duties.cost.view(np.int64)
