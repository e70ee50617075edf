"""Improve one part of the objective, and bound it."""

import math
import os
from dataclasses import dataclass, field

import numpy as np

from routing_core.model._schedule import Schedule, Score, evaluate
from routing_core.refine._duties import Duties, decode, encode, join
from routing_core.refine._effort import Effort
from routing_core.refine._gurobi import licence
from routing_core.refine._listing import Listing
from routing_core.refine._master import Goal, Master, Prices
from routing_core.refine._mip import choose_solver, solve_mip
from routing_core.refine._network import Network
from routing_core.refine._relaxation import Relaxation
from routing_core.refine.pricing._pricer import NOISE, Pricer

_FIRST_COLUMNS = 1500
_COLUMN_GROWTH = 4
_COLUMN_SECONDS = 2e-4
DEBUG = os.environ.get("RFD")


@dataclass(slots=True)
class Work:
    """What the stages share and hand on."""

    network: Network
    schedule: Schedule
    score: Score
    pool: Duties
    pricer: Pricer | None  # None where pricing would take too long
    solver: str
    threads: int
    seed: int
    solvers_run: list[str] = field(default_factory=list)
    held_back_by_licence: bool = False


class Stage:
    def __init__(self, work: Work, goal: Goal) -> None:
        self._work = work
        self._master = Master(work.network, goal, work.score)
        self._step = _least_gain(work.network, self._master)
        self._incumbent = encode(work.network, list(work.schedule.items()))
        self.bound = 0.0

    @property
    def proven(self) -> bool:
        return self.bound >= self._enough()

    def run(self, effort: Effort) -> None:
        work = self._work
        work.pool = join([self._incumbent, work.pool]).distinct()
        relaxation = Relaxation(self._master, self._incumbent)
        if not relaxation.absorb(work.pool, effort.share(0.4)) or relaxation.optimum is None:
            return
        if DEBUG:
            print(
                f"{effort.seconds_left():.2f} {self._master.goal.name} pool {work.pool.size} lp {relaxation.optimum.objective} of {work.score}"
            )
        pool_prices = self._master.prices(relaxation.optimum.duals)
        self._recombine(pool_prices, relaxation.optimum.objective, effort.share(0.2 if work.pricer else 1))
        if work.pricer is None or not work.pricer.prepare(effort.share(0.2)):
            return
        relaxation.generate(work.pricer, work.pool, self._enough(), effort.share(0.75))
        work.pool = join([work.pool, relaxation.duties.take(relaxation.duties.valid())]).distinct()
        self.bound = max(self.bound, relaxation.bound)
        if relaxation.prices is not None and not self.proven:
            listing = Listing(self._master, work.pricer, relaxation.prices)
            self._close_gap(listing, relaxation.prices, relaxation.bound, effort)

    def _close_gap(self, listing: Listing, prices: Prices, floor: float, effort: Effort) -> None:
        """Solve over ever more of the duties in the gap. A plan with any other costs `floor + reach` or more."""
        most, reached = _FIRST_COLUMNS, -math.inf
        while not (self.proven or effort.spent()):
            first, gap = reached == -math.inf, self._enough() - floor + NOISE
            listed = listing.cheapest(self._affordable(most, effort), gap, effort.share(0.5))
            if listed is None or listed[1] <= reached:
                break
            duties, reached = listed
            if DEBUG:
                print(f"{effort.seconds_left():.2f} listed {duties.size} reach {reached:.2f} of {gap:.2f}")
            bound, solved = self._solve(duties, effort)
            self.bound = max(self.bound, min(bound, floor + reached))
            if not solved:
                return
            if first and not self.proven:
                self._recombine(prices, floor, effort.share(0.25))
            most *= _COLUMN_GROWTH
        if not self.proven and reached == -math.inf:
            self._recombine(prices, floor, effort)

    def _recombine(self, prices: Prices, floor: float, effort: Effort) -> None:
        """Look for a better plan among the most promising duties of the pool. This proves nothing."""
        pool = self._work.pool
        reduced = self._master.reduced_costs(pool, prices)
        order = np.argsort(reduced, kind="stable")[
            : min(self._affordable(_FIRST_COLUMNS, effort), self._fitting())
        ]
        self._solve(pool.take(order[reduced[order] <= self._enough() - floor + NOISE]), effort)

    def _fitting(self) -> int:
        """How many more duties fit the licence, if Gurobi is to run at all."""
        model = self._master.slack_model
        taken = len(model.cost) + self._incumbent.size
        if choose_solver(self._work.solver, taken + 1, len(model.row_lower)) == "highs":
            return 2**62
        return int(min(2**62, licence().size - taken))

    def _affordable(self, wanted: int, effort: Effort) -> int:
        wanted = int(min(wanted, max(_FIRST_COLUMNS, effort.seconds_left() / _COLUMN_SECONDS)))
        if self._work.solver == "gurobi" and wanted > self._fitting():
            self._work.held_back_by_licence = True
            return self._fitting()
        return wanted

    def _solve(self, duties: Duties, effort: Effort) -> tuple[float, bool]:
        """Solve the MIP over `duties` and the incumbent. Returns its bound, and whether it was solved."""
        work = self._work
        if effort.spent():
            return -math.inf, False
        duties = join([self._incumbent, duties])
        model, start = self._master.mip(duties, self._incumbent.size)
        solution = solve_mip(
            model, effort.budget(), solver=work.solver, start=start, threads=work.threads, seed=work.seed
        )
        effort.charge(duties.size * _COLUMN_SECONDS if solution.optimal else effort.seconds_left())
        work.solvers_run.append(solution.solver)
        if solution.values is not None:
            self._consider(duties.take(solution.values[: duties.size] > 0.5))
        if DEBUG:
            print(
                f"{effort.seconds_left():.2f} mip {duties.size} {solution.solver} {solution.bound} {solution.optimal} {work.score}"
            )
        # The incumbent is a solution, so a verdict of infeasibility is numerical trouble and no proof.
        return (solution.bound if solution.bound < math.inf else -math.inf), solution.optimal

    def _consider(self, duties: Duties) -> None:
        work = self._work
        if np.array_equal(duties.cost, self._incumbent.cost) and np.array_equal(
            duties.tag, self._incumbent.tag
        ):
            return
        schedule = decode(work.network, duties, work.schedule)
        outcome = evaluate(work.network.problem, schedule)
        if not outcome.violations and outcome.score.beats(work.score):
            work.schedule, work.score, self._incumbent = schedule, outcome.score, duties

    def _enough(self) -> float:
        """The bound at which the incumbent is proven."""
        value = self._work.score[self._master.goal] / self._master.unit
        noise = 10 * NOISE + 1e-8 * value
        return value - max(noise, self._step * 0.999 - noise)


def _least_gain(network: Network, master: Master) -> float:
    """The least by which one plan can differ from another, in the master's units; 0 if there is no such step."""
    if master.goal != Goal.UNSERVED:
        return float(master.goal == Goal.MISSING)
    problem = network.problem
    thousandths = [problem.stations[need.station_id].priority * 1000 for need in problem.requirements]
    if any(abs(value - round(value)) > 1e-9 * value for value in thousandths):
        return 0.0
    return math.gcd(*map(round, thousandths)) / 1000 / master.unit
