"""The plan's page in Chromium: which trips it opens on, and what it says of each plan."""

import pytest
from playwright.sync_api import expect

from routing_core.pipeline import published, run_all
from tests.store.helpers import sql
from tests.web.site import day, poll, span

pytestmark = pytest.mark.long


def test_a_run_for_other_dates_leaves_the_page_on_the_trips_to_drive(site, tab):
    week = site.plan()
    tab.goto(site.page)
    trial = site.plan(first=4, days=2)
    poll(tab)
    expect(tab.locator("#news")).to_contain_text(
        f"Later dates have a plan too: plan {trial} for {span(4, 5)}"
    )
    expect(tab.locator("#plans option").nth(1)).to_contain_text(f"Plan {trial} · {span(4, 5)} · made")

    tab.reload()
    expect(tab.locator("#plans :checked")).to_have_text(f"The schedule · {span(0, 2)}")
    expect(tab.frame_locator("iframe").locator("h1")).to_have_text(f"Plan for {span(0, 2)}")
    tab.get_by_label("Plan", exact=True).select_option(f"plans/{week}")
    expect(tab.locator("#news")).to_contain_text(f"This plan stands for {span(0, 2)}.")


def test_the_page_follows_the_schedule_and_keeps_its_filters_but_a_chosen_plan_stays(site, tab):
    week = site.plan()
    chosen, report = tab.context.new_page(), tab.frame_locator("iframe")
    chosen.goto(f"{site.page}plans/{week}")
    tab.goto(site.page)
    report.locator("#day").select_option(str(day(1)))
    report.locator("#find-station").fill("S001")

    one_day = site.plan(days=1)
    poll(tab)

    expect(tab.locator(".notice.good")).to_have_text(f"New on this page: plan {one_day} for {span(0, 0)}.")
    expect(tab.locator("#news")).to_contain_text(
        f"plan {one_day} for {span(0, 0)}, plan {week} for {span(1, 2)}"
    )
    expect(report.locator("#found h3")).to_contain_text("S001")
    expect(report.locator("#day")).to_have_value(str(day(1)))
    assert tab.url == f"{site.page}#day={day(1)}&station=S001"
    [(km,)] = sql(site.db, "SELECT sum(km) FROM fuelroute.schedule_routes WHERE date <= %s", day(2))
    expect(report.locator("#total-km")).to_have_text(f"{km:,.1f} km")
    expect(chosen.locator("#news")).to_contain_text(f"partly replaced, by plan {one_day} for {span(0, 0)}.")
    expect(chosen).to_have_title(f"Plan {week} · fuelroute")

    tab.get_by_label("Plan", exact=True).select_option("plans/1")
    expect(tab.locator("#news")).to_contain_text("This plan has been replaced")
    expect(report.locator("#day")).to_have_value(str(day(1)))


def test_changes_on_later_dates_are_listed_after_a_run_for_one_day(site, tab):
    week = published(site.db, site.plan()).plan
    site.plan(days=1)
    stop = next(route for route in week.routes if route.date > day(0)).stops[0]
    lower = "UPDATE fuelroute.demands SET litres = litres - 37 WHERE station_id = %s"
    sql(site.db, lower, stop.station_id)

    plan_id = site.plan()

    for path in "", f"plans/{plan_id}":
        tab.goto(site.page + path)
        rows = tab.frame_locator("iframe").locator("#changes tr", has_text=stop.station_id)
        expect(rows.filter(has_text=f"{stop.litres:,.0f}")).to_have_count(1)


def test_a_run_that_follows_one_by_hand_is_not_said_to_follow_a_change(site, tab):
    site.plan()
    sql(site.db, "UPDATE fuelroute.demands SET litres = litres - 1")
    site.plan(days=1)  # it sees the change, but leaves the other dates out of date

    plan_id = run_all(site.db, trigger="change", days=3, seconds=0.05)

    tab.goto(site.page)
    expect(tab.locator(f"[value='plans/{plan_id}']")).to_contain_text("as a follow-up")
    expect(tab.locator("#news")).to_contain_text("no input had changed")
    expect(tab.locator("#news code")).to_have_text("fuelroute lock")
