"""Tanks that run short, and the charts of levels."""

from dataclasses import replace

import pytest

from routing_core.report.wording import quality
from routing_core.rules import assemble
from tests.problems import tank, tiny_problem
from tests.report.plans import with_tanks
from tests.report.test_page import texts
from tests.report.test_summary import summary

PROBLEM, PLAN = with_tanks()


def test_the_summary_ends_on_the_tanks_that_run_short():
    lines = summary(PROBLEM, PLAN).splitlines()
    assert lines[-7:-1] == [
        "This plan  cost -236.00, no bound proven",
        "Holding    -256.00 of that cost",
        "Delivery   cost -15.73 for each 1,000 litres, and tankers leave 50% full",
        "",
        "1 tank runs short",
        "  Łódź (B), from Mon 2027-01-11 12:00 into Tue 2027-01-12, runs dry and loses 5,200 l of sales: "
        "no_suitable_vehicle",
    ]
    assert "9,000" in lines[-1]


def test_a_negative_bound_gives_a_gap_in_money():
    plan = replace(PLAN, shortfalls=())
    assert quality(replace(plan, lower_bound=-240.0)) == "at most 4.00 above the best possible"
    assert quality(replace(plan, lower_bound=-236.0)) == "optimal"


def test_the_page_starts_with_the_tanks_that_run_short(open_report):
    page = open_report(*with_tanks("<b>x</b>"))
    assert page.locator("main > *").first.get_attribute("id") == "short"
    assert texts(page, "#short tbody th") == ["<b>x</b> (B)"]
    assert "max_vehicle_litres" in page.inner_text("#tank-remedies")
    assert texts(page, ".tank b") == ["<b>x</b> (B)", "A", "C"]
    assert texts(page, ".tank small") == [
        "Short from Mon 2027-01-11 12:00",
        "Lowest 3,800 l",
        "Lowest 16,000 l",
    ]
    page.click("#short a")
    assert texts(page, "#found h3") == texts(page, "#found .tank b") == ["<b>x</b> (B)"]


def test_a_chart_is_to_scale(open_report):
    page = open_report(PROBLEM, PLAN)
    chart = page.locator(".tank").nth(1)
    whole, minimum, drop = (
        chart.locator(part).first.evaluate(
            "node => { const {x, y, height} = node.getBBox(); return {x, y, height} }"
        )
        for part in (".midnight", ".minimum", ".drop")
    )
    days = chart.locator(".capacity").evaluate("node => node.getBBox().width")
    assert (drop["x"] - whole["x"]) / days == pytest.approx(6 / 48, abs=1e-3)
    assert drop["height"] / whole["height"] == pytest.approx(15 / 20, abs=1e-3)
    assert (minimum["y"] - whole["y"]) / whole["height"] == pytest.approx(18 / 20, abs=1e-3)
    chart.locator(".day").first.hover()
    assert "Gets 15,000 l at 06:00" in page.inner_text("#hint")


def test_the_tanks_can_be_filtered(open_report):
    page = open_report(PROBLEM, PLAN)
    for which, names in {"short": ["Łódź (B)"], "unserved": ["Łódź (B)", "C"], "visited": ["A"]}.items():
        page.select_option("#which-tanks", which)
        assert texts(page, ".tank b") == names
    page.select_option("#day", "2027-01-12")
    assert page.inner_text("#tanks-shown") == "No tank matches."


def test_the_tanks_of_one_product_can_be_chosen(open_report):
    problem = tiny_problem(
        [], tanks=[tank("A", 9_000, 100, product=name) for name in ("diesel", "pb95")], days=1
    )
    page = open_report(problem, assemble(problem, {}))
    page.select_option("#which-product", "pb95")
    page.reload()
    assert texts(page, ".tank b") == ["A, pb95"]


def test_a_dry_tank_sells_nothing_and_its_lost_sales_add_up_over_the_spell(open_report):
    """B holds 4,400 litres and would sell 4,800 a day, so it loses 400 and then 4,800."""
    page = open_report(PROBLEM, PLAN)
    assert texts(page, "#short small") == ["runs dry and loses 5,200 l of sales"]
    for day, lines in enumerate(
        [
            ["Opens with 4,400 l, and sells 4,400", "Loses 400 l of sales while it is dry"],
            ["Opens with 0 l, and sells nothing", "Loses 4,800 l of sales while it is dry"],
        ]
    ):
        page.locator(".tank.short .day").nth(day).hover()
        assert texts(page, "#hint div")[1:3] == lines


def test_a_tank_that_only_dips_says_how_far(open_report):
    problem = tiny_problem([], tanks=[tank("A", 2_500, 400)], days=3)
    assert texts(open_report(problem, assemble(problem, {})), "#short small") == [
        "up to 700 l under its minimum"
    ]


def test_a_plan_that_leaves_tanks_short_is_never_called_optimal(open_report):
    idle = assemble(PROBLEM, {})
    assert (
        open_report(PROBLEM, replace(idle, lower_bound=idle.cost)).inner_text("#quality")
        == "Nothing is delivered"
    )
    page = open_report(PROBLEM, replace(PLAN, lower_bound=PLAN.cost))
    assert page.inner_text("#quality") == "The cheapest plan that serves as much"


def test_a_setting_names_the_currency(open_report, monkeypatch):
    monkeypatch.setenv("FUELROUTE_CURRENCY", "zł")
    page = open_report(PROBLEM, PLAN)
    assert texts(page, "#total-cost, #thousand-litres") == ["-236.00 zł", "-15.73 zł"]
    assert "Holding: -256.00 zł of the cost" in texts(page, "#stages li")
    assert "This plan  -236.00 zł, no bound proven" in summary(PROBLEM, PLAN)


def test_many_tanks_are_drawn_a_page_at_a_time_with_the_emptiest_first(open_report):
    tanks = [tank(f"S{number}", 19_000 - 100 * number, 1_000) for number in range(70)]
    problem = tiny_problem([], tanks=tanks, days=2)
    page = open_report(problem, assemble(problem, {}))
    assert texts(page, ".tank b") == [f"S{number}" for number in range(69, 57, -1)]
    for shown in 60, 70:
        page.click("#more-tanks")
        assert page.locator(".tank").count() == shown
    assert page.is_hidden("#more-tanks") and not page.locator("#short").count()
