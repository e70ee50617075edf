"""Solve a problem in this process: each region by the chosen method, and then the checker."""

import threading
import time
from dataclasses import replace

from routing_core.model import Budget, Plan, Problem, Progress, silent
from routing_core.planning.choice import Choice, choose
from routing_core.planning.description import chosen_schedule, described
from routing_core.planning.kernels import prepare
from routing_core.planning.lanes import on_threads
from routing_core.planning.methods import METHODS
from routing_core.planning.options import Method, Options, cores, default_seconds
from routing_core.planning.parameters import SECONDS
from routing_core.planning.parts import split_regions
from routing_core.rules import InvalidPlanError, assemble, check


def solve(
    problem: Problem, options: Options, progress: Progress = silent, stop: threading.Event | None = None
) -> Plan:
    """The best plan that the options allow. Once `stop` is set, it is the best so far."""
    method = Method(options.method)
    prepare(method, progress)
    if options.mip_solver == "gurobi" and method.solves_mips:
        from routing_core.mip import choose_solver

        choose_solver(options.mip_solver)  # a missing licence is better known before the search than after
    began = time.monotonic()
    budget = Budget(iterations=options.iterations, stop=stop or threading.Event())
    if options.iterations is None:
        seconds = options.seconds or default_seconds(problem)
        reloads = any(shift.max_trips > 1 for shift in problem.fleet)
        each = SECONDS.checking_with_reloads if reloads else SECONDS.checking
        kept_back = min(
            seconds / 2, each * (len(problem.requirements) + len(problem.tanks) * problem.days / 2)
        )
        budget = replace(budget, until=began + seconds - kept_back)
    choices = _solve_regions(split_regions(problem), budget, options, progress)
    plan = described(assemble(problem, chosen_schedule(choices)), choices, options)
    if budget.stop.is_set():
        plan = replace(plan, notes=(*plan.notes, "The search was interrupted: this is the best plan so far."))
    if violations := check(problem, plan):
        raise InvalidPlanError("The plan breaks rules:\n" + "\n".join(map(str, violations)))
    return replace(plan, solve_seconds=round(time.monotonic() - began, 3))


def _solve_regions(
    regions: list[Problem], budget: Budget, options: Options, progress: Progress
) -> list[Choice]:
    method, steps = METHODS[Method(options.method)], ["Starting"]

    def solve_region(number: int, share: Budget, threads: int) -> Choice:
        found = method(regions[number], share, replace(options, threads=threads), steps.append)
        return choose(regions[number], {}, found)

    def show(share_done: float | None) -> None:
        progress(steps[-1] if len(regions) == 1 else f"Solving {len(regions)} regions", share_done)

    return on_threads(regions, budget, options.threads or cores(), solve_region, show)
