"""The steps on real Postgres and real solvers: what goes out, and when nothing does."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import psycopg2
import pytest

from routing_core.intake import build_problem
from routing_core.model import FuelrouteError, InputError, Part, Station, schedule_of, with_ids
from routing_core.pipeline import published, steps
from routing_core.planning import batches
from routing_core.rules import InvalidPlanError, assemble, check
from routing_core.store import load, prune
from tests.problems import MONDAY, demand, random_tables, shift, tiny_tables
from tests.store.helpers import allocated, at, connect, litres, run, sql, trips

# One trip through both stations is 30 km, and a trip to each is 40.
PAIR = tiny_tables([demand("A", 100), demand("B", 200)], [shift("V1"), shift("V2")])
TWO_TRIPS = '[[[0, "V1"], [["A"]]], [[0, "V2"], [["B"]]]]'
TWICE_TO_A = '[[[0, "V1"], [["A", "B"]]], [[0, "V2"], [["A"]]]]'


def overwrite(db, step, schedule):
    """Stand in for a solver that did badly, in what it left for the next step."""
    sql(db, "UPDATE fuelroute.results SET schedule = %s WHERE step = %s", schedule, step)


def finish(db, run_id):
    for task in steps.refine_tasks(db, run_id):
        steps.refine(db, run_id, task)
    return published(db, steps.publish(db, run_id)).plan


def test_random_problems_come_out_valid_and_read_back_whole(db):
    for seed in range(6):
        tables = random_tables(seed, stations=8, days=3)
        load(db, tables, replace=True)
        plan, problem = run(db, 0, 3, seed=seed), build_problem(tables, MONDAY, 3)
        assert check(problem, plan) == []
        again = assemble(problem, schedule_of(plan, problem))
        assert (plan.routes, set(plan.unserved)) == (with_ids(again.routes, plan.routes), set(again.unserved))
        assert plan.seed == seed and plan.cost in (plan.anneal_cost, plan.refine_cost)
        totals = sql(db, "SELECT count(*), sum(km), sum(cost), sum(unserved) FROM fuelroute.daily_kpis")
        assert totals[0] == pytest.approx((3, plan.distance_km, plan.cost, len(plan.unserved)))


@pytest.mark.parametrize("solver", ["gurobi", "highs"])
def test_the_better_plan_is_published(db, monkeypatch, solver):
    monkeypatch.setenv("FUELROUTE_SOLVER", solver)
    load(db, PAIR)
    run_id = allocated(db, "poor annealing", seconds=2)
    overwrite(db, "allocate", TWO_TRIPS)
    finish(db, run_id)
    recorded = "SELECT snapshot_id, trigger, anneal_cost, refine_cost, winner, solver, cost, lower_bound"
    assert sql(db, f"{recorded} FROM fuelroute.plans") == [
        (run_id, "manual", 40, 30, "refine", solver, 30, pytest.approx(30, abs=1e-3))
    ]


@pytest.mark.parametrize("schedule", [TWO_TRIPS, TWICE_TO_A])
def test_a_worse_or_invalid_refinement_loses(db, schedule):
    load(db, PAIR)
    run_id = allocated(db, "poor refinement")
    steps.refine(db, run_id, 0)
    overwrite(db, "refine", schedule)
    plan = published(db, steps.publish(db, run_id)).plan
    assert (plan.cost, plan.winner) == (30, "anneal")


def test_the_annealed_plan_goes_out_when_refinement_fails(db, monkeypatch):
    def run_out_of_memory(*_, **__):
        raise MemoryError

    monkeypatch.setattr("routing_core.refine.refine", run_out_of_memory)
    load(db, PAIR)
    plan = run(db)
    assert (plan.cost, plan.winner, plan.refine_cost, plan.lower_bound) == (30, "anneal", None, None)
    assert "Refinement failed, so the annealed trips stand: MemoryError." in plan.notes


def test_the_annealed_plan_goes_out_when_refinement_has_no_time(db):
    load(db, PAIR)
    run_id = allocated(db, "no time")
    sql(db, "UPDATE fuelroute.tasks SET seconds = 0")
    plan = finish(db, run_id)
    assert (plan.cost, plan.winner) == (30, "anneal")


def test_the_annealed_plan_goes_out_when_the_later_tasks_are_killed(db):
    load(db, PAIR)
    plan = published(db, steps.publish(db, allocated(db, "killed"))).plan
    assert plan.cost == 30 and "did not finish" in plan.notes[0]


def test_an_invalid_plan_never_goes_out(db):
    load(db, PAIR)
    run(db)
    run_id = allocated(db, "broken annealing")
    overwrite(db, "allocate", TWICE_TO_A)
    with pytest.raises(InvalidPlanError, match="A is visited 2 times"):
        steps.publish(db, run_id)
    assert published(db).plan_id == 1


def test_rows_written_in_sql_meet_the_same_checks(db):
    load(db, PAIR)
    run(db)
    sql(db, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    with pytest.raises(InputError) as refused:
        run(db)
    assert [fault.column for fault in refused.value.faults] == 2 * ["delivery_hours"]
    assert published(db).plan_id == 1


def test_every_step_is_safe_to_repeat(db):
    load(db, PAIR)
    run_id = allocated(db, "twice")
    sql(db, "UPDATE fuelroute.demands SET litres = 999")  # later steps read only the snapshot
    for _ in range(2):
        assert allocated(db, "twice") == run_id
        assert steps.allocate(db, run_id) == [0]
        steps.solve_day(db, run_id, 0)
        assert litres(finish(db, run_id)) == {(0, "A"): 100, (0, "B"): 200}
    assert sql(db, "SELECT plan_id FROM fuelroute.plans") == [(1,)]
    with pytest.raises(psycopg2.Error, match="never edited"):
        sql(db, "UPDATE fuelroute.snapshots SET seed = 1")


def test_publishing_needs_an_allocation(db):
    load(db, PAIR)
    with pytest.raises(FuelrouteError, match="allocate has not finished"):
        steps.publish(db, steps.snapshot(db, trigger="manual", run_key="early", now=at(-1)))


def test_of_two_runs_that_publish_at_once_the_newer_is_current(db):
    load(db, PAIR)
    for turn in range(4):
        older = allocated(db, f"older {turn}", seconds=0.01)
        sql(db, "UPDATE fuelroute.demands SET litres = litres + 1")
        newer = allocated(db, f"newer {turn}", seconds=0.01)
        with ThreadPoolExecutor(2) as threads:
            list(threads.map(lambda run_id: steps.publish(db, run_id), [older, newer][:: (-1) ** turn]))
        assert sql(db, "SELECT snapshot_id FROM fuelroute.current_plan") == [(newer,)]


def test_an_older_snapshot_never_replaces_a_newer_plan(db):
    load(db, PAIR)
    older = allocated(db, "older")
    run(db)
    assert steps.publish(db, older) is None


@pytest.mark.long
def test_a_reader_never_sees_a_mixed_or_empty_plan(db):
    """Plan N gives each station N litres. The reader would fail rather than wait for a lock."""
    load(db, tiny_tables([demand(station_id, 1) for station_id in "ABC"]))
    steps.publish(db, allocated(db, "first"))
    seen, done = set(), threading.Event()

    def poll():
        with closing(connect(db)) as connection, connection.cursor() as cursor:
            connection.autocommit = True
            cursor.execute("SET lock_timeout = '1ms'")
            while not done.wait(0.002):
                cursor.execute("""
                    SELECT (SELECT array_agg(litres) FROM fuelroute.current_stops),
                           (SELECT sum(litres) FROM fuelroute.current_routes), litres, plan_id
                    FROM fuelroute.daily_kpis
                """)
                [(stops, routes, day, plan_id)] = cursor.fetchall()
                assert (stops, routes, day) == (3 * [plan_id], 3 * plan_id, 3 * plan_id)
                seen.add(plan_id)

    with ThreadPoolExecutor(1) as threads:
        reader = threads.submit(poll)
        try:
            for number in range(2, 52):
                sql(db, "UPDATE fuelroute.demands SET litres = %s", number)
                steps.publish(db, allocated(db, f"run {number}", seconds=0.01))
        finally:
            done.set()
        reader.result()
    assert len(seen) > 25


def test_regions_and_days_become_tasks(db):
    demands = [demand(station_id, 100, day) for station_id in "AB" for day in range(3)]
    load(db, tiny_tables(demands, [shift("V1"), shift("V2", terminal_id="U")], legs={"T A": 5, "U B": 7}))
    run_id = allocated(db, "two regions", days=3)
    assert (len(steps.allocate(db, run_id)), len(steps.refine_tasks(db, run_id))) == (6, 2)
    assert trips(finish(db, run_id)) == {
        (day, *trip): stop for day in range(3) for *trip, stop in [("V1", 1, "A"), ("V2", 1, "B")]
    }


def test_many_parts_share_few_tasks_and_one_budget():
    sizes = {Part(region, day): 1 + region % 7 for region in range(300) for day in range(7)}
    tasks = batches(sizes, most=14, seconds=70, cores=2)
    loads = [sum(sizes[part] for part in task.parts) for task in tasks]
    assert sorted(part for task in tasks for part in task.parts) == sorted(sizes)
    assert (len(tasks), sum(task.seconds for task in tasks) / 2) == (14, 70)
    assert max(loads) - min(loads) <= 1


def test_a_night_with_nothing_to_solve_is_published(db):
    load(db, replace(PAIR, shifts=()))
    assert [entry.station_id for entry in run(db).unserved] == ["A", "B"]


def test_pruning_leaves_plans_and_runs_under_way(db):
    load(db, tiny_tables([demand("A", 100)], stations=[Station("A", "Łódź", 51.8, 19.5)]))
    plan = run(db)
    under_way = allocated(db, "under way")
    assert (prune(db, keep_days=1), prune(db, keep_days=0)) == (0, 1)
    assert sql(db, "SELECT DISTINCT snapshot_id FROM fuelroute.results") == [(under_way,)]
    load(db, PAIR, replace=True)
    old = published(db, 1)
    assert (old.plan, old.problem.stations["A"]) == (plan, Station("A", "Łódź", 51.8, 19.5))
