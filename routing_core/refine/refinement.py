"""Refine a schedule: as a whole and with a bound where that can be done, and otherwise part by part."""

import datetime as dt
import random
from functools import cache

import numpy as np

from routing_core.intake import build_problem
from routing_core.mip import LIMITED_SIZE, Effort, choose_solver
from routing_core.model import (
    Budget,
    DemandRow,
    Legs,
    Pool,
    Problem,
    Refined,
    Schedule,
    ShiftKey,
    ShiftRow,
    Station,
    Tables,
    Terminal,
)
from routing_core.refine.columns import places_of, with_free_litres
from routing_core.refine.cuts import least_weights
from routing_core.refine.estimates import is_too_large
from routing_core.refine.heuristics import Decomposition, choose_litres
from routing_core.refine.lexicographic import Lexicographic
from routing_core.refine.master import Goal, MipSolver
from routing_core.refine.parameters import DEFAULTS, Parameters
from routing_core.rules import evaluate

_SERVICE_NOTE = "The bound is on cost alone: a plan that serves more has not been ruled out."
_LICENCE_NOTE = (
    f"Gurobi's licence allows {LIMITED_SIZE:,} variables, too few to consider every promising route. "
    "With --solver auto, HiGHS takes the larger models."
)


@cache
def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them."""
    shift, demand = ShiftRow("V", "T", 1.0, cost_per_hour=1.0), DemandRow(dt.date(2000, 1, 1), "S", 1.0)
    tables = Tables((Terminal("T"),), (Station("S"),), Legs.of([("T", "S", 1, 1)]), (shift,), (demand,))
    refine(build_problem(tables), {}, [], Budget(iterations=1), solver="highs")
    least_weights(np.zeros((0, 0)), np.zeros(0, np.int64), np.zeros((0, 0)), np.zeros(0, np.int64))


def refine(
    problem: Problem,
    start: Schedule,
    pool: Pool,
    budget: Budget,
    *,
    solver: str = "auto",
    parameters: Parameters = DEFAULTS,
) -> Refined:
    """Return the best schedule to be found from the valid `start` and `pool`. It is never worse."""
    effort, mips = Effort.of(budget), MipSolver(solver, parameters, choose_solver(solver))
    if with_free_litres(problem) or is_too_large(problem, parameters):
        schedule = _refine_by_parts(problem, start, pool, mips, effort)
        return Refined(schedule, None, service_proven=False, optimal=False, solver=mips.last_used)
    goals, seconds = Lexicographic(problem, start, pool, mips), parameters.seconds
    set_up = len(places_of(problem)) ** 2 * seconds.pair_of_places + len(problem.demands) * seconds.demand
    if set_up < effort.seconds_left() / 2:
        goals.run(effort)
    # What is paid for an allowance's reserve is no part of a plan's cost, so that has no bound.
    has_reserves = any(allowance.reserve_cost for allowance in problem.allowances)
    bound, optimal = None if has_reserves else goals.lower_bound(), all(map(goals.proven, Goal))
    service_proven = goals.proven(Goal.UNSERVED) and goals.proven(Goal.MISSING)
    notes = {
        _SERVICE_NOTE: bound is not None and not service_proven,
        _LICENCE_NOTE: mips.held_back_by_licence and not optimal,
    }
    return Refined(
        schedule=goals.schedule,
        lower_bound=bound,
        service_proven=service_proven,
        optimal=optimal,
        solver=mips.last_used,
        notes=tuple(note for note, applies in notes.items() if applies),
        draft={} if optimal else goals.draft,
    )


def _refine_by_parts(
    problem: Problem, best: Schedule, pool: Pool, solver: MipSolver, effort: Effort
) -> Schedule:
    """Go over the plan in parts, and again in other parts for as long as that gains anything.

    Where litres are free, a first round chooses only those, which is quick.
    """
    rng, score = random.Random(solver.parameters.seed), evaluate(problem, best).score
    only_litres = bool(with_free_litres(problem))
    while not effort.spent():
        plan = Decomposition(problem, best, [] if only_litres else pool)
        groups = plan.groups(_part_stops(problem, solver, only_litres), rng)
        if only_litres and not problem.tanks and not is_too_large(problem, solver.parameters):
            groups.insert(0, plan.of_whole_orders())  # which a few split orders should not keep from pricing
        _refine_parts(plan, groups, solver, effort)
        outcome = evaluate(problem, plan.schedule)  # each part knew the rest only by its times
        if not outcome.violations and outcome.score.beats(score):
            best, score = plan.schedule, outcome.score
        elif not only_litres:
            break
        only_litres = False
    return best


def _refine_parts(
    plan: Decomposition, groups: list[list[ShiftKey]], solver: MipSolver, effort: Effort
) -> None:
    for done, keys in enumerate(groups):
        if effort.spent():
            return
        part, own = plan.part(keys)
        least_seconds, left = solver.parameters.heuristics.least_part_seconds, len(groups) - done
        if with_free_litres(part):
            turn = effort.share(max(1 / left, least_seconds / max(effort.seconds_left(), least_seconds)))
            plan.offer(part, own, choose_litres(part, own, plan.pool_within(part), solver, turn))
        else:
            goals = Lexicographic(part, own, list(plan.pool_within(part)), solver)
            goals.improve(Goal.COST, effort.share(2 / (left + 1)), wants_bound=False)
            plan.offer(part, own, goals.schedule)


def _part_stops(problem: Problem, solver: MipSolver, only_litres: bool) -> int:
    """Return how many stops a part may have."""
    sizes = solver.parameters.heuristics
    if not with_free_litres(problem):
        return sizes.part_stops
    if solver.size_limit <= LIMITED_SIZE or (only_litres and any(own.compartments for own in problem.fleet)):
        return sizes.part_stops_with_compartments
    return sizes.part_stops_for_litres if only_litres else sizes.part_stops_for_routes
