"""The outbox, and the horizon that a run plans when nobody has named one."""

from contextlib import closing

import pytest

from routing_core.model import InputError
from routing_core.pipeline import steps
from routing_core.store import load, lock, unlock, waiting_changes
from tests.problems import date, demand, tiny_tables
from tests.store.helpers import allocated, at, connect, litres, run, sql

WEEKS_BEFORE = at(-21, 12)


@pytest.fixture
def planned(db):
    """A database with a plan for MONDAY and the day after."""
    load(db, tiny_tables([demand("A", 100), demand("B", 200, day=1), demand("A", 300, day=9)]))
    run(db, 0, 2, now=WEEKS_BEFORE)
    return db


def set_litres(db, day, amount):
    sql(db, "UPDATE fuelroute.demands SET litres = %s WHERE date = %s", amount, date(day))


def test_any_statement_on_any_table_reaches_the_outbox(planned):
    marks = [waiting_changes(planned)]
    for statement in [
        "UPDATE fuelroute.terminals SET name = 'Płock'",
        "INSERT INTO fuelroute.stations VALUES ('C')",
        "DELETE FROM fuelroute.shifts",
        "TRUNCATE fuelroute.legs",
        "UPDATE fuelroute.demands SET litres = 1",
        "SET session_replication_role = replica; UPDATE fuelroute.demands SET litres = 2",
    ]:
        sql(planned, statement)
        marks.append(waiting_changes(planned))
    assert marks[0] is None and len(set(marks)) == 7


def test_a_change_replans_the_current_horizon_however_far_ahead(planned):
    set_litres(planned, 0, 150)
    plan = run(planned, trigger="change", now=WEEKS_BEFORE)
    assert (plan.start, plan.days, litres(plan)) == (date(0), 2, {(0, "A"): 150, (1, "B"): 200})
    assert waiting_changes(planned) is None
    changed = "SELECT kind, station_id, litres_before, litres FROM fuelroute.current_changes"
    assert sql(planned, changed) == [("litres", "A", 100, 150)]


def test_a_change_that_leaves_the_horizon_as_it_was_publishes_nothing(planned):
    """Not an edit outside it, not an edit undone, not a lock, and not the passing of time."""
    set_litres(planned, 9, 350)
    set_litres(planned, 0, 150)
    set_litres(planned, 0, 100)
    lock(planned, date(1))
    assert run(planned, trigger="change", now=at(0, 12)) is None
    assert waiting_changes(planned) is None
    assert run(planned, 0, 2) is not None


def test_lifting_a_lock_that_held_the_plan_back_replans(planned):
    lock(planned, date(0))
    sql(planned, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'B', 50)", date(0))
    assert "locked" in run(planned, trigger="change").unserved[0].detail
    unlock(planned, date(0))
    assert waiting_changes(planned) and run(planned, trigger="change").complete


def test_with_no_plan_a_change_starts_where_the_demand_does(db):
    assert run(db, trigger="schedule") is None
    load(db, tiny_tables([demand("A", 100)]))
    plan = run(db, trigger="change", now=WEEKS_BEFORE)
    assert (plan.start, plan.days) == (date(0), 7)


def test_a_change_moves_on_from_a_horizon_that_is_over_or_empty(planned):
    set_litres(planned, 9, 350)
    assert run(planned, trigger="change", now=at(3)).start == date(4)
    load(planned, tiny_tables([demand("A", 100, day=30)]), replace=True)
    assert run(planned, trigger="change", now=at(3)).start == date(30)
    assert run(planned, trigger="change", now=at(3)).routes == ()  # or the trip for day 9 would stand
    assert waiting_changes(planned) is None


def test_a_scheduled_run_starts_tomorrow_but_blanks_no_plan(planned):
    assert run(planned, trigger="schedule", now=WEEKS_BEFORE) is None
    assert run(planned, trigger="schedule", now=at(0)).start == date(1)


def test_a_plan_for_a_far_date_does_not_hide_a_change_to_tomorrow(planned):
    run(planned, 9, 1)
    set_litres(planned, 0, 150)
    assert litres(run(planned, trigger="change"))[0, "A"] == 150


@pytest.mark.parametrize("day", [-1, 9])
def test_a_run_by_hand_for_other_dates_leaves_a_change_to_tomorrow_waiting(planned, day):
    set_litres(planned, 0, 150)
    run(planned, day, 1)
    assert waiting_changes(planned)
    assert litres(run(planned, trigger="change"))[0, "A"] == 150
    assert waiting_changes(planned) is None


def test_a_change_to_both_a_far_plan_and_tomorrows_replans_both(planned):
    run(planned, 9, 1)
    sql(planned, "UPDATE fuelroute.demands SET litres = 150")
    assert litres(run(planned, trigger="change")) == {(9, "A"): 150}
    assert waiting_changes(planned)
    assert litres(run(planned, trigger="change")) == {(0, "A"): 150, (1, "B"): 150}
    assert waiting_changes(planned) is None


def test_a_change_that_commits_late_is_not_lost(planned):
    """Its row in the outbox is older than one that a run has already dealt with."""
    with closing(connect(planned)) as slow:
        slow.cursor().execute("UPDATE fuelroute.demands SET litres = 250 WHERE station_id = 'B'")
        set_litres(planned, 0, 150)
        assert litres(run(planned, trigger="change"))[1, "B"] == 200
        slow.commit()
    assert waiting_changes(planned) and litres(run(planned, trigger="change"))[1, "B"] == 250


def test_a_change_undone_during_a_run_is_not_lost(planned):
    set_litres(planned, 0, 150)
    overtaken = allocated(planned, "saw 150", days=2)
    assert waiting_changes(planned) is None
    set_litres(planned, 0, 100)
    assert run(planned, trigger="change") is None
    steps.publish(planned, overtaken)
    assert waiting_changes(planned) and litres(run(planned, trigger="change"))[0, "A"] == 100


def test_the_changes_of_a_run_that_died_wait_again(planned):
    set_litres(planned, 0, 150)
    allocated(planned, "dies", days=2)
    sql(planned, "UPDATE fuelroute.outbox SET claimed_until = claimed_until - interval '16 minutes'")
    assert waiting_changes(planned) and litres(run(planned, trigger="change"))[0, "A"] == 150


def test_ctrl_c_hands_the_changes_back(planned):
    def interrupt(step, _):
        if step == "Refining":
            raise KeyboardInterrupt

    set_litres(planned, 0, 150)
    with pytest.raises(KeyboardInterrupt):
        run(planned, progress=interrupt)
    assert waiting_changes(planned)


def test_bad_input_fails_one_run_and_its_cure_starts_the_next(planned):
    set_litres(planned, 0, 150)
    sql(planned, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    with pytest.raises(InputError):
        run(planned, trigger="change")
    assert waiting_changes(planned) is None
    sql(planned, "UPDATE fuelroute.stations SET delivery_hours = NULL")
    assert waiting_changes(planned) and litres(run(planned, trigger="change"))[0, "A"] == 150
