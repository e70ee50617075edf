"""A home that the released fuelroute has worked in goes on working under this one."""

from contextlib import ExitStack

import pytest

from tests.install.environments import ROOT, commit, run
from tests.runtime.running import (
    Order,
    Up,
    eventually,
    fuelroute,
    processes_under,
    results_held_up,
    sql,
    writes_held_up,
)

pytestmark = pytest.mark.slow

RELEASE = "e781625"


@pytest.fixture
def released(tmp_path):
    """The variables with which `python -m routing_core` is the release."""
    source, archive = tmp_path / "released", tmp_path / "released.tar"
    source.mkdir()
    run("git", "-C", ROOT, "archive", f"--output={archive}", commit(RELEASE))
    run("tar", "-xf", archive, "-C", source)
    return {"PYTHONPATH": str(source), "PYTHONSAFEPATH": "1"}


def watchers(up):
    """The import paths of the triggers in Airflow's database."""
    rows = sql(f"{up.database.rpartition('/')[0]}/airflow", "SELECT classpath FROM trigger")
    return {path for (path,) in rows if path.endswith("InputChanged")}


def test_its_home_starts_and_is_planned_again_on_a_change(released, tmp_path):
    home, network = tmp_path / "home", tmp_path / "network"
    fuelroute(home, "generate", network, "--stations", 15, "--terminals", 1, "--days", 2, **released)
    with Up(home, FUELROUTE_DAYS="2", **released) as old:
        fuelroute(home, "load", network, **released)
        eventually(old.plans)
        old.settle()
        assert watchers(old) == {"routing_core.runtime._watcher.InputChanged"}
        runs, plans = old.api.runs(), old.plans()
    assert processes_under(home) == []

    with Up(home, FUELROUTE_DAYS="2") as new:
        assert (new.database, new.printed["Password"]) == (old.database, old.printed["Password"])
        order = Order(new.database)
        order.change()
        eventually(order.is_planned)
        new.settle()

        assert new.plans() > plans
        assert runs.items() < new.api.runs().items()
        assert set(new.api.runs().values()) == {"success"}
        assert watchers(new) == {"routing_core.nightly.InputChanged"}
    assert (home / "postgres/data/PG_VERSION").read_text() == "16\n"


@pytest.mark.parametrize("step", ["allocate", "solve_day"])
def test_a_run_that_it_left_halfway_is_finished(released, tmp_path, step):
    """Its `allocate` was one task, which named the day tasks itself."""
    home, network = tmp_path / "home", tmp_path / "network"
    fuelroute(home, "generate", network, "--stations", 30, "--terminals", 2, "--days", 2, **released)
    with Up(home, FUELROUTE_DAYS="2", **released) as old, ExitStack() as held:
        old.api.pause(True)
        fuelroute(home, "load", network, **released)
        sql(old.database, "DELETE FROM fuelroute.outbox")
        run_id = old.api.trigger(seconds=4)
        if step == "allocate":
            held.enter_context(writes_held_up(old.database, "results"))
        old.api.pause(False)
        if step == "solve_day":
            held.enter_context(results_held_up(old.database, run_id, step))
        eventually(
            lambda: (step, "running") in [(one["task_id"], one["state"]) for one in old.api.tasks(run_id)]
        )
        old.stop()

    with Up(home, FUELROUTE_DAYS="2") as new:
        assert new.api.outcome(run_id, 900) == "success"
        query = "SELECT FROM fuelroute.plans JOIN fuelroute.snapshots USING (snapshot_id) WHERE run_key = %s"
        assert sql(new.database, query, run_id)
        assert sql(new.database, "SELECT count(*) FROM fuelroute.current_unserved") == [(0,)]
        assert sql(new.database, "SELECT FROM fuelroute.current_routes")
