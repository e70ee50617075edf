"""The report in headless Chromium, on plans that lack things, and on text that looks like code."""

import datetime as dt
from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.model import DemandRow
from routing_core.rules import assemble
from tests.problems import HOUR, demand, scheduled, shift, tiny_problem, tiny_tables
from tests.report.plans import network, with_stations
from tests.report.test_page import PLAN, PROBLEM, assert_shows, texts

NASTY = (
    """</script><script>alert(1)</script><img src=x onerror=alert(2)>  '"&amp; =1+1 [red] {{ 7*7 }} <!--"""
)


def test_users_text_shows_as_typed_everywhere(open_report):
    def nasty(route):
        return replace(route, vehicle_id=NASTY) if route.vehicle_id == "V1" else route

    terminals = {key: replace(terminal, name=NASTY) for key, terminal in PROBLEM.terminals.items()}
    problem = replace(with_stations(PROBLEM, name=NASTY, delivery_hours=NASTY), terminals=terminals)
    unserved = (replace(PLAN.unserved[0], detail=NASTY),)
    plan = replace(PLAN, routes=tuple(map(nasty, PLAN.routes)), unserved=unserved, notes=(NASTY,))
    page = open_report(problem, plan, PLAN)
    page.select_option("#vehicle", NASTY)
    assert_shows(page, [route for route in plan.routes if route.vehicle_id == NASTY])
    for selector in "#unmet th.typed", "#unmet td.typed", "#notes", "#changes th", ".sheet .stop", ".caption":
        assert NASTY in texts(page, selector)[0]
    page.locator("#map .terminals path").first.hover()
    assert page.text_content("#hint div") == NASTY
    assert page.locator("img").count() == 0
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_without_coordinates_only_the_map_is_left_out(open_report):
    problem = tiny_problem([demand("A", 1_000), demand("B", 2_000.25)])
    page = open_report(problem, assemble(problem, scheduled({(0, "V1"): (("A", "B"),)})))
    assert texts(page, "main h2") == ["Days", "Vehicles", "Timeline", "Drivers' sheets"]
    assert page.inner_text("#shown") == "1 trip, 2 stops, 3,000 litres, 30.0 km"
    assert len(texts(page, ".track .unloading")) == 2
    assert texts(page, ".sheet .stop td:nth-child(7)") == ["1,000", "2,000.25"]


def test_stops_without_coordinates_are_counted_under_the_map(open_report):
    page = open_report(with_stations(PROBLEM, ["T1-2"], lat=None, lon=None), PLAN)
    assert page.inner_text("#off-map") == "Not shown, for want of coordinates: 3 stops."
    assert page.locator("#map .trip .stop").count() == 68 - 3


def test_kept_trips_outlive_their_stations_terminals_and_shifts(open_report):
    plan = replace(PLAN, routes=tuple(replace(route, locked=True) for route in PLAN.routes))
    stations = {"T1-2": PROBLEM.stations["T1-2"]}
    page = open_report(replace(PROBLEM, stations=stations, terminals={}, shifts={}, demands={}), plan)
    assert texts(page, ".sheet .stop th")[:2] == ["T1-1 D270111-1", "Łódź T1/2 (T1-2) D270111-2"]
    assert texts(page, ".sheet .tag") == ["kept"] * len(plan.routes)
    assert page.locator("#map .trip .stop").count() == 3


def test_a_plan_with_no_trips_says_what_is_missing(open_report):
    shifts = {key: replace(shift, min_trips=1) for key, shift in PROBLEM.shifts.items()}
    problem = replace(PROBLEM, shifts=shifts)
    page = open_report(problem, assemble(problem, {}))
    assert_shows(page, [])
    assert page.inner_text("#verdict") == "69 requirements unmet, 12 trips missing"
    assert (len(texts(page, "#unmet tbody tr")), len(texts(page, "#missing li"))) == (69, 12)
    assert page.get_by_text("No trips to show.").is_visible()


@pytest.mark.parametrize(
    ("centre", "country"),
    [((52, 19), "Poland"), ((-34, -62), "Argentina"), ((-17.8, 178), "Fiji"), ((0, -150), None)],
)
def test_the_map_has_the_land_of_any_part_of_the_world(open_report, centre, country):
    problem, plan = network(days=1, centre=centre)
    page = open_report(problem, plan)
    assert_shows(page, plan.routes)
    names = page.eval_on_selector_all(
        "#map .land path", "all => all.map(land => land.__data__.properties.name)"
    )
    assert "Japan" not in names and country in [*names, None]


@pytest.mark.parametrize(
    ("night", "arrivals", "hours"),
    [
        (dt.date(2027, 3, 28), ["03:30", "04:30"], ["01:00", "03:00", "04:00", "05:00", "06:00"]),
        (dt.date(2027, 10, 31), ["02:30 CEST", "02:30 CET"], ["01:00", "02:00 CEST", "03:00", "04:00"]),
    ],
)
def test_times_are_the_plans_own_when_the_clocks_change(open_report, night, arrivals, hours):
    demands = [DemandRow(night, station_id, 1_000) for station_id in "AB"]
    legs = {"T A": 60, "A B": 60, "B T": 60}
    problem = build_problem(tiny_tables(demands, [shift(start=1.5 * HOUR)], legs=legs))
    page = open_report(problem, assemble(problem, scheduled({(0, "V1"): (("A", "B"),)})))
    assert texts(page, ".sheet .stop td:nth-child(3)") == arrivals
    assert texts(page, ".hour") == hours
    widths = [leg.bounding_box()["width"] for leg in page.locator(".track .driving").all()]
    assert widths == pytest.approx([widths[0]] * 3, abs=1)
