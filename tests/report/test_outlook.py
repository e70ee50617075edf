"""The band on a tank's chart, its run-out time, and the tanks whose sales are unknown."""

from dataclasses import replace

import pytest

from routing_core.rules import assemble
from tests.problems import tank, tiny_problem
from tests.report.test_page import texts


def test_a_learnt_tank_has_a_band_and_a_run_out_time_and_an_unknown_one_is_named(open_report):
    tanks = [tank("A", 9_000, 4_800, min_litres=1_800), tank("B", 9_000, 0)]
    problem = tiny_problem([], tanks=tanks, days=2)
    learnt = replace(
        problem.tanks["A", ""], sales_source="tills", sales_band=((3_600, 6_000), (4_800, 4_800))
    )
    problem = replace(problem, tanks={**problem.tanks, ("A", ""): learnt})
    page = open_report(problem, assemble(problem, {}))
    assert texts(page, "#tanks .run-out") == [
        "With no tanker: runs out Tue 12 12:00\nIf it is busy: runs out Tue 12 06:00",
        "With no tanker: lasts the 2 days",
    ]
    assert page.locator("#tanks .tank .band").count() == 1
    lowest = "node => node.getBBox().y + node.getBBox().height"
    bottom, floor = (
        page.locator(f"#tanks .tank {part}").first.evaluate(lowest) for part in (".band", ".midnight")
    )
    assert bottom == pytest.approx(floor, abs=0.01)
    assert "Nothing is known of the sales of B," in page.inner_text("#notes")
