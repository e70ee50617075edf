"""The paper's method keeps every rule or says which it could not, and gives the paper's figures."""

import statistics
import threading

import numpy as np
import pytest

import routing_core
from benchmarks.paper import TABLE_2, as_published
from routing_core.model import Budget, Station
from routing_core.paper import paper
from routing_core.rules import evaluate
from tests import shared
from tests.exhaustive import optimum
from tests.problems import demand, random_problem, scheduled, shift, tiny_problem


@pytest.fixture(scope="module")
def samat():
    return routing_core.read(shared.SAMAT / "stacjeR04_07_01.csv", legs=shared.SAMAT_LEGS)


@pytest.mark.parametrize(("stations", "days"), [(5, 2), (12, 3), (40, 2)])
def test_every_rule_is_kept_and_every_shortfall_is_told(stations, days):
    complete = []
    for seed in range(100):
        problem = random_problem(seed, stations, days)
        result = paper(problem, Budget(), trials=30, seed=seed)
        outcome, notes = evaluate(problem, result.schedule), " ".join(result.notes)
        assert outcome.violations == [], seed
        assert result.cost == pytest.approx(outcome.score.cost), seed
        assert (f"{len(outcome.unmet)} of the requirements" in notes) == bool(outcome.unmet), seed
        missing = outcome.score.missing_trips
        assert (f"{missing} of the minimum trips" in notes) == bool(missing), seed
        complete.append(not notes)
    assert not all(complete) and (any(complete) or stations > 20)


def test_enough_trials_find_the_optimum_of_one_plain_day():
    litres = {"A": 9_000, "B": 8_000, "C": 7_000, "D": 4_000}
    legs = {"T A": 9, "T B": 20, "T C": 14, "T D": 30, "A B": 12, "B C": 8, "C D": 19, "A D": 25, "B D": 11}
    problem = tiny_problem([demand(*row) for row in litres.items()], legs=legs)
    assert paper(problem, Budget()).cost == optimum(problem).cost


def test_annealing_untangles_a_trip_but_leaves_its_last_stop():
    """The stations lie along one road."""
    road = "TABCDEFG"
    legs = {f"{a} {b}": 10 * (j - i) for i, a in enumerate(road) for j, b in enumerate(road) if i < j}
    problem = tiny_problem([demand(station_id, 1_000) for station_id in road[1:]], legs=legs)
    for seed in range(5):
        drawn = paper(problem, Budget(), trials=1, seed=seed, temperatures=np.zeros(0))
        annealed = paper(problem, Budget(), trials=1, seed=seed)
        assert drawn.cost == annealed.monte_carlo_cost > annealed.cost == 140
        assert drawn.schedule[0, "V1"][0][-1] == annealed.schedule[0, "V1"][0][-1]


def test_a_visit_is_saved_for_a_later_requirement():
    """A is the nearest place to empty Monday's tanker, but its one visit is needed on Tuesday."""
    rows = [demand("A", 9_000, need="may"), demand("B", 9_000, need="may"), demand("A", 9_000, day=1)]
    shifts = [shift(capacity_litres=9_000, full_load=True, min_trips=1)]
    problem = tiny_problem(rows, shifts, legs={"T A": 5, "T B": 50}, stations=[Station("A", max_visits=1)])
    assert paper(problem, Budget()).schedule == scheduled({(0, "V1"): ["B"], (1, "V1"): ["A"]})


def test_the_seed_decides_the_plan():
    problem = random_problem(3, 30)
    first, again, other = (paper(problem, Budget(), trials=5, seed=seed).schedule for seed in (1, 1, 2))
    assert first == again != other


def test_a_run_cut_short_is_valid_and_says_so():
    problem, stop = random_problem(3, 30), threading.Event()
    stop.set()
    result = paper(problem, Budget(stop=stop), trials=10**12)
    assert result.schedule and not evaluate(problem, result.schedule).violations
    assert "only 1 of its 1,000,000,000,000 Monte Carlo trials" in result.notes[-1]


@shared.needs_shared
@pytest.mark.parametrize("trials", TABLE_2)
def test_table_2_is_reproduced_within_one_per_cent(trials, samat):
    runs = [paper(as_published(samat), Budget(), trials=trials, seed=seed) for seed in range(100)]
    means = statistics.mean(run.monte_carlo_cost for run in runs), statistics.mean(run.cost for run in runs)
    assert means == pytest.approx(TABLE_2[trials], rel=0.01)


@shared.needs_shared
def test_the_referee_accepts_its_plan_for_the_papers_instance(samat, tmp_path):
    routing_core.write(samat, routing_core.solve(samat, method="paper", iterations=0), tmp_path / "plan.json")
    verdict = shared.referee(
        shared.SAMAT / "stacjeR04_07_01.csv", tmp_path / "plan.json", "--legs", shared.SAMAT_LEGS
    )
    assert verdict.startswith("valid: unserved priority 0, missing trips 0")
