"""Windows on the sheet and the timeline, and levels by the hour."""

from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.model import SalesHourRow
from routing_core.rules import assemble
from tests.problems import MONDAY, tank, tiny_tables
from tests.report.plans import with_tanks
from tests.report.test_page import texts
from tests.rules.test_forecourts import TWO_STOPS, TWO_TANKERS, one_each, to


def afternoon_trade():
    """A tank that sells 2,000 litres an hour from noon on, and gets two loads."""
    tables = tiny_tables(
        [], TWO_TANKERS, tanks=[tank("A", 14_000, 24_000, sure_share=1.0)], stations=TWO_STOPS
    )
    hours = tuple(SalesHourRow(hour, 1.0) for hour in range(12, 24))
    problem = build_problem(replace(tables, sales_hours=hours), MONDAY, 1)
    return problem, assemble(problem, one_each(to(6_000, turn=1), to(10_000, turn=2)))


def test_the_sheet_and_the_timeline_show_both_ends_of_a_window(open_report):
    page = open_report(*afternoon_trade())
    sheet = page.locator(".sheet").nth(1)
    row = dict(
        zip(
            sheet.locator("thead th").all_text_contents(),
            sheet.locator(".stop > *").all_text_contents(),
            strict=True,
        )
    )
    assert [row[title] for title in ("Fits from", "Unload", "Deadline")] == ["17:00", "19:00", "21:00"]
    page.locator(".track .fits-from").hover()
    assert "The load fits from 17:00; unloading starts at 19:00" in page.inner_text("#hint")
    assert "Fits from" not in open_report(*with_tanks()).inner_text("main")


def test_a_chart_follows_the_hours_and_has_every_delivery(open_report):
    page = open_report(*afternoon_trade())
    full, drop = (
        page.locator(part).last.evaluate("node => { const {y, height} = node.getBBox(); return {y, height} }")
        for part in (".tank .midnight", ".tank .drop")
    )
    # Even sales would leave 1,000 litres by 19:00. These leave 6,000, and the load makes that 16,000.
    assert (drop["y"] - full["y"]) / full["height"] == pytest.approx(4 / 20, abs=1e-3)
    page.locator(".tank .day").hover()
    assert texts(page, "#hint div")[2:4] == ["Gets 6,000 l at 00:10", "Gets 10,000 l at 19:00"]
