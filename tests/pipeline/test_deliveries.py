"""What was really delivered, and what plans make of it."""

import pytest

from routing_core.store import load, waiting_changes
from tests.problems import HOUR, date, demand, shift, tiny_tables
from tests.store.helpers import alerts, at, litres, run, scheduled_stops, sql

FLEET = [shift(start=6 * HOUR, end=18 * HOUR, max_trips=3)]


@pytest.fixture
def driven(db):
    """A gets 10,000 litres at 06:10 on MONDAY, as its requirement may be met until the day after."""
    load(db, tiny_tables([demand("A", 10_000, due=1), demand("B", 500)], FLEET))
    run(db, trigger="schedule")
    assert (0, "V1", "A", 10_000) in scheduled_stops(db)
    return db


def report(db, amount, day=0, station_id="A", when=None):
    statement = """
        INSERT INTO fuelroute.deliveries (date, station_id, product, litres, delivered_at)
        VALUES (%s, %s, NULL, %s, %s)
        ON CONFLICT (date, station_id, product)
        DO UPDATE SET litres = excluded.litres, delivered_at = excluded.delivered_at
    """
    sql(db, statement, date(day), station_id, amount, when)


def to_a(db):
    return sql(
        db,
        "SELECT litres, delivered_litres FROM fuelroute.schedule_stops WHERE station_id = 'A' "
        "ORDER BY unload",
    )


@pytest.mark.parametrize("amount", [10_000, 9_900, 10_400])
def test_a_confirmation_sets_off_no_plan(driven, amount):
    report(driven, amount)
    assert run(driven, trigger="change", now=at(0, 9)) is None
    assert to_a(driven) == [(10_000, amount)] and waiting_changes(driven) is None


@pytest.mark.parametrize("amount", [0, 4_000])
@pytest.mark.parametrize("hour", [9, 23])
def test_the_rest_of_a_short_delivery_is_brought_once(driven, amount, hour):
    report(driven, amount)
    assert waiting_changes(driven)
    plan = run(driven, trigger="change", now=at(0, hour))
    assert any(f"got {amount:,} of 10,000" in note for note in plan.notes)
    run(driven, 0, 3, now=at(1, 12))
    assert to_a(driven) == [(10_000, amount), (10_000 - amount, None)] and alerts(driven) == []


def test_a_second_trip_on_the_day_is_reported_as_the_days_total(driven):
    report(driven, 100, station_id="B")
    run(driven, trigger="change", now=at(0, 9))
    report(driven, 500, station_id="B")
    assert run(driven, trigger="change", now=at(0, 12)) is None
    query = (
        "SELECT litres, delivered_litres FROM fuelroute.schedule_stops WHERE station_id = 'B' ORDER BY unload"
    )
    assert sql(driven, query) == [(500, 100), (400, 400)]


def test_a_failure_that_another_tanker_makes_up_for_at_once_troubles_nobody(db):
    """Both unload at 12:00, when the station opens. It is neither left short nor filled twice."""
    load(db, tiny_tables([demand("A", 500, earliest=12 * HOUR)], [shift("V1"), shift("V2")]))
    run(db, trigger="schedule")
    report(db, 0)
    plan = run(db, trigger="change", now=at(0, 9))
    assert [route.stops[0].unload for route in plan.routes] == [at(0, 12)] * 2
    assert not any("twice" in note for note in plan.notes) and alerts(db) == []


def test_a_second_failure_is_told_by_its_time(driven):
    report(driven, 0, station_id="B")
    run(driven, trigger="change", now=at(0, 9))
    report(driven, 0, station_id="B", when=at(0, 9.3))
    run(driven, trigger="change", now=at(0, 12))
    assert [stop[2] for stop in scheduled_stops(driven)].count("B") == 3


def test_a_failure_that_is_withdrawn_takes_its_second_trip_with_it(driven):
    report(driven, 0)
    run(driven, trigger="change", now=at(0, 23))
    sql(driven, "DELETE FROM fuelroute.deliveries")
    run(driven, trigger="change", now=at(0, 23.5))
    assert to_a(driven) == [(10_000, None)]


def test_a_failure_too_late_to_make_up_for_raises_one_alert(driven):
    run(driven, trigger="schedule", now=at(0))
    report(driven, 0, station_id="B")
    run(driven, trigger="change", now=at(1, 8))
    run(driven, 1, 1, now=at(1, 9))
    assert sum("B on 2027-01-11 got 0 of 500" in alert for alert in alerts(driven)) == 1


@pytest.mark.parametrize(("amount", "planned"), [(10_000, {}), (3_000, {(2, "A"): 7_000})])
def test_a_delivery_that_no_plan_had_counts(db, amount, planned):
    load(db, tiny_tables([demand("A", 10_000, due=2)], [shift(day=2)]))
    run(db, trigger="schedule")
    report(db, amount)
    plan = run(db, trigger="change", now=at(0, 12))
    assert litres(plan) == planned and plan.complete


def test_another_tanker_that_came_first_takes_the_stop_off_the_plan(driven):
    report(driven, 10_000, when=at(0, 2))
    assert litres(run(driven, trigger="change", now=at(0, 3))) == {(0, "B"): 500}


def test_a_row_shows_that_its_trip_has_left_early(driven):
    report(driven, 10_000)
    sql(driven, "UPDATE fuelroute.demands SET litres = 900 WHERE station_id = 'B'")
    assert litres(run(driven, trigger="change", now=at(0, 5))) == {(0, "A"): 10_000, (0, "B"): 500}
