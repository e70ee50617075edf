"""Ids that change under the plans."""

from itertools import pairwise

import pytest

from routing_core.model import DeliveryRow, InputError
from routing_core.pipeline import steps
from routing_core.store import load, lock, rename, waiting_changes
from tests.problems import HOUR, date, demand, shift, tiny_tables
from tests.store.helpers import alerts, allocated, at, run, scheduled_stops, sql, trips


def network(station_id="A", vehicle_id="V1"):
    fleet = [shift(vehicle_id, start=6 * HOUR, max_trips=2)]
    demands = [demand(station_id, 100, due=3)]
    return tiny_tables(demands, fleet, legs={f"T {station_id}": 120, "T B": 10})


@pytest.fixture
def out(db):
    """V1 is on its way to A from 06:00 to 10:00 on MONDAY."""
    load(db, network())
    sql(db, "UPDATE fuelroute.shifts SET date = %s", date(0))
    run(db, trigger="schedule")
    load(db, network(), replace=True)
    return db


def by_command(db):
    rename(db, "station", "A", "Z")
    rename(db, "vehicle", "V1", "V9")
    rename(db, "terminal", "T", "U")


def by_update(db):
    sql(
        db,
        """
        UPDATE fuelroute.stations SET station_id = 'Z' WHERE station_id = 'A';
        UPDATE fuelroute.legs SET from_id = replace(from_id, 'A', 'Z'), to_id = replace(to_id, 'A', 'Z');
        UPDATE fuelroute.shifts SET vehicle_id = 'V9'
    """,
    )


def by_reload(db):
    load(db, network("Z", "V9"), replace=True)
    assert not rename(db, "station", "A", "Z") and not rename(db, "vehicle", "V1", "V9")


def by_way_of_another(db):
    for kind, ids in ("station", ["A", "Y", "A", "Z"]), ("vehicle", ["V1", "V5", "V9"]):
        for old, new in pairwise(ids):
            rename(db, kind, old, new)


@pytest.mark.parametrize("change_ids", [by_command, by_update, by_reload, by_way_of_another])
def test_trips_locks_and_deliveries_follow_a_rename(out, change_ids):
    lock(out, date(2))
    load(out, None, deliveries=[DeliveryRow(date(0), "A", 99)])
    change_ids(out)
    assert sql(out, "SELECT vehicle_id, station_id, delivered_litres FROM fuelroute.schedule_stops") == [
        ("V9", "Z", 99)
    ]
    sql(out, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'B', 50)", date(0))
    plan = run(out, trigger="change", now=at(0, 7))
    assert trips(plan) == {(0, "V9", 1): "Z", (0, "V9", 2): "B"} and plan.routes[1].load == at(0, 10)
    assert sql(out, "SELECT vehicle_id FROM fuelroute.locks") == [("V9",)] and alerts(out) == []


def test_an_old_id_may_be_given_to_another_station(out):
    rename(out, "station", "A", "Z")
    rename(out, "station", "B", "A")
    sql(out, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'A', 50)", date(1))
    run(out, trigger="schedule", now=at(0))
    assert scheduled_stops(out) == [(0, "V1", "Z", 100), (1, "V1", "A", 50)]


@pytest.mark.parametrize(("ids", "words"), [(("Z", "V1"), "station A"), (("A", "V9"), "vehicle V1")])
def test_an_id_that_just_disappears_raises_a_note_and_one_alert(out, ids, words):
    load(out, network(*ids), replace=True)
    plan = run(out, trigger="change", now=at(0, 7))
    run(out, 0, 7, now=at(0, 7.1))
    assert words in plan.notes[0] and alerts(out) == [plan.notes[0]]


def test_handing_a_shift_to_another_vehicle_is_no_rename(db):
    load(db, tiny_tables([demand("A", 100), demand("A", 100, 1)], [shift(day=0), shift(day=1)]))
    run(db, 0, 2)
    sql(db, "UPDATE fuelroute.shifts SET vehicle_id = 'V2' WHERE date = %s", date(1))
    assert [stop[1] for stop in scheduled_stops(db)] == ["V1", "V1"]


def test_a_run_that_a_rename_overtakes_starts_again(out):
    under_way = allocated(out, "old ids", trigger="schedule", start=None, days=None, now=at(0))
    rename(out, "station", "A", "Z")
    assert steps.publish(out, under_way) is None and waiting_changes(out)
    assert run(out, trigger="change", now=at(0)).routes == ()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("Q", "R", "no station 'Q'"), ("A", "B", "in use"), ("A", "T", "in use"), ("A", " ", "cannot be")],
)
def test_a_rename_that_cannot_be_is_refused(out, old, new, words):
    with pytest.raises(InputError, match=words):
        rename(out, "station", old, new)
