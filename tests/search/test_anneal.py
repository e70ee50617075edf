import datetime as dt
import threading

import pytest

from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.model import Budget, Station
from routing_core.rules import evaluate
from routing_core.search import Parameters, anneal
from tests.exhaustive import optimum
from tests.problems import (
    any_problem,
    demand,
    product_problem,
    random_problem,
    shift,
    supply_problem,
    timed_problem,
    tiny_problem,
)


def annealed(problem, iterations=20_000, **options):
    outcome = evaluate(problem, anneal(problem, Budget(iterations=iterations), **options).schedule)
    assert outcome.violations == []
    return outcome.score


@pytest.mark.parametrize("seed", range(150))
def test_tiny_problems_match_an_exhaustive_search(seed):
    problem = random_problem(seed, stations=5)
    assert annealed(problem) == pytest.approx(optimum(problem))


@pytest.mark.parametrize("seed", range(100))
def test_tiny_problems_with_breaks_and_night_shifts_match_an_exhaustive_search(seed):
    problem = timed_problem(seed)
    assert annealed(problem) == pytest.approx(optimum(problem))


@pytest.mark.parametrize("seed", range(1, 100))
def test_tiny_problems_with_products_match_an_exhaustive_search(seed):
    problem = product_problem(seed)
    assert annealed(problem) == pytest.approx(optimum(problem))


@pytest.mark.parametrize("seed", range(50))
def test_tiny_problems_with_yards_prices_and_allowances_match_an_exhaustive_search(seed):
    problem = supply_problem(seed)
    assert annealed(problem, 10_000) == pytest.approx(optimum(problem))


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_a_seed_and_iterations_repeat_a_valid_plan(seed, threads):
    problem = any_problem(seed, stations=40, days=3)
    first, again = (anneal(problem, Budget(iterations=2000), seed=7, threads=threads) for _ in range(2))
    assert first.schedule == again.schedule
    assert evaluate(problem, first.schedule).violations == []


@pytest.mark.parametrize("seed", range(15))
def test_a_valid_start_is_never_made_worse(seed):
    problem = any_problem(seed, stations=30, days=3)
    start = anneal(problem, Budget(iterations=5000)).schedule
    assert not evaluate(problem, start).score.beats(annealed(problem, 50, start=start, seed=1))


@pytest.mark.parametrize("seed", range(15))
def test_a_start_made_for_other_input_is_mended(seed):
    start = anneal(any_problem(seed + 99, stations=30, days=3), Budget(iterations=100)).schedule
    problem = any_problem(seed, stations=30, days=3)
    assert not evaluate(problem, {}).score.beats(annealed(problem, 0, start=start))


def test_a_search_that_is_stopped_at_once_still_gives_a_plan():
    stop = threading.Event()
    stop.set()
    problem = tiny_problem([demand("A", 5000), demand("B", 5000)])
    assert evaluate(problem, anneal(problem, Budget(stop=stop)).schedule).score == (0, 0, 30)


def test_an_order_moves_to_the_day_of_its_neighbour():
    demands = [demand("A", 5000, due=2), demand("B", 5000, day=1)]
    schedule = anneal(tiny_problem(demands, legs={"T A": 50, "T B": 50, "A B": 1}), Budget(iterations=500))
    assert list(schedule.schedule) == [(1, "V1")]


def test_a_long_chain_of_roads_is_driven_to_its_end():
    places = ["T", *"ABCDEFG"]
    ring = {f"{a} {b}": 10 for a, b in zip(places, [*places[1:], "T"], strict=True)}
    demands = [demand(station, 1000, need="must" if station == "D" else "may") for station in places[1:]]
    assert annealed(tiny_problem(demands, legs=ring)) == (0, 0, 80)


def test_a_requirement_of_priority_zero_costs_nothing_to_leave():
    assert annealed(tiny_problem([demand("A", 5000)], stations=[Station("A", priority=0)])) == (0, 0, 0)


def test_under_shortage_two_small_priorities_outweigh_a_larger_one():
    stations = [Station("A", priority=3), Station("B", priority=2), Station("C", priority=2)]
    demands = [demand("A", 30_000), demand("B", 15_000), demand("C", 15_000)]
    assert annealed(tiny_problem(demands, [shift()], stations=stations)) == (3, 0, 30)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_plan_of_thousands_of_visits_improves_and_stays_valid(threads):
    start = dt.date(2027, 1, 11)
    tables = generate(stations=900, terminals=20, days=14, seed=0, start=start, connected=True)
    problem = build_problem(tables, zone="UTC")
    assert len(problem.demands) > 2 * Parameters().ruin.cached_visits
    assert annealed(problem, 20_000, threads=threads).beats(annealed(problem, 0))


@pytest.mark.parametrize("seed", range(5))
def test_with_no_time_at_all_an_ample_fleet_still_serves_everything(seed):
    tables = generate(stations=40, terminals=1, days=7, seed=seed, start=dt.date(2027, 1, 11))
    problem = build_problem(tables, zone="UTC")
    outcome = evaluate(problem, anneal(problem, Budget.of_seconds(0)).schedule)
    assert (outcome.violations, outcome.unmet) == ([], [])
