"""The report in headless Chromium: finding a station, and keeping one's choices in the address."""

from dataclasses import replace

import pytest

from tests.problems import date
from tests.report.plans import long_night, network, with_stations, with_tanks
from tests.report.test_page import PLAN, PROBLEM, assert_shows, texts

NAMES = {"T1-1": "Legionowo 2", "T1-2": "Legionowo 3", "T2-6": "Legionowo 6", "T2-9": "Legionowo 21"}


def test_a_station_with_orders_shows_its_stops_of_all_days_whatever_the_filters(open_report):
    page = open_report(PROBLEM, PLAN, address="#day=2027-01-12&vehicle=V4")
    page.get_by_label("Find a station").fill("T1-2")
    assert [row.split("\t") for row in texts(page, "#found tbody tr")] == [
        [
            f"{route.date:%a %F}",
            f"{stop.unload:%H:%M}",
            route.vehicle_id,
            str(route.trip),
            f"{stop.litres:,.0f}",
        ]
        for route in PLAN.routes
        for stop in route.stops
        if stop.station_id == "T1-2"
    ]
    assert texts(page, "#found .tag")[0].startswith("3 stops")


def test_stops_are_in_order_of_time_and_not_of_vehicle(open_report):
    problem, plan = long_night()
    first, second = plan.routes
    later = replace(second, vehicle_id="A0", stops=(replace(second.stops[0], station_id="A"),))
    page = open_report(problem, replace(plan, routes=(later, first)), address="#station=A")
    assert texts(page, "#found td:nth-child(2)") == ["00:05 +1d", "03:25 +1d"]


def test_a_station_without_a_stop_is_not_served_and_says_why(open_report):
    page = open_report(PROBLEM, PLAN)
    page.click("#unmet a")
    assert texts(page, "#found .summary > *") == ["Zamość (X)", "not served"]
    assert PLAN.unserved[0].detail in page.inner_text("#found .trouble")
    page = open_report(*with_tanks(), address="#station=lodz")
    assert texts(page, "#found .summary > *") == ["Łódź (B)", "not served"]
    assert "loses 5,200 l" in page.inner_text("#found .trouble") and page.is_visible("#found .tank")


def test_a_number_in_a_name_finds_that_station_alone(open_report):
    problem = PROBLEM
    for station_id, name in NAMES.items():
        problem = with_stations(problem, [station_id], name=name)
    page = open_report(problem, PLAN)
    for typed, found in {
        "Legionowo 2": ["T1-1"],
        " legion 2": ["T1-1"],
        "Legionowo 1": [],
        "legionowo": list(NAMES),
        "t2-6": ["T2-6"],
        "Legionowo T2-6": ["T2-6"],
        "Legionowo 3 (T1-2)": ["T1-2"],
        "(": [],
    }.items():
        page.fill("#find-station", typed)
        assert texts(page, "#found h3") == [f"{NAMES[key]} ({key})" for key in found], typed
    page.fill("#find-station", "lodz")
    page.click("#more-stations")
    assert len(texts(page, "#found h3")) == 20


def test_the_choices_outlast_a_link_to_a_section_and_a_reload(open_report):
    page = open_report(PROBLEM, PLAN)
    page.select_option("#day", "2027-01-12")
    page.select_option("#vehicle", "V4")
    page.fill("#find-station", "Zamość")
    page.press("#find-station", "Enter")
    page.get_by_role("link", name="Sheets").click()
    assert page.evaluate("scrollY") > 500
    page.reload()
    assert_shows(page, [route for route in PLAN.routes if (route.date, route.vehicle_id) == (date(1), "V4")])
    assert texts(page, "#found h3") == ["Zamość (X)"]
    page.get_by_text("Show all").click()
    assert "#" not in page.url


def test_a_choice_that_the_plan_lacks_shows_all_and_says_so(open_report):
    page = open_report(PROBLEM, PLAN, address="#day=2020-01-01&vehicle=V4")
    assert_shows(page, [route for route in PLAN.routes if route.vehicle_id == "V4"])
    assert page.inner_text("#lost-filters") == "This plan has nothing for day 2020-01-01, so all are shown."


@pytest.mark.parametrize(("address", "day"), [("", "2027-01-11"), ("#day=", "")])
def test_a_large_plan_remembers_that_all_days_were_chosen(open_report, address, day):
    page = open_report(*network(terminals=5, days=7), address=address)
    assert page.input_value("#day") == day
    page.select_option("#terminal", "T1")
    assert page.url.endswith(f"#day={day}&terminal=T1")
