"""Solve a problem in this process: each region by the chosen method, and then the checker."""

import threading
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from routing_core.model._assemble import InvalidPlanError, assemble
from routing_core.model._budget import Budget
from routing_core.model._checker import check
from routing_core.model._plan import Plan, plan_score
from routing_core.model._problem import Problem
from routing_core.model._progress import Progress, silent
from routing_core.model._schedule import Schedule, Score, evaluate
from routing_core.model._split import split_regions
from routing_core.pipeline._kernels import prepare
from routing_core.pipeline._lanes import deal, side_by_side, size
from routing_core.pipeline._methods import METHODS, Solved
from routing_core.pipeline._options import Options, cores, default_seconds

if TYPE_CHECKING:
    from routing_core.refine._refine import Refined

_CHECKING_SECONDS = 1e-4  # for each requirement: kept back from the budget, to write out and check the plan


def solve(
    problem: Problem, options: Options, progress: Progress = silent, stop: threading.Event | None = None
) -> Plan:
    """The best plan that the options allow. Once `stop` is set, it is the best so far."""
    prepare(options.method, progress)
    if options.solver == "gurobi" and options.method in ("auto", "arc-mip"):
        from routing_core.refine._mip import choose_solver

        choose_solver(options.solver)  # a missing licence is better known before the search than after
    began = time.monotonic()
    budget = Budget(iterations=options.iterations, stop=stop or threading.Event())
    if options.iterations is None:
        seconds = options.seconds or default_seconds(problem)
        kept_back = min(seconds / 2, _CHECKING_SECONDS * len(problem.requirements))
        budget = replace(budget, until=began + seconds - kept_back)
    results = _solve_regions(split_regions(problem), budget, options, progress)
    plan = _described(problem, results, options)
    if budget.stop.is_set():
        plan = replace(plan, notes=(*plan.notes, "The search was interrupted: this is the best plan so far."))
    if violations := check(problem, plan):
        raise InvalidPlanError("The plan breaks rules:\n" + "\n".join(map(str, violations)))
    return replace(plan, solve_seconds=round(time.monotonic() - began, 3))


def combined_bound(results: Sequence["Refined | None"]) -> float | None:
    """A floor on the cost of any plan that serves as much, from each region's own.

    If some region might serve more, another could serve less and cost less, and the sum would not hold.
    """
    known = [result for result in results if result and result.lower_bound is not None]
    if len(known) < len(results) or (len(known) > 1 and not all(result.service_proven for result in known)):
        return None
    return sum((result.lower_bound or 0.0 for result in known), 0.0)


def _solve_regions(
    regions: list[Problem], budget: Budget, options: Options, progress: Progress
) -> list[Solved]:
    """A region that is more than one thread's share gets all the threads. The rest are dealt out."""
    threads, sizes = options.threads or cores(), {number: size(part) for number, part in enumerate(regions)}
    total, seconds, began = sum(sizes.values()), budget.seconds_left(), time.monotonic()
    large = {number: weight for number, weight in sizes.items() if weight * threads > 1.25 * total}
    small = {number: weight for number, weight in sizes.items() if number not in large}
    steps, results = ["Starting"], dict[int, Solved]()

    def run(lane: list[int], lane_budget: Budget, lane_threads: int) -> None:
        left = sum(sizes[number] for number in lane)
        for number in lane:
            timed = budget.iterations is None
            share = lane_budget.share(sizes[number] / left) if timed else budget.share(sizes[number] / total)
            method = METHODS[options.method]
            results[number] = method(
                regions[number], share, replace(options, threads=lane_threads), steps.append
            )
            left -= sizes[number]

    def tick() -> None:
        step = steps[-1] if len(regions) == 1 else f"Solving {len(regions)} regions"
        progress(step, (time.monotonic() - began) / seconds if 0 < seconds < float("inf") else None)

    for lanes, share in (deal(large, 1), sum(large.values()) / max(1, total)), (deal(small, threads), 1.0):
        jobs = [partial(run, lane, budget.share(share), threads // len(lanes)) for lane in lanes]
        side_by_side(jobs, threads, budget.stop, tick)
    return [results[number] for number in sizes]


def _described(problem: Problem, results: list[Solved], options: Options) -> Plan:
    """The regions' schedules as one plan, which says how it was found."""

    def score(schedules: Iterable[Schedule]) -> Score:
        whole = _joined(schedules)
        return plan_score(plan) if whole == schedule else evaluate(problem, whole).score

    schedule = _joined(result.schedule for result in results)
    plan = assemble(problem, schedule)
    proofs = [result.refined for result in results]
    annealed = refined = bound = None
    if options.method != "arc-mip":
        annealed = score(result.annealed or {} for result in results)
    if any(proofs):
        refined = score((result.refined or result).schedule for result in results)
    if options.method in ("auto", "arc-mip") and (bound := combined_bound(proofs)) is not None:
        bound = min(round(bound, 6), plan.cost)
    solvers = sorted({proof.solver for proof in proofs if proof})
    return replace(
        plan,
        lower_bound=bound,
        method=options.method,
        seed=options.seed,
        anneal_cost=annealed and round(annealed.cost, 6),
        refine_cost=refined and round(refined.cost, 6),
        winner="refine" if annealed is None or plan_score(plan).beats(_rounded(annealed)) else "anneal",
        solver=solvers[-1] if solvers else None,
        notes=tuple(dict.fromkeys(note for result in results for note in result.notes)),
    )


def _rounded(score: Score) -> Score:
    return score._replace(cost=round(score.cost, 6))


def _joined(schedules: Iterable[Schedule]) -> Schedule:
    return {key: duty for schedule in schedules for key, duty in schedule.items()}
