"""`fuelroute solve` as a user runs it."""

import json
import signal
import subprocess
import sys
import time

import pytest
from typer.testing import CliRunner

import routing_core
from routing_core.cli.app import app

COMMAND = [sys.executable, "-m", "routing_core"]


def run(*arguments):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=600)


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """Several regions."""
    folder = tmp_path_factory.mktemp("solve") / "network"
    options = ["--stations", "60", "--terminals", "5", "--days", "2", "--start", "2027-01-11"]
    assert CliRunner().invoke(app, ["generate", str(folder), "--no-limits", *options]).exit_code == 0
    return folder


def test_a_plan_is_printed_and_written_without_airflow_or_sql(network, tmp_path):
    out = tmp_path / "plan.json"
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", network, "--seconds", "1"]
    result = subprocess.run([*command, "--out", out], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "numba" in imported
    assert not imported & {"airflow", "sqlalchemy", "pandas"}
    assert json.loads(out.read_text())["routes"][0]["vehicle_id"] in result.stdout
    assert routing_core.check(routing_core.read(network), out) == []


def test_a_shortage_gives_a_plan_and_status_3(tmp_path):
    tables = {
        "terminals": "terminal_id\nT",
        "stations": "station_id\nA\nB",
        "legs": "from_id,to_id,km,minutes\nT,A,5,5\nA,T,5,5\nT,B,7,7\nB,T,7,7",
        "shifts": "vehicle_id,terminal_id,capacity_litres\nV,T,1000",
        "demands": "date,station_id,litres\n2027-01-11,A,900\n2027-01-11,B,900",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    result = run(
        "solve", tmp_path, "--method", "anneal", "--iterations", 500, "--out", tmp_path / "plan.json"
    )
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (result.returncode, plan["cost"]) == (3, 10)
    assert [(row["station_id"], row["reason"]) for row in plan["unserved"]] == [("B", "fleet_exhausted")]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--seconds", "0"], "seconds cannot be 0"),
        (["--seconds", "1", "--iterations", "5"], "only one of them"),
        (["--out", "plan.pdf"], ".json"),
    ],
)
def test_bad_options_give_status_2_and_a_cure(network, options, said):
    result = run("solve", network, *options)
    assert (result.returncode, result.stdout) == (2, "")
    assert said in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("method", ["anneal", "auto"])
def test_ctrl_c_gives_the_best_plan_so_far(tmp_path, method):
    folder, out = tmp_path / "network", tmp_path / "plan.json"
    CliRunner().invoke(app, ["generate", str(folder), "--no-limits", "--stations", "300", "--connected"])
    command = [*COMMAND, "solve", folder, "--method", method, "--seconds", "3600", "--out", out]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("Annealing" in line for line in process.stderr)
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert "interrupted" in json.loads(out.read_text())["notes"][-1]
    assert routing_core.check(routing_core.read(folder), out) == []


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_a_seed_and_iterations_repeat_the_plan_of_several_regions(network, threads):
    problem = routing_core.read(network)
    first, second = (
        routing_core.solve(problem, method="anneal", iterations=3000, seed=4, threads=threads) for _ in "12"
    )
    assert first.complete
    assert first.routes == second.routes


def test_the_solver_setting_reaches_python_callers(network, monkeypatch):
    monkeypatch.setenv("FUELROUTE_SOLVER", "highs")
    assert routing_core.solve(routing_core.read(network, days=1), iterations=2000).solver == "highs"
