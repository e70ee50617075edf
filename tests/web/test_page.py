"""The plan's page on a real API server, which is reached under a path, as behind a proxy."""

import datetime as dt
import io
import json
import secrets
import subprocess
import sys
from contextlib import suppress
from urllib.parse import parse_qs, urlsplit

import jwt
import openpyxl
import pytest
from playwright.sync_api import expect

from routing_core.examples import generate
from routing_core.files import write_plan
from routing_core.model import InputError, silent
from routing_core.pipeline import published, run_all
from routing_core.runtime import Airflow, EmbeddedPostgres, embedded_database
from routing_core.runtime.airflow import airflow_command
from routing_core.runtime.services import log_in
from routing_core.store import Database, list_plans, load, prune
from tests.runtime.running import eventually
from tests.store.helpers import sql
from tests.web.visitor import AS_A_BROWSER, ENDINGS, answers, visitor

START = dt.date.today() + dt.timedelta(days=7)
PATIENCE_MS = 60_000


class Site:
    def __init__(self, home):
        self.airflow, self.postgres = Airflow(home), EmbeddedPostgres(home)
        self.url = f"{self.airflow.url}/air"
        self.page = f"{self.url}/fuelroute/"
        self.secret = secrets.token_hex(64)
        self.airflow.environment |= {
            "AIRFLOW__API__BASE_URL": self.url,
            "AIRFLOW__API_AUTH__JWT_SECRET": self.secret,
            "FUELROUTE_DATABASE_URL": "",
        }
        self.first_days = {}  # what the page said at each stage of setting up

    def log_in(self):
        with suppress(OSError):
            self.token = log_in(self.url, self.airflow.password)
            return self.token

    def token_with(self, secret=None, **claims):
        """As this server would issue to another user, or at another time."""
        issued = jwt.decode(self.token, options={"verify_signature": False})
        return jwt.encode(issued | claims, secret or self.secret, "HS512")

    def get(self, path=""):
        return visitor(self.page, self.token).get(path, headers=AS_A_BROWSER)

    def plan(self):
        return run_all(self.db, start=START, days=2, seconds=0.1)


@pytest.fixture(scope="module")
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
            load(site.db, generate(stations=8, terminals=1, days=2, seed=1, start=START))
            assert (site.plan(), site.plan()) == (1, 2)
            yield site


@pytest.fixture
def tab(site, browser):
    context = browser.new_context()
    context.add_cookies([{"name": "_token", "value": site.token, "url": site.airflow.url}])
    context.set_default_timeout(PATIENCE_MS)
    yield context.new_page()
    context.close()


def test_loading_the_plugin_imports_nothing_of_ours_and_needs_no_settings(tmp_path):
    script = """
import sys
import airflow.sdk.plugins_manager as tasks
before = set(sys.modules)
print(*(plugin.name for plugin in tasks._get_plugins()[0]))
print(*{"routing_core", "numpy", "pandas", "numba", "fastapi"} & (sys.modules.keys() - before))
"""
    variables = Airflow(tmp_path).environment | {
        "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
        "FUELROUTE_DAYS": "nonsense",
    }
    output = subprocess.check_output([sys.executable, "-c", script], env=variables, text=True)

    assert output.splitlines()[-2:] == ["fuelroute", ""]


def test_each_stage_of_setting_up_says_what_to_do_next(site):
    unset, has_made_a_server = site.first_days["not configured"]
    assert (unset.status_code, has_made_a_server) == (503, False)
    assert "FUELROUTE_DATABASE_URL" in unset.text
    assert "fuelroute db upgrade" in site.first_days["no tables"].text
    page, file = site.first_days["no plan"]
    assert (page.status_code, file.status_code) == (200, 404)
    assert "No plan yet" in page.text


def test_only_one_who_may_read_the_dag_gets_anything(site):
    assert answers(visitor(site.page, site.token_with(role="VIEWER"))) == {200}
    assert answers(visitor(site.page, site.token_with(role=None))) == {403}
    assert answers(visitor(site.page)) == {401}
    for token in "nonsense", site.token_with(exp=1), site.token_with(secrets.token_hex(64)):
        assert answers(visitor(site.page, token)) == {401}
        assert answers(visitor(site.page, cookies={"_token": token})) == {401}
    assert answers(visitor(site.page), plan_id=999) == {401}
    assert visitor(site.page).get("openapi.json").status_code == 404


