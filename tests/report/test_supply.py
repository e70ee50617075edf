"""Yards, terminals and the buyer's figures on the page and in the summary."""

import io
from dataclasses import replace

import pytest
from rich.console import Console

from routing_core.intake import build_problem
from routing_core.model import AllowanceRow, changes
from routing_core.report import print_summary, wording
from routing_core.rules import assemble
from tests.problems import HOUR, MONDAY, date, shift
from tests.rules.test_supply import BOTH, PRICES, network

_POINTS = {"T": (52.5, 19.7), "U": (52.1, 20.1), "Y": (52.4, 20.0), "A": (52.2, 19.6), "B": (52.0, 20.3)}


@pytest.fixture(scope="module")
def planned():
    tables = network(
        shifts=[
            shift(yard_id="Y", load_at="U", max_trips=2, start=6 * HOUR, break_after_min=15, break_min=15)
        ],
        supply=PRICES,
        allowances=(AllowanceRow("U", date(-4), date(5), 100_000, used_litres=50_000),),
    )
    placed = {
        place: replace(row, name=f"<{place}>", lat=_POINTS[place][0], lon=_POINTS[place][1])
        for place, row in tables.places().items()
    }
    tables = replace(
        tables,
        terminals=(placed["T"], placed["U"]),
        yards=(placed["Y"],),
        stations=(placed["A"], placed["B"]),
    )
    problem = build_problem(tables, MONDAY, 1)
    return problem, assemble(problem, BOTH)


def test_the_page_says_where_to_load_and_what_was_bought(open_report, planned):
    page = open_report(*planned)
    assert page.locator("#sheets .sheet").count() == 1
    first, second = (" ".join(text.split()) for text in page.locator("#sheets caption").all_inner_texts())
    assert "Leave <Y> at 06:00 Load 10,000 litres at 06:35 at <T> (T)" in first
    assert "at <U> (U)" in second
    assert "At <Y>" in second
    assert "on the way to <T>, before loading" in page.inner_text("#sheets .rest >> nth=0")
    assert page.locator("#map .yards path").count() == page.locator("#map .trip .approach[d]").count() == 1
    assert page.inner_text("#fuel-cost").startswith("150,200.00")
    assert page.locator("#allowances td").all_inner_texts()[1:5] == ["100,000", "20,000", "70,000", "50,000"]
    assert page.locator("#bought tbody tr >> nth=1 >> td").all_inner_texts()[1:] == [
        "20,000",
        "5.000",
        "100,000.00",
    ]
    assert "saves 470.00" in page.inner_text("#saving")


def test_the_summary_names_each_trips_terminal_and_the_bill(planned):
    console = Console(file=(output := io.StringIO()), width=200)
    print_summary(console, planned[1], planned[0])
    assert "load at <U> > <B>" in output.getvalue()
    assert "150,200.00" in output.getvalue()


def test_another_terminal_is_a_change(planned):
    problem, plan = planned
    at_home = {
        key: tuple(tuple(call._replace(loading=None) for call in trip) for trip in duty)
        for key, duty in BOTH.items()
    }
    (change,) = changes(assemble(problem, at_home), plan).stops
    assert wording.change_text(change).endswith("20,000 litres; loaded at U, not at T")
