"""Solve the paper's arc model, with no help from annealing."""

import math
from dataclasses import dataclass, field

import numpy as np

from routing_core.mip import Floats, Solution, choose_solver, solve_mip
from routing_core.model import Budget, Fault, InputError, Problem, Refined, Schedule, Score
from routing_core.paper.arc_model import ArcModel, OutOfTimeError
from routing_core.paper.arc_trip import open_to
from routing_core.paper.scope import CURE, fault_of_shifts, faults_of_scope
from routing_core.rules import evaluate

MAX_ARCS = 100_000  # beyond this, writing the model alone outlasts a short budget

_NO_PLAN = "The arc model found no plan in time. Give it more --seconds, or use --method auto."


def arc_mip(
    problem: Problem, budget: Budget, *, solver: str = "auto", threads: int = 1, seed: int = 0
) -> Refined:
    """The best valid schedule found, perhaps an empty one. The budget's iterations count search nodes."""
    _refuse_inexpressible(problem)
    try:
        model = ArcModel(problem, budget)
    except OutOfTimeError:
        return Refined({}, None, False, False, choose_solver(solver), (_NO_PLAN,))
    search = _Search(problem, model, solver, threads, seed, evaluate(problem, {}).score)
    # The paper's model demands full service, which is much the quickest to solve where it is possible.
    caps = {model.unserved_priority: 0.0, model.missing_trips: 0.0}
    solution = search.minimise(None, caps, budget)
    service_proven = search.score[:2] == (0, 0)
    if solution.bound == math.inf:
        caps, service_proven = _best_service(search, budget)
        solution = search.minimise(None, caps, budget)
    # Without the proof, a plan might exist that serves more and lies outside the caps.
    bounded = service_proven and math.isfinite(solution.bound)
    bound = min(max(0.0, solution.bound), search.score.cost) if bounded else None
    optimal = service_proven and solution.optimal
    notes = () if search.schedule or optimal else (_NO_PLAN,)
    return Refined(search.schedule, bound, service_proven, optimal, solution.solver, notes)


def _refuse_inexpressible(problem: Problem) -> None:
    faults = faults_of_scope(problem, "The arc model")
    reloading = "The arc model cannot express reloading: max_trips is above 1"
    faults += fault_of_shifts(problem, lambda shift: shift.max_trips > 1, reloading)
    stations = {shift: len(open_to(problem, shift)) for shift in problem.fleet}
    arcs = sum(len(problem.fleet[shift]) * count * (count + 1) for shift, count in stations.items())
    if arcs > MAX_ARCS:
        faults.append(Fault(f"The arc model would have {arcs:,} arcs, over its limit of {MAX_ARCS:,}", CURE))
    if faults:
        raise InputError(*faults)


@dataclass
class _Search:
    """Solves the model for one objective after another, and keeps the best valid schedule that it meets."""

    problem: Problem
    model: ArcModel
    solver: str
    threads: int
    seed: int
    score: Score
    schedule: Schedule = field(default_factory=dict)
    values: Floats | None = None

    def minimise(self, variable: int | None, caps: dict[int, float], budget: Budget) -> Solution:
        """Minimise one variable, or else the cost, with upper bounds on others."""
        while True:
            model = self.model.builder.build()
            model.upper[list(caps)] = list(caps.values())
            if variable is not None:
                model = model._replace(cost=(np.arange(len(model.cost)) == variable).astype(float))
            solution = solve_mip(
                model, budget, solver=self.solver, start=self.values, threads=self.threads, seed=self.seed
            )
            if solution.values is None:
                return solution
            missed = self.model.forbid_near_misses(solution.values)
            self._keep(
                {key: duty for key, duty in self.model.schedule(solution.values).items() if key not in missed}
            )
            if not missed:
                self.values = solution.values
                return solution

    def _keep(self, schedule: Schedule) -> None:
        outcome = evaluate(self.problem, schedule)
        if not outcome.violations and outcome.score.beats(self.score):
            self.schedule, self.score = schedule, outcome.score


def _best_service(search: _Search, budget: Budget) -> tuple[dict[int, float], bool]:
    """Caps that keep the best service found, and whether none is better."""
    model = search.model
    first = search.minimise(model.unserved_priority, {}, budget.share(0.5))
    caps = {model.unserved_priority: search.score.unserved_priority * (1 + 1e-9)}
    proven = first.optimal
    if search.score.missing_trips:
        proven &= search.minimise(model.missing_trips, caps, budget.share(0.5)).optimal
    return caps | {model.missing_trips: search.score.missing_trips}, proven
