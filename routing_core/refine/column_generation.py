"""Column generation: solve the master problem's linear relaxation over all duties, pricing them as needed."""

import math

import numpy as np

from routing_core.mip import Effort, Floats, GrowingLp, Ints, LpOptimum
from routing_core.refine.columns import Duties, join
from routing_core.refine.master import Cuts, Master, Prices
from routing_core.refine.parameters import TOLERANCE
from routing_core.refine.pricing import Pricer


class ColumnGeneration:
    """`bound` holds for every plan. A plan with a duty of reduced cost r at `prices` costs r more still."""

    def __init__(self, master: Master, incumbent: Duties, pool: Duties) -> None:
        self.master, self.pricer, self.parameters = master, Pricer(master), master.numbered.parameters
        self.lp, self.duties = GrowingLp(master.model), incumbent.take(slice(0))  # its columns
        self.add(incumbent)
        self.pool = pool  # duties that enter the LP when they pay
        self.optimum: LpOptimum | None = None
        self.bound = -math.inf
        self.prices: Prices | None = None
        self._centre: Floats | None = None  # the duals that gave the best estimate of the bound

    def add(self, duties: Duties) -> None:
        """Make these duties columns of the LP."""
        self.lp.add(self.master.costs(duties), self.master.entries(duties))
        self.duties = join([self.duties, duties])

    def add_improving(self, candidates: Duties, duals: Floats) -> bool:
        """Add the candidates of the most negative reduced cost, and return whether there were any."""
        reduced = self.master.reduced_costs(candidates, self.master.prices(duals))
        chosen = np.flatnonzero(reduced < -TOLERANCE)
        # With very large costs, rounding can make a duty that the LP has seem worth adding for ever.
        chosen = chosen[~np.isin(_identity(candidates)[chosen], _identity(self.duties))]
        most = self.parameters.master.columns_per_round if candidates is self.pool else None
        if len(chosen):
            self.add(candidates.take(chosen[np.argsort(reduced[chosen], kind="stable")[:most]]))
        return len(chosen) > 0

    def solve_over_pool(self, effort: Effort) -> LpOptimum | None:
        """Return the optimum over the columns and the pool, or None if the effort runs out first."""
        while optimum := self.lp.solve(effort):
            self.optimum = optimum
            effort.charge(self.pool.stops.size * self.parameters.seconds.priced_stop)
            if not self.add_improving(self.pool, optimum.duals):
                break
        return optimum

    def solve(self, cutoff: float, effort: Effort) -> None:
        """Price until the relaxation is solved, or the bound reaches the cutoff."""
        self._converge(cutoff, effort.share(self.parameters.shares.heuristic_pricing), exact=False)
        while not self._has_converged(self.bound, cutoff):
            self._converge(cutoff, effort, exact=True)
            if self.bound >= cutoff or effort.spent() or not self._remove_cycles(effort):
                return

    def solve_by_enumeration(self, gap: float, effort: Effort) -> tuple[float, Prices | None]:
        """Solve again to within a share `gap`, and return the best bound on the way with its prices.

        Labelling knows no cuts, so this enumerates every duty that would be worth adding but for them.
        """
        master, best, best_prices = self.master, -math.inf, None
        while optimum := self.solve_over_pool(effort):
            prices = master.prices(optimum.duals)
            if (duties := self.pricer.enumerate(0.0, prices, effort)) is None:
                break
            reduced, least = master.reduced_costs(duties, prices), np.zeros(len(master.numbered.types))
            np.minimum.at(least, duties.shift_type, reduced)
            kept = np.argsort(reduced, kind="stable")[: self.parameters.master.most_kept]
            self.pool = duties.take(np.sort(kept))
            if (bound := float(prices.constant + least @ master.numbered.types["count"])) > best:
                best, best_prices = bound, prices
            if bound >= optimum.objective * (1 - gap) or not self.add_improving(self.pool, optimum.duals):
                break
        return best, best_prices

    def add_cuts(self, cuts: Cuts, optimum: LpOptimum, effort: Effort) -> bool:
        """Add the cuts of one family that an optimum breaks, and return whether there were any."""
        if limits := cuts.separate(self.duties, optimum, effort):
            own, numbers = self.master.add_cuts(cuts, limits), np.arange(len(self.master.cut_rows[cuts]))
            self.lp.add_limits(len(limits), own, cuts.entries(self.duties, numbers[-len(limits) :]))
        return bool(limits)

    def _converge(self, cutoff: float, effort: Effort, *, exact: bool) -> None:
        """Price until nothing is found. Duals swing widely, so they are smoothed towards the best so far."""
        best, weight = -math.inf, 1.0
        while optimum := self.solve_over_pool(effort):
            duals = optimum.duals
            smoothed = duals if self._centre is None else weight * self._centre + (1 - weight) * duals
            prices = self.master.prices(smoothed)
            if (found := self.pricer.price(prices, effort, exact=exact)) is None:
                return
            if found.estimate > best:
                best, self._centre = found.estimate, smoothed
            if found.bound > self.bound:
                self.bound, self.prices = found.bound, prices
            if self._has_converged(best, cutoff):
                return
            if self.add_improving(found.duties, duals):
                weight = self.parameters.master.smoothing
            elif weight == 0 or smoothed is duals:
                return
            else:
                weight = 0.0

    def _has_converged(self, bound: float, cutoff: float) -> bool:
        gap, objective = self.parameters.master.gap, self.optimum.objective if self.optimum else cutoff
        return bound >= min(cutoff, objective - gap * (abs(objective) + 1))

    def _remove_cycles(self, effort: Effort) -> bool:
        """Tighten pricing against the cycles that the optimum uses, and return whether there were any."""
        if (optimum := self.solve_over_pool(effort)) is None:
            return False
        cyclic = ~self.duties.elementary
        if not (used := cyclic & (optimum.values > TOLERANCE)).any():
            return False
        for column in np.flatnonzero(used):
            self.pricer.subproblems[self.duties.shift_type[column]].forbid_cycles(self.duties.stops[column])
        self.lp.remove(np.flatnonzero(cyclic))
        self.duties = self.duties.take(~cyclic)
        return self.solve_over_pool(effort) is not None


def _identity(duties: Duties) -> Ints:
    identity: Ints = duties.key ^ duties.cost.view(np.int64) ^ duties.stops[:, :2].sum(axis=1)
    return identity
