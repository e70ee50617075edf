"""The schedule that stands from today, the changes of a plan, and the failures that still matter."""

import pytest

from routing_core.files import write_plan
from routing_core.model import InputError, changes
from routing_core.pipeline import health, log_failure, published, read_schedule, schedule_dates, why_run
from routing_core.store import list_plans, load, prune, rename
from tests.problems import HOUR, date, demand, shift, tank, tiny_tables
from tests.store.helpers import at, litres, run, sql

ORDERS = [demand("A", 100, day) for day in range(8)]


@pytest.fixture
def week(db, monkeypatch):
    """Plan 1 covers three days from MONDAY."""
    monkeypatch.setenv("FUELROUTE_DAYS", "3")
    load(db, tiny_tables(ORDERS, [shift(start=6 * HOUR)]))
    run(db, trigger="schedule")
    return db


def schedule(db, now):
    with db.reading() as connection:
        return read_schedule(connection, schedule_dates(connection, now))


def failures(db, now):
    return [fault for fault in health(db, now).faults() if "failed" in fault]


def test_each_date_is_compared_with_what_stood_for_it(week):
    sql(week, "UPDATE fuelroute.demands SET litres = 200")
    run(week, 0, 1)
    run(week, 0, 4)

    found = published(week)
    assert [
        (change.after.date, change.before.litres) for change in changes(found.previous, found.plan).stops
    ] == [
        (date(1), 100),
        (date(2), 100),
    ]
    assert sql(week, "SELECT date FROM fuelroute.current_changes ORDER BY 1") == [(date(1),), (date(2),)]


def test_a_date_between_two_plans_is_no_change(week):
    run(week, 4, 1)
    run(week, 0, 5)
    assert sql(week, "SELECT FROM fuelroute.current_changes") == []


def test_the_schedule_joins_plans_under_todays_ids_and_leaves_out_past_and_distant_dates(week):
    rename(week, "station", "A", "Z")
    rename(week, "vehicle", "V1", "W1")
    sql(week, "UPDATE fuelroute.demands SET litres = 200")
    run(week, 2, 2)
    run(week, 6, 2)

    _, plan, problem, previous = schedule(week, at(1, 5))

    assert litres(plan) == {(1, "Z"): 100, (2, "Z"): 200, (3, "Z"): 200}
    assert (plan.start, plan.days, plan.distance_km, plan.lower_bound) == (date(1), 3, 60, None)
    assert (list(problem.stations), sorted(problem.shifts)) == (["Z"], [(day, "W1") for day in range(3)])
    assert [change.kind for change in changes(previous, plan).stops] == ["litres"]
    assert schedule(week, at(5)).plan == published(week).plan


def test_yesterday_stays_in_the_schedule_while_its_night_shift_is_out(db):
    load(db, tiny_tables([demand("A", 100, service_min=180)], [shift(start=23 * HOUR, end=6 * HOUR)]))
    run(db, 0, 2)
    assert [schedule(db, at(1, hour)).plan.start for hour in (1, 5)] == [date(0), date(1)]


def test_a_schedule_with_tanks_has_each_dates_levels_and_can_be_written(db, tmp_path):
    tanks = [tank("A", 9_000, 4_000, holding_cost=0.01), tank("B", 3_000, 9_000, capacity_litres=5_000)]
    load(db, tiny_tables([], [shift(start=6 * HOUR)], tanks=tanks))
    first, second = run(db, 0, 3), run(db, 1, 1)

    _, plan, problem, previous = schedule(db, at(0, 1))

    assert set(plan.levels) == {*second.levels, *(level for level in first.levels if level.date != date(1))}
    assert plan.holding_cost == pytest.approx(
        sum(0.01 * at.closing_litres for at in plan.levels if at.station_id == "A")
    )
    assert plan.shortfalls and plan.unserved_priority > 0
    for ending in "html", "json", "xlsx", "csv", "geojson":
        write_plan(tmp_path / f"plan.{ending}", plan, problem, previous)


def test_a_failed_night_is_told_until_its_dates_are_planned_or_the_next_automatic_run_ends_well(week):
    sql(week, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    with pytest.raises(InputError):
        run(week, trigger="change")
    sql(week, "UPDATE fuelroute.stations SET delivery_hours = ''")
    run(week, 5, 2)
    run(week, 0, 2)
    assert len(failures(week, at(0, 22))) == 1
    run(week, trigger="change")
    assert not failures(week, at(0, 22))


def test_a_failed_run_by_hand_is_not_hidden_by_an_automatic_one_but_is_forgotten_after_a_day(week):
    for key in "first", "second":
        log_failure(week, key, "manual", "seconds cannot be 100000", "2127-01-11", 1)
    run(week, trigger="change")
    run(week, 0, 3)
    (told,) = failures(week, None)
    assert told.endswith("(by hand, for 2127-01-11) failed: seconds cannot be 100000")
    sql(week, "UPDATE fuelroute.runs SET as_of = as_of - interval '25 hours'")
    assert not failures(week, None)


def test_only_a_run_with_new_input_is_said_to_follow_a_change(week):
    sql(week, "UPDATE fuelroute.demands SET litres = 200")
    run(week, 0, 1)
    run(week, trigger="change")
    sql(week, "UPDATE fuelroute.demands SET litres = 300")
    run(week, trigger="change")
    run(week, trigger="change")
    assert why_run(health(week).runs[0]) == "as a follow-up"

    sql(week, "UPDATE fuelroute.runs SET as_of = now() - interval '1 day'")
    prune(week, keep_days=0)
    with week.reading() as connection:
        reasons = [why_run(plan) for plan in list_plans(connection, 1, 9)]
    assert reasons == ["after a change", "as a follow-up", "by hand", "nightly"]
