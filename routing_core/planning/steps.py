"""The solving steps, each on one region: allocate its stations to days, solve each day, and refine."""

import logging
from dataclasses import replace
from itertools import zip_longest

from routing_core.model import Budget, FuelrouteError, Pool, Problem, Result, Schedule
from routing_core.planning.choice import Found, best_annealed, proof_of
from routing_core.planning.options import Method, Options
from routing_core.planning.parameters import HEATS, SECONDS, SHARES
from routing_core.planning.parts import part_of
from routing_core.rules import evaluate

log = logging.getLogger(__name__)


def allocate(region: Problem, previous: Schedule, budget: Budget, options: Options) -> Result:
    """Anneal the whole horizon, from what earlier plans had. This settles which day visits which station."""
    return _annealed(region, previous, budget, options)


def mend_seams(region: Problem, previous: Schedule, budget: Budget, options: Options) -> Result:
    """Anneal a whole region from the schedules of its sectors."""
    return _annealed(region, previous, budget, options, HEATS.at_seams)


def solve_day(day: Problem, allocated: Schedule, budget: Budget, options: Options) -> Result:
    """Anneal one of the problems that `split_days` makes of the `allocated` schedule."""
    return _annealed(day, allocated, budget, options, keeps_litres=True)


def refine(region: Problem, found: Found, budget: Budget, options: Options) -> Found:
    """Refine the best annealed schedule. Unless that ends in a proof, annealing gets the time left."""
    from routing_core.refine import suits_refinement

    if region.tanks:
        return refine_tanks(region, _annealed_again(region, found, budget, options), budget, options)
    start, timed = best_annealed(region, found).schedule, budget.iterations is None
    share = SHARES.most_refining if suits_refinement(start) else SHARES.least_refining
    refined = _refined(region, start, _pool(found), budget.share(share) if timed else budget, options)
    proof, _ = proof_of(region, refined)
    if not timed or (proof and proof.optimal) or budget.seconds_left() < SECONDS.least:
        return replace(found, refined=refined)
    best = proof.schedule if proof else start
    again = replace(options, method=Method.ANNEAL, seed=(options.seed + 1) % 2**63)
    draft = dict(refined.pool) if proof else {}
    reheated = _annealed(
        region, draft or best, budget, again, HEATS.from_a_draft if draft else HEATS.after_refinement
    )
    gained = evaluate(region, reheated.schedule).score.beats(evaluate(region, best).score)
    return replace(found, refined=refined, reheated=reheated if gained else None)


def refine_tanks(region: Problem, found: Found, budget: Budget, options: Options) -> Found:
    """Refine a plan with tanks. The MIP comes last, since annealing would blur its exact litres."""
    start = best_annealed(region, found).schedule
    return replace(found, refined=_refined(region, start, _pool(found), budget, options))


def _annealed_again(region: Problem, found: Found, budget: Budget, options: Options) -> Found:
    """Anneal on, with the part of a run's time for refinement that a plan with tanks does not need."""
    left = budget.seconds_left()
    if budget.iterations is not None or left < SECONDS.least:
        return found
    spare = budget.share(1 - tank_refining_seconds(region, left / SHARES.refine) / left)
    again = replace(options, seed=(options.seed + 1) % 2**63)
    return replace(
        found,
        reheated=_annealed(
            region, best_annealed(region, found).schedule, spare, again, HEATS.after_refinement
        ),
    )


def tank_refining_seconds(region: Problem, seconds: float) -> float:
    """Return how many of a run's seconds the refinement of a plan with tanks should get."""
    return min(seconds * SHARES.refining_tanks, 1.0 + SECONDS.per_tank_day * len(region.tanks) * region.days)


def _annealed(
    problem: Problem,
    schedule: Schedule,
    budget: Budget,
    options: Options,
    heat: float = 1.0,
    keeps_litres: bool = False,
) -> Result:
    from routing_core.search import Start, anneal

    start = Start(part_of(schedule, problem), heat, keeps_litres)
    annealed = anneal(problem, budget, seed=options.seed, threads=options.threads or 1, start=start)
    return Result(annealed.schedule, annealed.pool if options.method == Method.AUTO else [])


def _pool(found: Found) -> Pool:
    """Return the duties that annealing met, taking from each of its pools in turn."""
    pools = [result.pool for result in (found.reheated, found.allocated, *found.days.values()) if result]
    return list(dict.fromkeys(entry for rank in zip_longest(*pools) for entry in rank if entry))


def _refined(region: Problem, start: Schedule, pool: Pool, budget: Budget, options: Options) -> Result:
    from routing_core.refine import Parameters, refine

    parameters = Parameters(seed=options.seed, threads=options.threads or 1)
    try:
        refined = refine(region, start, pool, budget, solver=options.mip_solver, parameters=parameters)
    except Exception as error:  # whatever goes wrong in there, the annealed plan must still go out
        log.warning("Refinement failed: %s", error, exc_info=not isinstance(error, FuelrouteError))
        return Result({}, findings={"failure": str(error).rstrip(".") or type(error).__name__})
    return refined.as_result()
