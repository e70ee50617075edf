"""A tank of 20,000 litres holds 5,000 at Monday 00:00, sells 4,800 a day, and gets 15,000 at 07:00.

Tuesday opens at 15,200, in whatever way the database hears of that.
"""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from routing_core.model import DeliveryRow, ReadingRow, SalesRow, Station, TicketRow
from routing_core.pipeline import health, published, steps
from routing_core.pipeline.run import open_run
from routing_core.store import Database, add_readings, add_tickets, load, rename, rename_product
from tests.conftest import new_database
from tests.problems import HOUR, MONDAY, date, shift, tank, tiny_tables
from tests.store.helpers import alerts, at, sql

UPSERT = """
    INSERT INTO fuelroute.deliveries (date, station_id, product, litres) VALUES (%s, 'A', 'diesel', %s)
    ON CONFLICT (date, station_id, product) DO UPDATE SET litres = excluded.litres
"""


def network(station_id="A", product="diesel", stock_litres=5_000, hours=(6, 18), **columns):
    fleet = [shift(start=hours[0] * HOUR, end=hours[1] * HOUR, max_trips=3)]
    tanks = [tank(station_id, stock_litres, 4_800, product=product, **{"end_value": 0.001, **columns})]
    stations = [Station(station_id, service_min=30)]
    return tiny_tables([], fleet, tanks=tanks, stations=stations, legs={f"T {station_id}": (10, 60)})


def run(db, day, hour, trigger="change", days=3, start=None, now=None):
    """Plan with annealing alone, and return the plan, or None if none is published."""
    now = now or at(day, hour)
    run_id = steps.snapshot(
        db, trigger=trigger, run_key=str(now), start=start, days=days, seconds=0.05, now=now
    )
    if run_id is None:
        return None
    steps.allocate(db, run_id)
    return published(db, steps.publish(db, run_id, now=now)).plan


def tuesday_opens(db):
    """Return the level with which Monday's nightly run has Tuesday open."""
    plan = run(db, 0, 21, "schedule")
    return next(level.opening_litres for level in plan.levels if level.date == date(1))


def read(db, litres, hour, day=0):
    with db.writing() as connection:
        add_readings(connection, [ReadingRow("A", at(day, hour), litres, "Diesel")])


def ticket(db, litres, hour, delivery_id=None):
    with db.writing() as connection:
        add_tickets(connection, [TicketRow("A", at(0, hour), litres, "diesel", delivery_id)])


def total(db, litres, when=None, day=0):
    load(db, None, deliveries=[DeliveryRow(date(day), "A", litres, "diesel", when)])


def doubts(db):
    return [kind for (kind,) in sql(db, "SELECT kind FROM fuelroute.current_doubts ORDER BY kind")]


def mondays(db):
    query = """
        SELECT delivery_id, status, counted_litres FROM fuelroute.schedule_deliveries
        WHERE date = %s ORDER BY unload
    """
    return sql(db, query, MONDAY)


@pytest.fixture(scope="module")
def planned_once(postgres, upgraded):
    with new_database(postgres, upgraded) as url, Database(url) as db:
        load(db, network())
        [route] = run(db, -1, 21, "schedule").routes
        assert (route.stops[0].unload, route.litres) == (at(0, 7), 15_000)
        yield db.url.database


@pytest.fixture
def monday(postgres, planned_once):
    with new_database(postgres, planned_once) as url, Database(url) as db:
        yield db


def reload_and_rename(db):
    load(db, network("B"), replace=True)
    rename(db, "station", "A", "B")


def reload_and_rename_product(db):
    load(db, network(product="ON"), replace=True)
    rename_product(db, "Diesel", "ON")


def truncate_and_reload(db):
    sql(db, "TRUNCATE fuelroute.tanks")
    load(db, network())


@pytest.mark.parametrize(
    "change",
    [
        lambda db: rename(db, "station", "A", "B"),
        lambda db: load(db, network(product="Diesel")),
        lambda db: rename_product(db, "diesel", "ON"),
        lambda db: sql(db, "UPDATE fuelroute.tanks SET product = ''"),
        reload_and_rename,
        reload_and_rename_product,
        truncate_and_reload,
    ],
    ids=["station", "case", "product", "no product", "reload", "reload product", "truncate"],
)
def test_an_untimed_stock_and_its_delivery_outlast_a_new_name(monday, change):
    change(monday)
    assert tuesday_opens(monday) == 15_200 and alerts(monday) == []
    assert sql(
        monday, "SELECT station_id, coalesce(product, '') FROM fuelroute.schedule_deliveries LIMIT 1"
    ) == sql(monday, "SELECT station_id, product FROM fuelroute.tanks") or sql(
        monday, "SELECT product FROM fuelroute.tanks"
    ) == [("Diesel",)]


