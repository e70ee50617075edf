"""Tanks in the database: levels follow what was dispatched, and a reading re-plans only when it has to."""

import datetime as dt
from dataclasses import replace

import psycopg2
import pytest

from routing_core.intake import build_problem
from routing_core.model import DeliveryRow, InputError, SalesRow
from routing_core.pipeline import health
from routing_core.rules import check
from routing_core.store import Loaded, load, lock, prune_input, rename
from tests.problems import HOUR, MONDAY, date, shift, tank, tank_tables, tiny_tables
from tests.store.helpers import alerts, at, litres, run, sql


def network(stock_litres=5_000, **columns):
    """A sells 200 litres an hour, and with 5,000 reaches its minimum at 15:00. Its fuel is worth having."""
    fleet = [shift(start=6 * HOUR, end=18 * HOUR, max_trips=2, **columns)]
    return tiny_tables([], fleet, tanks=[tank("A", stock_litres, 4_800, end_value=0.001)])


def planned(db, **columns):
    """A is filled at 06:10 on MONDAY, which lasts for the three days."""
    load(db, network(**columns))
    plan = run(db, days=3, trigger="schedule")
    assert litres(plan) == {(0, "A"): 15_000}
    return plan


def measure(db, stock_litres, when):
    sql(db, "UPDATE fuelroute.tanks SET stock_litres = %s, measured_at = %s", stock_litres, when)


def after_change(db, day, hour):
    return run(db, days=3, trigger="change", now=at(day, hour))


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_a_stored_plan_checks_out_against_its_input(db, seed):
    tables = tank_tables(seed)
    load(db, tables)
    assert load(db, tables)["tanks"] == Loaded(unchanged=len(tables.tanks))
    plan = run(db, 0, 3)
    assert check(build_problem(tables, MONDAY, 3), plan) == []
    assert sql(db, "SELECT count(*) FROM fuelroute.current_levels") == [(3 * len(tables.tanks),)]
    assert sql(db, "SELECT holding_cost FROM fuelroute.current_plan") == [(plan.holding_cost,)]


def test_a_reading_replans_only_if_the_plan_would_overflow_or_run_short(db):
    planned(db)
    measure(db, 5_000, at(-1, 22))  # 400 litres fewer
    assert after_change(db, -1, 22.1) is None
    measure(db, 6_000, at(-1, 23))
    assert litres(after_change(db, -1, 23.1)) == {(0, "A"): 14_000}
    measure(db, 17_000, at(0, 12))
    assert after_change(db, 0, 12.1) is None
    measure(db, 9_000, at(0, 13))
    plan = after_change(db, 0, 13.1)
    assert plan.complete and len(plan.routes) == 2
    assert plan.routes[0].locked and plan.routes[0].litres == 14_000
    sql(db, "UPDATE fuelroute.tanks SET min_litres = 1900")
    assert after_change(db, 0, 14) is not None


def test_levels_follow_the_trips_and_the_reports_since_the_reading(db):
    """The stock has no time, and so stays that of the first horizon's midnight."""
    planned(db)
    assert run(db, 1, 2, now=at(-1, 22)).levels[0].opening_litres == 15_200  # Monday's trip is yet to come
    load(db, None, deliveries=[DeliveryRow(MONDAY, "A", 14_000)])
    assert after_change(db, 0, 8) is None
    sql(db, "INSERT INTO fuelroute.sales (date, station_id, litres) VALUES (%s, 'A', 4000)", MONDAY)
    plan = run(db, days=3, trigger="schedule", now=at(1))
    assert (plan.start, plan.levels[0].opening_litres) == (date(2), 5_000 + 14_000 - 4_000 - 4_800)


def test_a_failed_delivery_is_made_up_for_that_day(db):
    planned(db)
    load(db, None, deliveries=[DeliveryRow(MONDAY, "A", 0)])
    plan = after_change(db, 0, 8)
    assert plan.complete and alerts(db) == []
    assert [(route.date, route.litres) for route in plan.routes] == [(MONDAY, 15_000)] * 2
    assert plan.levels[0].delivered_at == plan.routes[1].stops[0].unload
    assert after_change(db, 0, 17) is None


