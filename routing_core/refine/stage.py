"""Improve one part of the objective, and bound it."""

import math

import numpy as np

from routing_core.mip import Effort, choose_solver, licence
from routing_core.model import Pool, Schedule, Score
from routing_core.refine.duties import Duties, decode, encode, encode_head, join
from routing_core.refine.goal import Goal, enough
from routing_core.refine.listing import Listing
from routing_core.refine.master import Master, Prices
from routing_core.refine.numbered import NumberedProblem
from routing_core.refine.pricing import NOISE, Pricer
from routing_core.refine.relaxation import Relaxation
from routing_core.refine.solving import Solving
from routing_core.rules import evaluate

_FIRST_COLUMNS = 1500
_MOST_COLUMNS = 100_000  # beyond which a solver is slow to heed an interrupt
_COLUMN_GROWTH = 4
_COLUMN_SECONDS = 2e-4
_DIVES = 40
_NEAR = 0.9
_FEWEST_ROUNDS = 15  # of pricing, if it is to be worth starting


class Stage:
    """Among plans no worse than `score` in what comes before `goal`, `bound` is a floor on `goal`."""

    def __init__(
        self, numbered: NumberedProblem, goal: Goal, schedule: Schedule, score: Score, solving: Solving
    ) -> None:
        self._numbered, self._solving = numbered, solving
        self._master = Master(numbered, goal, score)
        self._incumbent = self._pool = encode(numbered, list(schedule.items()))
        self.schedule = schedule
        self._adopt(schedule, evaluate(numbered.problem, schedule).score)
        self.bound = 0.0

    def run(self, pool: Pool, effort: Effort) -> None:
        self._gather(encode_head(self._numbered, pool, effort.share(0.1)))
        relaxation = Relaxation(self._master, self._incumbent)
        if not relaxation.absorb(self._pool, effort.share(0.4)) or relaxation.optimum is None:
            return
        pricer = Pricer(self._master)
        can_price = pricer.prepare(effort.share(0.3), effort.seconds_left() / _FEWEST_ROUNDS)
        if can_price:
            relaxation.generate(pricer, self._pool, self._enough, effort.share(0.7))
            self.bound = max(self.bound, relaxation.bound * self._master.unit)
            if self._master.goal != Goal.COST:
                self._dive(relaxation, pricer, effort.share(0.6))
            self._gather(relaxation.duties.take(relaxation.duties.valid()))
        last = self._master.prices(relaxation.optimum.duals)
        self._recombine(last, relaxation.optimum.objective, effort.share(0.4 if can_price else 1))
        # Where pricing was cut short far below the optimum, the gap holds too many duties to list.
        if relaxation.prices is not None and relaxation.bound >= _NEAR * relaxation.optimum.objective - 0.5:
            self._close_gap(Listing(self._master, pricer, relaxation.prices), relaxation.bound, effort)

    @property
    def _proven(self) -> bool:
        return self.bound >= self._enough * self._master.unit

    def _dive(self, relaxation: Relaxation, pricer: Pricer, effort: Effort) -> None:
        """Look for a plan that serves more. Listing seldom finds one, among so many duties that tie."""
        rng = np.random.default_rng(self._solving.seed)
        for _ in range(_DIVES):
            if self._proven or effort.spent():
                return
            if duties := relaxation.dive(pricer, self._enough, rng, effort):
                self._consider(duties)

    def _close_gap(self, listing: Listing, floor: float, effort: Effort) -> None:
        """Solve over ever more of the duties in the gap. A plan with another is at least `floor + reach`."""
        most, reached = _FIRST_COLUMNS, -math.inf
        while not (self._proven or effort.spent()):
            gap = self._enough - floor + NOISE
            listed = listing.cheapest(self._affordable(most, effort), gap, effort.share(0.5))
            if listed is None or listed[1] <= reached:
                return
            duties, reached = listed
            bound = self._solve(duties, effort)
            self.bound = max(self.bound, min(bound, floor + reached) * self._master.unit)
            most *= _COLUMN_GROWTH

    def _recombine(self, prices: Prices, floor: float, effort: Effort) -> None:
        """Look for a better plan among the most promising duties known. This proves nothing."""
        if self._proven:
            return
        reduced = self._master.reduced_costs(self._pool, prices)
        most = min(
            self._affordable(_FIRST_COLUMNS + 2 * len(self._master.slack_model.row_lower), effort),
            self._fitting(),
        )
        order = np.argsort(reduced, kind="stable")[:most]
        self._solve(self._pool.take(order[reduced[order] <= self._enough - floor + NOISE]), effort)

    def _gather(self, duties: Duties) -> None:
        self._pool = join([self._pool, duties.take(self._master.admits(duties))]).distinct()

    def _fitting(self) -> int:
        """How many more duties fit the licence, if Gurobi is to run at all."""
        model = self._master.slack_model
        taken = len(model.cost) + self._incumbent.size
        if choose_solver(self._solving.solver, taken + 1, model.constraints) == "highs":
            return 2**62
        return int(min(2**62, licence().size - taken))

    def _affordable(self, wanted: int, effort: Effort) -> int:
        wanted = int(min(wanted, _MOST_COLUMNS, max(_FIRST_COLUMNS, effort.seconds_left() / _COLUMN_SECONDS)))
        if self._solving.solver == "gurobi" and wanted > self._fitting():
            self._solving.held_back_by_licence = True
            return self._fitting()
        return wanted

    def _solve(self, duties: Duties, effort: Effort) -> float:
        """Solve the MIP over `duties` and the incumbent, and return its bound."""
        if effort.spent():
            return -math.inf
        duties = join([self._incumbent, duties])
        model, start = self._master.mip(duties, self._incumbent.size)
        solution = self._solving.solve(model, start, effort, duties.size * _COLUMN_SECONDS)
        if solution.values is not None and not np.allclose(solution.values, start):
            self._consider(duties.take(solution.values[: duties.size] > 0.5))
        # The incumbent is a solution, so a verdict of infeasibility is numerical trouble and no proof.
        return solution.bound if solution.bound < math.inf else -math.inf

    def _consider(self, duties: Duties) -> None:
        schedule = decode(self._numbered, duties, self.schedule)
        outcome = evaluate(self._numbered.problem, schedule)
        if not outcome.violations and outcome.score.beats(self.score):
            self._incumbent = duties
            self._adopt(schedule, outcome.score)

    def _adopt(self, schedule: Schedule, score: Score) -> None:
        self.schedule, self.score = schedule, score
        self._enough = enough(self._numbered.problem, self._master.goal, score) / self._master.unit
