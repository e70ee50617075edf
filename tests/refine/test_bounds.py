"""Refinement against exhaustive search: it proves the optimum, and claims nothing false when cut short."""

import math
from dataclasses import replace

import pytest

from routing_core.mip import effort as effort_module
from routing_core.model import Budget, Score, Station
from routing_core.refine import refine
from routing_core.refine.lexicographic import Lexicographic
from routing_core.refine.stage import Stage
from routing_core.rules import evaluate
from tests.exhaustive import optimum
from tests.problems import demand, scheduled, shift, tiny_problem
from tests.refine.helpers import AMPLE, FORGETFUL, SOLVERS, assert_honest, scattered, solved, tuned


def assert_proves(problem, best, solver="highs", **options):
    refined = refine(problem, {}, [], AMPLE, solver=solver, **options)
    assert_honest(problem, {}, refined, best)
    assert refined.optimal
    assert refined.lower_bound == pytest.approx(best.cost)
    return refined


def test_the_random_problems_have_every_rule_that_a_bound_could_overlook():
    problems, schedules, scores = zip(*map(solved, range(60)), strict=True)
    trips = [
        trip
        for problem, schedule in zip(problems, schedules, strict=True)
        for duty in evaluate(problem, schedule).trips.values()
        for trip in duty
    ]
    assert any(not trip.stops[-1].filled for trip in trips)
    assert any(len(duty) > 1 for schedule in schedules for duty in schedule.values())
    assert any(score.unserved_priority for score in scores) and any(score.missing_trips for score in scores)
    assert any(problem.roads.leg("T1", "S2") is None for problem in problems)
    assert any(trip.approach for trip in trips) and any(trip.premium for trip in trips)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(60))
def test_from_an_empty_plan_it_proves_the_exhaustive_optimum(seed, solver):
    problem, _, best = solved(seed)
    assert assert_proves(problem, best, solver).solver == solver


@pytest.mark.parametrize("seed", range(30))
def test_it_does_so_with_the_pricing_of_large_problems(seed):
    problem, _, best = solved(seed)
    assert_proves(problem, best, parameters=FORGETFUL)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_holds_wherever_the_budget_runs_out(seed, monkeypatch):
    """Budgets of iterations count work, so these cuts fall in the same places on every machine."""
    monkeypatch.setattr(effort_module, "_LEAST_SECONDS", 0.0)
    problem, schedule, best = solved(seed)
    for iterations in 0, 300, 1_000, 2_500, 6_000:
        for start in {}, dict(list(schedule.items())[1:]):
            refined = refine(problem, start, [], Budget(iterations=iterations), solver="highs")
            assert_honest(problem, start, refined, best)


def test_a_run_that_is_cut_short_still_gives_a_bound(monkeypatch):
    monkeypatch.setattr(effort_module, "_LEAST_SECONDS", 0.0)
    problem, start = scattered(18)
    best = evaluate(problem, refine(problem, start, [], AMPLE, solver="highs").schedule).score
    runs = [refine(problem, start, [], Budget(iterations=500 * 2**k), solver="highs") for k in range(8)]
    for refined in runs:
        assert_honest(problem, start, refined, best)
    assert any(refined.lower_bound and not refined.optimal for refined in runs)


@pytest.mark.parametrize("label_bytes", [600, 1_500])
def test_reaching_the_cap_on_labels_costs_only_the_proof(label_bytes):
    parameters, proofs = tuned(pricing={"label_bytes": label_bytes}), []
    for problem, schedule, best in map(solved, range(30)):
        start = dict(list(schedule.items())[1:])
        refined = refine(problem, start, list(schedule.items()), AMPLE, solver="highs", parameters=parameters)
        assert_honest(problem, start, refined, best)
        assert evaluate(problem, refined.schedule).score[:1] == pytest.approx(best[:1])
        proofs.append(refined.optimal)
    assert not all(proofs)


