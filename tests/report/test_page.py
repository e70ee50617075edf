"""The report in headless Chromium: its figures, filters and printing."""

import datetime as dt
import re
from dataclasses import replace

import pytest

from tests.problems import date
from tests.report.plans import network, replanned

PROBLEM, PLAN = network()


def texts(page, selector):
    return page.locator(f"{selector} >> visible=true").all_inner_texts()


def assert_shows(page, routes):
    """The running total, the map, the timeline and the sheets all hold these trips and no other."""
    stops = [stop for route in routes for stop in route.stops]
    shifts = list(dict.fromkeys((route.date, route.vehicle_id) for route in routes))
    litres, km = sum(stop.litres for stop in stops), sum(route.km for route in routes)
    assert (
        page.inner_text("#shown")
        == f"{len(routes)} trips, {len(stops)} stops, {litres:,.0f} litres, {km:,.1f} km"
    )
    assert page.locator("#map .trip").count() == len(routes)
    assert page.locator("#map .trip .stop").count() == page.locator(".track .unloading").count() == len(stops)
    assert page.locator(".track .deadline").count() == sum(stop.deadline is not None for stop in stops)
    assert texts(page, "#timeline .name") == [vehicle_id for _, vehicle_id in shifts]
    assert texts(page, ".sheet h3") == [f"Vehicle {vehicle_id}" for _, vehicle_id in shifts]


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


def test_the_headline_gives_the_plans_figures_and_unmet_requirements_come_first(open_report):
    plan = replace(PLAN, lower_bound=PLAN.cost / 1.0033, refine_cost=PLAN.cost, solver="highs")
    page, (unmet,) = open_report(PROBLEM, plan), plan.unserved
    assert texts(page, ".figures dd") == [
        f"{plan.distance_km:,.1f} km",
        f"{sum(route.litres for route in plan.routes):,.0f}",
        "24",
        "68",
        "8.66 km",
        "61% full",
        "At most 0.4% above the cheapest plan that serves as much",
    ]
    assert f"Refinement: {plan.cost:.2f} km, with HiGHS" in texts(page, "#stages li")
    assert page.inner_text("#verdict") == "1 requirement unmet"
    assert texts(page, "main h2")[0] == "Unmet requirements"
    assert texts(page, "#unmet tbody tr > *") == ["Zamość (X)", "Mon 2027-01-11", unmet.reason, unmet.detail]
    assert texts(page, "#remedies b") == [unmet.reason]
    assert page.locator("#map g.unmet path").count() == 1


def test_each_filter_narrows_every_view(open_report):
    page = open_report(PROBLEM, PLAN)
    assert_shows(page, PLAN.routes)
    page.get_by_label("Day", exact=True).select_option("2027-01-12")
    routes = [route for route in PLAN.routes if route.date == date(1)]
    assert_shows(page, routes)
    page.get_by_label("Terminal", exact=True).select_option("T2")
    assert_shows(page, [route for route in routes if route.terminal_id == "T2"])
    assert page.locator("#vehicle option:not([hidden])").all_inner_texts() == ["All vehicles", "V3", "V4"]
    page.get_by_label("Vehicle", exact=True).select_option("V4")
    assert_shows(page, [route for route in routes if route.vehicle_id == "V4"])
    page.select_option("#terminal", "T1")
    assert_shows(page, [])
    assert page.is_visible("#unmet") and page.is_disabled("#print-sheets")
    page.get_by_text("Show all").click()
    assert_shows(page, PLAN.routes)


def test_the_keyboard_works_the_filters_and_the_tallies(open_report):
    page = open_report(PROBLEM, PLAN)
    page.focus("#day")
    for key in "ArrowDown", "Tab", "ArrowDown":
        page.keyboard.press(key)
    routes = [route for route in PLAN.routes if (route.date, route.terminal_id) == (date(0), "T1")]
    assert_shows(page, routes)
    page.get_by_role("button", name="V2").first.focus()
    page.keyboard.press("Enter")
    assert_shows(page, [route for route in routes if route.vehicle_id == "V2"])
    page.keyboard.press("Enter")
    assert_shows(page, routes)


