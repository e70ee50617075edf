"""Improve a schedule with a route-based MIP, and say how good it is."""

import datetime as dt
import math
from functools import cache, cached_property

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
    ShiftRow,
    Station,
    Tables,
    Terminal,
)
from routing_core.refine.crews import bound_and_draft
from routing_core.refine.goal import Goal, enough
from routing_core.refine.inventory import refine_with_tanks
from routing_core.refine.numbered import NumberedProblem, places_of
from routing_core.refine.parts import Patchwork, PoolIndex
from routing_core.refine.peaks import weigh
from routing_core.refine.prospects import PART_STOPS, is_small, is_too_large
from routing_core.refine.single_trips import pack, single_trips, split
from routing_core.refine.solving import Solving
from routing_core.refine.stage import Stage
from routing_core.rules import evaluate

_LEG_SECONDS = 1e-7  # setting out the roads, for each pair of places, with a wide margin
_DEMAND_SECONDS = 5e-5
_SERVICE_SHARE = 0.3  # of the time, for each goal before cost, and again each time that it gains
_COST_SHARE_IN_DOUBT = 0.25  # if more might be served, which annealing is then likelier to find
_DUTY_EFFORT = 40  # times that of single trips
_DUTY_SHARE = 0.4
_SERVICE_NOTE = "The bound is on cost alone: a plan that serves more has not been ruled out."
_LICENCE_NOTE = (
    f"Gurobi's licence allows {LIMITED_SIZE:,} variables, too few to consider every promising route. "
    "With --solver auto, HiGHS takes the larger models."
)


@cache
def compile_kernels() -> None:
    """Load the kernels from the disk cache, or compile them."""
    date = dt.date(2000, 1, 1)
    shift, demand = ShiftRow("V", "T", 1.0, cost_per_hour=1.0), DemandRow(date, "S", 1.0)
    tables = Tables((Terminal("T"),), (Station("S"),), Legs.of([("T", "S", 1, 1)]), (shift,), (demand,))
    refine(build_problem(tables), {}, [], Budget(iterations=1), solver="highs")
    weigh(np.zeros((0, 0)), np.zeros(0, np.int64), np.zeros((0, 0)), np.zeros(0, np.int64), np.zeros(0))


def refine(
    problem: Problem,
    start: Schedule,
    pool: Pool,
    budget: Budget,
    *,
    solver: str = "auto",
    threads: int = 1,
    seed: int = 0,
) -> Refined:
    """The best schedule to be found from the valid `start` and `pool`, in one region. It is never worse."""
    effort, solving = Effort.of(budget), Solving(solver, threads, seed)
    available = choose_solver(solver)
    if problem.tanks:
        schedule = refine_with_tanks(problem, start, pool, effort, solving)
        return _unbounded(problem, start, schedule, solving.ran[-1] if solving.ran else available)
    if is_too_large(problem):
        schedule = _by_parts(problem, start, pool, effort, solving)
        return _unbounded(problem, start, schedule, solving.ran[-1] if solving.ran else available)
    work = _Work(problem, start, pool, solving)
    if not (problem.shifts and problem.demands):
        work.bounds = list(work.score)
    elif _worth_starting(problem, effort):
        work.run(effort)
    bound, optimal = work.lower_bound(), all(map(work.proven, Goal))
    service_proven = work.proven(Goal.UNSERVED) and work.proven(Goal.MISSING)
    notes = {
        _SERVICE_NOTE: bound is not None and not service_proven,
        _LICENCE_NOTE: solving.held_back_by_licence and not optimal,
    }
    return Refined(
        schedule=work.schedule,
        lower_bound=bound,
        service_proven=service_proven,
        optimal=optimal,
        solver=solving.ran[-1] if solving.ran else available,
        notes=tuple(note for note, applies in notes.items() if applies),
        draft={} if optimal else work.draft,
    )


def _by_parts(problem: Problem, start: Schedule, pool: Pool, effort: Effort, solving: Solving) -> Schedule:
    """Go over the plan in parts, and again in other parts for as long as that gains anything."""
    plan, index = Patchwork(problem, start, solving.seed), PoolIndex(problem, pool)
    before: Schedule | None = None
    while plan.schedule != before:
        before, groups = dict(plan.schedule), plan.groups(PART_STOPS)
        for done, keys in enumerate(groups):
            if effort.spent():
                return plan.schedule
            part, own = plan.part(keys)
            work = _Work(part, own, list(index.within(part)), solving)
            work.improve(Goal.COST, effort.share(min(1.0, 2 / (len(groups) - done))), to_bound=False)
            plan.offer(part, own, work.schedule)
    return plan.schedule


