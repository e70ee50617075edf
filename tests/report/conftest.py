"""Headless Chromium, in a time zone far from the plan's."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from routing_core.report import render_html


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH to open the report in")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser, tmp_path):
    """Open a plan's page. The test fails on any console message, script error, dialog or other request."""
    context = browser.new_context(
        timezone_id="America/Los_Angeles", viewport={"width": 1400, "height": 900}, has_touch=True
    )
    page, path, troubles = context.new_page(), tmp_path / "plan.html", []
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", troubles.append)
    page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == path.as_uri() or troubles.append(request.url))

    def open_page(problem, plan, previous=None, address=""):
        path.write_text(render_html(plan, problem, previous), encoding="utf-8")
        page.goto("about:blank")  # or a change after the # alone would load nothing
        page.goto(path.as_uri() + address)
        return page

    yield open_page
    context.close()
    assert troubles == []
