"""`fuelroute demo` does the whole job, touches nothing of the user's, and leaves nothing running."""

import json
import signal
import subprocess

import pytest

from tests.runtime.running import COMMAND, environment, eventually, fuelroute, processes_under, sql

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("demo") / "my 100% home"


def test_it_plans_and_reports(home, database_url, tmp_path):
    stray = {"AIRFLOW_HOME": str(tmp_path / "airflow"), "HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}

    result = fuelroute(home, "demo", FUELROUTE_DATABASE_URL=database_url, **stray)

    plan = json.loads((home / "demo/plan.json").read_text())
    assert plan["routes"] and plan["levels"]
    assert f"{plan['distance_km']:.1f}" in result.stdout
    assert result.stdout.endswith(f"Report: {home / 'demo/plan.html'}\n")
    assert len(result.stderr.splitlines()) < 15
    fuelroute(home, "check", home / "demo/input", home / "demo/plan.json")
    assert processes_under(home) == []
    assert [path.name for path in home.iterdir()] == ["demo"]
    assert not (tmp_path / "airflow").exists()
    assert sql(database_url, "SELECT to_regnamespace('fuelroute')") == [(None,)]


def test_it_tidies_up_when_it_is_terminated(home):
    log = home / "demo/airflow/logs/dag.log"
    log.unlink(missing_ok=True)
    with subprocess.Popen(
        [*COMMAND, "demo"], env=environment(home), stderr=subprocess.PIPE, text=True
    ) as demo:
        eventually(lambda: log.exists() and "task_id=allocate" in log.read_text())
        demo.send_signal(signal.SIGTERM)
        assert "Traceback" not in demo.communicate(timeout=60)[1]

    assert demo.returncode != 0
    assert processes_under(home) == []