def _unbounded(problem: Problem, start: Schedule, schedule: Schedule, solver: str) -> Refined:
    """For a schedule that was put together from parts, each of which knew the rest only by its times."""
    outcome = evaluate(problem, schedule)
    sound = not outcome.violations and not evaluate(problem, start).score.beats(outcome.score)
    return Refined(schedule if sound else start, None, service_proven=False, optimal=False, solver=solver)


def _worth_starting(problem: Problem, effort: Effort) -> bool:
    places = len(places_of(problem))
    seconds = places**2 * _LEG_SECONDS + len(problem.demands) * _DEMAND_SECONDS
    return seconds < effort.seconds_left() / 2


class _Work:
    """The best schedule so far, and a floor on each part of its score given the parts before."""

    def __init__(self, problem: Problem, start: Schedule, pool: Pool, solving: Solving) -> None:
        self._problem, self._pool, self._solving = problem, [*start.items(), *pool], solving
        self.schedule, self.score = start, evaluate(problem, start).score
        self.bounds = [0.0] * len(Goal)
        self.draft: Schedule = {}

    def run(self, effort: Effort) -> None:
        """A goal keeps its turn while it gains. What time is not used goes back to annealing."""
        small = is_small(self.schedule)
        for goal in Goal.UNSERVED, Goal.MISSING:
            before = math.inf
            while self.score[goal] < before and not (self.proven(goal) or effort.spent()):
                before = self.score[goal]
                self.improve(goal, effort.share(0.5 if small else _SERVICE_SHARE))
        settled = small or (self.proven(Goal.UNSERVED) and self.proven(Goal.MISSING))
        self.improve(Goal.COST, effort if settled else effort.share(_COST_SHARE_IN_DOUBT))

    def proven(self, goal: Goal) -> bool:
        return self.bounds[goal] >= enough(self._problem, goal, self.score)

    def lower_bound(self) -> float | None:
        """The floor on cost, unless a better plan could escape it by serving more with fewer trips."""
        due_trips = sum(shift.min_trips for shift in self._problem.shifts.values())
        if not self.proven(Goal.UNSERVED) and self.score.missing_trips < due_trips:
            return None
        return self.score.cost if self.proven(Goal.COST) else self.bounds[Goal.COST] or None

    def improve(self, goal: Goal, effort: Effort, *, to_bound: bool = True) -> None:
        reloading = [shift for shift in self._problem.fleet if shift.max_trips > 1]
        if reloading and not (self.proven(goal) or effort.spent()):
            if goal != Goal.COST or not any(shift.fixed_cost for shift in reloading):
                if self._by_trips(goal, effort.share(0.75)):
                    return
            elif to_bound:
                effort = self._by_crews(effort)
        if not (self.proven(goal) or effort.spent()):
            stage = Stage(self._numbered, goal, self.schedule, self.score, self._solving)
            stage.run(self._pool, effort)
            self._accept(goal, stage.schedule, stage.bound)

    def _by_crews(self, effort: Effort) -> Effort:
        """Bound the cost by single trips.

        Return the effort that whole duties, which are far dearer, deserve.
        """
        before = effort.seconds_left()
        bound, self.draft = bound_and_draft(
            self._problem, self._relaxed, self.schedule, self.score, self._pool, effort
        )
        self.bounds[Goal.COST] = max(self.bounds[Goal.COST], bound)
        affordable = _DUTY_EFFORT * (before - effort.seconds_left()) < effort.seconds_left()
        if is_small(self.schedule):  # a proof is quick if it comes at all
            return effort.share(0.6) if effort.timed else effort
        return effort.share(_DUTY_SHARE * (affordable or not self.draft))

    @cached_property
    def _numbered(self) -> NumberedProblem:
        return NumberedProblem(self._problem, self._pool)

    @cached_property
    def _relaxed(self) -> NumberedProblem:
        return NumberedProblem(single_trips(self._problem), self._pool)

    def _by_trips(self, goal: Goal, effort: Effort) -> bool:
        """Solve the relaxation. Returns True if its plan holds good, so whole duties can add nothing."""
        relaxed = self._relaxed.problem
        stage = Stage(
            self._relaxed, goal, dict(split(list(self.schedule.items()))), self.score, self._solving
        )
        stage.run(split(self._pool), effort.share(0.95))
        packed = pack(self._problem, relaxed, stage.schedule, self.schedule, effort)
        self._accept(goal, packed, stage.bound)
        return not stage.score.beats(self.score)

    def _accept(self, goal: Goal, schedule: Schedule, bound: float) -> None:
        self.bounds[goal] = max(self.bounds[goal], bound)
        self._pool[:0] = schedule.items()
        outcome = evaluate(self._problem, schedule)
        # More priority served at the price of a missing trip would put the plan outside the bound's terms.
        covered = goal != Goal.COST or outcome.score.missing_trips <= self.score.missing_trips
        if covered and not outcome.violations and outcome.score.beats(self.score):
            self.schedule, self.score = schedule, outcome.score
