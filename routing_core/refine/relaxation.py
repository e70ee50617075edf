"""Column generation: solve the master's linear relaxation over all duties, pricing them as needed."""

import math

import numpy as np

from routing_core.mip import Effort, Entries, Floats, GrowingLp, Ints, LpOptimum
from routing_core.refine.duties import Duties, join
from routing_core.refine.master import Master, Prices
from routing_core.refine.pricing import NOISE, Pricer

_POOL_BATCH = 300
_CLOSE = 1e-5
_CLOSE_WITH_CUTS = 1e-3
_SURE = 0.75
_ROUNDING_LOSS = 0.015  # of the bound. The choices after that are poor, and better left to annealing
_ROUNDS_PER_LISTING = 25
_MOST_LISTED = 200_000
_MOST_KEPT = 10_000  # of those, for the next rounds
_DIVE_ROUNDS = 8  # of pricing, after each choice
_SMOOTHING = 0.7  # the weight of the best duals so far in those that are priced


class Relaxation:
    """`bound` holds for every plan. A plan with a duty of reduced cost r at `prices` costs r more still."""

    def __init__(self, master: Master, incumbent: Duties) -> None:
        self._master = master
        self._lp = GrowingLp(master.slack_model)
        self.duties = self._listed = incumbent
        self._lp.add(master.costs(incumbent), master.entries(incumbent))
        self.optimum: LpOptimum | None = None
        self._centre: Floats | None = None
        self.bound = -math.inf
        self.prices: Prices | None = None

    def solve(self, effort: Effort) -> LpOptimum | None:
        """Over the duties so far."""
        return self._lp.solve(effort)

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
        self._converge(pricer, pool, enough, effort.share(0.5), thorough=False)
        while not self._settled(self.bound, enough):
            self._converge(pricer, pool, enough, effort, thorough=True)
            if self.bound >= enough or effort.spent() or not self._remove_cycles(pricer, pool, effort):
                return

    def tighten(self, pricer: Pricer, enough: float, effort: Effort, *, peaks: bool) -> None:
        """Add a round of cuts to the solved relaxation, and solve it again.

        Labelling knows no cuts, so every duty is listed that would be worth adding but for them.
        """
        master = self._master
        if self.optimum is None or self.bound >= enough or effort.spent():
            return
        cuts = master.cuts.separate(self.duties, self.optimum.values, len(master.slack_model.row_lower) // 3)
        if len(cuts):
            self._lp.add_limits(np.ones(len(cuts)), master.cuts.entries(self.duties, cuts))
        if not ((peaks and self._cut_peaks(self.optimum, effort)) or len(cuts)):
            return
        bound, prices = self.settle(pricer, effort, _CLOSE_WITH_CUTS)
        if bound > self.bound:
            self.bound, self.prices = bound, prices

    def _cut_peaks(self, optimum: LpOptimum, effort: Effort) -> bool:
        master = self._master
        old = master.peak_entries(self.duties, master.peaks.in_use)
        working, duals = optimum.own_values[master.working], optimum.duals[master.peak_rows]
        changed = master.peaks.separate(self.duties, optimum.values, working, duals, effort)
        gone = np.isin(old.row, master.peak_rows[changed])
        self._lp.change(Entries(old.row[gone], old.column[gone], np.zeros(gone.sum())))
        self._lp.change(master.peak_entries(self.duties, changed))
        return bool(changed.any())

    def settle(self, pricer: Pricer, effort: Effort, close: float) -> tuple[float, Prices | None]:
        """Solve again, to within a share `close`, and return the best floor on the way with its prices."""
        master, best, best_prices = self._master, -math.inf, None
        while self.absorb(self._listed, effort) and self.optimum:
            prices = master.prices(self.optimum.duals)
            listed = pricer.list_up_to(0.0, prices, effort, _MOST_LISTED)
            if listed is None:
                break
            reduced, least = master.reduced_costs(listed, prices), np.zeros(len(master.numbered.kinds))
            np.minimum.at(least, listed.kind, reduced)
            self._listed = listed.take(np.sort(np.argsort(reduced, kind="stable")[:_MOST_KEPT]))
            bound = float(prices.floor + least @ master.numbered.shift_count)
            if bound > best:
                best, best_prices = bound, prices
            settled = bound >= self.optimum.objective * (1 - close)
            if settled or not self._add(self._listed, self.optimum.duals, _POOL_BATCH):
                break
        return best, best_prices

    def limit_headcounts(self, lower: Floats, upper: Floats) -> None:
        model, headcounts = self._master.slack_model, self._master.headcounts
        model.lower[headcounts], model.upper[headcounts] = lower, upper
        self._lp.set_limits(headcounts, lower, upper)

    def dive(self, pricer: Pricer, enough: float, rng: np.random.Generator, effort: Effort) -> Duties | None:
        """Settle on one duty after another, pricing others to suit. None unless that ends under `enough`.

        A chosen duty is rewarded rather than fixed, so that the program stays feasible.
        """
        reward, chosen = enough + 1, np.zeros(0, np.int64)
        try:
            while optimum := self._reprice(pricer, enough - reward * len(chosen), effort):
                values = optimum.values * self.duties.valid()
                if np.all(np.abs(optimum.values - np.round(values)) < NOISE):
                    return self.duties.take(values > 0.5)
                weights = np.where((values > NOISE) & (values < 1 - NOISE), values, 0.0) ** 3
                weights[chosen] = 0.0
                if not weights.any():
                    break
                chosen = np.append(chosen, rng.choice(len(weights), p=weights / weights.sum()))
                self._lp.set_costs(chosen, self._master.costs(self.duties.take(chosen)) - reward)
            return None
        finally:
            self._lp.set_costs(chosen, self._master.costs(self.duties.take(chosen)))

    def round_off(self, pricer: Pricer, stopgaps: Duties, effort: Effort) -> Duties:
        """Duties that do not clash, found by settling on the surest and pricing others to suit.

        They may leave stations out. `stopgaps` keep the program feasible meanwhile, and need not be valid.
        """
        values, rounds, too_dear = np.zeros(0), 0, self.bound * (1 + _ROUNDING_LOSS)
        self._lp.add(self._master.costs(stopgaps), self._master.entries(stopgaps))
        self.duties = join([self.duties, stopgaps])
        while optimum := self._lp.solve(effort):
            self.optimum, values, rounds = optimum, optimum.values, rounds + 1
            open_values = np.where(values < 1 - NOISE, values, 0.0)
            if open_values.max(initial=0.0) < NOISE or optimum.objective > too_dear:
                break
            if rounds % _ROUNDS_PER_LISTING == 0:
                prices = self._master.prices(optimum.duals)
                self._listed = pricer.list_up_to(0.0, prices, effort, _MOST_LISTED) or self._listed
            if not self._add(self._listed, optimum.duals, _POOL_BATCH) or rounds % 2 == 0:
                self._lp.fix(np.union1d(np.flatnonzero(values > _SURE), [open_values.argmax()]))
        self._lp.free(np.arange(self.duties.size))
        return self.duties.take(np.flatnonzero(values > 0.5 + NOISE))

    def _reprice(self, pricer: Pricer, target: float, effort: Effort) -> LpOptimum | None:
        """Price quickly until the objective is under `target`. None if a few rounds do not get it there."""
        for _ in range(_DIVE_ROUNDS):
            optimum = self._lp.solve(effort)
            if optimum is None or optimum.objective < target:
                return optimum
            priced = pricer.price(self._master.prices(optimum.duals), effort, thorough=False)
            if priced is None or not self._add(priced.duties, optimum.duals, priced.duties.size):
                break
        return None

    def _converge(
        self, pricer: Pricer, pool: Duties, enough: float, effort: Effort, *, thorough: bool
    ) -> None:
        """Price until nothing is found. Duals swing widely, so they are drawn towards the best so far."""
        best, weight = -math.inf, 1.0
        while self.absorb(pool, effort) and self.optimum:
            duals = self.optimum.duals
            trial = duals if self._centre is None else weight * self._centre + (1 - weight) * duals
            prices = self._master.prices(trial)
            priced = pricer.price(prices, effort, thorough=thorough)
            if priced is None:
                return
            if priced.estimate > best:
                best, self._centre = priced.estimate, trial
            if priced.bound > self.bound:
                self.bound, self.prices = priced.bound, prices
            if self._settled(best, enough):
                return
            if self._add(priced.duties, duals, priced.duties.size):
                weight = _SMOOTHING
            elif weight == 0 or trial is duals:
                return
            else:
                weight = 0.0

    def _settled(self, bound: float, enough: float) -> bool:
        objective = math.inf if self.optimum is None else self.optimum.objective
        return bound >= min(enough, objective * (1 - _CLOSE) - _CLOSE)

    def _remove_cycles(self, pricer: Pricer, pool: Duties, effort: Effort) -> bool:
        """Tighten pricing against the invalid duties that the optimum uses. False if there are none."""
        if not self.absorb(pool, effort) or self.optimum is None:
            return False
        cyclic = ~self.duties.valid()
        used = cyclic & (self.optimum.values > NOISE)
        if not used.any():
            return False
        pricer.forbid_cycles(self.duties.take(used))
        self._lp.remove(np.flatnonzero(cyclic))
        self.duties = self.duties.take(~cyclic)
        return self.absorb(pool, effort)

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
    return duties.tag ^ duties.cost.view(np.int64) ^ duties.stops[:, 0]
