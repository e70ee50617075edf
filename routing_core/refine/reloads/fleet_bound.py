"""A quick bound and a draft of a plan, for shifts that reload and have a fixed cost."""

import math

from routing_core.mip import Effort
from routing_core.model import Pool, Problem, Schedule
from routing_core.refine.column_generation import ColumnGeneration
from routing_core.refine.columns import NumberedProblem, encode, encode_pool
from routing_core.refine.cuts import SubsetRowCuts, WorkloadCuts
from routing_core.refine.heuristics import round_off
from routing_core.refine.master import Cuts, Goal, cutoff
from routing_core.refine.reloads.branching import Branching
from routing_core.refine.reloads.fleet_master import FleetMaster
from routing_core.refine.reloads.relaxation import pack, split
from routing_core.rules import evaluate


def bound_and_draft(
    problem: Problem, relaxed: NumberedProblem, schedule: Schedule, pool: Pool, effort: Effort
) -> tuple[float, Schedule]:
    """Return a bound on the cost of any plan that serves as much, and duties for annealing to start from."""
    score, seconds = evaluate(problem, schedule).score, effort.seconds_left()
    shares, parameters = relaxed.parameters.shares, relaxed.parameters.fleet_bound
    master, trips = FleetMaster(problem, relaxed, score), split(list(schedule.items()))
    distinct = {(relaxed.type_of[key], duty): (key, duty) for key, duty in split(pool)}
    known = encode_pool(relaxed, list(distinct.values()), effort).distinct()
    generation = ColumnGeneration(master, encode(relaxed, trips), known.take(master.admits(known)))
    if not generation.pricer.prepare(effort):
        return -math.inf, {}
    target, subset_rows = cutoff(problem, Goal.COST, score), SubsetRowCuts(master)
    generation.solve(target, effort)
    generation.pool = known.take(slice(0))
    _add_rounds_of_cuts(generation, [subset_rows], target, effort.share(shares.subset_row_cuts))
    has_ample_time = effort.seconds_left() > parameters.ample_time * (seconds - effort.seconds_left())
    direct = encode(relaxed, [(key, ((call,),)) for key, (trip,) in trips for call in trip])
    rounded = round_off(generation, direct.take(direct.cost < math.inf), effort.share(shares.rounding))
    bound, rest = generation.bound, effort.share(shares.tightening)
    gap = parameters.least_cut_gain
    if has_ample_time and bound < target and generation.solve_by_enumeration(gap, rest)[1]:
        families: list[Cuts] = [subset_rows, WorkloadCuts(relaxed, master.subfleets)]
        _add_rounds_of_cuts(generation, families, target, rest.share(shares.workload_cuts))
        bound = Branching(generation, master.shift_counts).bound(target, rest)
    return bound, pack(problem, relaxed, rounded, {}, effort.share(0))


def _add_rounds_of_cuts(
    generation: ColumnGeneration, families: list[Cuts], target: float, effort: Effort
) -> None:
    """Add cuts and solve again, for as long as the LP's optimum rises."""
    parameters, before = generation.parameters.fleet_bound, 0.0
    while (optimum := generation.optimum) and optimum.objective > before * (1 + parameters.least_cut_gain):
        before = optimum.objective
        if generation.bound >= target or effort.spent():
            return
        if sum(generation.add_cuts(cuts, optimum, effort) for cuts in families):
            bound, _ = generation.solve_by_enumeration(parameters.gap_with_cuts, effort)
            generation.bound = max(generation.bound, bound)
