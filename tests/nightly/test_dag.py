"""The real DAG on real Postgres and Airflow, run in one process as `airflow dags test` runs it."""

import csv
import datetime as dt
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from routing_core.examples import generate
from routing_core.model import silent
from routing_core.runtime import ALERTS, Airflow, embedded_database
from routing_core.runtime.airflow import DAGS
from routing_core.store import Database, load
from tests.runtime.running import fuelroute, sql
from tests.shared import SAMAT, SAMAT_LEGS, SHARED, needs_shared, referee

START = dt.date.today() + dt.timedelta(days=7)
QUICK = {"start": str(START), "days": 2, "seconds": 1}


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    return Airflow(tmp_path_factory.mktemp("dag"))


@pytest.fixture(scope="module")
def runner(airflow, postgres):
    """Has the DAG run, by a process that lasts as long as these tests."""
    with airflow.prepared(embedded_database(postgres, "airflow"), silent):
        pass
    log = airflow.logs / "runner.log"
    reading, writing = os.pipe()
    command = [sys.executable, Path(__file__).with_name("dag_runner.py"), str(writing)]
    with log.open("w") as output, os.fdopen(reading) as replies:
        streams = {"stdin": subprocess.PIPE, "stdout": output, "stderr": output, "pass_fds": [writing]}
        process = subprocess.Popen(command, env=airflow.environment, text=True, **streams)
        os.close(writing)

        def ask(**request):
            print(json.dumps(request), file=process.stdin, flush=True)
            return json.loads(replies.readline() or pytest.fail(log.read_text()[-3000:]))

        yield ask
        process.kill()
        process.wait()


@pytest.fixture
def run_dag(runner, database_url):
    def run(*sabotage, params=QUICK, **variables):
        return runner(
            params=params, sabotage=sabotage, variables={"FUELROUTE_DATABASE_URL": database_url, **variables}
        )

    return run


@pytest.fixture
def loaded(database_url):
    with Database(database_url) as database:
        database.upgrade()
        load(database, generate(stations=30, terminals=1, days=2, seed=1, start=START))


def plans(url):
    return [row for (row,) in sql(url, "SELECT to_jsonb(plans) FROM fuelroute.plans ORDER BY plan_id")]


def last_alert(airflow):
    return (airflow.logs / ALERTS).read_text().rpartition(" Run ")[2]


@pytest.mark.parametrize("solver", ["gurobi", "highs"])
def test_the_refined_plan_is_published_when_it_is_better(run_dag, loaded, database_url, solver):
    run = run_dag("hasty annealing", params=QUICK | {"seconds": 10, "seed": 5}, FUELROUTE_SOLVER=solver)

    (plan,) = plans(database_url)
    assert set(run["tasks"].values()) == {"success"}
    assert run["day_tasks"] == 2
    assert (plan["winner"], plan["solver"], plan["trigger"], plan["seed"]) == ("refine", solver, "manual", 5)
    assert plan["cost"] == pytest.approx(plan["refine_cost"])
    assert plan["cost"] != pytest.approx(plan["anneal_cost"])


@pytest.mark.parametrize(
    ("sabotage", "note"),
    [
        ("failing refinement", "the solver broke"),
        ("hanging refinement", "did not finish"),
        ("cheating refinement", "breaks a rule"),
    ],
)
def test_the_annealed_plan_goes_out_when_refinement_is_of_no_use(
    run_dag, loaded, database_url, sabotage, note
):
    run = run_dag(sabotage, FUELROUTE_LATE_MINUTES="0.05" if "hanging" in sabotage else "")

    (plan,) = plans(database_url)
    assert run["state"] == "success"
    assert run["tries"]["refine"] == 1
    assert (plan["winner"], plan["lower_bound"]) == ("anneal", None)
    assert plan["cost"] == pytest.approx(plan["anneal_cost"])
    assert any(note in line for line in plan["notes"])


def test_an_invalid_plan_never_goes_out(run_dag, loaded, database_url, airflow):
    run = run_dag("cheating annealing", "cheating refinement")

    assert (run["state"], run["tasks"]["publish"]) == ("failed", "failed")
    assert plans(database_url) == []
    assert "breaks rules" in run["causes"]["list_days"]
    assert "the current plan stays" in last_alert(airflow)
    assert not run["link"]


