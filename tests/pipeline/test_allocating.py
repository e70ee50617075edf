"""`allocate` as several tasks."""

import math

import pytest

from routing_core.examples import generate
from routing_core.model import FuelrouteError, Part
from routing_core.pipeline import allocate_task, allocate_tasks, allocating, published, steps
from routing_core.store import load
from tests.problems import date
from tests.store.helpers import at, sql


@pytest.mark.parametrize(
    ("sizes", "seconds", "cores", "count"),
    [
        (16 * [100], 48, 1, 4),
        (16 * [100], 48, 2, 4),
        (16 * [100], 48, 3, 3),
        (15 * [100], 48, 16, 8),
        (16 * [100], 4, 2, 2),  # too short for tasks to take turns
        (3 * [100], 48, 1, 3),
        ([900, 50, 50], 48, 2, 1),  # the large one would be left with half the cores
        ([100], 48, 8, 1),
    ],
)
def test_the_tasks_keep_one_machine_busy_for_the_steps_time(sizes, seconds, cores, count):
    tasks = allocating.even_batches({Part(n): size for n, size in enumerate(sizes)}, seconds, cores)

    assert len(tasks) == count
    assert sorted(part.region for task in tasks for part in task.parts) == list(range(len(sizes)))
    assert math.ceil(count / cores) * tasks[0].seconds == pytest.approx(seconds)
    assert sum(task.seconds * task.threads for task in tasks) == pytest.approx(seconds * cores)


@pytest.fixture
def run_id(db, monkeypatch):
    monkeypatch.setattr(allocating, "cores", lambda: 2)
    load(db, generate(stations=60, terminals=4, days=2, seed=1, start=date(0)))
    return steps.snapshot(db, trigger="manual", run_key="run", start=date(0), days=2, seconds=1, now=at(-1))


def results(db):
    return sql(db, "SELECT region, began_at FROM fuelroute.results WHERE step = 'allocate' ORDER BY 1")


def test_tasks_may_come_in_any_order_and_twice_and_no_region_is_annealed_again(db, run_id):
    assert allocate_tasks(db, run_id) == allocate_tasks(db, run_id) == [0, 1]
    allocate_task(db, run_id, 1)
    with pytest.raises(FuelrouteError, match="allocate has not finished"):
        steps.publish(db, run_id)
    allocate_task(db, run_id, 0)
    found = results(db)

    allocate_task(db, run_id, 1)
    steps.allocate(db, run_id)

    with_days = "SELECT DISTINCT part -> 0 FROM fuelroute.tasks, jsonb_array_elements(parts) AS part"
    assert sql(db, f"{with_days} WHERE step = 'solve_day' ORDER BY 1") == [(0,), (1,), (2,), (3,)]
    assert results(db) == found
    assert [region for region, _ in found] == [0, 1, 2, 3]
    assert published(db, steps.publish(db, run_id)).plan.complete


def test_a_run_may_change_between_one_task_and_several_halfway(db, run_id):
    """As when the DAG file is replaced during a run."""
    allocate_tasks(db, run_id)
    allocate_task(db, run_id, 0)
    half = results(db)

    days = steps.allocate(db, run_id)
    whole = results(db)
    allocate_task(db, run_id, 1)

    assert set(half) < set(whole) == set(results(db))
    assert steps.allocate(db, run_id) == days
