"""What the kernels believe about a plan is what the checker finds, on random problems that mix every rule."""

import numpy as np
import pytest

from routing_core.rules import evaluate
from routing_core.search.cooling import strict_acceptance
from routing_core.search.encoding import Encoding
from routing_core.search.parts import divide, hand_back
from routing_core.search.worker import Worker, score_of
from tests.problems import any_problem

GO_ON = np.zeros(1, np.bool_)


def started(seed, stations=14, days=3):
    problem = any_problem(seed, stations, days)
    encoding = Encoding(problem)
    worker, strict = Worker(encoding, seed), strict_acceptance(encoding.instance)
    worker.adopt(encoding.routes({}))
    worker.complete(strict, serve=True)
    return problem, encoding, worker, strict


def assert_agrees(problem, encoding, routes):
    outcome = evaluate(problem, encoding.schedule(routes))
    assert outcome.violations == []
    # The kernels leave out stations that can never be visited, and shifts with nothing to do.
    constant = np.subtract(evaluate(problem, {}).score, empty_score(encoding))
    assert np.add(score_of(routes), constant) == pytest.approx(outcome.score, abs=1e-6)


def empty_score(encoding):
    worker = Worker(encoding, 0)
    worker.adopt(encoding.routes({}))
    return score_of(worker.current)


@pytest.mark.parametrize("seed", range(60))
def test_the_start_and_every_later_plan_cost_what_the_checker_says(seed):
    problem, encoding, worker, strict = started(seed)
    assert_agrees(problem, encoding, worker.current)
    for temperature in 1000.0, 100.0, 10.0, 1.0:
        for _ in range(5):
            worker.iterate(strict._replace(temperature=temperature), 100, GO_ON)
            assert_agrees(problem, encoding, worker.current)
    assert_agrees(problem, encoding, worker.best)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_plan_is_valid_however_cheap_an_overload_is(seed):
    problem, encoding, worker, strict = started(seed, stations=30, days=1)
    worker.iterate(strict._replace(temperature=20.0, litre_price=1e-6), 2000, GO_ON)
    assert_agrees(problem, encoding, worker.best)


@pytest.mark.parametrize("seed", range(20))
def test_parts_that_are_annealed_apart_join_into_a_valid_plan(seed):
    problem, encoding, worker, strict = started(seed, stations=40)
    plan, joined = worker.new_plan(), worker.new_plan()
    worker.copy(worker.current, plan)
    owners = divide(worker.instance, worker.work, plan, 3)
    for part in range(3):
        worker.adopt(plan, owners, part)
        worker.iterate(strict._replace(temperature=50.0), 300, GO_ON)
        hand_back(worker.current, joined, owners[0], part)
    assert evaluate(problem, encoding.schedule(joined)).violations == []


@pytest.mark.parametrize("seed", range(20))
def test_every_duty_in_the_pool_is_valid_alone(seed):
    problem, encoding, worker, strict = started(seed)
    worker.iterate(strict._replace(temperature=100.0), 500, GO_ON)
    pool = encoding.pool([worker.pool])
    assert pool
    assert [evaluate(problem, {key: duty}).violations for key, duty in pool] == [[]] * len(pool)
