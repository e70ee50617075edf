"""Breaks, drivers' hours and the morning after, in the summary and on the page."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

from routing_core.model import Unserved
from routing_core.report.hours import hours_of
from routing_core.report.remedies import for_unserved
from routing_core.rules import check, stale_times
from tests.problems import MONDAY
from tests.report.plans import long_night
from tests.report.test_page import texts
from tests.report.test_summary import summary

PROBLEM, PLAN = long_night()
HOURS = "On duty 9 h 35, driving 6 h 40, breaks 2 h 15"


def test_the_hours_are_those_that_the_checker_counts():
    assert check(PROBLEM, PLAN) == stale_times(PROBLEM, PLAN) == []
    hours = hours_of(PLAN.routes, PROBLEM.shifts[0, "V1"])
    for name in "duty_min", "driving_min", "break_min":
        assert getattr(hours, name) == sum(getattr(route, name) for route in PLAN.routes)


def test_a_wait_is_no_break_where_none_is_needed():
    for shift in PROBLEM.shifts[0, "V1"].unlimited(), None:
        assert [rest.where for rest in hours_of(PLAN.routes, shift).rests] == ["road"]


def test_hours_are_elapsed_time_when_the_clocks_go_back():
    load, back = (dt.datetime(2027, 10, 31, hour, tzinfo=ZoneInfo("Europe/Warsaw")) for hour in (1, 4))
    route = replace(PLAN.routes[0], load=load, depart=load, back=back, stops=(), breaks=())
    assert hours_of([route], None).duty_min == 240


def test_the_summary_closes_a_shift_with_its_hours():
    lines = summary(PROBLEM, PLAN).splitlines()
    assert lines[4].endswith("A > B (for Tue 2027-01-12)")
    assert lines[6] == f"    {HOURS} (20:00 to 20:45, 00:45 +1d to 01:30 +1d, 02:10 +1d to 02:55 +1d)"


def test_the_sheet_and_the_timeline_show_each_break_in_its_place(open_report):
    page = open_report(PROBLEM, PLAN)
    assert [" ".join(text.split()) for text in texts(page, ".sheet tbody tr > :nth-child(2)")] == [
        "Break 20:00 to 20:45 on the way to A",
        "A",
        "Break 00:45 +1d to 01:30 +1d at B, before unloading",
        "B for Tue 2027-01-12",
        "Break 02:10 +1d to 02:55 +1d at T, before loading",
        "C for Tue 2027-01-12",
    ]
    assert page.inner_text(".sheet .hours") == f"{HOURS}. Times marked +1d are on Tue 2027-01-12."
    assert page.inner_text("#timeline .hours") == "duty 9 h 35, driving 6 h 40"
    spans = page.eval_on_selector_all(
        ".shift .track > :not(.caption)", "all => all.map(span => span.className)"
    )
    assert " ".join(spans) == (
        "loading driving break driving unloading driving break unloading driving "
        "break loading driving unloading driving"
    )


def test_there_is_something_to_try_for_drivers_hours():
    entry = Unserved(station_id="A", date=MONDAY, due=MONDAY, reason="driver_hours", detail="")
    assert "nearer terminal" in for_unserved([entry])["driver_hours"]
