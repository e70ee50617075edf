"""Installing fuelroute into an Airflow that logs users in with FAB leaves that login working."""

import secrets
from contextlib import suppress
from importlib.metadata import version
from urllib.error import HTTPError

import pytest

from routing_core.runtime import USER
from routing_core.runtime.local import LOOPBACK, free_port
from routing_core.runtime.processes import Processes
from routing_core.runtime.services import log_in, request
from tests.install.environments import ROOT, Environment, outside_the_checkout, run
from tests.runtime.running import eventually

pytestmark = pytest.mark.slow

THEIRS = [
    f"apache-airflow=={version('apache-airflow')}",
    "apache-airflow-providers-fab",
    "sqlalchemy<2.1",
    "sqlalchemy-utils==0.42.1",  # cannot be imported beside SQLAlchemy 2.1
]


@pytest.fixture(scope="module")
def theirs(wheel, tmp_path_factory):
    installed = Environment(tmp_path_factory.mktemp("fab") / "environment")
    installed.install(*THEIRS)
    installed.install(wheel)
    return installed


def test_a_user_logs_in_and_finds_our_dag(theirs, database_url, tmp_path):
    airflow, password, port = theirs.programs / "airflow", secrets.token_hex(12), free_port(28_080)
    url = f"http://{LOOPBACK}:{port}"
    variables = outside_the_checkout(
        tmp_path / "home",
        AIRFLOW_HOME=str(tmp_path / "airflow"),
        AIRFLOW__CORE__AUTH_MANAGER="airflow.providers.fab.auth_manager.fab_auth_manager.FabAuthManager",
        AIRFLOW__CORE__DAGS_FOLDER=str(ROOT / "dags"),
        AIRFLOW__CORE__LOAD_EXAMPLES="false",
        AIRFLOW__DATABASE__SQL_ALCHEMY_CONN=database_url.replace("://", "+psycopg2://", 1),
    )
    user = f"-u {USER} -p {password} -r Admin -f First -l Last -e admin@example.com"
    for command in "db migrate", f"users create {user}", "dags reserialize":
        run(airflow, *command.split(), cwd=tmp_path, env=variables)

    with Processes(tmp_path, variables) as processes:
        processes.start("api-server", [str(airflow), "api-server", f"--host={LOOPBACK}", f"--port={port}"])

        def token():
            assert not processes.has_ended("api-server"), processes.log("api-server").read_text()
            with suppress(OSError):
                return log_in(url, password)

        listed = request(f"{url}/api/v2/dags", token=eventually(token))
        with pytest.raises(HTTPError, match="401"):
            log_in(url, "a wrong password")
    assert [dag["dag_id"] for dag in listed["dags"]] == ["nightly_plan"]


def test_the_store_passes_its_tests_on_that_older_sqlalchemy(theirs, tmp_path):
    theirs.install("pytest")
    assert theirs.version("sqlalchemy").startswith("2.0.")

    tests = ["-m", "pytest", "tests/store", f"--basetemp={tmp_path / 'tests'}", "-p", "no:cacheprovider"]
    run(theirs.programs / "python", *tests, cwd=ROOT, env=outside_the_checkout(tmp_path / "home"))