def test_a_failure_that_no_trip_can_make_up_for_raises_an_alert(db):
    planned(db)
    load(db, None, deliveries=[DeliveryRow(MONDAY, "A", 0)])
    plan = after_change(db, 0, 19)
    assert plan.shortfalls and (1, "A") in litres(plan)
    assert ["these tanks run short: A." in alert for alert in alerts(db)] == [True]


def test_tonights_shift_brings_nothing_ahead_of_a_stock_stated_for_midnight(db):
    night = [shift(start=22 * HOUR, end=30 * HOUR)]
    tables = tiny_tables([], night, tanks=[tank("A", 2_100, 4_800, end_value=0.001)])
    load(db, tables)
    plan = run(db, days=1, trigger="schedule")
    assert plan.complete and plan.routes[0].date == date(-1) and plan.routes[0].stops[0].date == MONDAY
    sql(db, "UPDATE fuelroute.tanks SET daily_sales = daily_sales")
    assert run(db, days=1, trigger="change", now=at(-1, 21.5)) is None


def test_a_locked_stop_is_cut_to_the_room(db):
    planned(db)
    lock(db, MONDAY)
    measure(db, 6_000, at(0, 0))
    plan = after_change(db, 0, 0.1)
    assert litres(plan) == {(0, "A"): 14_000} and plan.routes[0].locked
    assert any("gets 14,000, not 15,000" in note for note in plan.notes)
    measure(db, 20_000, at(0, 0))
    with pytest.raises(InputError, match="contradicts a lock"):
        after_change(db, 0, 0.2)


def test_a_shortfall_is_shown_and_replanned_only_if_it_grows(db):
    load(db, network(2_600))
    plan = run(db, days=3, trigger="schedule")
    assert not plan.complete and plan.unserved_priority > 0
    assert sql(db, "SELECT date, product, start FROM fuelroute.current_shortfalls") == [
        (MONDAY, None, at(0, 3))
    ]
    assert health(db, at(-1, 22)).shortfalls == list(plan.shortfalls)
    measure(db, 2_400, at(0, 1))
    assert after_change(db, 0, 1.1) is None
    measure(db, 2_100, at(0, 1))
    assert after_change(db, 0, 1.2).shortfalls[0].litres == pytest.approx(plan.shortfalls[0].litres + 300)


def test_a_new_stock_is_stamped_unless_its_time_is_given(db):
    then = dt.datetime(2020, 1, 1, tzinfo=dt.UTC)
    load(
        db,
        tiny_tables([], tanks=[tank(place, 5_000, 1, product="diesel", measured_at=then) for place in "AB"]),
    )
    stamped = "SELECT station_id FROM fuelroute.tanks WHERE measured_at > now() - interval '1 hour'"
    measure(db, 4_000, then)
    sql(db, "UPDATE fuelroute.tanks SET daily_sales = 2")
    assert sql(db, stamped) == []
    upsert = """
        UPDATE fuelroute.tanks SET measured_at = measured_at;
        INSERT INTO fuelroute.tanks (station_id, product, capacity_litres, stock_litres)
        VALUES ('A', 'Diesel', 20000, 3)
        ON CONFLICT (station_id, product) DO UPDATE SET stock_litres = excluded.stock_litres
    """
    sql(db, upsert)
    assert sql(db, stamped) == [("A",)]


def test_tanks_and_sales_follow_their_station_and_only_sales_before_the_reading_are_pruned(db):
    sales = tuple(SalesRow(date(day), "A", 100) for day in (-9, -3))
    load(db, replace(network(), sales=sales))
    measure(db, 5_000, at(-3, 12))
    rename(db, "station", "A", "Z")
    assert prune_input(db, MONDAY) == 1
    assert sql(
        db, "SELECT station_id, date FROM fuelroute.tanks JOIN fuelroute.sales USING (station_id)"
    ) == [("Z", date(-3))]
    with pytest.raises(psycopg2.IntegrityError, match="is in tanks"):
        sql(db, "DELETE FROM fuelroute.stations")
