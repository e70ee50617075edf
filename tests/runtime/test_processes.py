"""No child outlives the command that started it."""

import os
import subprocess
import sys

import pytest

from routing_core.model import FuelrouteError
from routing_core.runtime import Airflow
from routing_core.runtime.processes import Processes
from tests.runtime.running import eventually, processes_under

WITH_A_GRANDCHILD = ["sh", "-c", "sleep 600 & wait"]


def test_a_grandchild_is_ended_even_after_its_parent_has_died(tmp_path):
    with Processes(tmp_path, os.environ) as processes:
        processes.start("shell", WITH_A_GRANDCHILD)
        eventually(lambda: len(processes_under(tmp_path)) == 2)
        assert not processes.has_ended("shell")
        next(one for one in processes_under(tmp_path) if one.ppid() == os.getpid()).kill()
        eventually(lambda: processes.has_ended("shell"))
        assert len(processes_under(tmp_path)) == 1

    assert processes_under(tmp_path) == []


def test_what_a_killed_owner_left_is_ended_by_the_next(tmp_path):
    script = f"""
import os, pathlib, sys
from routing_core.runtime.processes import Processes
Processes(pathlib.Path(sys.argv[1]), os.environ).start("shell", {WITH_A_GRANDCHILD})
os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
    eventually(lambda: len(processes_under(tmp_path)) == 2)

    with Processes(tmp_path, os.environ):
        assert processes_under(tmp_path) == []


def test_a_failure_quotes_the_log(tmp_path):
    with Processes(tmp_path, os.environ) as processes:
        processes.start("shell", ["sh", "-c", "echo no room; exit 1"])
        with pytest.raises(FuelrouteError, match=r"shell\.log ends:\nno room"):
            processes.finish("shell")


def test_another_airflows_settings_are_not_inherited(tmp_path, monkeypatch):
    for name in (
        "AIRFLOW_HOME",
        "AIRFLOW_CONFIG",
        "AIRFLOW__DATABASE__SQL_ALCHEMY_CONN",
        "AIRFLOW_CONN_MAIL",
    ):
        monkeypatch.setenv(name, "theirs")

    environment = Airflow(tmp_path).environment

    assert [name for name, value in environment.items() if value == "theirs"] == ["AIRFLOW_CONN_MAIL"]
    assert environment["AIRFLOW_HOME"] == str(tmp_path / "airflow")
