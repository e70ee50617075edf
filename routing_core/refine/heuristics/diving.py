"""Make whole solutions of the LP's, by choosing one duty after another and pricing others to suit."""

import numpy as np

from routing_core.mip import Effort, LpOptimum
from routing_core.refine.column_generation import ColumnGeneration
from routing_core.refine.columns import Duties
from routing_core.refine.parameters import TOLERANCE


def dive(
    generation: ColumnGeneration, cutoff: float, rng: np.random.Generator, effort: Effort
) -> Duties | None:
    """Return the duties of a plan under the cutoff, chosen at random, or None if the dive fails.

    A chosen duty is rewarded rather than fixed, so that the LP stays feasible.
    """
    reward, chosen, costs = cutoff + 1, np.zeros(0, np.int64), np.zeros(0)
    try:
        while optimum := _price_until(generation, cutoff - reward * len(chosen), effort):
            values = optimum.values * generation.duties.elementary
            if np.all(np.abs(optimum.values - np.round(values)) < TOLERANCE):
                return generation.duties.take(values > 0.5)
            weights = np.where((values > TOLERANCE) & (values < 1 - TOLERANCE), values, 0.0) ** 3
            weights[chosen] = 0.0
            if not weights.any():
                break
            chosen = np.append(chosen, rng.choice(len(weights), p=weights / weights.sum()))
            costs = generation.master.costs(generation.duties.take(chosen))
            generation.lp.set_costs(chosen, costs - reward)
        return None
    finally:
        generation.lp.set_costs(chosen, costs)


def _price_until(generation: ColumnGeneration, target: float, effort: Effort) -> LpOptimum | None:
    """Return an optimum under the target, or None if a few rounds of heuristic pricing do not reach it."""
    for _ in range(generation.parameters.heuristics.rounds_per_dive_step):
        optimum = generation.lp.solve(effort)
        if optimum is None or optimum.objective < target:
            return optimum
        found = generation.pricer.price(generation.master.prices(optimum.duals), effort, exact=False)
        if found is None or not generation.add_improving(found.duties, optimum.duals):
            break
    return None


def round_off(generation: ColumnGeneration, artificial: Duties, effort: Effort) -> Duties:
    """Return duties that do not clash, found by fixing the surest. They may leave stations out.

    The `artificial` duties keep the LP feasible meanwhile, and need not be valid.
    """
    lp, parameters, values, rounds = generation.lp, generation.parameters.heuristics, np.zeros(0), 0
    too_dear = generation.bound * (1 + parameters.rounding_loss)
    generation.add(artificial)
    while optimum := lp.solve(effort):
        values, rounds = optimum.values, rounds + 1
        fractions = np.where(values < 1 - TOLERANCE, values, 0.0)
        if fractions.max(initial=0) < TOLERANCE or optimum.objective > too_dear:
            break
        if rounds % parameters.rounds_per_enumeration == 0:
            found = generation.pricer.enumerate(0.0, generation.master.prices(optimum.duals), effort)
            generation.pool = found or generation.pool
        if not generation.add_improving(generation.pool, optimum.duals) or rounds % 2 == 0:
            lp.fix(np.union1d(np.flatnonzero(values > parameters.sure_value), [fractions.argmax()]))
    lp.free(np.arange(generation.duties.size))
    return generation.duties.take(np.flatnonzero(values > 0.5 + TOLERANCE))
