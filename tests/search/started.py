"""A search that has been started on a random problem, for tests that look inside it."""

from dataclasses import replace

import numpy as np
import pytest

from routing_core.intake import build_problem
from routing_core.rules import evaluate
from routing_core.search.acceptance import score_of, strict_prices
from routing_core.search.encoding import Encoding, to_schedule
from routing_core.search.threads import Worker
from tests.problems import any_problem, forecourt_tables, with_supply

GO_ON = np.zeros(1, np.bool_)


def mixed_problem(seed, stations, days):
    """Every seventh has busy tanks and supply at once."""
    if seed % 7 < 6:
        return any_problem(seed, stations, days)
    return build_problem(with_supply(forecourt_tables(seed, stations, days), seed, days), days=days)


class Started:
    def __init__(self, seed, stations=14, days=3, problem=None):
        self.problem = problem or mixed_problem(seed, stations, days)
        self.encoding = Encoding(self.problem)
        self.worker = Worker(self.encoding, seed)
        self.search, self.strict = self.worker.search, strict_prices(self.worker.search)
        self.worker.adopt(self.encoding.new_solution())
        # The kernels leave out stations that can never be visited, and shifts with nothing to do.
        self.constant = np.subtract(evaluate(self.problem, {}).score, score_of(self.search.current))
        self.worker.complete(self.strict, serves=True)

    def iterate(self, iterations, **prices):
        self.worker.iterate(replace(self.strict, **prices), iterations, GO_ON)

    def assert_agrees(self, solution):
        outcome = evaluate(self.problem, to_schedule(self.encoding, solution))
        assert outcome.violations == []
        believed = np.add(score_of(solution), self.constant)
        if not self.problem.tanks:
            assert believed == pytest.approx(outcome.score, abs=1e-5)
        elif believed[0] == 0:  # the ledger takes each tanker to come as late as its window allows
            assert outcome.score[:2] == tuple(believed[:2]) and outcome.score.cost <= believed[2] + 0.01
