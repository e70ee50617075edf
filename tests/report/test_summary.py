"""The summary in a terminal and in a pipe."""

import io
from dataclasses import replace

import pytest
from rich.console import Console

from routing_core.model import Plan
from routing_core.report import print_summary
from routing_core.report.wording import quality
from routing_core.rules import assemble
from tests.problems import HOUR, MONDAY, demand, scheduled, shift, tiny_problem
from tests.report.plans import network, replanned, with_stations


def summary(problem, plan, previous=None, *, encoding="utf-8", terminal=False):
    """What is printed on a console that has its markup, emoji and highlighting left on."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    console = Console(file=stream, width=80, force_terminal=terminal, color_system=None)
    print_summary(console, plan, problem, previous)
    stream.seek(0)
    return stream.read()


def test_the_sheet_has_trips_days_and_what_each_stage_reached():
    problem = tiny_problem(
        [demand("A", 12_000), demand("B", 8_000, service_min=45), demand("A", 9_000, 1)],
        [shift(start=23.5 * HOUR)],
    )
    plan = assemble(problem, scheduled({(0, "V1"): (("A", "B"),), (1, "V1"): (("A",),)}))
    plan = replace(plan, anneal_cost=52.5, refine_cost=50, lower_bound=50, solver="highs", solve_seconds=0.8)
    assert summary(problem, plan).splitlines() == [
        "Plan for Mon 2027-01-11 to Tue 2027-01-12",
        "",
        "Mon 2027-01-11",
        "  Vehicle  Trip  Depart       Back  Litres    km  Stops",
        "  V1          1   23:30  00:45 +1d  20,000  30.0  A > B",
        "",
        "Tue 2027-01-12",
        "  Vehicle  Trip  Depart       Back  Litres    km  Stops",
        "  V1          1   23:30      23:50   9,000  20.0  A",
        "",
        "Day             Vehicles  Trips  Stops  Litres    km",
        "Mon 2027-01-11         1      1      2  20,000  30.0",
        "Tue 2027-01-12         1      1      1   9,000  20.0",
        "Total                  1      2      3  29,000  50.0",
        "",
        "Annealing    52.50 km",
        "Refinement   50.00 km, with HiGHS",
        "Lower bound  50.00 km",
        "This plan    50.00 km, optimal",
        "Delivery     1.72 km for each 1,000 litres, and tankers leave 48% full",
        "Solved in    0.8 s",
        "",
        "Every requirement is met",
    ]


@pytest.mark.parametrize(
    ("cost", "lower_bound", "words"),
    [
        (1000.0001, 1000, "optimal"),
        (1000.001, 1000, "at most 0.01% above the best possible"),
        (1003.01, 1000, "at most 0.4% above the best possible"),
        (1004, 1000, "at most 0.4% above the best possible"),
        (1500, 1000, "at most 50.0% above the best possible"),
        (1000, 0, "no bound proven"),
        (1000, None, "no bound proven"),
    ],
)
def test_the_gap_is_never_rounded_down(cost, lower_bound, words):
    assert quality(Plan(start=MONDAY, days=1, distance_km=cost, cost=cost, lower_bound=lower_bound)) == words


def test_a_cost_that_is_not_the_distance_is_not_called_km():
    problem = tiny_problem([demand("A", 1_000)], [shift(fixed_cost=100)])
    plan = replace(
        assemble(problem, scheduled({(0, "V1"): (("A",),)})), anneal_cost=0, refine_cost=120, winner="refine"
    )
    assert "Refinement  cost 120.00, and it serves more" in summary(problem, plan)


def test_every_shortfall_and_note_is_explained():
    problem = tiny_problem([demand("A", 40_000, due=1)], [shift(day=0, min_trips=1)])
    plan = replace(assemble(problem, {}), notes=("Gurobi has no licence.",))
    text, (unmet,) = summary(problem, plan), plan.unserved
    assert "1 requirement unmet, 1 trip missing" in text
    assert f"A, Mon 2027-01-11 to Tue 2027-01-12: {unmet.reason}\n    {unmet.detail}\n" in text
    assert "Mon 2027-01-11: vehicle V1 makes 0 trips, and must make 1." in text
    assert "Gurobi has no licence." in text


def test_changes_are_listed_and_all_fits_in_80_columns():
    problem, previous = network()
    text = summary(problem, replanned(problem, previous), previous, terminal=True)
    assert "6 stops removed, 6 stops moved" in text
    assert "removed Łódź T2/12 (T2-12): Wed 2027-01-13, vehicle V4 trip 2" in text
    assert max(map(len, text.splitlines())) <= 80


def test_a_thousand_trips_and_hundreds_unmet_stay_short():
    problem, plan = network(terminals=16, stations_each=30, days=7)
    (rare,) = (replace(entry, reason="unreachable") for entry in plan.unserved)
    plan = replace(plan, unserved=(*[replace(rare, station_id="T1-1", reason="fleet_exhausted")] * 300, rare))
    text = summary(problem, plan)
    assert len(plan.routes) > 1_000 and len(text.splitlines()) < 70
    assert "Zamość (X), Mon 2027-01-11: unreachable" in text
    assert "281 more" in text and "300 fleet_exhausted, 1 unreachable" in text


@pytest.mark.parametrize(
    ("name", "encoding", "shown"),
    [
        ("[red]A[/] :smile: <b> =1+1", "utf-8", "[red]A[/] :smile: <b> =1+1"),
        ("\x1b[2Jwiped\n", "utf-8", r"\x1b[2Jwiped\n"),
        ("Łódź", "cp1250", "Łódź"),
        ("Łódź", "ascii", "Lodz"),
        ("東京", "cp1252", r"\u6771\u4eac"),
    ],
)
def test_names_show_as_typed_or_as_near_as_the_encoding_allows(name, encoding, shown):
    problem, plan = network(terminals=1, stations_each=2, days=1)
    text = summary(with_stations(problem, name=name), plan, encoding=encoding)
    assert f"{shown} > {shown}" in text and f"{shown} (X)" in text
