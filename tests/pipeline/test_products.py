"""Re-planning counts each product of a station on its own."""

import pytest

from routing_core.model import DeliveryRow, InputError, Station
from routing_core.store import load, lock
from tests.problems import HOUR, MONDAY, date, demand, shift, tiny_tables
from tests.store.helpers import alerts, at, run, sql

FLEET = [shift(start=6 * HOUR, end=18 * HOUR, max_trips=3, compartments="10000 10000 10000")]
ORDER = (
    "INSERT INTO fuelroute.product_demands (date, station_id, product, litres) VALUES (%s, 'A', 'pb98', 500)"
)


def planned(db, stops_per_day=1, due=0):
    """A gets diesel and petrol at 06:10 on MONDAY."""
    demands = [demand("A", 9_000, product="diesel"), demand("A", 4_000, product="pb95")]
    load(db, tiny_tables(demands, FLEET, stations=[Station("A", stops_per_day=stops_per_day)]))
    run(db, trigger="schedule")
    assert deliveries(db) == [(1, "diesel", 9_000, None), (1, "pb95", 4_000, None)]
    if due:
        sql(db, "UPDATE fuelroute.product_demands SET due = %s", date(due))


def report(db, **litres):
    load(db, None, deliveries=[DeliveryRow(MONDAY, "A", amount, name) for name, amount in litres.items()])


def deliveries(db):
    query = (
        "SELECT trip, product, litres, delivered_litres FROM fuelroute.schedule_deliveries ORDER BY unload, 2"
    )
    return sql(db, query)


def test_only_the_product_that_fell_short_is_brought_again(db):
    """The stop that went wrong does not count against stops_per_day."""
    planned(db)
    report(db, DIESEL=9_000)
    assert run(db, trigger="change", now=at(0, 8)) is None
    report(db, Pb95=1_000)
    plan = run(db, trigger="change", now=at(0, 9))
    assert any("A (pb95) on 2027-01-11 got 1,000 of 4,000" in note for note in plan.notes)
    report(db, pb95=4_000)
    assert run(db, trigger="change", now=at(0, 12)) is None and alerts(db) == []
    assert deliveries(db) == [
        (1, "diesel", 9_000, 9_000),
        (1, "pb95", 4_000, 1_000),
        (2, "pb95", 3_000, 3_000),
    ]
    stops = "SELECT litres, delivered_litres FROM fuelroute.schedule_stops ORDER BY unload"
    assert sql(db, stops) == [(13_000, 10_000), (3_000, 3_000)]


@pytest.mark.parametrize("stops_per_day", [1, 2])
def test_a_stop_that_was_made_counts_against_the_stations_limit(db, stops_per_day):
    planned(db, stops_per_day)
    sql(db, ORDER, MONDAY)
    plan = run(db, trigger="change", now=at(0, 9))
    assert len(plan.routes) == stops_per_day and plan.routes[0].load_plan
    unserved = [(entry.product, entry.reason) for entry in plan.unserved]
    assert unserved == [("pb98", "visit_limit")] * (stops_per_day == 1)
    assert run(db, trigger="change", now=at(0, 9.5)) is None


@pytest.mark.parametrize("stops_per_day", [1, 2])
def test_a_locked_stop_keeps_its_products_and_counts_too(db, stops_per_day):
    planned(db, stops_per_day)
    lock(db, MONDAY, "V1")
    load(db, tiny_tables([], [shift("V2")]))
    sql(db, ORDER, MONDAY)
    sql(
        db, "UPDATE fuelroute.product_demands SET product = 'Diesel', litres = 12000 WHERE product = 'diesel'"
    )
    plan = run(db, trigger="change")
    assert plan.routes[0].stops[0].litres_by_product == {"Diesel": 12_000, "pb95": 4_000}
    assert any("A (Diesel) on 2027-01-11 gets 12,000, not 9,000" in note for note in plan.notes)
    assert (len(plan.routes), plan.complete) == (stops_per_day, stops_per_day == 2)
    sql(db, "UPDATE fuelroute.shifts SET compartments = '30000'")
    with pytest.raises(InputError, match="contradicts a lock"):
        run(db, trigger="change")


def test_a_product_in_another_letter_case_is_not_delivered_twice(db):
    planned(db, due=2)
    sql(db, "UPDATE fuelroute.product_demands SET product = upper(product)")
    assert not run(db, 1, 2, now=at(0)).routes and alerts(db) == []


def test_a_product_that_changes_its_name_raises_an_alert_whose_cure_works(db):
    planned(db, due=2)
    sql(db, "UPDATE fuelroute.product_demands SET product = 'ON' WHERE product = 'diesel'")
    assert run(db, 1, 2, now=at(0)).routes
    [alert] = alerts(db)
    assert "no longer count for A (diesel) on 2027-01-11" in alert
    report(db, ON=9_000)
    assert not run(db, 1, 2, now=at(0, 22)).routes and alerts(db) == []


@pytest.mark.parametrize("name", ["", "disel"])
def test_a_report_that_names_no_product_of_its_stop_raises_an_alert(db, name):
    planned(db)
    report(db, **{name: 0})
    run(db, trigger="change", now=at(0, 9))
    [alert] = alerts(db)
    assert "no known product: A" in alert


def test_reports_by_product_add_up_where_the_plan_has_no_products(db):
    load(db, tiny_tables([demand("A", 900)], FLEET))
    run(db, trigger="schedule")
    report(db, diesel=500, pb95=400)
    assert run(db, trigger="change", now=at(0, 9)) is None
    assert deliveries(db) == [(1, None, 900, 900)]


def test_a_night_is_noted_once_for_a_stop_and_across_runs(db):
    """The first of the two fills has left by the time the second is ordered."""
    demands = [demand("A", 100, product=name, earliest=24.5 * HOUR) for name in ("diesel", "pb95")]
    load(db, tiny_tables(demands, [shift(start=22 * HOUR, end=6 * HOUR, max_trips=2)]))
    assert any("A (diesel, pb95) due" in note for note in run(db, trigger="schedule").notes)
    load(db, tiny_tables([demand("A", 100, 1, product="diesel", deadline=5 * HOUR)], [shift("V2")]))
    plan = run(db, trigger="change", now=at(1, 0.5))
    assert [route.stops[0].date for route in plan.routes] == [MONDAY, date(1)]
    assert any("Filled twice in one night" in note for note in plan.notes)
