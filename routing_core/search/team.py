"""Threads that anneal one plan together."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from routing_core.model import Budget
from routing_core.search.arrays import Acceptance, Routes
from routing_core.search.cooling import Cooling
from routing_core.search.parts import divide, hand_back
from routing_core.search.worker import Worker, score_of

_MOST_STARTS = 20
_STARTS_SHARE = 0.01
_LEAST_ROUNDS = 200
_ROUND_SECONDS = 0.05
_ROUND_ITERATIONS = 2000


class Team:
    """Anneals in rounds of a few milliseconds. With several workers, each round cuts the plan anew."""

    def __init__(self, workers: Sequence[Worker], executor: Executor, strict: Acceptance) -> None:
        self._workers, self._leader, self._executor, self._strict = workers, workers[0], executor, strict
        self.best = self._leader.new_plan()
        self.best.totals["overloaded"] = 1  # so that any valid plan is better
        self._plan, self._joined = self._leader.new_plan(), self._leader.new_plan()
        self.iterations_per_second = 1e5

    def take(self, plan: Routes) -> None:
        """Start from a plan, mended where it breaks a rule and extended where it can be."""
        self._leader.adopt(plan)
        for serve in False, True:
            self._leader.complete(self._strict, serve=serve)
            self._consider(self._leader.current)
        self._leader.copy(self._leader.current, self._plan)

    def draw(self, empty: Routes, budget: Budget) -> None:
        """Start from the best of several Monte Carlo plans."""
        leader, budget = self._leader, budget.share(_STARTS_SHARE)
        # A start is about as much work as an iteration for every few visits.
        starts = (
            _MOST_STARTS if budget.iterations is None else 4 * budget.iterations // len(leader.work.seeds)
        )
        for number in range(max(1, min(starts, _MOST_STARTS))):
            leader.adopt(empty)
            leader.complete(self._strict, serve=True)
            if number == 0 or score_of(leader.current).beats(score_of(self._plan)):
                leader.copy(leader.current, self._plan)
            if budget.seconds_left() == 0:
                break
        self._consider(self._plan)

    def cool(self, budget: Budget, heat: float) -> int:
        """Anneal from hot to cold within the budget, and return the number of iterations."""
        began, seconds, done = time.monotonic(), budget.seconds_left(), 0
        cooling = Cooling.fitted(self._leader.instance, self._strict, self._plan, heat)
        self._leader.adopt(self._plan)
        while budget.seconds_left() > 0 and (budget.iterations is None or done < budget.iterations):
            if budget.iterations is None:
                share_done = (time.monotonic() - began) / seconds
                size = self.iterations_per_second * min(seconds / _LEAST_ROUNDS, _ROUND_SECONDS)
            else:
                share_done, size = done / budget.iterations, budget.iterations / _LEAST_ROUNDS
            size = min(size / len(self._workers), max(_ROUND_ITERATIONS, len(self._leader.work.seeds)))
            iterations, valid = self._round(cooling.acceptance(share_done), max(10, int(size)), budget)
            done += max(1, iterations)
            cooling.observe((valid / max(1, iterations)) ** len(self._workers))  # each saw only its part
            self.iterations_per_second = done / max(1e-6, time.monotonic() - began)
        if len(self._workers) == 1:
            self._consider(self._leader.best)
            self._leader.copy(self._leader.current, self._plan)
        return done

    def _round(self, acceptance: Acceptance, size: int, budget: Budget) -> tuple[int, int]:
        leader, halt = self._leader, np.zeros(1, np.bool_)
        if len(self._workers) == 1:
            return leader.iterate(acceptance, size, halt)
        owners = divide(leader.instance, leader.work, self._plan, len(self._workers))

        def work(part: int) -> tuple[int, int]:
            worker = self._workers[part]
            worker.adopt(self._plan, owners, part)
            counts = worker.iterate(acceptance, size, halt)
            halt[0] |= counts[0] > 0 and budget.iterations is None  # against the clock, nobody waits
            hand_back(worker.current, self._plan, owners[0], part)
            hand_back(worker.best, self._joined, owners[0], part)
            return counts

        others = [self._executor.submit(work, part) for part in range(1, len(self._workers))]
        iterations, valid = map(sum, zip(work(0), *(other.result() for other in others), strict=True))
        if not any(worker.best.totals["overloaded"][0] for worker in self._workers):
            leader.adopt(self._joined)
            self._consider(leader.current)
        return iterations, valid

    def _consider(self, plan: Routes) -> None:
        if score_of(plan).beats(score_of(self.best)):
            self._leader.copy(plan, self.best)
