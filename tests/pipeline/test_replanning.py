"""Locks, trips that have left, and the rolling horizon, with the clock played by the tests."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from routing_core.intake import build_problem
from routing_core.model import InputError, Station
from routing_core.pipeline import published, steps
from routing_core.rules import check
from routing_core.store import load, lock, unlock
from tests.problems import HOUR, MONDAY, date, demand, random_tables, shift, tiny_tables
from tests.store.helpers import allocated, at, litres, run, scheduled_stops, sql, trips

TWO = [shift("V1"), shift("V2", cost_per_km=2)]


def kept(routes):
    return [replace(route, locked=True) for route in routes]


def test_a_locked_vehicle_keeps_its_trip_though_a_better_plan_exists(db):
    load(db, tiny_tables([demand("A", 100)], TWO))
    run(db)
    assert lock(db, MONDAY, "V1") == {"V1": 1}
    tables = tiny_tables([demand("A", 120), demand("B", 200)], TWO)
    load(db, tables)
    plan = run(db)
    assert trips(plan) == {(0, "V1", 1): "A", (0, "V2", 1): "B"}
    assert [route.locked for route in plan.routes] == [True, False]
    assert check(build_problem(tables, MONDAY, 7), plan) == []
    assert any("A on 2027-01-11 gets 120, not 100" in note for note in plan.notes)
    assert unlock(db, MONDAY) == ["V1"]
    assert run(db).cost == 30


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE fuelroute.demands SET litres = 99000",
        "UPDATE fuelroute.demands SET deadline = '0:05'",
        "DELETE FROM fuelroute.demands",
        "UPDATE fuelroute.shifts SET max_trips = 0 WHERE vehicle_id = 'V1'",
    ],
)
def test_a_contradicted_lock_stops_the_run_and_says_why(db, statement):
    load(db, tiny_tables([demand("A", 100)], TWO))
    run(db)
    lock(db, MONDAY)
    sql(db, statement)
    with pytest.raises(InputError, match=r"contradicts a lock: 2027-01-11, vehicle V1.*fuelroute unlock"):
        run(db)
    assert published(db).plan_id == 1


def test_only_what_is_planned_can_be_locked(db):
    load(db, tiny_tables([demand("A", 100)], TWO))
    with pytest.raises(InputError, match="no plan covers"):
        lock(db, MONDAY)
    run(db)
    with pytest.raises(InputError, match="V1, V2"):
        lock(db, MONDAY, "V3")


def test_a_lock_placed_during_a_run_holds(db):
    load(db, tiny_tables([demand("A", 100)], TWO))
    run(db)
    load(db, tiny_tables([demand("A", 100), demand("B", 200)], TWO))
    run_id = allocated(db, "would join A and B")
    lock(db, MONDAY, "V1")
    assert trips(published(db, steps.publish(db, run_id)).plan) == {(0, "V1", 1): "A", (0, "V2", 1): "B"}


def test_a_trip_that_has_left_stays_and_its_shift_goes_on_from_there(db):
    """The second trip starts no sooner than now, and pays no second fixed cost."""
    fleet = [shift("V1", start=6 * HOUR, max_trips=2, fixed_cost=100), shift("V2", fixed_cost=150)]
    load(db, tiny_tables([demand("A", 100)], fleet))
    before = run(db)
    load(db, tiny_tables([demand("A", 999), demand("B", 200)], fleet))
    plan = run(db, trigger="change", now=at(0, 9))
    assert [plan.routes[0]] == kept(before.routes)
    assert trips(plan) == {(0, "V1", 1): "A", (0, "V1", 2): "B"}
    assert at(0, 9) < plan.routes[1].load < at(0, 9.2)
    assert (plan.distance_km, plan.cost, plan.complete) == (40, 140, True)
    assert any("100 litres to A, which now takes 999" in note for note in plan.notes)


def test_what_it_is_too_late_for_is_unserved(db):
    load(db, tiny_tables([demand("A", 100)], TWO))
    run(db)
    load(
        db,
        tiny_tables(
            [demand("B", 200), demand("C", 300, day=1, deadline=8 * HOUR)], TWO, stations=[Station("A")]
        ),
    )
    sql(db, "INSERT INTO fuelroute.legs VALUES ('A', 'B', 10, 10) ON CONFLICT DO NOTHING")
    plan = run(db, 0, 2, now=at(1, 9))
    assert trips(plan) == {(0, "V1", 1): "A"}
    assert [(entry.station_id, entry.reason) for entry in plan.unserved] == [
        ("B", "fleet_exhausted"),
        ("C", "deadline"),
    ]


def test_a_met_requirement_is_not_served_again_and_an_open_one_carries_over(db):
    """The tanker must leave full every day, so it would gladly take its load to A once more."""
    demands = [
        demand("A", 100, due=2),
        demand("A", 100, 1, need="may"),
        demand("B", 100, due=2, earliest=HOUR),
    ]
    fleet = [shift(capacity_litres=100, full_load=True, min_trips=1)]
    load(db, tiny_tables(demands, fleet, legs={"T A": 1, "T B": 50}))
    assert litres(run(db, 0, 1)) == {(0, "A"): 100}
    run(db, 40, 1)  # a far date in between makes nothing be forgotten
    plan = run(db, 1, 2, now=at(0))
    assert [station_id for _, station_id in litres(plan)] == ["B"] and not plan.unserved


def test_a_requirement_that_fell_due_unmet_is_named_the_next_night(db):
    load(db, tiny_tables([demand("A", 99_000), demand("B", 100, day=1)]))
    run(db)
    assert any("A (exceeds_capacity)" in note for note in run(db, now=at(0)).notes)


def test_a_horizon_in_the_past_is_planned_in_full_and_rewrites_no_history(db):
    load(db, tiny_tables([demand("A", 100, due=5)], [shift(day=0, min_trips=1)]))
    run(db, 0, 1)
    load(db, tiny_tables([demand("A", 100, due=5), demand("B", 200)], [shift()]), replace=True)
    assert litres(run(db, 0, 1, now=at(2))) == {(0, "B"): 200}
    assert run(db, 3, 3, now=at(2)).routes == ()  # A was filled on the day, whatever the replay did


def test_the_first_plan_for_a_day_covers_all_of_it(db):
    """So does the first for a network that replaces another."""
    for terminal_id, station_id in ("T", "A"), ("U", "B"):
        tables = tiny_tables([demand(station_id, 100, deadline=HOUR)], [shift(terminal_id=terminal_id)])
        load(db, tables, replace=True)
        plan = run(db, 0, 1, now=at(0, 12))
        assert litres(plan) == {(0, station_id): 100}
        assert any("start in the past" in note for note in plan.notes)


@pytest.mark.long
def test_replans_through_a_day_keep_every_rule(db):
    """On random problems the kept trips and the new ones make a plan that the checker accepts whole."""
    for seed in range(6):
        tables = random_tables(seed, stations=10, days=3)
        sql(db, "TRUNCATE fuelroute.plans, fuelroute.locks CASCADE")
        load(db, tables, replace=True)
        before = run(db, 0, 3)
        lock(db, date(2))
        for now in at(0, 1 + seed), at(1, 7):
            plan = run(db, 0, 3, now=now, seed=seed)
            assert check(build_problem(tables, MONDAY, 3), plan) == []
            assert [route for route in plan.routes if route.load < now or route.date == date(2)] == kept(
                route for route in before.routes if route.load < now or route.date == date(2)
            )
            assert plan.unserved_priority <= before.unserved_priority + 1e-9
            before = plan


def test_seven_nights_serve_no_requirement_twice_and_forget_none(db):
    """Forecasts change each night, some shifts are locked, and a spare tanker is always keen to deliver."""
    draw = random.Random(7)
    windows = [(f"S{number}", day, day + 2) for number in range(9) for day in range(number % 3, 10, 3)]
    fleet = [shift("V1", min_trips=1), shift("V2", min_trips=1), shift("V3", start=22 * HOUR, end=6 * HOUR)]
    promised = []
    for night in range(7):
        forecast = [
            demand(station_id, draw.randint(40, 70) * 100, first, last) for station_id, first, last in windows
        ]
        load(db, tiny_tables(forecast, fleet), replace=True)
        plan = run(db, days=4, trigger="schedule", now=at(night - 1))
        assert sql(db, "SELECT start, days FROM fuelroute.current_plan") == [(date(night), 4)]
        assert not plan.unserved
        assert all(trips(plan).get(key) == stops for key, stops in promised if key[0] >= night)
        vehicle_id = draw.choice(["V1", "V2", None])
        locked = lock(db, date(night + 1), vehicle_id)
        promised += [
            (key, stops) for key, stops in trips(plan).items() if key[0] == night + 1 and key[1] in locked
        ]
    driven = [(day, station_id) for day, _, station_id, _ in scheduled_stops(db) if day < 7]
    fills = Counter(
        window
        for window in windows
        for day, station_id in driven
        if station_id == window[0] and window[1] <= day <= window[2]
    )
    assert promised and set(fills.values()) == {1}
    assert {window for window in windows if window[2] < 7} <= set(fills)
