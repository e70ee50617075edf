"""A home that the released fuelroute has worked in goes on working under this one."""

import pytest

from tests.install.environments import ROOT, commit, run
from tests.runtime.running import Order, Up, eventually, fuelroute, processes_under, sql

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