@pytest.mark.long
def test_a_lost_connection_is_retried_but_bad_input_is_not(run_dag, loaded, database_url):
    run = run_dag("lost connection")
    assert (run["state"], run["tries"]["allocate"]) == ("success", 2)
    before = plans(database_url)

    sql(database_url, "UPDATE fuelroute.stations SET delivery_hours = 'whenever'")
    run = run_dag()

    assert (run["state"], run["tasks"]["snapshot"], run["tries"]["snapshot"]) == ("failed", "failed", 1)
    assert len(before) == 1
    assert plans(database_url) == before
    assert "delivery_hours" in run["causes"]["snapshot"]


@pytest.mark.long
def test_what_a_run_finds_is_sent_as_an_alert(run_dag, loaded, database_url, airflow):
    run_dag()
    failed = "SELECT demand_date, station_id, 0 FROM fuelroute.schedule_stops ORDER BY unload LIMIT 1"
    sql(database_url, f"INSERT INTO fuelroute.deliveries (date, station_id, litres) {failed}")
    sql(database_url, "UPDATE fuelroute.shifts SET min_trips = 0, max_trips = 0")
    sql(database_url, "UPDATE fuelroute.demands SET due = NULL")

    assert run_dag()["state"] == "success"
    assert "No trip is planned to make up for" in (airflow.logs / ALERTS).read_text().splitlines()[-1]


@pytest.mark.long
def test_a_forecast_that_dies_costs_an_alert_and_no_plan(run_dag, loaded, database_url, airflow):
    run = run_dag("failing forecast")

    assert (run["state"], run["tasks"]["forecast"], len(plans(database_url))) == ("success", "failed", 1)
    assert "The sales forecast failed" in (airflow.logs / ALERTS).read_text().splitlines()[-1]


def test_a_horizon_without_demand_gives_an_empty_plan_and_a_link_to_it(
    run_dag, loaded, database_url, airflow
):
    run = run_dag(params=QUICK | {"start": str(START + dt.timedelta(days=100))})

    assert (run["state"], run["tasks"]["publish"]) == ("success", "success")
    assert [plan["distance_km"] for plan in plans(database_url)] == [0]
    assert run["link"] == f"{airflow.plan_page}plans/1"


def plan_samat(name, run_dag, database_url, folder):
    """Load a Samat file, plan it at default settings, and return the plan that the referee has accepted."""
    fuelroute(folder, "load", SAMAT / name, "--legs", SAMAT_LEGS, FUELROUTE_DATABASE_URL=database_url)
    assert run_dag(params={})["state"] == "success"
    fuelroute(folder, "export", "--out", folder / "plan.json", FUELROUTE_DATABASE_URL=database_url)
    referee(SAMAT / name, folder / "plan.json", "--legs", SAMAT_LEGS)
    assert [(plan["unserved_priority"], plan["missing_trips"]) for plan in plans(database_url)] == [(0, 0)]
    return json.loads((folder / "plan.json").read_text())


@needs_shared
@pytest.mark.long
def test_the_papers_instance_is_planned_as_well_as_in_the_paper(run_dag, database_url, tmp_path):
    assert plan_samat("stacjeR04_07_01.csv", run_dag, database_url, tmp_path)["distance_km"] <= 2239.54


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize("name", ["deadlines-a.csv", "deadlines-b.csv", "deadlines-c.csv"])
def test_its_variants_come_within_one_percent_of_the_best_known(run_dag, database_url, tmp_path, name):
    rows = csv.DictReader((SHARED / "data/best-known.csv").read_text().splitlines())
    best_km = next(float(row["cost"]) for row in rows if row["file"] == f"samat/{name}")

    assert plan_samat(name, run_dag, database_url, tmp_path)["distance_km"] <= 1.01 * best_km


def test_the_dag_file_is_nightly_in_the_planning_zone_and_imports_no_solver(airflow, runner):
    script = """
import runpy, sys
dag = runpy.run_path(sys.argv[1])["nightly_plan"]
print(dag.timetable.timetable.expression, dag.timetable.timetable.timezone, *dag.params)
print(*{"numba", "gurobipy", "highspy", "routing_core.pipeline"} & sys.modules.keys())
"""
    variables = airflow.environment | {"FUELROUTE_TIMEZONE": "Europe/Lisbon"}
    command = [sys.executable, "-c", script, DAGS / "nightly_plan.py"]
    output = subprocess.check_output(command, env=variables, text=True)

    assert output.splitlines()[-2:] == ["0 21 * * * Europe/Lisbon start days seconds seed", ""]
