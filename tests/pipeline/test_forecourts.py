"""The same day again: a second tanker after a morning's delivery, and the rest of a split order."""

from dataclasses import replace

from routing_core.model import DeliveryRow, Station
from routing_core.store import load, lock
from tests.pipeline.test_tanks import measure
from tests.problems import HOUR, MONDAY, demand, shift, tank, tiny_tables
from tests.store.helpers import at, run, sql

FLEET = [shift(start=6 * HOUR, end=22 * HOUR, max_trips=3)]


def after_a_morning_delivery(db, stops_per_day=2):
    """A sells 200 litres an hour, and gets 15,000 at 06:10 on MONDAY."""
    stations, tanks = [Station("A", stops_per_day=stops_per_day)], [tank("A", 5_000, 4_800, end_value=0.001)]
    load(db, tiny_tables([], FLEET, tanks=tanks, stations=stations))
    assert monday(run(db, days=2, trigger="schedule")) == [15_000]
    ticket = "INSERT INTO fuelroute.tickets (station_id, delivered_at, litres) VALUES ('A', %s, 15000)"
    sql(db, ticket, at(0, 6.2))


def monday(plan):
    return [stop.litres for route in plan.routes for stop in route.stops if stop.date == MONDAY]


def replan(db, hour):
    return run(db, days=2, trigger="change", now=at(0, hour))


def test_a_low_reading_brings_a_second_tanker_while_a_stop_is_left(db):
    after_a_morning_delivery(db)
    measure(db, 3_000, at(0, 13))
    plan = replan(db, 13.1)
    assert len(monday(plan)) == 2 and plan.routes[0].locked
    assert not [entry for entry in plan.shortfalls if entry.start > at(0, 13)]


def test_with_no_stop_left_the_shortfall_names_stops_per_day(db):
    after_a_morning_delivery(db, stops_per_day=1)
    measure(db, 3_000, at(0, 13))
    plan = replan(db, 13.1)
    assert monday(plan) == [15_000] and "stops_per_day" in plan.shortfalls[0].detail


def test_an_urgent_order_at_a_tank_brings_a_second_tanker_and_only_once(db):
    after_a_morning_delivery(db)
    measure(db, 12_000, at(0, 13))
    order = (
        "INSERT INTO fuelroute.demands (date, station_id, litres, earliest) VALUES (%s, 'A', 4000, '13:00')"
    )
    sql(db, order, MONDAY)
    plan = replan(db, 13.1)
    assert plan.complete and len(monday(plan)) == 2 and monday(plan)[1] >= 4_000
    sql(db, "UPDATE fuelroute.stations SET stops_per_day = 3")
    assert monday(later := replan(db, 18)) == monday(plan) and later.complete


def test_an_order_that_the_mornings_delivery_has_met_brings_no_tanker(db):
    after_a_morning_delivery(db)
    sql(db, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'A', 4000)", MONDAY)
    plan = replan(db, 13)
    assert plan.complete and monday(plan) == [15_000]


def split_order(db):
    stations = [Station("A", stops_per_day=3)]
    load(db, tiny_tables([demand("A", 46_000)], FLEET, stations=stations, legs={"T A": 100}))
    plan = run(db, days=1, trigger="schedule")
    assert plan.complete and len(monday(plan)) == 2
    return monday(plan)


def test_a_part_that_has_left_stays_and_the_rest_follows_the_order(db):
    first, _ = split_order(db)
    sql(db, "UPDATE fuelroute.demands SET litres = 44000")
    plan = replan(db, 7)
    assert plan.complete and monday(plan) == [first, 44_000 - first]
    sql(db, "UPDATE fuelroute.shifts SET cost_per_km = 2")
    assert monday(later := replan(db, 14)) == monday(plan) and later.complete


def test_parts_that_fell_short_are_made_up_for(db):
    split_order(db)
    load(db, None, deliveries=[DeliveryRow(MONDAY, "A", 40_000)])
    plan = replan(db, 14)
    assert plan.complete and monday(plan)[2:] == [6_000]


def test_a_locked_load_keeps_its_window_beside_another(db):
    tanks = [tank("A", 14_000, 36_000, sure_share=1.0)]
    fleet = [replace(FLEET[0], vehicle_id=name, max_trips=1, start=0) for name in ("V1", "V2")]
    load(db, tiny_tables([], fleet, tanks=tanks, stations=[Station("A", stops_per_day=2)]))
    plan = run(db, days=1, trigger="schedule")
    last = max(plan.routes, key=lambda route: route.depart)
    query = "SELECT fits_from FROM fuelroute.current_stops WHERE vehicle_id = %s"
    assert plan.complete and sql(db, query, last.vehicle_id) == [(last.stops[0].fits_from,)] != [(None,)]
    lock(db, MONDAY, last.vehicle_id)
    sql(db, "UPDATE fuelroute.shifts SET cost_per_km = 2")
    again = run(db, days=1, trigger="change")
    assert again.complete and last.litres in monday(again) and len(monday(again)) == 2
