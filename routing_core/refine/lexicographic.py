"""Minimise the goals of the objective in turn, each by the quickest method that suits the fleet."""

import math
from functools import cached_property
from itertools import product

from routing_core.mip import Effort
from routing_core.model import Pool, Problem, Schedule
from routing_core.refine.columns import NumberedProblem
from routing_core.refine.estimates import has_fleet_bound, is_small
from routing_core.refine.master import Goal, Master, MipSolver, cutoff
from routing_core.refine.reloads import bound_and_draft, can_split_duties, pack, single_trips, split
from routing_core.refine.stage import Stage
from routing_core.rules import evaluate


class Lexicographic:
    """Holds the best schedule so far, and a bound on each goal given the goals before it."""

    def __init__(self, problem: Problem, start: Schedule, pool: Pool, solver: MipSolver) -> None:
        self._problem, self._pool, self._solver = problem, [*start.items(), *pool], solver
        self._parameters, self._shares = solver.parameters, solver.parameters.shares
        self.schedule, self.score = start, evaluate(problem, start).score
        self.draft: Schedule = {}
        # After the horizon a premium may be negative, and so may a plan's cost.
        premiums = (problem.premium(*cell) for cell in product(problem.supply.offers, problem.products))
        self._bounds = [0.0, 0.0, -math.inf if min(premiums, default=0.0) < 0 else 0.0]
        if not (problem.shifts and problem.demands):
            self._bounds = list(self.score)

    def run(self, effort: Effort) -> None:
        """Work on each goal for as long as it gains. What time is not used goes back to annealing."""
        small, shares = is_small(self.schedule, self._parameters), self._shares
        for goal in Goal.UNSERVED, Goal.MISSING:
            before = math.inf
            while self.score[goal] < before and not (self.proven(goal) or effort.spent()):
                before = self.score[goal]
                self.improve(goal, effort.share(shares.service_if_small if small else shares.service))
        in_doubt = not (small or (self.proven(Goal.UNSERVED) and self.proven(Goal.MISSING)))
        self.improve(Goal.COST, effort.share(shares.cost_in_doubt) if in_doubt else effort)

    def proven(self, goal: Goal) -> bool:
        """Return whether no plan is better in this goal, and as good in those before it."""
        return self._bounds[goal] >= cutoff(self._problem, goal, self.score)

    def lower_bound(self) -> float | None:
        """Return the bound on cost, unless a better plan could escape it by serving more with fewer trips."""
        required_trips = sum(shift.min_trips for shift in self._problem.shifts.values())
        if not self.proven(Goal.UNSERVED) and self.score.missing_trips < required_trips:
            return None
        bound = self._bounds[Goal.COST]
        return self.score.cost if self.proven(Goal.COST) else bound if bound > 0 else None

    def improve(self, goal: Goal, effort: Effort, *, wants_bound: bool = True) -> None:
        """Work on one goal: with single trips where shifts reload, and then with whole duties."""
        if can_split_duties(self._problem) and not (self.proven(goal) or effort.spent()):
            if goal != Goal.COST or not has_fleet_bound(self._problem):
                if self._solve_single_trips(goal, effort.share(self._shares.single_trips)):
                    return
            elif wants_bound:
                effort = self._bound_fleet(effort)
        if not (self.proven(goal) or effort.spent()):
            master = Master(self._numbered, goal, self.score)
            stage = Stage(master, self.schedule, self._bounds[goal], self._solver)
            stage.run(self._pool, effort)
            self._accept(goal, stage.schedule, stage.bound)

    @cached_property
    def _numbered(self) -> NumberedProblem:
        return NumberedProblem(self._problem, self._pool, self._parameters)

    @cached_property
    def _relaxed(self) -> NumberedProblem:
        return NumberedProblem(single_trips(self._problem), self._pool, self._parameters)

    def _solve_single_trips(self, goal: Goal, effort: Effort) -> bool:
        """Solve that relaxation, and return whether its plan holds good, so whole duties can add nothing."""
        trips = dict(split(list(self.schedule.items())))
        stage = Stage(Master(self._relaxed, goal, self.score), trips, self._bounds[goal], self._solver)
        stage.run(split(self._pool), effort.share(self._shares.before_packing))
        packed = pack(self._problem, self._relaxed, stage.incumbent, self.schedule, effort)
        self._accept(goal, packed, stage.bound)
        return not stage.score.beats(self.score)

    def _bound_fleet(self, effort: Effort) -> Effort:
        """Bound the cost by single trips, and return the effort that whole duties then deserve."""
        before, shares = effort.seconds_left(), self._shares
        bound, self.draft = bound_and_draft(self._problem, self._relaxed, self.schedule, self._pool, effort)
        self._bounds[Goal.COST] = max(self._bounds[Goal.COST], bound)
        if is_small(self.schedule, self._parameters):
            return effort.share(shares.whole_duties_if_small) if effort.timed else effort
        affordable = shares.whole_duties_need * (before - effort.seconds_left()) < effort.seconds_left()
        return effort.share(shares.whole_duties if affordable or not self.draft else 0.0)

    def _accept(self, goal: Goal, schedule: Schedule, bound: float) -> None:
        self._bounds[goal] = max(self._bounds[goal], bound)
        self._pool[:0] = schedule.items()
        outcome = evaluate(self._problem, schedule)
        # The bound on cost would not hold for a plan that serves more at the price of a missing trip.
        covered = goal != Goal.COST or outcome.score.missing_trips <= self.score.missing_trips
        if covered and not outcome.violations and outcome.score.beats(self.score):
            self.schedule, self.score = schedule, outcome.score
