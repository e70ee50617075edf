"""A re-plan replaces trips only to gain something."""

from routing_core.model import Budget
from routing_core.planning.steady import steadied
from routing_core.rules import evaluate
from routing_core.search import anneal
from routing_core.store import load
from tests.problems import demand, random_problem, scheduled, shift, tiny_problem, tiny_tables
from tests.store.helpers import run, sql, trips

FLEET = [shift(f"V{number}", 200) for number in (1, 2, 3, 4)]


def schedule(day=0, **duties):
    return scheduled({(day, vehicle_id): duty.split() for vehicle_id, duty in duties.items()})


def test_a_group_that_gains_nothing_goes_back_while_one_that_gains_stays():
    problem = tiny_problem([demand(station_id, 100) for station_id in "ABCDEF"], FLEET)
    old = schedule(V1="AB", V2="CD", V3="E", V4="F")
    assert steadied(problem, old, schedule(V1="FE", V2="AC", V3="DB")) == schedule(V1="AB", V2="CD", V3="FE")


def test_a_gain_on_one_day_does_not_excuse_changes_on_another():
    problem = tiny_problem([demand(station_id, 100, day) for station_id in "AB" for day in (0, 1)], FLEET)
    old = schedule(0, V2="AB") | schedule(1, V1="A", V2="B")
    new = schedule(0, V1="BA") | schedule(1, V1="AB")
    assert steadied(problem, old, new) == schedule(0, V2="AB") | schedule(1, V1="AB")


def test_an_old_trip_comes_back_within_a_shift_that_gained():
    problem = tiny_problem([demand(station_id, 100) for station_id in "ABC"], [shift("V1", 200, max_trips=2)])
    assert steadied(problem, schedule(V1="AB"), schedule(V1="BA C")) == schedule(V1="AB C")


def test_the_result_is_valid_and_no_worse_whatever_the_old_schedule():
    for seed in range(40):
        problem = random_problem(seed, stations=12, days=3)
        source = problem if seed % 2 else random_problem(seed + 100, stations=12, days=3)
        old = anneal(source, Budget(iterations=20), seed=1).schedule
        new = anneal(problem, Budget(iterations=200), seed=2).schedule
        outcome = evaluate(
            problem, steadied(problem, {key: old[key] for key in old.keys() & problem.shifts}, new)
        )
        assert not outcome.violations and not evaluate(problem, new).score.beats(outcome.score)


def test_a_new_order_disturbs_no_other_trip(db):
    """All pairings cost the same here, so each seed would find another."""
    demands = [demand(station_id, 100) for station_id in "ABCDEF"]
    load(db, tiny_tables(demands, FLEET))
    before = trips(run(db))
    load(db, tiny_tables([*demands, demand("G", 200)], FLEET))
    assert before.items() < trips(run(db, seed=5)).items()
    assert sql(db, "SELECT kind, station_id FROM fuelroute.current_changes") == [("added", "G")]
    assert sql(db, "SELECT previous_plan_id, km_change FROM fuelroute.current_plan") == [(1, 20)]
