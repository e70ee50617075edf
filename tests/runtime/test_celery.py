"""The same DAG on CeleryExecutor and a real Redis, with workers that share nothing but the database."""

import secrets
import shutil
from contextlib import ExitStack

import pytest

from routing_core.model import silent
from routing_core.runtime import Airflow, EmbeddedPostgres, embedded_database, service
from routing_core.runtime.airflow import DAGS, airflow_command
from routing_core.runtime.local import free_port
from routing_core.runtime.processes import Processes
from tests.runtime.running import Api, eventually, fuelroute, processes_under, sql

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed"),
]


def start_worker(stack, home, airflow, shared):
    """A worker knows what docker/compose.yaml tells it, less the address of Airflow's own tables."""
    home.mkdir()
    own = {
        "HOME": str(home),
        "AIRFLOW_HOME": str(home / "airflow"),
        "FUELROUTE_HOME": str(home / "fuelroute"),
    }
    processes = stack.enter_context(Processes(home, airflow.environment | shared | own))
    options = ["--concurrency=1", "--skip-serve-logs", f"--celery-hostname={home.name}@localhost"]
    processes.start("worker", airflow_command("celery", "worker", *options))
    return processes.log("worker")


def test_two_workers_share_the_day_tasks_and_publish_a_valid_plan(tmp_path, database_url, monkeypatch):
    pytest.importorskip("celery", reason="the celery extra is not installed")
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    airflow, postgres = Airflow(tmp_path / "main"), EmbeddedPostgres(tmp_path / "main")
    homes = [tmp_path / "first", tmp_path / "second"]
    port, password = free_port(26379), secrets.token_hex(16)

    with ExitStack() as stack:
        stack.enter_context(postgres.running())
        redis = stack.enter_context(Processes(tmp_path, airflow.environment))
        options = ["--bind", "127.0.0.1", "--port", str(port), "--requirepass", password, "--save", ""]
        redis.start("redis", ["redis-server", *options])
        results = embedded_database(postgres, "celery").replace("postgresql", "db+postgresql+psycopg2", 1)
        airflow.environment |= {
            "AIRFLOW__CORE__EXECUTOR": "CeleryExecutor",
            "AIRFLOW__CELERY__BROKER_URL": f"redis://:{password}@127.0.0.1:{port}/0",
            "AIRFLOW__CELERY__RESULT_BACKEND": results,
            "AIRFLOW__API_AUTH__JWT_SECRET": secrets.token_hex(64),
            "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "true",
        }
        shared = {
            "AIRFLOW__CORE__DAGS_FOLDER": str(DAGS),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{airflow.url}/execution/",
        }
        logs = [start_worker(stack, home, airflow, shared) for home in homes]
        stack.enter_context(service(airflow, postgres, silent))
        eventually(lambda: all("ready." in log.read_text() for log in logs))

        fuelroute(tmp_path, "generate", tmp_path / "input", "--stations", 30, "--terminals", 1, "--days", 4)
        fuelroute(tmp_path, "load", tmp_path / "input", FUELROUTE_DATABASE_URL=database_url)
        api = Api(airflow.url, airflow.password)
        api.pause(False)
        eventually(lambda: sql(database_url, "SELECT FROM fuelroute.plans"))

    for home in homes:
        assert list(home.glob("airflow/logs/dag_id=nightly_plan/*/task_id=solve_day/map_index=*"))
        assert not (home / "fuelroute").exists()
    fuelroute(tmp_path, "export", "--out", tmp_path / "plan.json", FUELROUTE_DATABASE_URL=database_url)
    fuelroute(tmp_path, "check", tmp_path / "input", tmp_path / "plan.json")
    assert sql(database_url, "SELECT count(*) FROM fuelroute.current_unserved") == [(0,)]
    assert processes_under(tmp_path) == []
