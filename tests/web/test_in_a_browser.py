"""An operator's day with `fuelroute up`, in Chromium."""

import json
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.runtime.running import Order, Up, fuelroute

pytestmark = pytest.mark.slow

PATIENCE_MS = 300_000


def test_log_in_change_a_demand_in_sql_and_see_the_new_plan(tmp_path, browser):
    home, network = tmp_path / "home", tmp_path / "network"
    fuelroute(home, "generate", network, "--no-limits", "--stations", 15, "--terminals", 1, "--days", 2)
    context = browser.new_context(viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    report = page.frame_locator("iframe")

    with Up(home, FUELROUTE_DAYS="2") as up:
        page.goto(up.printed["Plan"])
        page.locator("[name=username]").fill(up.printed["User"])
        page.locator("[name=password]").fill(up.printed["Password"])
        page.locator("[type=submit]").click()
        page.get_by_text("No plan yet").wait_for()
        page.screenshot(path=tmp_path / "no-plan.png")

        fuelroute(home, "load", network)
        report.locator("#print-sheets").wait_for()
        up.settle()
        order, plans = Order(up.database), up.plans()
        order.change(-37)
        litres = f"{order.litres:,.0f}"
        expect(report.locator("main")).not_to_contain_text(litres)

        page.get_by_text(f"New on this page: plan {plans + 1}").wait_for()
        expect(report.locator("main")).to_contain_text(litres, timeout=PATIENCE_MS)
        page.screenshot(path=tmp_path / "new-plan.png")
        with page.expect_download() as download:
            page.get_by_role("link", name="JSON", exact=True).click()
        routes = json.loads(download.value.path().read_text())["routes"]
        assert order.litres in [stop["litres"] for route in routes for stop in route["stops"]]

        # Airflow leads back here: from its menu, and from the run that published the plan.
        up.settle()
        page.get_by_role("link", name="Airflow").click()
        page.get_by_role("button", name="Browse").click()
        with context.expect_page() as opened:
            page.get_by_role("menuitem", name="Fuel plan").click()
        expect(opened.value).to_have_title("Schedule · fuelroute", timeout=PATIENCE_MS)
        run_id = next(
            run_id
            for run_id in reversed(up.api.runs())
            if all(task["state"] == "success" for task in up.api.tasks(run_id))
        )
        page.goto(f"{up.printed['Airflow']}/dags/nightly_plan/runs/{quote(run_id)}/tasks/publish/details")
        page.get_by_role("link", name="Fuel plan").click()
        page.wait_for_url(f"{up.printed['Plan']}plans/{plans + 1}")
        report.locator("#print-sheets").wait_for()
    context.close()