@pytest.mark.parametrize("names", [("B", "diesel"), ("A", "ON")])
def test_a_reload_under_a_new_name_raises_an_alert_and_the_rename_takes_back_its_trip(monday, names):
    load(monday, network(*names), replace=True)
    assert date(1) in {route.date for route in run(monday, 0, 21, "schedule").routes}
    assert ["`fuelroute rename" in alert for alert in alerts(monday)] == [True]
    rename(monday, "station", "A", "B") if names[0] == "B" else rename_product(monday, "diesel", "ON")
    plan = run(monday, 0, 21.5)
    assert plan.levels[0].opening_litres == 15_200 and all(route.litres < 15_000 for route in plan.routes)


def test_an_untimed_stock_that_is_loaded_on_a_planned_day_is_of_that_moment(db):
    """The database stamps it by its own clock, so this runs on today's date."""
    now = dt.datetime.now(ZoneInfo("Europe/Warsaw"))
    load(db, network(hours=(0, 24)))
    run(db, 0, 0, "manual", start=now.date(), now=now - dt.timedelta(days=1))
    sql(db, "UPDATE fuelroute.untimed_stocks SET measured_at = measured_at - interval '1 day'")
    load(db, network(stock_litres=3_900, hours=(0, 24)))
    run_id = steps.snapshot(db, trigger="schedule", run_key="night", now=now + dt.timedelta(minutes=1))
    reading = open_run(db, run_id).rest.ledger.accounts["A", "diesel"].reading
    assert reading.litres == 3_900 and abs(reading.at - now) < dt.timedelta(minutes=5)


def test_a_stock_of_half_past_five_is_followed_by_the_days_delivery(monday):
    load(monday, network(stock_litres=3_900))
    sql(monday, "UPDATE fuelroute.untimed_stocks SET measured_at = %s", at(0, 5.5))  # as its clock would have
    assert tuesday_opens(monday) == 15_200


@pytest.mark.parametrize(
    ("readings", "report", "status"),
    [
        ([(18_610, 6.95)], None, "seen"),
        ([(18_610, 6.95)], lambda db: ticket(db, 15_000, 7), "confirmed"),
        ([(5_090, 7.05)], lambda db: total(db, 15_000), "confirmed"),
        ([(3_590, 7.05)], lambda db: total(db, 15_000), "confirmed"),
        ([(3_400, 8), (8_200, 9), (18_000, 10)], None, "seen"),
        ([(17_600, 12), (4_000, 5)], lambda db: [ticket(db, 15_000, 7.4) for _ in range(2)], "confirmed"),
    ],
    ids=["early", "early with a ticket", "halfway", "about to start", "late", "out of order"],
)
def test_a_reading_near_a_delivery_holds_it_once(monday, readings, report, status):
    for litres, hour in readings:
        read(monday, litres, hour)
    if report:
        report(monday)
    assert tuesday_opens(monday) == pytest.approx(15_200) and doubts(monday) == []
    assert mondays(monday) == [("D270111-1", status, 15_000)]


@pytest.mark.parametrize(
    ("hours", "reported", "served_day"),
    [
        ((23.5, 30), (1, 0.5), 1),
        ((23.5, 30), (0, 0.5), 1),
        ((23.5, 30), None, 1),
        ((22.5, 24.99), (0, 1 / 3), 0),
    ],
    ids=["true time", "time of day", "no time", "late past midnight"],
)
def test_a_night_delivery_under_the_shifts_date_counts_once(db, hours, reported, served_day):
    tables = network(stock_litres=7_000, hours=hours, measured_at=at(0, 0))
    station = Station("A", delivery_hours="0:30-0:40" if served_day else "23:30-23:40", min_drop_litres=5_000)
    load(db, replace(tables, stations=(station,), shifts=(replace(tables.shifts[0], date=MONDAY),)))
    [route] = run(db, -1, 21, "schedule").routes
    assert (route.date, route.stops[0].date) == (MONDAY, date(served_day))
    read(db, 4_600, 12)
    total(db, route.litres, reported and at(*reported))
    plan = run(db, 1, 21, "schedule")
    assert plan.levels[0].opening_litres == 7_000 + route.litres - 2 * 4_800
    assert mondays(db) == [(route.stops[0].delivery_ids["diesel"], "confirmed", route.litres)]


def test_the_trip_that_makes_up_for_a_failure_counts_when_the_total_is_raised(monday):
    total(monday, 0, at(0, 7))
    read(monday, 3_400, 8)
    litres = run(monday, 0, 8.1).routes[1].litres
    sql(monday, UPSERT, MONDAY, litres)
    assert tuesday_opens(monday) == 200 + litres > 15_000
    assert mondays(monday) == [("D270111-1", "confirmed", 0), ("D270111-2", "confirmed", litres)]


