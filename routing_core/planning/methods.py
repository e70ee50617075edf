"""The methods of `solve`, each on one region and in one process."""

from collections.abc import Callable
from dataclasses import replace

from routing_core.model import Budget, Problem, Result
from routing_core.planning.choice import Found
from routing_core.planning.lanes import in_turn
from routing_core.planning.options import Method, Options
from routing_core.planning.parameters import SECONDS, SHARES
from routing_core.planning.parts import split_days
from routing_core.planning.steps import (
    allocate,
    refine,
    refine_tanks,
    solve_day,
    tank_refining_seconds,
)

Announce = Callable[[str], None]

_NOT_REFINED = "The time was too short to refine or bound a plan of this size, so annealing had all of it."


def by_annealing(region: Problem, budget: Budget, options: Options, announce: Announce) -> Found:
    """Allocate, and then solve each day. The iterations are all for `allocate`, and the days get more."""
    announce("Annealing")
    if len({shift.day for shift in region.shifts.values()}) == 1:
        return Found(allocate(region, {}, budget, options))
    days_share, timed = SHARES.days / (SHARES.allocate + SHARES.days), budget.iterations is None
    days_share = SHARES.days_with_tanks if region.tanks else days_share
    allocated = allocate(region, {}, budget.share(1 - days_share) if timed else budget, options)
    if budget.seconds_left() == 0:
        return Found(allocated)
    days = split_days(region, allocated.schedule)

    def solve(day: int, share: Budget) -> Result:
        return solve_day(days[day], allocated.schedule, share, options)

    return Found(allocated, in_turn(days, budget if timed else budget.share(days_share), solve))


def by_both(region: Problem, budget: Budget, options: Options, announce: Announce) -> Found:
    from routing_core.refine import worth_refining

    timed = budget.iterations is None
    if timed and not region.tanks and not worth_refining(region, budget.seconds_left()):
        found = by_annealing(region, budget, replace(options, method=Method.ANNEAL), announce)
        return replace(found, notes=(_NOT_REFINED,))
    found = by_annealing(region, _first_annealing(region, budget) if timed else budget, options, announce)
    if budget.seconds_left() == 0:
        return found
    announce("Refining")
    return (refine_tanks if region.tanks else refine)(region, found, budget, options)


def _first_annealing(region: Problem, budget: Budget) -> Budget:
    from routing_core.refine import gives_a_draft, has_short_trips

    if region.tanks:
        seconds = max(budget.seconds_left(), SECONDS.least)
        return budget.share(1 - tank_refining_seconds(region, seconds) / seconds)
    most = SHARES.most_annealing_of_short_trips if has_short_trips(region) else SHARES.most_annealing
    most = SHARES.annealing_before_a_draft if gives_a_draft(region) else most
    enough = max(SECONDS.least, SECONDS.per_requirement * len(region.requirements))
    return budget.share(min(most, enough / max(budget.seconds_left(), SECONDS.least)))


def by_the_paper(region: Problem, budget: Budget, options: Options, announce: Announce) -> Found:
    from routing_core.paper import paper

    announce("Drawing and annealing trips")
    result = paper(region, budget, trials=options.trials, seed=options.seed)
    return Found(Result(result.schedule), notes=result.notes)


def by_arc_mip(region: Problem, budget: Budget, options: Options, announce: Announce) -> Found:
    from routing_core.paper import arc_mip

    announce("Solving the arc model")
    solver, threads = options.mip_solver, options.threads or 1
    refined = arc_mip(region, budget, solver=solver, threads=threads, seed=options.seed)
    return Found(Result({}), refined=refined.as_result())


METHODS = {
    Method.AUTO: by_both,
    Method.ANNEAL: by_annealing,
    Method.PAPER: by_the_paper,
    Method.ARC_MIP: by_arc_mip,
}
