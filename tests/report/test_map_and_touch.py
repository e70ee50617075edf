"""The report in headless Chromium: troubles on the map, and hints on a touch screen."""

import json
from dataclasses import replace

from routing_core.files import write_plan
from tests.problems import date
from tests.report.plans import with_stations, with_tanks
from tests.report.test_page import PLAN, PROBLEM, assert_shows, texts


def test_the_mark_of_an_unmet_order_follows_the_day_and_hides_no_stop(open_report):
    unserved = replace(PLAN.unserved[0], station_id="T1-2", date=date(1), due=date(2), product="lpg")
    page = open_report(PROBLEM, replace(PLAN, unserved=(unserved,)))
    marks = page.locator("#map g.unmet path")
    for day, count in {"2027-01-11": 0, "2027-01-13": 1, "2027-01-12": 1}.items():
        page.select_option("#day", day)
        assert marks.count() == count
    marks.scroll_into_view_if_needed()
    box = marks.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    name, trouble, _, stop = texts(page, "#hint div")
    assert (name, trouble) == (
        "Łódź T1/2",
        "The order of lpg for Tue 2027-01-12 to Wed 2027-01-13 is not served.",
    )
    assert "litres by vehicle V1" in stop


def test_short_tanks_are_on_the_map_and_in_the_geojson(open_report, tmp_path):
    problem, plan = with_tanks()
    problem = with_stations(problem, ["B"], lat=52.0, lon=19.0)
    page = open_report(problem, replace(plan, shortfalls=plan.shortfalls[1:]))
    for day, count in {"2027-01-11": 0, "2027-01-12": 1}.items():
        page.select_option("#day", day)
        assert page.locator("#map g.short path").count() == count
    page.locator("#map .idle path").hover()
    assert "runs dry and loses 4,800 l of sales" in page.inner_text("#hint")

    write_plan(tmp_path / "plan.geojson", plan, problem)
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert [
        (
            feature["geometry"]["coordinates"],
            *map(feature["properties"].get, ("date", "short_litres", "litres")),
        )
        for feature in features
        if feature["properties"]["kind"] == "shortfall"
    ] == [([19.0, 52.0], "2027-01-11", 2_400, None), ([19.0, 52.0], "2027-01-12", 6_800, None)]


def test_a_tap_leaves_the_figures_on_show_and_a_second_picks_the_trip(open_report):
    page = open_report(PROBLEM, PLAN, address="#day=2027-01-11")
    page.locator(".track .loading").first.tap()
    assert page.is_visible("#hint") and "Loading at Baza 1" in page.inner_text("#hint")
    page.locator("#timeline h2").tap()
    assert page.is_hidden("#hint")

    stop = page.locator("#map .trip .stop").last
    stop.tap()
    assert page.is_visible("#hint") and "litres by vehicle V4" in page.inner_text("#hint")
    assert page.input_value("#vehicle") == ""
    stop.tap()
    assert_shows(page, [route for route in PLAN.routes if (route.date, route.vehicle_id) == (date(0), "V4")])


def test_a_command_in_a_note_is_set_as_code_and_other_backticks_stay(open_report):
    page = open_report(
        PROBLEM, replace(PLAN, notes=("Station `<i>` is gone. Say so with `fuelroute rename`.",))
    )
    assert texts(page, "#notes li")[-1] == "Station `<i>` is gone. Say so with fuelroute rename."
    assert texts(page, "#notes code") == ["fuelroute rename"]
