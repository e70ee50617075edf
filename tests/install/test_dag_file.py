"""Users copy the DAG file into their own Airflow, where it has to outlive an upgrade."""

import ast
import json
import shutil
import sys
from pathlib import Path

import pytest

from routing_core.examples import generate
from routing_core.model import silent, tomorrow
from routing_core.pipeline import published
from routing_core.runtime import DAG_ID, Airflow, embedded_database
from routing_core.runtime.airflow import airflow_command
from routing_core.store import load
from tests.install.environments import ROOT, outside_the_checkout, run
from tests.store.helpers import sql

RELEASED = Path(__file__).with_name("nightly_plan-0.1.0.txt")  # never edited

LOAD = """
import json, pathlib, sys
from airflow.dag_processing.dagbag import DagBag
from airflow.sdk.module_loading import import_string
from routing_core import nightly

bag = DagBag(sys.argv[1])
assert not bag.import_errors, bag.import_errors
steps = {task.task_id: task.python_callable for task in bag.dags["nightly_plan"].tasks}
assert all(function is getattr(nightly, name) for name, function in steps.items())
assert bag.dags["nightly_plan"].get_task("publish").operator_extra_links[0].name == "Fuel plan"
pathlib.Path(sys.argv[2]).write_text(json.dumps(sorted(steps)))

# As that release left them in Airflow's database, and in the installed command.
assert import_string("routing_core.runtime._watcher.InputChanged") is nightly.InputChanged
assert import_string("routing_core.runtime._alerts.LateRun") is nightly.LateRun
assert import_string("routing_core.cli._app.main") is import_string("routing_core.cli.main")
"""


def test_the_released_file_loads_with_todays_steps_and_its_stored_paths_resolve(tmp_path):
    dag, steps = shutil.copy(RELEASED, tmp_path / "nightly_plan.py"), tmp_path / "steps.json"
    variables = outside_the_checkout(tmp_path, AIRFLOW_HOME=str(tmp_path / "airflow"))

    run(sys.executable, "-c", LOAD, dag, steps, cwd=ROOT, env=variables)

    expected = ["allocate", "list_regions", "publish", "refine", "snapshot", "solve_day"]
    assert json.loads(steps.read_text()) == expected


@pytest.mark.slow
def test_the_released_file_plans_with_its_one_allocate_task(postgres, db, database_url, tmp_path):
    airflow, dags = Airflow(tmp_path / "home"), tmp_path / "dags"
    dags.mkdir()
    shutil.copy(RELEASED, dags / "nightly_plan.py")
    airflow.environment |= {"AIRFLOW__CORE__DAGS_FOLDER": str(dags), "FUELROUTE_DATABASE_URL": database_url}
    load(db, generate(stations=30, terminals=2, days=2, seed=1, start=tomorrow("Europe/Warsaw")))

    with airflow.prepared(embedded_database(postgres, "released"), silent):
        command = airflow_command("dags", "test", DAG_ID, "--conf", '{"days": 2, "seconds": 2}')
        run(*command, env=airflow.environment)

    assert published(db).plan.complete
    assert sql(db, "SELECT DISTINCT step FROM fuelroute.tasks ORDER BY 1") == [("refine",), ("solve_day",)]
    assert len(sql(db, "SELECT DISTINCT step FROM fuelroute.results")) == 3


def test_todays_file_imports_nothing_of_ours_but_nightly():
    imported = set()
    for node in ast.walk(ast.parse((ROOT / "dags/nightly_plan.py").read_text())):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported |= {f"{node.module}.{alias.name}" for alias in node.names}

    assert {name for name in imported if name.startswith("routing_core")} == {"routing_core.nightly"}
