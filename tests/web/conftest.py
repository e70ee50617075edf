import pytest
from playwright.sync_api import expect

from routing_core.examples import generate
from routing_core.model import silent
from routing_core.runtime import embedded_database
from routing_core.runtime.airflow import airflow_command
from routing_core.store import Database, load
from tests.report.conftest import browser
from tests.runtime.running import eventually
from tests.web.site import PATIENCE_MS, START, Site

__all__ = ["browser"]

expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def site(tmp_path_factory, postgres):
    site = Site(tmp_path_factory.mktemp("web"))
    with site.airflow.prepared(embedded_database(postgres, "airflow"), silent) as processes:
        processes.start("api-server", airflow_command("api-server", "--apps", "core"))
        eventually(site.log_in)
        site.first_days["not configured"] = site.get(), site.postgres.exists()
        with site.postgres.running(), Database(embedded_database(site.postgres, "fuelroute")) as site.db:
            site.first_days["no tables"] = site.get()
            site.db.upgrade()
            site.first_days["no plan"] = site.get(), site.get("plans/current/plan.csv")
            load(site.db, generate(stations=8, terminals=1, days=6, seed=1, start=START))
            assert (site.plan(), site.plan()) == (1, 2)
            yield site


@pytest.fixture
def tab(site, browser):
    context = browser.new_context()
    context.add_cookies([{"name": "_token", "value": site.token, "url": site.airflow.url}])
    context.set_default_timeout(PATIENCE_MS)
    context.clock.install()
    yield context.new_page()
    context.close()
