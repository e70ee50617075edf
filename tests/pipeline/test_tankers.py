"""One clock for a tanker and its driver, from one run to the next."""

import datetime as dt
from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.rules import check
from routing_core.store import load, lock
from tests.problems import HOUR, MONDAY, date, demand, shift, timed_tables, tiny_tables
from tests.store.helpers import at, run, scheduled_stops, sql, trips

NIGHT = shift("N1", start=22 * HOUR, end=6 * HOUR, tanker_id="X")
DAY = shift("D1", start=6 * HOUR, end=18 * HOUR, tanker_id="X")


@pytest.mark.parametrize("tanker_id", [None, "X"])
def test_a_trip_from_before_the_horizon_holds_its_tanker(db, tanker_id):
    """It does so even when its own shift has since been deleted."""
    vehicle_id = "V2" if tanker_id else "V1"
    late = shift("V1", day=0, start=20 * HOUR, tanker_id=tanker_id)
    early = shift(vehicle_id, day=1, tanker_id=tanker_id)
    legs = {"T A": 240, "T B": 10}
    load(db, tiny_tables([demand("A", 100)], [late], legs=legs))
    [out] = run(db, 0, 1).routes
    load(db, tiny_tables([demand("B", 100, 1)], [early], legs=legs), replace=True)
    assert run(db, 1, 1).routes[0].load == out.back == at(1, 4)


def test_a_trip_after_the_horizon_gets_its_tanker_in_time(db):
    fleet = [shift("V1", day=0, start=20 * HOUR), shift("V1", day=1)]
    load(db, tiny_tables([demand("A", 100), demand("B", 100, 1)], fleet, legs={"T A": 240, "T B": 10}))
    run(db, 1, 1)
    assert [entry.station_id for entry in run(db, 0, 1).unserved] == ["A"]


def test_a_trip_past_midnight_is_not_given_up_when_the_next_day_comes_into_view(db):
    legs = {"T A": 240, "T B": 10}
    load(db, tiny_tables([demand("A", 100, earliest=26 * HOUR), demand("B", 100, 1)], legs=legs))
    run(db, 0, 1)
    first, second = run(db, trigger="schedule", now=at(0)).routes
    assert (first.load, first.back, second.load) == (at(0, 22), at(1, 6), at(1, 6))


@pytest.mark.parametrize("trigger", ["schedule", "manual"])
def test_the_eves_night_shift_serves_the_first_morning(db, trigger):
    load(
        db,
        tiny_tables(
            [demand("A", 100, 1, deadline=HOUR), demand("B", 200, 1, earliest=9 * HOUR)], [DAY, NIGHT]
        ),
    )
    assert run(db, trigger=trigger, now=at(0)).complete
    assert sql(db, "SELECT start, days, lead_days FROM fuelroute.current_plan") == [(date(1), 7, 1)]
    stops = "SELECT date, demand_date, vehicle_id, station_id FROM fuelroute.current_stops ORDER BY unload"
    assert sql(db, stops)[0] == (date(0), date(1), "N1", "A")
    assert sql(db, "SELECT min(date), sum(stops) FROM fuelroute.daily_kpis") == [(date(0), 2)]


def test_an_eve_with_nothing_to_do_does_not_show(db):
    load(db, tiny_tables([demand("B", 200, 1, earliest=9 * HOUR)], [DAY, NIGHT]))
    plan = run(db, trigger="schedule", now=at(0))
    assert (plan.start, plan.days) == (date(1), 7)
    assert sql(db, "SELECT min(date), count(*) FROM fuelroute.daily_kpis") == [(date(1), 7)]


def test_what_a_night_shift_has_served_is_not_served_by_the_next_days_plan(db):
    load(db, tiny_tables([demand("A", 100, 1)], [replace(NIGHT, date=date(0), cost_per_km=0.5), DAY]))
    run(db, 0, 2)
    assert run(db, 1, 1).routes == () and scheduled_stops(db) == [(1, "N1", "A", 100)]