def test_a_reading_from_the_future_is_set_aside_and_an_older_one_replaces_nothing(monday):
    statement = "UPDATE fuelroute.tanks SET stock_litres = %s, measured_at = %s"
    for litres, when in (17_000, at(0, 12)), (4_400, at(0, 3)), (5_000, at(30, 12)):
        sql(monday, statement, litres, when)
    assert run(monday, 0, 13) is None and doubts(monday) == ["future_reading"]
    assert tuesday_opens(monday) == 14_600
    [alert] = alerts(monday)
    assert "2027-02-10 12:00 is in the future" in alert and alert in health(monday, at(0, 22)).faults()
    sql(monday, "DELETE FROM fuelroute.readings WHERE measured_at > %s", at(1))
    assert run(monday, 0, 22) is None and list(health(monday, at(0, 22)).faults()) == []


@pytest.mark.parametrize("report", [lambda db: total(db, 1_000, at(0, 1)), lambda db: ticket(db, 1_000, 1)])
@pytest.mark.parametrize("replans", [True, False])
def test_a_small_unplanned_delivery_leaves_the_days_trip_standing(monday, report, replans):
    report(monday)
    if replans:
        [route] = run(monday, 0, 1.5).routes
        assert (route.date, route.litres, route.stops[0].delivery_ids) == (
            MONDAY,
            14_000,
            {"diesel": "D270111-1"},
        )
    assert tuesday_opens(monday) == (15_200 if replans else 16_200)


@pytest.mark.parametrize(
    "news",
    [lambda db: read(db, 2_900, 10.08), lambda db: ticket(db, 0, 7, "d270111-1")],
    ids=["reading", "ticket"],
)
def test_a_plan_by_hand_sends_an_idle_tanker_today(monday, news):
    news(monday)
    plan = run(monday, 0, 10.1, "manual")
    assert plan.complete and [route.date for route in plan.routes[:2]] == [MONDAY] * 2
    assert plan.routes[1].load > at(0, 10.1) and plan.routes[1].trip_id == "T270111-2"


def test_a_first_plan_sends_a_tanker_today_if_tomorrows_is_too_late(db):
    load(db, network(stock_litres=5_000, measured_at=at(0, 10)))
    plan = run(db, 0, 10.1, "manual")
    assert plan.complete and plan.routes[0].date == MONDAY and plan.routes[0].load > at(0, 10.1)


def test_a_short_horizon_keeps_the_night_delivery_that_the_next_date_counts_on(db):
    tables = network(stock_litres=7_400, hours=(23.5, 30), measured_at=at(0, 0))
    load(db, replace(tables, shifts=(replace(tables.shifts[0], date=MONDAY),)))
    [before] = run(db, -1, 21, "schedule").routes
    [after] = run(db, 0, 12, "manual", days=1, start=MONDAY).routes
    assert before.stops[0].date == date(1) and after.stops == before.stops


@pytest.mark.parametrize("last_day", [-1, -400])
def test_sales_that_have_run_out_are_carried_on_and_the_plan_says_so(db, last_day):
    tables = network(measured_at=at(-1, 12))
    tanks = (replace(tables.tanks[0], daily_sales=0),)
    load(db, replace(tables, tanks=tanks, sales=(SalesRow(date(last_day), "A", 4_800, "diesel"),)))
    plan = run(db, -1, 21, "schedule")
    assert plan.routes and any("carried on" in note for note in plan.notes)


def test_no_level_is_over_the_capacity_without_an_alert(monday):
    read(monday, 9_000, 5)  # which no run sees until the tanker has left
    plan = run(monday, 0, 6.6, "manual", start=MONDAY)
    assert max(level.closing_litres for level in plan.levels) <= 20_000 and "overflow" in doubts(monday)
    read(monday, 19_990, 8)
    [level, *_] = run(monday, 0, 8.1, "manual", start=MONDAY).levels
    assert level.opening_litres < 11_000 and level.closing_litres == pytest.approx(16_790, abs=10)
    read(monday, 20_600, 9)
    assert any("above its capacity" in note for note in run(monday, 0, 9.1, "manual").notes)


def test_a_shortage_that_a_late_tanker_has_ended_is_not_blamed_on_the_stops(monday):
    read(monday, 1_000, 6)
    ticket(monday, 15_000, 11)
    [short] = run(monday, 0, 12, "manual", start=MONDAY).shortfalls
    assert short.reason == "deadline" and "before its delivery at 11:00" in short.detail


def test_a_rename_is_no_change_to_a_stop(monday):
    rename(monday, "station", "A", "Z")
    rename_product(monday, "diesel", "ON")
    run(monday, 0, 8, "manual", start=MONDAY, days=1)
    assert sql(monday, "SELECT kind FROM fuelroute.current_changes WHERE date = %s", MONDAY) == []
    [stop] = published(monday).previous.routes[0].stops
    assert (stop.station_id, stop.litres_by_product) == ("Z", {"ON": 15_000})
