"""The methods of `solve`, each on one region. Each imports its solvers itself, for a quick start."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from routing_core.model._budget import Budget
from routing_core.model._errors import FuelrouteError
from routing_core.model._problem import Problem
from routing_core.model._schedule import Schedule, evaluate
from routing_core.pipeline._options import Options

if TYPE_CHECKING:
    from routing_core.refine._refine import Refined

Announce = Callable[[str], None]

_SECONDS_PER_REQUIREMENT = 0.025  # of annealing, after which refinement is the better use of time
_LEAST_SECONDS = 0.1
_MOST_ANNEALING = 0.75
_MOST_ANNEALING_OF_SHORT_TRIPS = 0.3
_MOST_REFINING = 0.9  # of what annealing leaves
_LEAST_REFINING = 0.35  # where it can be expected to give a bound, but no better plan
_REHEAT = 0.5
_NOT_REFINED = "The time was too short to refine or bound a plan of this size, so annealing had all of it."


@dataclass(frozen=True, slots=True)
class Solved:
    schedule: Schedule
    annealed: Schedule | None = None
    refined: "Refined | None" = None
    notes: tuple[str, ...] = ()


def by_annealing(region: Problem, budget: Budget, options: Options, announce: Announce) -> Solved:
    from routing_core.search._anneal import anneal

    announce("Annealing")
    schedule = anneal(region, budget, seed=options.seed, threads=options.threads or 1).schedule
    return Solved(schedule, annealed=schedule)


def by_both(region: Problem, budget: Budget, options: Options, announce: Announce) -> Solved:
    """Anneal and refine. Unless that ends in a proof, annealing gets whatever time is left."""
    from routing_core.refine._prospects import suits_refinement, worth_refining
    from routing_core.refine._refine import refine
    from routing_core.search._anneal import anneal

    seed, threads, timed = options.seed, options.threads or 1, budget.iterations is None
    if timed and not worth_refining(region, budget.seconds_left()):
        return replace(by_annealing(region, budget, options, announce), notes=(_NOT_REFINED,))
    announce("Annealing")
    first = anneal(region, _first_annealing(region, budget) if timed else budget, seed=seed, threads=threads)
    solved = Solved(first.schedule, annealed=first.schedule)
    if budget.seconds_left() == 0:
        return solved
    announce("Refining")
    share = _MOST_REFINING if suits_refinement(first.schedule) else _LEAST_REFINING
    refining = budget.share(share) if timed else budget
    try:
        refined = refine(
            region, first.schedule, first.pool, refining, solver=options.solver, threads=threads, seed=seed
        )
        if violations := evaluate(region, refined.schedule).violations:
            raise FuelrouteError(f"its plan breaks a rule ({violations[0]})")
        solved = Solved(refined.schedule, first.schedule, refined, refined.notes)
    except Exception as error:  # whatever went wrong, the annealed plan is still good
        solved = replace(solved, notes=(f"Refinement failed, so the annealed trips stand: {error}",))
    if not timed or (solved.refined and solved.refined.optimal) or budget.seconds_left() < _LEAST_SECONDS:
        return solved
    announce("Annealing again")
    again = anneal(
        region, budget, seed=seed + 1, threads=threads, start=solved.schedule, heat=_REHEAT
    ).schedule
    if evaluate(region, again).score.beats(evaluate(region, solved.schedule).score):
        return replace(solved, schedule=again, annealed=again)
    return solved


def _first_annealing(region: Problem, budget: Budget) -> Budget:
    from routing_core.refine._prospects import has_short_trips

    most = _MOST_ANNEALING_OF_SHORT_TRIPS if has_short_trips(region) else _MOST_ANNEALING
    enough = max(_LEAST_SECONDS, _SECONDS_PER_REQUIREMENT * len(region.requirements))
    return budget.share(min(most, enough / max(budget.seconds_left(), _LEAST_SECONDS)))


def by_the_paper(region: Problem, budget: Budget, options: Options, announce: Announce) -> Solved:
    from routing_core.search.paper._method import paper

    announce("Drawing and annealing trips")
    result = paper(region, budget, trials=options.trials, seed=options.seed)
    return Solved(result.schedule, annealed=result.schedule, notes=result.notes)


def by_arc_mip(region: Problem, budget: Budget, options: Options, announce: Announce) -> Solved:
    from routing_core.refine._arc import arc_mip

    announce("Solving the arc model")
    result = arc_mip(region, budget, solver=options.solver, threads=options.threads or 1, seed=options.seed)
    return Solved(result.schedule, refined=result, notes=result.notes)


METHODS = {"auto": by_both, "anneal": by_annealing, "paper": by_the_paper, "arc-mip": by_arc_mip}