def test_a_morning_that_counted_on_a_night_shift_is_planned_again_without_it(db):
    load(db, tiny_tables([demand("A", 100, 1)], [replace(NIGHT, date=date(0), cost_per_km=0.5), DAY]))
    run(db, 0, 2)
    assert any("A due 2027-01-12" in note for note in run(db, 0, 1).notes)
    run(db, trigger="change")
    assert scheduled_stops(db) == [(1, "N1", "A", 100)]


def test_a_lock_holds_a_night_shifts_morning_beyond_the_horizon(db):
    load(db, tiny_tables([demand("A", 100, 1)], [replace(NIGHT, date=date(0))]))
    run(db, 0, 2)
    lock(db, MONDAY)
    assert trips(run(db, 0, 1)) == {(0, "N1", 1): "A"}


@pytest.mark.parametrize(
    ("limit", "served"),
    [
        ({"max_driving_min": 239}, False),
        ({"max_driving_min": 240}, True),
        ({"max_shift_min": 239}, False),
        ({"max_shift_min": 240}, True),
    ],
)
def test_a_resumed_shift_has_only_what_is_left_of_its_limits(db, limit, served):
    fleet, legs = [shift(start=6 * HOUR, max_trips=2, **limit)], {"T A": 60, "T B": 60}
    load(db, tiny_tables([demand("A", 100)], fleet, legs=legs))
    run(db, 0, 1)
    load(db, tiny_tables([demand("B", 100)], fleet, legs=legs))
    assert run(db, 0, 1, now=at(0, 7)).complete == served


@pytest.mark.parametrize(("hour", "back"), [(7, 10.75), (8.9, 11)])
def test_a_resumed_driver_has_a_break_when_it_is_due_and_is_paid_for_the_wait(db, hour, back):
    """The first trip is back at 08:00. A wait from then until 09:00 is the break."""
    fleet = [shift(start=6 * HOUR, max_trips=2, break_after_min=150, cost_per_hour=60)]
    legs = {"T A": 60, "T B": 60}
    load(db, tiny_tables([demand("A", 100)], fleet, legs=legs))
    run(db, 0, 1)
    tables = tiny_tables([demand("A", 100), demand("B", 100)], fleet, legs=legs)
    load(db, tables)
    plan = run(db, 0, 1, now=at(0, hour))
    assert plan.routes[1].back == at(0, back) and plan.cost == 240 + 60 * (back - 6)
    assert check(build_problem(tables, MONDAY, 1), plan) == []


def test_breaks_and_closed_legs_go_through_the_database(db):
    load(
        db,
        tiny_tables(
            [demand("A", 100), demand("B", 100)], [shift(break_after_min=270)], legs={"T A": 200, "T B": 5}
        ),
    )
    sql(db, "UPDATE fuelroute.legs SET closed = true, km = NULL, minutes = NULL WHERE from_id = 'B'")
    plan = run(db, 0, 1)
    [(duty, driving, rest, [pause])] = sql(
        db, "SELECT duty_min, driving_min, break_min, breaks FROM fuelroute.current_routes"
    )
    assert (duty, driving, rest, [entry.station_id for entry in plan.unserved]) == (445, 400, 45, ["B"])
    assert dt.datetime.fromisoformat(pause["start"]) == plan.routes[0].breaks[0].start


def test_replans_at_any_hour_keep_the_drivers_rules(db):
    """The trips that have left and the new ones make a plan that the checker accepts whole."""
    for seed in range(8):
        tables = timed_tables(seed, stations=8, days=2)
        sql(db, "TRUNCATE fuelroute.plans, fuelroute.locks CASCADE")
        load(db, tables, replace=True)
        plan = run(db, 0, 2)
        lock(db, date(seed % 2))
        for route in plan.routes[:3]:
            if route.load < at(2, 0):
                again = run(db, 0, 2, now=max(route.load, at(0, 0)))
                assert check(build_problem(tables, MONDAY, 2), again) == []
                assert again.unserved_priority <= plan.unserved_priority + 1e-9
