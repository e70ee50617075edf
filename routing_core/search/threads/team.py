"""Threads that anneal one solution together."""

import time
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from routing_core.model import Budget
from routing_core.search.acceptance import Cooling, Prices, score_of
from routing_core.search.state import Solution
from routing_core.search.threads.worker import Worker


class Team:
    """Anneals in rounds of a few milliseconds. With several workers, each round cuts the solution anew."""

    def __init__(self, workers: Sequence[Worker], executor: Executor, strict: Prices) -> None:
        self._workers, self._leader, self._executor, self._strict = workers, workers[0], executor, strict
        self._search, self._rounds = self._leader.search, self._leader.search.parameters.rounds
        self.best, self._current, self._joined = (self._leader.new_solution() for _ in range(3))
        self.best.totals.overloaded = 1  # so that any valid solution is better
        self.iterations_per_second = 1e5

    def start_from(self, solution: Solution) -> None:
        """Start from a solution, repaired where it breaks a rule and extended where it can be."""
        self._leader.adopt(solution)
        for serves in False, True:
            self._leader.complete(self._strict, serves=serves)
            self._consider(self._search.current)
        self._leader.copy(self._search.current, self._current)

    def start_at_random(self, budget: Budget) -> None:
        """Start from the best of several Monte Carlo solutions."""
        budget, empty, starts = (
            budget.share(self._rounds.starts_share),
            self._leader.new_solution(),
            self._rounds.most_starts,
        )
        if (
            budget.iterations is not None
        ):  # a start is about as much work as an iteration for every few visits
            starts = min(starts, 4 * budget.iterations // len(self._search.seeds))
        for number in range(max(1, starts)):
            self._leader.adopt(empty)
            self._leader.complete(self._strict, serves=True)
            if number == 0 or score_of(self._search.current).beats(score_of(self._current)):
                self._leader.copy(self._search.current, self._current)
            if budget.seconds_left() == 0:
                break
        self._consider(self._current)

    def cool(self, budget: Budget, heat: float) -> int:
        """Anneal from hot to cold within the budget, and return the number of iterations."""
        began, seconds, done, rounds = time.monotonic(), budget.seconds_left(), 0, self._rounds
        cooling = Cooling(self._search, self._strict, self._current, heat)
        self._leader.adopt(self._current)
        while budget.seconds_left() > 0 and (budget.iterations is None or done < budget.iterations):
            if budget.iterations is None:
                share_done = (time.monotonic() - began) / seconds
                size = self.iterations_per_second * min(seconds / rounds.least_rounds, rounds.round_seconds)
            else:
                share_done, size = done / budget.iterations, budget.iterations / rounds.least_rounds
            size = max(size, min(rounds.cheap_iterations, 4 * size))
            size = min(size / len(self._workers), max(rounds.round_iterations, len(self._search.seeds)))
            iterations, valid = self._round(
                cooling.prices(share_done), max(rounds.least_iterations, int(size)), budget
            )
            done += max(1, iterations)
            cooling.observe((valid / max(1, iterations)) ** len(self._workers))  # each saw only its part
            self.iterations_per_second = done / max(1e-6, time.monotonic() - began)
        if len(self._workers) == 1:
            self._consider(self._search.best)
            self._leader.copy(self._search.current, self._current)
        return done

    def _round(self, prices: Prices, size: int, budget: Budget) -> tuple[int, int]:
        halt = np.zeros(1, np.bool_)
        if len(self._workers) == 1:
            return self._leader.iterate(prices, size, halt)
        partition = self._leader.divide(self._current, len(self._workers))

        def anneal_part(part: int) -> tuple[int, int]:
            self._workers[part].adopt(self._current, partition, part)
            counts = self._workers[part].iterate(prices, size, halt)
            halt[0] |= counts[0] > 0 and budget.iterations is None  # against the clock, nobody waits
            return counts

        others = [self._executor.submit(anneal_part, part) for part in range(1, len(self._workers))]
        iterations, valid = map(sum, zip(anneal_part(0), *(other.result() for other in others), strict=True))
        for part, worker in enumerate(self._workers):
            worker.copy(worker.search.current, self._current, partition, part)
            worker.copy(worker.search.best, self._joined, partition, part)
        if not any(worker.search.best.totals.overloaded for worker in self._workers):
            self._leader.adopt(self._joined)
            self._consider(self._search.current)
        return iterations, valid

    def _consider(self, solution: Solution) -> None:
        if score_of(solution).beats(score_of(self.best)):
            self._leader.copy(solution, self.best)
