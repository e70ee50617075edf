"""Airflow on CeleryExecutor and a real Redis, with workers that share nothing but the database."""

import secrets
from contextlib import ExitStack, contextmanager

from routing_core.model import silent
from routing_core.runtime import Airflow, EmbeddedPostgres, embedded_database, service
from routing_core.runtime.airflow import DAGS, airflow_command
from routing_core.runtime.local import free_port
from routing_core.runtime.processes import Processes
from tests.runtime.running import Api, eventually


@contextmanager
def cluster(folder, workers):
    """Yield the API of an Airflow whose DAG is paused. FUELROUTE_DATABASE_URL has to be set.

    `workers` gives each worker's home folder, and the words that go before its command.
    """
    airflow, postgres = Airflow(folder / "main"), EmbeddedPostgres(folder / "main")
    port, password = free_port(26379), secrets.token_hex(16)

    with ExitStack() as stack:
        stack.enter_context(postgres.running())
        redis = stack.enter_context(Processes(folder, airflow.environment))
        options = ["--bind", "127.0.0.1", "--port", str(port), "--requirepass", password, "--save", ""]
        redis.start("redis", ["redis-server", *options])
        results = embedded_database(postgres, "celery").replace("postgresql", "db+postgresql+psycopg2", 1)
        airflow.environment |= {
            "AIRFLOW__CORE__EXECUTOR": "CeleryExecutor",
            "AIRFLOW__CELERY__BROKER_URL": f"redis://:{password}@127.0.0.1:{port}/0",
            "AIRFLOW__CELERY__RESULT_BACKEND": results,
            "AIRFLOW__API_AUTH__JWT_SECRET": secrets.token_hex(64),
            "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "true",
            "AIRFLOW__CORE__PARALLELISM": "32",  # Airflow's default, as in docker/compose.yaml
        }
        logs = [_start_worker(stack, home, airflow, prefix) for home, prefix in workers.items()]
        stack.enter_context(service(airflow, postgres, silent))
        eventually(lambda: all("ready." in log.read_text() for log in logs))
        yield Api(airflow.url, airflow.password)


def _start_worker(stack, home, airflow, prefix):
    """A worker knows what docker/compose.yaml tells it, less the address of Airflow's own tables."""
    home.mkdir()
    own = {
        "HOME": str(home),
        "AIRFLOW_HOME": str(home / "airflow"),
        "FUELROUTE_HOME": str(home / "fuelroute"),
        "AIRFLOW__CORE__DAGS_FOLDER": str(DAGS),
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{airflow.url}/execution/",
    }
    processes = stack.enter_context(Processes(home, airflow.environment | own))
    options = ["--concurrency=1", "--skip-serve-logs", f"--celery-hostname={home.name}@localhost"]
    processes.start("worker", [*prefix, *airflow_command("celery", "worker", *options)])
    return processes.log("worker")
