"""In an Airflow that logs users in with FAB, that login keeps working, and guards the plan."""

import secrets
from contextlib import suppress
from importlib.metadata import version
from urllib.error import HTTPError

import pytest

from routing_core.examples import generate
from routing_core.model import tomorrow
from routing_core.pipeline import run_all
from routing_core.runtime import USER, embedded_database
from routing_core.runtime.local import LOOPBACK, free_port
from routing_core.runtime.processes import Processes
from routing_core.runtime.services import log_in, request
from routing_core.store import load
from tests.install.environments import ROOT, Environment, outside_the_checkout, run
from tests.runtime.running import eventually
from tests.web.visitor import answers, visitor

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


def test_users_log_in_and_those_who_may_read_our_dag_see_the_plan(
    theirs, postgres, db, database_url, browser, tmp_path
):
    load(db, generate(stations=5, terminals=1, days=1, seed=1, start=tomorrow("Europe/Warsaw")))
    assert run_all(db, days=1, seconds=0.1)
    metadata_url = embedded_database(postgres, "fab")
    airflow, password, port = theirs.programs / "airflow", secrets.token_hex(12), free_port(28_080)
    url = f"http://{LOOPBACK}:{port}"
    variables = outside_the_checkout(
        tmp_path / "home",
        AIRFLOW_HOME=str(tmp_path / "airflow"),
        AIRFLOW__CORE__AUTH_MANAGER="airflow.providers.fab.auth_manager.fab_auth_manager.FabAuthManager",
        AIRFLOW__CORE__DAGS_FOLDER=str(ROOT / "dags"),
        AIRFLOW__CORE__LOAD_EXAMPLES="false",
        AIRFLOW__DATABASE__SQL_ALCHEMY_CONN=metadata_url.replace("://", "+psycopg2://", 1),
        FUELROUTE_DATABASE_URL=database_url,
    )
    commands = ["db migrate", "dags reserialize", "sync-perm --include-dags", "roles create Dispatch Other"]
    commands += ["roles add-perms Dispatch -a can_read -r DAG:nightly_plan"]
    commands += ["roles add-perms Dispatch Other -a can_read -r Website"]
    for name, role in (USER, "Admin"), ("dispatch", "Dispatch"), ("other", "Other"):
        commands += [f"users create -u {name} -p {password} -r {role} -f First -l Last -e {name}@example.com"]
    for command in commands:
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

        page = f"{url}/fuelroute/"
        assert answers(visitor(page)) == {401}
        for name, status in (USER, 200), ("dispatch", 200), ("other", 403):
            own = request(f"{url}/auth/token", {"username": name, "password": password})["access_token"]
            assert answers(visitor(page, own)) == {status}

        tab = browser.new_page()
        tab.set_default_timeout(120_000)
        tab.goto(f"{page}plans/1")
        tab.locator("[name=username]").fill("dispatch")
        tab.locator("[name=password]").fill(password)
        tab.locator("[type=submit]").click()
        tab.frame_locator("iframe").locator("#print-sheets").wait_for()
        tab.close()
    assert [dag["dag_id"] for dag in listed["dags"]] == ["nightly_plan"]


def test_the_store_passes_its_tests_on_that_older_sqlalchemy(theirs, tmp_path):
    theirs.install("pytest")
    assert theirs.version("sqlalchemy").startswith("2.0.")

    tests = ["-m", "pytest", "tests/store", f"--basetemp={tmp_path / 'tests'}", "-p", "no:cacheprovider"]
    run(theirs.programs / "python", *tests, cwd=ROOT, env=outside_the_checkout(tmp_path / "home"))
