"""An Airflow of our own under a home folder: its secrets, its configuration and its command line."""

import base64
import configparser
import io
import json
import os
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from routing_core.model import FuelrouteError, Progress
from routing_core.planning import cores
from routing_core.runtime.local import LOOPBACK, free_port, private_folder, remembered, write_private
from routing_core.runtime.processes import Processes

DAG_ID = "nightly_plan"
ALERTS = "alerts.log"
USER = "admin"

_PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED_DAGS = _PACKAGE / "_bundled" / "dags"
DAGS = _BUNDLED_DAGS if _BUNDLED_DAGS.is_dir() else _PACKAGE.parent / "dags"

_PORTS = range(30_000, 32_000)  # one for each home, so that two homes do not race for 8080
_KERNELS = {
    "compile-search": "routing_core.search",
    "compile-refine": "routing_core.refine",
}


def airflow_command(*arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", "airflow", *arguments]


class Airflow:
    """Airflow's folder under `home`. No Airflow that the user already has is read or touched."""

    def __init__(self, home: Path) -> None:
        self.folder = private_folder(home / "airflow")
        self.logs = private_folder(self.folder / "logs")
        self._secrets = remembered(self.folder / "secrets.json", _new_secrets)
        self.password: str = self._secrets["password"]
        self._port = free_port(self._secrets["port"])
        self.url = f"http://{LOOPBACK}:{self._port}"
        self.plan_page = f"{self.url}/fuelroute/"
        self.environment = _inherited() | {"AIRFLOW_HOME": str(self.folder), "FUELROUTE_HOME": str(home)}

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keep others out of this folder."""
        lock = FileLock(self.folder / "lock", mode=0o600)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise FuelrouteError(
                f"Another fuelroute is running the Airflow in {self.folder}. "
                "Stop it first, or set FUELROUTE_HOME to another folder."
            ) from None
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def prepared(self, metadata_url: str, progress: Progress) -> Iterator[Processes]:
        """Configure Airflow, and bring its own tables up to date.

        The kernels are compiled meanwhile, since every task that starts before they are cached would do it.
        """
        progress("Preparing Airflow and the solvers (the first time, they are compiled)", None)
        self._configure(metadata_url)
        with Processes(self.logs, self.environment) as processes:
            processes.start("migrate", airflow_command("db", "migrate"))
            for name, module in _KERNELS.items():
                processes.start(name, [sys.executable, "-Pc", f"import {module} as m; m.compile_kernels()"])
            for name in ("migrate", *_KERNELS):
                processes.finish(name)
            yield processes

    def _configure(self, metadata_url: str) -> None:
        """Write airflow.cfg, so that AIRFLOW_HOME is all that Airflow's own command line needs."""
        passwords = self.folder / "passwords.json"
        write_private(passwords, json.dumps({USER: self.password}))
        sections: dict[str, dict[str, object]] = {
            "core": {
                "dags_folder": DAGS,
                "load_examples": False,
                "dags_are_paused_at_creation": False,
                "executor": "LocalExecutor",
                "parallelism": min(max(cores(), 2), 16),
                "hostname_callable": "socket.gethostname",  # the default waits for DNS
                "execution_api_server_url": f"{self.url}/execution/",
                "simple_auth_manager_users": f"{USER}:admin",
                "simple_auth_manager_passwords_file": passwords,
                "fernet_key": self._secrets["fernet_key"],
            },
            "database": {"sql_alchemy_conn": metadata_url.replace("://", "+psycopg2://", 1)},
            "api": {
                "host": LOOPBACK,
                "port": self._port,
                "base_url": self.url,
                "instance_name": "fuelroute",
                "secret_key": self._secrets["secret_key"],
            },
            "api_auth": {"jwt_secret": self._secrets["jwt_secret"]},
            # A task that died with its scheduler or its database is noticed in a minute, not in five.
            "scheduler": {"orphaned_tasks_check_interval": 30, "task_instance_heartbeat_timeout": 60},
            "workers": {"execution_api_timeout": 30},  # the solvers keep every core busy
            "dag_processor": {"parsing_processes": 1, "dag_bundle_storage_path": self.folder / "bundles"},
            "logging": {"base_log_folder": self.logs, "colored_console_log": False},
        }
        config = configparser.ConfigParser()
        for section, options in sections.items():
            config[section] = {name: str(value).replace("%", "%%") for name, value in options.items()}
        text = io.StringIO()
        config.write(text)
        write_private(self.folder / "airflow.cfg", f"# Written anew at every start.\n{text.getvalue()}")


def _new_secrets() -> dict[str, Any]:
    return {
        "port": free_port(secrets.choice(_PORTS)),
        "password": secrets.token_hex(12),
        "fernet_key": base64.urlsafe_b64encode(secrets.token_bytes(32)).decode(),
        "secret_key": secrets.token_hex(32),
        "jwt_secret": secrets.token_hex(64),
    }


def _inherited() -> dict[str, str]:
    """The user's environment without the settings of any other Airflow. Notifiers need its connections."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("AIRFLOW") or name.startswith("AIRFLOW_CONN_")
    }
    no_proxy = ",".join(filter(None, [kept.get("no_proxy") or kept.get("NO_PROXY"), LOOPBACK]))
    return kept | {"no_proxy": no_proxy, "NO_PROXY": no_proxy}
