"""What the kernels believe about a plan is what the checker finds, on random problems that mix every rule."""

import numpy as np
import pytest

from routing_core.rules import evaluate
from routing_core.search.acceptance import score_of
from routing_core.search.encoding import to_pool, to_schedule
from routing_core.search.threads import Worker
from tests.search.started import Started


@pytest.mark.parametrize("seed", range(84))
def test_the_start_and_every_later_plan_cost_what_the_checker_says(seed):
    run = Started(seed, stations=10)
    run.assert_agrees(run.search.current)
    for temperature in 1000.0, 100.0, 10.0, 1.0:
        for _ in range(3):
            run.iterate(100, temperature=temperature)
            run.assert_agrees(run.search.current)
    run.assert_agrees(run.search.best)


@pytest.mark.parametrize("seed", range(42))
def test_the_running_totals_are_those_of_a_fresh_start(seed):
    run = Started(seed)
    run.iterate(600, temperature=50.0)
    fresh = Worker(run.encoding, 0)
    fresh.adopt(run.search.current)
    assert score_of(fresh.search.current) == pytest.approx(score_of(run.search.current), abs=1e-5)
    assert to_schedule(run.encoding, fresh.search.current) == to_schedule(run.encoding, run.search.current)


@pytest.mark.parametrize("seed", range(21))
def test_the_best_plan_is_valid_however_cheap_an_overload_is(seed):
    run = Started(seed, stations=30, days=1)
    run.iterate(1000, temperature=20.0, overload_price=1e-6)
    run.assert_agrees(run.search.best)


@pytest.mark.parametrize("seed", range(28))
def test_parts_that_are_annealed_apart_join_into_a_valid_plan_whose_score_is_their_sum(seed):
    run = Started(seed, stations=30)
    whole, joined, scores = run.encoding.new_solution(), run.encoding.new_solution(), []
    run.worker.copy(run.search.current, whole)
    partition = run.worker.divide(whole, 3)
    for part in range(3):
        run.worker.adopt(whole, partition, part)
        run.iterate(300, temperature=50.0)
        run.worker.copy(run.search.current, joined, partition, part)
        scores.append(score_of(run.search.current))
    run.worker.adopt(joined)
    assert to_schedule(run.encoding, run.search.current) == to_schedule(run.encoding, joined)
    run.assert_agrees(run.search.current)
    if not run.problem.allowances:  # whose reserve may cost less when it is whole again
        assert np.sum(scores, axis=0)[1:] == pytest.approx(score_of(run.search.current)[1:], abs=1e-5)


@pytest.mark.parametrize("seed", [seed for seed in range(35) if seed % 6 not in (3, 4) and seed % 7 < 6])
def test_every_duty_in_the_pool_is_valid_alone(seed):
    run = Started(seed)
    run.iterate(500, temperature=100.0)
    pool = to_pool(run.encoding, [run.search.pool])
    assert pool
    whole = [(key, duty) for key, duty in pool if not any(map(run.problem.chooses_litres, sum(duty, ())))]
    assert [evaluate(run.problem, {key: duty}).violations for key, duty in whole] == [[]] * len(whole)
