"""The plan's page in Chromium: what it says of runs that fail, wait or are stopped."""

import json
import subprocess
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from routing_core.model import InputError
from routing_core.pipeline import health, snapshot
from routing_core.runtime import DAG_ID
from routing_core.runtime.airflow import airflow_command
from tests.store.helpers import sql
from tests.web.site import START, day, poll
from tests.web.visitor import visitor

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def dag(site):
    """The DAG in Airflow's REST API. It gets there by a real run, with a slip in the year."""
    command = airflow_command("dags", "test", DAG_ID, "--conf", json.dumps({"start": "0026-01-11"}))
    subprocess.run(command, env=site.airflow.environment, capture_output=True, check=False)
    client = visitor(site.url, site.token)
    return lambda method, path="", **body: client.request(method, f"api/v2/dags/{DAG_ID}{path}", json=body)


def faults(site):
    """What `fuelroute status` asks someone to act on."""
    return " ".join(health(site.db).faults())


def test_a_run_that_fails_on_a_value_of_the_form_is_told_until_it_is_put_right(site, dag, tab):
    tab.goto(site.page)
    expect(tab.locator(".fault")).to_contain_text("(by hand) failed: 0026-01-11 is not a date to plan for")
    assert "0026-01-11" in faults(site)
    site.plan()
    poll(tab)
    expect(tab.locator(".fault")).to_have_count(0)


def test_the_form_states_its_limits_and_airflow_keeps_them(site, dag, tab):
    tab.goto(f"{site.url}/dags/{DAG_ID}")
    tab.get_by_role("button", name="Trigger").first.click()
    for limit in "1900 to 9000", "from 1 to 60", "at most 86,400", "at most 18 digits":
        expect(tab.get_by_role("dialog")).to_contain_text(limit)
    refusal = dag("POST", "/dagRuns", logical_date=None, conf={"seconds": 100_000})
    assert refusal.is_client_error and "86400" in refusal.text


def test_a_failure_names_its_table_and_outlasts_a_good_run_for_other_dates(site, tab):
    sql(
        site.db,
        """INSERT INTO fuelroute.product_demands (date, station_id, product, litres)
           SELECT date, station_id, '<b>', 100 FROM fuelroute.demands WHERE date = %s LIMIT 1""",
        START,
    )
    sql(site.db, "UPDATE fuelroute.product_demands SET litres = 2e9")
    with pytest.raises(InputError):
        site.plan()
    sql(site.db, "DELETE FROM fuelroute.product_demands")
    site.plan(first=4, days=2)

    tab.goto(site.page)
    expect(tab.locator(".fault")).to_contain_text(f"(by hand, for {START} to {day(2)}) failed")
    expect(tab.locator(".fault")).to_contain_text(f"product_demands, row ({START}, <b>, ")
    site.plan(days=2)
    assert "failed" in faults(site)
    site.plan()
    poll(tab)
    expect(tab.locator(".fault")).to_have_count(0)


def test_changes_are_seen_to_wait_while_the_dag_is_paused(site, dag, tab):
    site.plan()
    sql(site.db, "DELETE FROM fuelroute.outbox")
    tab.goto(site.page)
    dag("PATCH", is_paused=True).raise_for_status()
    sql(site.db, "UPDATE fuelroute.stations SET name = name")
    poll(tab)
    expect(tab.locator("#news")).to_contain_text("The DAG is paused")
    expect(tab.locator("#news")).to_contain_text("Changes to stations have been waiting to be planned since")
    dag("PATCH", is_paused=False).raise_for_status()
    poll(tab)
    expect(tab.locator("#news")).not_to_contain_text("paused")


@pytest.mark.parametrize("state", ["failed", "success"])
def test_a_run_that_is_stopped_in_airflow_is_no_longer_being_made(site, dag, tab, state):
    run_id = dag("POST", "/dagRuns", logical_date=None).json()["dag_run_id"]
    snapshot(site.db, trigger="manual", run_key=run_id, start=START, days=3)
    tab.goto(site.page)
    expect(tab.locator("#news")).to_contain_text("A new plan is being made.")

    dag("PATCH", f"/dagRuns/{quote(run_id)}", state=state).raise_for_status()

    poll(tab)
    expect(tab.locator(".fault")).to_contain_text("It was stopped in Airflow.")
    expect(tab.locator("#news")).not_to_contain_text("being made")
    assert "stopped in Airflow" in faults(site)

    # Had fuelroute's database been away, the log would lack the run's end, or the whole run.
    for statement, words in {
        "UPDATE fuelroute.runs SET outcome = NULL WHERE run_key = %s": "It ended in Airflow with no plan",
        "DELETE FROM fuelroute.runs WHERE run_key = %s": "A run failed in Airflow",
    }.items():
        sql(site.db, statement, run_id)
        assert (words in site.get("news").text) == (state == "failed" or "no plan" in words)
