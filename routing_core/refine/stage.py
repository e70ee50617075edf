"""Improve one goal of the objective and bound it: column generation, a MIP over the pool, enumeration."""

import math

import numpy as np

from routing_core.mip import Effort, choose_solver, licence
from routing_core.model import Pool, Schedule, Score
from routing_core.refine.column_generation import ColumnGeneration
from routing_core.refine.columns import Duties, decode, encode, encode_pool, join
from routing_core.refine.enumeration import Enumeration
from routing_core.refine.estimates import is_small
from routing_core.refine.heuristics import dive
from routing_core.refine.master import Goal, Master, MipSolver, Prices, cutoff
from routing_core.refine.parameters import TOLERANCE
from routing_core.rules import evaluate


class Stage:
    """`bound` holds for the master problem's goal, and `schedule` is the best that is known."""

    def __init__(self, master: Master, schedule: Schedule, bound: float, solver: MipSolver) -> None:
        self._master, self._numbered, self._solver = master, master.numbered, solver
        self._parameters, self.bound = master.numbered.parameters, bound
        score = evaluate(self._numbered.problem, schedule).score
        self._adopt(encode(self._numbered, list(schedule.items())), schedule, score)

    def run(self, pool: Pool, effort: Effort) -> None:
        """Work until the schedule is proven the best, the effort is spent, or nothing more can be gained."""
        master, shares = self._master, self._parameters.shares
        known = self._with(self.incumbent, encode_pool(self._numbered, pool, effort))
        generation = ColumnGeneration(master, self.incumbent, known)
        if not generation.solve_over_pool(effort.share(shares.first_lp)):
            return
        if can_price := generation.pricer.prepare(effort):
            generation.solve(self._cutoff, effort.share(shares.column_generation))
            self.bound = max(self.bound, generation.bound * master.unit)
            if master.goal != Goal.COST:
                self._dive(generation, effort.share(shares.dives))
            known = self._with(known, generation.duties.take(generation.duties.elementary))
        assert generation.optimum is not None
        prices, objective = master.prices(generation.optimum.duals), generation.optimum.objective
        self._recombine(known, prices, objective, effort.share(shares.restricted_mip if can_price else 1))
        # Where pricing was cut short far below the optimum, the gap holds too many duties to enumerate.
        widest_gap = self._parameters.master.widest_gap * abs(objective) + 0.5
        if generation.prices is not None and objective - generation.bound <= widest_gap:
            self._close_gap(Enumeration(generation, generation.prices), generation.bound, effort)

    @property
    def _proven(self) -> bool:
        return self.bound >= self._cutoff * self._master.unit

    def _with(self, known: Duties, others: Duties) -> Duties:
        return join([known, others.take(self._master.admits(others))]).distinct()

    def _dive(self, generation: ColumnGeneration, effort: Effort) -> None:
        """Look for a plan that serves more. Enumeration seldom finds one, among so many duties that tie."""
        rng = np.random.default_rng(self._parameters.seed)
        for _ in range(self._parameters.heuristics.dives):
            if self._proven or effort.spent():
                return
            if duties := dive(generation, self._cutoff, rng, effort):
                self._consider(duties)

    def _recombine(self, known: Duties, prices: Prices, objective: float, effort: Effort) -> None:
        """Look for a better plan among the most promising duties known. This proves nothing."""
        if self._proven:
            return
        reduced, model = self._master.reduced_costs(known, prices), self._master.model
        most = self._affordable(self._parameters.master.first_mip_columns + 2 * len(model.row_lower), effort)
        taken = len(model.cost) + self.incumbent.size
        if choose_solver(self._solver.name, taken + 1, model.constraints) == "gurobi":
            most = int(min(most, licence().size - taken))  # it is far quicker, if on fewer duties
        order = np.argsort(reduced, kind="stable")[:most]
        self._solve(known.take(order[reduced[order] <= self._cutoff - objective + TOLERANCE]), effort)

    def _close_gap(self, enumeration: Enumeration, lp_bound: float, effort: Effort) -> None:
        """Solve over ever more of the duties in the gap. A plan with any other is above their ceiling."""
        shares, most, reached = self._parameters.shares, self._parameters.master.first_mip_columns, -math.inf
        while not (self._proven or effort.spent()):
            gap, affordable = self._cutoff - lp_bound + TOLERANCE, self._affordable(most, effort)
            found = enumeration.cheapest(affordable, gap, effort.share(shares.enumeration))
            if found is None or found[1] <= reached:
                return
            (duties, reached), before = found, self.score
            turn = effort.share(1.0 if is_small(self.schedule, self._parameters) else shares.enumerated_mip)
            bound = min(self._solve(duties, turn), lp_bound + reached)
            self.bound = max(self.bound, bound * self._master.unit)
            if turn.spent() and self.score == before:
                return  # a larger model would gain no more
            most *= self._parameters.master.mip_growth

    def _affordable(self, wanted: int, effort: Effort) -> int:
        """Return how many of the duties that are wanted in a MIP the time and the licence allow."""
        parameters, seconds = self._parameters.master, self._parameters.seconds
        in_time = max(parameters.first_mip_columns, effort.seconds_left() / seconds.mip_column)
        wanted = int(min(wanted, parameters.most_mip_columns, in_time))
        licensed = self._solver.size_limit - len(self._master.model.cost) - self.incumbent.size
        self._solver.held_back_by_licence |= wanted > licensed
        return int(max(0, min(wanted, licensed)))

    def _solve(self, duties: Duties, effort: Effort) -> float:
        """Solve the MIP over some duties and the incumbent, and return its bound."""
        if effort.spent():
            return -math.inf
        duties = join([self.incumbent, duties])
        model, start = self._master.mip(duties, self.incumbent.size)
        solution = self._solver.solve(model, start, effort, duties.size * self._parameters.seconds.mip_column)
        if solution.values is not None and not np.allclose(solution.values, start):
            self._consider(duties.take(solution.values[: duties.size] > 0.5))
        # The incumbent is a solution, so a verdict of infeasibility is numerical trouble and no proof.
        return solution.bound if solution.bound < math.inf else -math.inf

    def _consider(self, duties: Duties) -> None:
        schedule = decode(self._numbered, duties, self.schedule)
        outcome = evaluate(self._numbered.problem, schedule)
        if not outcome.violations and outcome.score.beats(self.score):
            self._adopt(duties, schedule, outcome.score)

    def _adopt(self, duties: Duties, schedule: Schedule, score: Score) -> None:
        self.incumbent, self.schedule, self.score = duties, schedule, score
        self._cutoff = cutoff(self._numbered.problem, self._master.goal, score) / self._master.unit
