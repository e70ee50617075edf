"""Nights that go wrong: reloads, missed runs, late changes, and runs that cross."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from routing_core.model import InputError
from routing_core.pipeline import health, published, steps
from routing_core.store import load, waiting_changes
from tests.problems import HOUR, date, demand, shift, tiny_tables
from tests.store.helpers import alerts, allocated, at, connect, litres, run, scheduled_stops, sql, trips

WEEK = tiny_tables(
    [demand(station_id, 100, day) for day in range(9) for station_id in "AB"],
    [shift(start=6 * HOUR, end=18 * HOUR)],
)


@pytest.fixture
def running(db, monkeypatch):
    """A database whose nightly run has planned three days from MONDAY."""
    monkeypatch.setenv("FUELROUTE_DAYS", "3")
    load(db, WEEK)
    run(db, trigger="schedule")
    return db


def horizon(db):
    return sql(db, "SELECT start, days FROM fuelroute.current_plan")[0]


def faults(db, now):
    return " ".join(health(db, now).faults())


def test_a_run_waits_for_a_reload_in_one_transaction(running):
    """The reload goes on to truncate a table that the run would have locked before it."""
    with closing(connect(running)) as etl, ThreadPoolExecutor(1) as threads:
        etl.cursor().execute("CREATE TEMP TABLE new AS TABLE fuelroute.demands; TRUNCATE fuelroute.demands")
        plan = threads.submit(run, running, trigger="schedule")
        while not sql(
            running,
            "SELECT FROM pg_stat_activity WHERE query ~ '^(LOCK|ROLLBACK TO)' AND datname = "
            "current_database()",
        ):
            time.sleep(0.01)
        etl.cursor().execute("""
            LOCK fuelroute.shifts; UPDATE new SET litres = 150; INSERT INTO fuelroute.demands TABLE new
        """)
        etl.commit()
        assert list(litres(plan.result()).values()) == 6 * [150]


@pytest.mark.parametrize("trigger", ["change", "schedule"])
def test_a_run_waits_for_the_second_half_of_a_reload(running, trigger):
    sql(running, "TRUNCATE fuelroute.demands")
    assert run(running, trigger=trigger, now=at(0)) is None
    assert waiting_changes(running) is None and health(running).changes
    load(running, WEEK)
    assert len(litres(run(running, trigger="change", now=at(0, 21.05)))) == 6
    assert horizon(running) == (date(1), 3) and health(running).changes is None


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("TRUNCATE fuelroute.demands", "4 of the 4 demands"),
        ("DELETE FROM fuelroute.demands WHERE station_id = 'A' OR date = '2027-01-12'", "3 of the 4 demands"),
    ],
)
def test_if_no_more_comes_it_publishes_with_a_note_and_an_alert(running, statement, words):
    sql(running, statement)
    for minutes in 0, 4:
        assert run(running, trigger="change", now=at(0, 4 + minutes / 60)) is None
    plan = run(running, trigger="change", now=at(0, 4.1))
    assert words in plan.notes[0] and alerts(running) == [plan.notes[0]]
    assert words in faults(running, at(0, 4.2))


def test_missing_legs_are_waited_for_too(running):
    sql(running, "TRUNCATE fuelroute.legs")
    assert run(running, trigger="change") is None


def test_any_later_run_makes_up_for_a_missed_night(running):
    assert "No nightly run" in faults(running, at(0, 22)) and not faults(running, at(0, 20))
    sql(running, "UPDATE fuelroute.demands SET litres = 1 WHERE date = %s", date(8))
    run(running, trigger="change", now=at(0, 22))
    assert horizon(running) == (date(1), 3) and not faults(running, at(0, 22))


def test_a_nightly_run_that_dies_is_made_up_for_with_no_change(running):
    steps.snapshot(running, trigger="schedule", run_key="dies", seconds=1, now=at(0))
    assert "never ended" in faults(running, at(0, 21.5))
    sql(running, "UPDATE fuelroute.outbox SET claimed_until = claimed_until - interval '16 minutes'")
    assert waiting_changes(running) and run(running, trigger="change", now=at(0, 21.3)).start == date(1)


def test_a_day_that_no_night_planned_is_planned_from_now(running):
    plan = run(running, trigger="change", now=at(4, 10))
    assert (plan.start, plan.complete, horizon(running)) == (date(4), True, (date(5), 3))
    assert at(4, 10) < plan.routes[0].load < at(4, 10.2)


def test_a_late_forecast_raises_one_alert_and_is_planned_when_it_lands(running):
    load(running, tiny_tables([demand("A", 100, 2), demand("B", 100, 2)], WEEK.shifts), replace=True)
    for trigger in "schedule", "change":
        assert run(running, trigger=trigger, now=at(2)) is None
    [alert] = alerts(running)
    assert "Nothing is planned for tomorrow, 2027-01-14" in alert and "has no plan" in faults(
        running, at(2, 21.4)
    )
    load(running, WEEK)
    assert run(running, trigger="change", now=at(2, 21.5)).start == date(3)
    assert not faults(running, at(2, 21.6))


def test_bad_input_stays_in_view_until_it_is_cured(running):
    sql(running, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    with pytest.raises(InputError):
        run(running, trigger="change")
    assert "delivery_hours" in faults(running, at(-1)) and health(running).changes[0] == ["stations"]


@pytest.fixture
def night_out(db):
    """N1 is to take fuel to A at 22:00 on MONDAY and to B at 04:00, and the 21:00 run has been."""
    fleet = [
        shift(name, 100, start=22 * HOUR, end=6 * HOUR, max_trips=2, cost_per_km=cost)
        for name, cost in [("N1", 1), ("N2", 2)]
    ]
    demands = [
        demand("A", 100, earliest=22 * HOUR, deadline=23 * HOUR),
        demand("B", 100, earliest=28 * HOUR),
        demand("C", 100, 1, earliest=23 * HOUR),
    ]
    load(db, tiny_tables(demands, fleet))
    run(db, trigger="schedule")
    run(db, trigger="schedule", now=at(0))
    return db


def test_tonights_shift_stays_in_the_views_after_the_nightly_run(night_out):
    for view in "current_routes", "schedule_routes":
        assert len(sql(night_out, f"SELECT FROM fuelroute.{view} WHERE date = %s", date(0))) == 2
    assert horizon(night_out) == (date(1), 7)


def test_a_truck_taken_off_the_road_after_the_nightly_run_is_replaced(night_out):
    off = (
        "INSERT INTO fuelroute.shifts (date, vehicle_id, terminal_id, capacity_litres, max_trips) "
        "VALUES (%s, 'N1', 'T', 100, 0)"
    )
    sql(night_out, off, date(0))
    plan = run(night_out, trigger="change", now=at(0, 21.25))
    assert trips(plan) == {(0, "N2", 1): "A", (0, "N2", 2): "B", (1, "N1", 1): "C"}


def test_litres_corrected_in_the_night_reach_the_trip_that_has_not_left(night_out):
    sql(night_out, "UPDATE fuelroute.demands SET litres = 80 WHERE date = %s", date(0))
    run(night_out, trigger="change", now=at(1, 3))
    assert scheduled_stops(night_out)[:2] == [(0, "N1", "A", 100), (0, "N1", "B", 80)]


def test_a_plan_by_hand_for_a_far_date_cancels_no_run(running):
    sql(running, "UPDATE fuelroute.demands SET litres = 150")
    under_way = allocated(running, "under way", trigger="change", start=None, days=None)
    run(running, 7, 1)
    assert litres(published(running, steps.publish(running, under_way)).plan)[0, "A"] == 150
    assert run(running, trigger="change") is None and health(running).changes is None


def test_runs_supersede_each_other_only_on_the_dates_that_they_share(running):
    sql(running, "UPDATE fuelroute.demands SET litres = 150")
    under_way = allocated(running, "under way", trigger="change", start=None, days=None)
    sql(running, "UPDATE fuelroute.demands SET litres = 200 WHERE date = %s", date(1))
    run(running, 1, 1)
    steps.publish(running, under_way)
    assert {(day, amount) for day, _, _, amount in scheduled_stops(running)} == {(0, 150), (1, 200), (2, 150)}