def test_the_days_and_the_sheets_match_the_plan(open_report):
    page = open_report(PROBLEM, PLAN)
    assert texts(page, "#days td:last-child") == [
        f"{sum(route.km for route in PLAN.routes if route.date == date(day)):,.1f}" for day in range(3)
    ]
    assert [row.split("\t") for row in texts(page, ".sheet .stop")] == [
        [
            str(number),
            f"{PROBLEM.stations[stop.station_id].name} ({stop.station_id}) {stop.delivery_id}",
            *(f"{at:%H:%M}" if at else "" for at in (stop.arrive, stop.unload, stop.leave, stop.deadline)),
            f"{stop.litres:,.0f}",
        ]
        for route in PLAN.routes
        for number, stop in enumerate(route.stops, 1)
    ]


def test_the_timeline_puts_each_activity_at_its_time(open_report):
    route, early = PLAN.routes[0], dt.timedelta(minutes=30)  # so that there is a wait
    stops = replace(route.stops[0], arrive=route.stops[0].arrive - early), *route.stops[1:]
    route = replace(route, load=route.load - early, depart=route.depart - early, stops=stops)
    page = open_report(PROBLEM, replace(PLAN, routes=(route, *PLAN.routes[1:])))
    six, eight = (page.locator(".hour", has_text=hour).first.bounding_box() for hour in ("06:00", "08:00"))

    def x(at):
        hours = at.hour + at.minute / 60 + at.second / 3600
        return six["x"] + six["width"] / 2 + (hours - 6) / 2 * (eight["x"] - six["x"])

    stop, hurried = route.stops[0], next(stop for stop in PLAN.routes[1].stops if stop.deadline)
    for activity, begins, ends in [
        ("loading", route.load, route.depart),
        ("driving", route.depart, stop.arrive),
        ("waiting", stop.arrive, stop.unload),
        ("unloading", stop.unload, stop.leave),
        ("deadline", hurried.unload, hurried.deadline),
    ]:
        box = page.locator(f".track .{activity}").first.bounding_box()
        assert (box["x"], box["x"] + box["width"]) == pytest.approx((x(begins), x(ends)), abs=1.5)
    page.locator(".track .waiting").first.hover()
    assert page.inner_text("#hint") == f"Waiting at Łódź T1/1\n{stop.arrive:%H:%M} to 07:30"


def test_the_map_points_north_zooms_and_picks_a_trip(open_report):
    page = open_report(PROBLEM, PLAN)
    page.select_option("#day", "2027-01-11")
    terminals = page.locator("#map .terminals path")
    west, east = (marker.bounding_box() for marker in terminals.all())
    assert west["x"] < east["x"] and page.locator("#map g.unmet path").bounding_box()["y"] > west["y"]
    page.locator("#map .trip .stop").last.click()
    assert_shows(page, [route for route in PLAN.routes if (route.date, route.vehicle_id) == (date(0), "V4")])
    near = terminals.last.bounding_box()["x"] - terminals.first.bounding_box()["x"]
    page.get_by_label("Zoom out").click()
    far = terminals.last.bounding_box()["x"] - terminals.first.bounding_box()["x"]
    assert far < near > east["x"] - west["x"]


def test_changes_are_listed_and_follow_the_filters(open_report):
    page = open_report(PROBLEM, replanned(PROBLEM, PLAN), PLAN)
    assert "6 stops removed, 6 stops moved" in page.inner_text("#changes")
    page.select_option("#vehicle", "V4")
    assert texts(page, "#changes .tag") == ["removed"] * 6
    assert page.inner_text("#hidden-changes") == "The filters hide 6 changes."


def test_each_drivers_sheet_prints_on_a_page_of_its_own(open_report):
    page = open_report(PROBLEM, PLAN)
    page.select_option("#day", "2027-01-12")
    assert printed_pages(page) == 2 + 4
    page.evaluate("() => { window.print = () => {}; }")  # a headless browser has no dialog to wait in
    page.get_by_text("Print 4 sheets").click()
    assert printed_pages(page) == 4
    assert printed_pages(page) == 2 + 4


def test_nothing_overflows_a_phone(open_report):
    page = open_report(PROBLEM, replanned(PROBLEM, PLAN), PLAN)
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_a_large_plan_opens_on_its_first_day(open_report):
    problem, plan = network(terminals=16, stations_each=32, days=7)
    page = open_report(problem, plan)
    assert page.locator("#map .trip").count() == sum(route.date == date(0) for route in plan.routes)
    page.select_option("#day", "")
    assert page.locator("#map .trip").count() == len(plan.routes) > 1_000
    page.select_option("#vehicle", "V96")
    assert page.locator(".sheet:not([hidden]) h3").all_text_contents() == ["Vehicle V96"] * 7