def test_the_optimum_over_a_pool_is_no_bound():
    problem, start = scattered(6)
    pool = [*scheduled({(0, "VS0"): [["S0", "S1"]]}).items()]
    refined = refine(problem, start, pool, AMPLE, solver="highs", parameters=tuned(pricing={"most_legs": 0}))
    assert evaluate(problem, refined.schedule).score.beats(evaluate(problem, start).score)
    assert (refined.lower_bound, refined.optimal) == (None, False)


def test_a_pinned_stop_stays_with_its_dearer_vehicle():
    problem = tiny_problem([demand("A", 1_000)], [shift("V1"), shift("V2", cost_per_km=2)])
    pinned = frozenset({(0, "A")})
    shifts = {**problem.shifts, (0, "V2"): replace(problem.shifts[0, "V2"], pinned=pinned)}
    assert_proves(replace(problem, shifts=shifts, pinned=pinned), Score(0, 0, 40))


def test_a_detour_through_an_optional_station_lowers_the_bound():
    rows = [demand("A", 1_000), demand("B", 1_000, need="may")]
    problem = tiny_problem(rows, legs={"T A": 100, "A T": 10, "T B": 5, "B A": 5})
    assert assert_proves(problem, optimum(problem)).lower_bound == 20


def test_more_room_is_no_advantage_to_a_full_load():
    """The way through A is shorter and leaves more room, but only that through B empties the tanker."""
    rows = [demand("A", 1_000, need="may"), demand("B", 5_000, need="may"), demand("C", 2_000)]
    legs = {"T A": 1, "A C": 1, "T B": 9, "B C": 9, "C D": 1, "D T": 1}
    tanker = shift(capacity_litres=10_000, full_load=True)
    problem = tiny_problem([*rows, demand("D", 4_000, need="may")], [tanker], legs=legs)
    assert assert_proves(problem, optimum(problem)).lower_bound == 20


def test_trips_that_do_not_fit_one_shift_are_not_taken_for_a_plan():
    """Both trips suit the cheap tanker, which has time for only one."""
    fleet = [shift("V1", 1_000, max_trips=2, end=30), shift("V2", 1_000, cost_per_km=3)]
    problem = tiny_problem([demand("A", 1_000), demand("B", 1_000)], fleet)
    assert assert_proves(problem, optimum(problem)).lower_bound == 80


def test_priorities_of_very_different_sizes_are_told_apart():
    stations = [Station("A", priority=1e-4), Station("B", priority=2e-4), Station("C", priority=1e3)]
    legs = {"T A": 1, "T B": 50, "T C": 5, "A C": 5, "B C": 50}
    problem = tiny_problem([demand(name, 15_000) for name in "ABC"], stations=stations, legs=legs)
    assert assert_proves(problem, optimum(problem)).lower_bound == 105


@pytest.mark.parametrize(("min_trips", "bound"), [(0, 20), (1, None)])
def test_while_more_might_be_served_a_bound_is_qualified_or_withheld(min_trips, bound, monkeypatch):
    """A plan that serves more is better even if it makes fewer of the due trips, and so may cost less."""
    improve = Lexicographic.improve
    monkeypatch.setattr(
        Lexicographic, "improve", lambda work, goal, effort: goal and improve(work, goal, effort)
    )
    problem = tiny_problem([demand("A", 30_000), demand("B", 30_000)], [shift(min_trips=min_trips)])
    refined = refine(problem, scheduled({(0, "V1"): ["A"]}), [], AMPLE, solver="highs")
    assert (refined.lower_bound, refined.service_proven, refined.optimal) == (bound, False, False)
    assert any("serves more" in note for note in refined.notes) == (bound is not None)


def test_dives_alone_serve_as_much_as_can_be_on_most_problems(monkeypatch):
    monkeypatch.setattr(Stage, "_solve", lambda *_: -math.inf)
    served = 0
    for problem, _, best in map(solved, range(30)):
        refined = refine(problem, {}, [], AMPLE, solver="highs")
        assert_honest(problem, {}, refined, best)
        served += evaluate(problem, refined.schedule).score[:2] == pytest.approx(best[:2])
    assert served >= 24
