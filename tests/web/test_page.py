"""The plan's page on a real API server, which is reached under a path, as behind a proxy."""

import io
import secrets
import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

from routing_core.examples import generate
from routing_core.files import write_plan
from routing_core.pipeline import published, run_all
from routing_core.runtime import Airflow
from routing_core.store import list_plans, load, prune
from tests.store.helpers import sql
from tests.web.site import START, poll
from tests.web.visitor import AS_A_BROWSER, ENDINGS, answers, visitor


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
    assert sql(site.db, "SELECT FROM fuelroute.snapshots WHERE snapshot_id <= 2") == []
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


def test_a_browser_whose_user_may_not_read_the_dag_gets_403_and_no_plan(site, tab):
    tab.context.add_cookies(
        [{"name": "_token", "value": site.token_with(role=None), "url": site.airflow.url}]
    )
    for path in "", "plans/1", "schedule/report", "schedule/plan.json":
        assert tab.goto(site.page + path).status == 403
        expect(tab.locator("main")).to_contain_text("for those who may read the DAG")
        assert not tab.locator("iframe, select, .notice").count()


def test_the_address_without_its_slash_leads_to_the_page(site, tab):
    tab.goto(site.page.rstrip("/") + "#vehicle=none")
    assert (tab.url, tab.title()) == (site.page + "#vehicle=none", "Schedule · fuelroute")


def test_a_database_that_is_down_is_waited_for_but_no_download_repeats(site, tab):
    waiting, requests = tab.context.new_page(), []
    tab.goto(site.page)
    site.postgres.stop()
    try:
        assert waiting.goto(site.page).status == 503
        expect(waiting.get_by_text("Postgres has stopped")).to_be_visible()
        poll(tab)
        expect(tab.locator("#connection")).to_contain_text("This page may be out of date")
        tab.get_by_role("link", name="CSV").click()
        expect(tab.locator("h1")).to_have_text("The file cannot be downloaded")
    finally:
        assert site.postgres.start()

    tab.on("request", lambda request: requests.append(request.url))
    poll(tab)
    expect(waiting.locator("iframe")).to_be_visible()
    with tab.expect_download() as download:
        tab.get_by_role("link", name="Try again").click()
    poll(tab)
    assert download.value.suggested_filename == f"schedule-{START}.csv"
    assert requests == [f"{site.page}schedule/plan.csv"]


def test_the_choice_has_the_newest_plans_and_the_neighbours_of_the_one_shown(db):
    load(db, generate(stations=4, terminals=1, days=1, seed=1, start=START))
    for _ in range(7):
        run_all(db, start=START, days=1, seconds=0.01)

    with db.reading() as connection:
        assert [plan.plan_id for plan in list_plans(connection, 3, 2)] == [7, 6, 4, 3, 2]
