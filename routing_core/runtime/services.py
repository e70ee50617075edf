"""The embedded Postgres and Airflow's four components, started together and kept running."""

import json
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path
from typing import Any

from routing_core.model import FuelrouteError, Progress
from routing_core.runtime.airflow import ALERTS, DAG_ID, USER, Airflow, airflow_command
from routing_core.runtime.connect import embedded_database, open_database
from routing_core.runtime.postgres import EmbeddedPostgres
from routing_core.runtime.processes import Processes

# The log servers would listen on every interface.
_COMPONENTS = {
    "api-server": airflow_command("api-server"),
    "dag-processor": airflow_command("dag-processor"),
    "scheduler": airflow_command("scheduler", "--skip-serve-logs"),
    "triggerer": airflow_command("triggerer", "--skip-serve-logs"),
}
_START_SECONDS = 300
_LOOK_SECONDS = 2


@dataclass(frozen=True, slots=True)
class Service:
    airflow: Airflow
    postgres: EmbeddedPostgres
    processes: Processes
    old_alerts_bytes: int

    def keep_running(self) -> Iterator[str]:
        """Restart whatever dies, for ever. Yield a line about each such event, and each alert."""
        address = self.postgres.url()
        with (self.airflow.logs / ALERTS).open(encoding="utf-8", errors="replace") as alerts:
            alerts.seek(self.old_alerts_bytes)
            while True:
                time.sleep(_LOOK_SECONDS)
                yield from alerts.read().splitlines()
                if self.postgres.start():
                    yield _restarted("Postgres", self.postgres.log)
                    if self.postgres.url() != address:
                        raise FuelrouteError(
                            "Another program took Postgres's port. Run `fuelroute up` again."
                        )
                for name, command in _COMPONENTS.items():
                    if self.processes.has_ended(name):
                        self.processes.start(name, command)
                        yield _restarted(f"Airflow's {name}", self.processes.log(name))


@contextmanager
def service(airflow: Airflow, postgres: EmbeddedPostgres, progress: Progress) -> Iterator[Service]:
    """Start everything and wait until the DAG is scheduled. Afterwards stop what was started."""
    progress("Starting Postgres", None)
    with airflow.claimed(), postgres.running():
        with open_database():  # a wrong URL is reported now, and the watcher finds its outbox
            pass
        with airflow.prepared(embedded_database(postgres, "airflow"), progress) as processes:
            progress("Starting Airflow", None)
            started = Service(airflow, postgres, processes, _size_bytes(airflow.logs / ALERTS))
            # Else a waiting change would be run by the DAG as it was last stored, with the old settings.
            processes.start("store-dag", airflow_command("dags", "reserialize"))
            processes.finish("store-dag")
            for name, command in _COMPONENTS.items():
                processes.start(name, command)
            _wait_until_ready(airflow, processes)
            yield started


def request(url: str, body: object = None, *, token: str = "", method: str | None = None) -> Any:
    """Call Airflow's REST API on this machine, past any proxy."""
    headers = {"Content-Type": "application/json"} | ({"Authorization": f"Bearer {token}"} if token else {})
    data = None if body is None else json.dumps(body).encode()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, data, headers, method=method), timeout=30) as response:
        return json.load(response)


def log_in(url: str, password: str) -> str:
    return str(request(f"{url}/auth/token", {"username": USER, "password": password})["access_token"])


def _wait_until_ready(airflow: Airflow, processes: Processes) -> None:
    give_up = time.monotonic() + _START_SECONDS
    while awaited := _awaited(airflow):
        for name in _COMPONENTS:
            if processes.has_ended(name):
                raise processes.failure(name)
        if time.monotonic() > give_up:
            raise processes.failure(awaited)
        time.sleep(0.5)


def _awaited(airflow: Airflow) -> str | None:
    """A component that is not ready yet."""
    try:
        health = request(f"{airflow.url}/api/v2/monitor/health")
        for name in ("scheduler", "triggerer"):
            if health[name]["status"] != "healthy":
                return name
        listed = request(f"{airflow.url}/api/v2/dags", token=log_in(airflow.url, airflow.password))
    except (OSError, HTTPException):
        return "api-server"
    return None if any(dag["dag_id"] == DAG_ID for dag in listed["dags"]) else "dag-processor"


def _restarted(name: str, log: Path) -> str:
    return f"{name} had stopped, and was started again. See {log}."


def _size_bytes(path: Path) -> int:
    path.touch(mode=0o600)
    return path.stat().st_size
