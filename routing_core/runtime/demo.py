"""The whole nightly job on generated data, with a Postgres and an Airflow that nothing else uses."""

import json
import re
from pathlib import Path

from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import Progress, tomorrow
from routing_core.pipeline import Published, published
from routing_core.runtime.airflow import DAG_ID, Airflow, airflow_command
from routing_core.runtime.connect import embedded_database
from routing_core.runtime.postgres import EmbeddedPostgres
from routing_core.runtime.processes import Processes
from routing_core.settings import settings
from routing_core.store import Database, load

# Small enough for the summary to list every trip.
_STATIONS, _TERMINALS, _DAYS, _SECONDS = 50, 2, 3, 8


def run_demo(home: Path, progress: Progress) -> Published:
    """Plan from scratch under `home`, and leave the input there as CSV files in `input`."""
    airflow, postgres = Airflow(home), EmbeddedPostgres(home)
    progress("Starting Postgres", None)
    with airflow.claimed(), postgres.running():
        postgres.drop("fuelroute")  # else the last demo's plan would hold this one back
        url = embedded_database(postgres, "fuelroute")
        airflow.environment |= {"FUELROUTE_DATABASE_URL": url, "FUELROUTE_NOTIFIER": ""}
        start = tomorrow(settings().timezone)

        progress("Generating a network and loading it", None)
        tables = generate(
            stations=_STATIONS,
            terminals=_TERMINALS,
            days=_DAYS,
            seed=0,
            start=start,
            hours=True,
            legal=True,
            products=True,
            supply=True,
            tank_share=0.5,
        )
        write_tables(tables, home / "input")
        with Database(url) as database:
            database.upgrade()
            load(database, tables)
            with airflow.prepared(embedded_database(postgres, "airflow"), progress) as processes:
                _run_dag(processes, {"start": str(start), "days": _DAYS, "seconds": _SECONDS}, progress)
            return published(database)


def _run_dag(processes: Processes, params: dict[str, object], progress: Progress) -> None:
    log = processes.log("dag")

    def show_task() -> None:
        begun = re.findall(r"starting task_id=(\w+)", log.read_text(errors="replace"))
        progress(f"Running the DAG {DAG_ID}" + (f": {begun[-1]}" if begun else ""), None)

    log.unlink(missing_ok=True)
    processes.start("dag", airflow_command("dags", "test", DAG_ID, "--conf", json.dumps(params)))
    processes.finish("dag", show_task)