def test_a_browser_is_sent_to_log_in_and_then_back(site):
    login = visitor(site.page, follow_redirects=True).get("plans/1", headers=AS_A_BROWSER)

    address = urlsplit(str(login.url))
    assert address.path == "/air/auth/login"
    assert parse_qs(address.query) == {"next": ["/air/fuelroute/plans/1"]}


def test_airflows_menu_leads_to_the_page(site):
    (plugin,) = visitor(site.url, site.token).get("api/v2/plugins").json()["plugins"]

    assert [view["href"] for view in plugin["external_views"]] == [site.page]


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_download_is_what_export_writes_even_after_pruning(site, tmp_path, ending):
    prune(site.db, keep_days=0)
    assert sql(site.db, "SELECT FROM fuelroute.snapshots") == []
    found, path = published(site.db, 2), tmp_path / f"plan.{ending}"
    write_plan(path, found.plan, found.problem, found.previous)

    file = site.get(f"plans/2/plan.{ending}")

    assert file.headers["content-disposition"] == f'attachment; filename="plan-2-{START}.{ending}"'
    assert file.headers["cache-control"] == "no-store"
    if ending == "xlsx":  # it holds the time of writing
        got, wanted = map(openpyxl.load_workbook, (io.BytesIO(file.content), path))
        assert [list(sheet.values) for sheet in got] == [list(sheet.values) for sheet in wanted]
    else:
        assert file.content == path.read_bytes()


@pytest.mark.parametrize("plan", ["999", "0", "-1", "9" * 30, "²", "<b>"])
def test_an_unknown_plan_is_named(site, plan):
    for part in "", "/report", "/plan.json":
        page = site.get(f"plans/{plan}{part}")

        assert page.status_code == 404
        assert f"There is no plan {plan.replace('<b>', '&lt;b&gt;')}." in page.text


def test_an_unknown_format_lists_the_known_ones(site):
    assert ", ".join(ENDINGS) in site.get("plans/1/plan.pdf").text


def test_a_failed_run_is_told_as_text(site):
    sql(site.db, "UPDATE fuelroute.stations SET delivery_hours = delivery_hours || ' <b>'")
    with pytest.raises(InputError):
        site.plan()
    sql(site.db, "UPDATE fuelroute.stations SET delivery_hours = replace(delivery_hours, ' <b>', '')")

    page = site.get().text
    assert "The last run failed" in page
    assert "&lt;b&gt;" in page and "<b>" not in page


def test_the_page_turns_to_a_new_plan_but_a_chosen_one_stays(site, tab):
    before = json.loads(site.get("news").text)["current"]
    chosen = tab.context.new_page()
    chosen.goto(f"{site.page}plans/{before}")
    tab.goto(site.page)
    expect(chosen.get_by_text("This is an earlier plan")).to_be_hidden()

    new = site.plan()

    expect(tab.get_by_text(f"Plan {new} has replaced plan {before}")).to_be_visible(timeout=PATIENCE_MS)
    expect(chosen.get_by_text("This is an earlier plan")).to_be_visible(timeout=PATIENCE_MS)
    expect(chosen).to_have_title(f"Plan {before} · fuelroute")
    tab.get_by_label("Plan", exact=True).select_option("plans/1")
    expect(tab).to_have_title("Plan 1 · fuelroute", timeout=PATIENCE_MS)
    expect(tab.frame_locator("iframe").locator("#print-sheets")).to_contain_text("sheet", timeout=PATIENCE_MS)


def test_a_database_that_is_down_is_named_and_waited_for(site, tab):
    site.postgres.stop()
    assert tab.goto(site.page).status == 503
    expect(tab.get_by_text("Postgres has stopped")).to_be_visible()

    assert site.postgres.start()

    expect(tab.locator("iframe")).to_be_visible(timeout=PATIENCE_MS)


def test_the_choice_has_the_newest_plans_and_the_neighbours_of_the_one_shown(db):
    load(db, generate(stations=4, terminals=1, days=1, seed=1, start=START))
    for _ in range(7):
        run_all(db, start=START, days=1, seconds=0.01)

    with db.reading() as connection:
        assert [plan.plan_id for plan in list_plans(connection, 3, 2)] == [7, 6, 4, 3, 2]
