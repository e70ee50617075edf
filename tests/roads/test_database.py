"""Fetched legs in Postgres: by the command, and by a run."""

import pytest

from routing_core.pipeline import published, run_all
from routing_core.store import waiting_changes
from tests.roads.engines import free_port
from tests.roads.places import town, write_places, write_work
from tests.roads.small_map import FOREST, mid_block
from tests.store.helpers import sql

DAY = "CAST(now() AT TIME ZONE 'Europe/Warsaw' AS date) + 2"


@pytest.fixture(autouse=True)
def _three_stations(db, database_url, fuelroute, monkeypatch):
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    write_places(town(3))
    write_work([])
    assert fuelroute("load in")[0] == 0
    sql(db, f"INSERT INTO demands (date, station_id, litres) SELECT {DAY}, station_id, 9000 FROM stations")


def legs(db):
    return {row[:2]: row[2:] for row in sql(db, "SELECT from_id, to_id, km, minutes, closed FROM legs")}


def add_station(db, station_id, point):
    sql(db, "INSERT INTO stations (station_id, lat, lon) VALUES (%s, %s, %s)", station_id, *point)
    sql(db, f"INSERT INTO demands (date, station_id, litres) VALUES ({DAY}, %s, 9000)", station_id)


def move(db, station_id, point):
    sql(db, "UPDATE stations SET lat = %s, lon = %s WHERE station_id = %s", *point, station_id)


def plan(db, trigger="change"):
    assert run_all(db, trigger=trigger, seconds=0.1) is not None
    return published(db).plan


def test_the_command_fills_the_table_and_spares_what_the_user_changed(db, engine, fuelroute):
    sql(db, "INSERT INTO legs VALUES ('T', 'S1', 50, 60)")
    assert "11 fetched, 1 your own" in fuelroute(f"legs {engine.flag}")[1]
    sql(db, "UPDATE legs SET closed = true WHERE (from_id, to_id) = ('S1', 'S2')")
    before = legs(db)
    move(db, "S1", mid_block(9))
    assert "4 fetched, 6 fetched before, 2 your own" in fuelroute(f"legs {engine.flag}")[1]
    changed = {pair for pair, leg in legs(db).items() if leg != before[pair]}
    assert changed == {("S1", "T"), ("S2", "S1"), ("S1", "S3"), ("S3", "S1")}


def test_an_edit_made_while_the_engine_works_is_kept(db, osrm, gated, fuelroute):
    fuelroute(f"legs {osrm.flag}")
    move(db, "S1", mid_block(9))
    gate = gated(osrm)
    gate.before = lambda path: sql(db, "UPDATE legs SET km = 99 WHERE from_id = 'S1'") and None
    assert fuelroute(f"legs {gate.flag}")[0] == 0 and legs(db)["S1", "T"][0] == 99


def test_stamps_come_along_from_a_file_and_follow_a_rename(db, osrm, fuelroute):
    fuelroute(f"legs in {osrm.flag}")
    assert "warning" not in fuelroute("load in")[2]
    sql(db, "DELETE FROM demands WHERE station_id = 'S3'; DELETE FROM stations WHERE station_id = 'S3'")
    assert fuelroute("rename station S1 S3")[0] == 0
    move(db, "S2", mid_block(9))
    assert "4 fetched, 2 fetched before." in fuelroute(f"legs {osrm.flag}")[1]


def test_a_run_fetches_a_new_stations_legs_and_sets_off_no_other(db, engine, monkeypatch):
    monkeypatch.setenv(f"FUELROUTE_{engine.kind.upper()}_URL", engine.url)
    assert not plan(db, "schedule").legs_estimated
    add_station(db, "New", mid_block(9))
    add_station(db, "Lost", FOREST)
    made = plan(db)
    assert [entry.station_id for entry in made.unserved] == ["Lost"] and len(legs(db)) == 20
    assert any("'Lost': the engine's map has no road" in note for note in made.notes)
    assert waiting_changes(db) is None
    assert run_all(db, trigger="change") is None and waiting_changes(db) is None

    sql(db, "DELETE FROM demands WHERE station_id = 'S1'; DELETE FROM stations WHERE station_id = 'S1'")
    assert {stop.station_id for route in plan(db).routes for stop in route.stops} == {"S2", "S3", "New"}


def test_with_the_engine_down_the_plan_goes_out_with_a_note(db, osrm, fuelroute, monkeypatch):
    fuelroute(f"legs {osrm.flag}")
    monkeypatch.setenv("FUELROUTE_OSRM_URL", f"http://127.0.0.1:{free_port()}")
    assert plan(db, "schedule").notes == ()
    add_station(db, "New", mid_block(9))
    made = plan(db)
    assert [(entry.station_id, entry.reason) for entry in made.unserved] == [("New", "unreachable")]
    assert any("Legs of 'New' could not be fetched" in note and "OSRM at" in note for note in made.notes)
    assert waiting_changes(db) is None

    monkeypatch.setenv("FUELROUTE_OSRM_URL", osrm.url)
    made = plan(db, "schedule")
    assert made.complete and not any("fetched" in note for note in made.notes)


def test_a_part_of_the_first_legs_does_not_displace_the_estimates(db, valhalla, gated, monkeypatch):
    add_station(db, "City", (49.95, 18.005))
    gate = gated(valhalla)
    gate.before = lambda path: 500 if path == "/route" else None
    monkeypatch.setenv("FUELROUTE_VALHALLA_URL", gate.url)
    made = plan(db, "schedule")
    assert sum(gate.pairs) and legs(db) == {}
    assert (
        made.complete and made.legs_estimated and any("could not be fetched" in note for note in made.notes)
    )


def test_a_slow_engine_does_not_hold_up_the_plan(db, osrm, gated, monkeypatch):
    monkeypatch.setattr("routing_core.pipeline.new_legs.FETCH_SECONDS", 0)
    monkeypatch.setenv("FUELROUTE_OSRM_URL", gated(osrm).url)
    assert any("did not finish in the time allowed" in note for note in plan(db, "schedule").notes)


def test_a_reload_without_legs_keeps_those_that_runs_look_after(db, osrm, fuelroute, monkeypatch):
    monkeypatch.setenv("FUELROUTE_OSRM_URL", osrm.url)
    fuelroute("legs")
    assert fuelroute("load in --replace")[0] == 0 and len(legs(db)) == 12
    monkeypatch.delenv("FUELROUTE_OSRM_URL")
    assert fuelroute("load in --replace")[0] == 0 and legs(db) == {}


def test_a_run_renews_legs_that_were_fetched_for_another_truck(db, osrm, fuelroute, monkeypatch):
    fuelroute(f"legs {osrm.flag}")
    monkeypatch.setenv("FUELROUTE_OSRM_URL", osrm.url)
    monkeypatch.setenv("FUELROUTE_TRUCK_KMH", "30")
    assert any("settings have changed" in note for note in plan(db, "schedule").notes)
    assert all(minutes >= 2 * km - 0.01 for km, minutes, _ in legs(db).values())
