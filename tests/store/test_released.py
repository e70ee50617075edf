"""A database of each release opens in this one. The dumps in `released/` are never edited or remade."""

import datetime as dt
import subprocess
from pathlib import Path

import pytest

from routing_core.files import read_plan, write_plan
from routing_core.pipeline import published, steps
from routing_core.store import Database, ensure_database, read_snapshot
from tests.problems import date
from tests.store.helpers import alerts, at, litres, run, sql, trips

DUMPS = sorted(Path(__file__).with_name("released").glob("*.sql"))


def client(program, url, *arguments):
    """pg_dump refuses a server that is newer than itself, so these are the server's own."""
    [(programs,)] = sql(Database(url), "SELECT setting FROM pg_config WHERE name = 'BINDIR'")
    return subprocess.check_output([Path(programs, program), f"--dbname={url}", *arguments], text=True)


def schema(url):
    lines = client("pg_dump", url, "--schema=fuelroute", "--schema-only", "--no-owner").splitlines()
    return [line for line in lines if not line.startswith(("--", "\\"))]


def restored(dump, db, database_url):
    url = ensure_database(database_url, f"{db.url.database}_old")
    client("psql", url, "--set=ON_ERROR_STOP=1", "--file", dump)
    Database(url).upgrade()
    return url


@pytest.fixture(params=DUMPS, ids=lambda dump: dump.stem)
def old_url(request, db, database_url):
    """Each has two plans, and a run left halfway."""
    return restored(request.param, db, database_url)


@pytest.fixture
def first_url(db, database_url):
    """Release 0.1.0: plans of two days, with V1 locked on the first, and a requirement unserved."""
    return restored(DUMPS[0], db, database_url)


@pytest.fixture
def second_url(db, database_url):
    """Release 0.2.0: A has a stock with no time, B was renamed, and a second trip made up for C's first."""
    return restored(DUMPS[1], db, database_url)


def test_an_upgraded_schema_is_the_same_as_a_new_one(old_url, database_url):
    """If this fails after an edit in sql/, put the edit in a new revision."""
    assert schema(old_url) == schema(database_url)


def test_its_plans_can_be_exported_and_its_locks_hold(first_url, tmp_path):
    old = Database(first_url)
    _, plan, problem, previous = published(old)
    assert litres(plan) == {(0, "A"): 9500, (1, "007"): 7000}
    assert [entry.reason for entry in plan.unserved] == ["exceeds_capacity"]
    write_plan(tmp_path / "plan.html", plan, problem, previous)
    assert "Łódź" in (tmp_path / "plan.html").read_text("utf-8")

    sql(old, "UPDATE fuelroute.shifts SET cost_per_km = 9 WHERE vehicle_id = 'V1'")
    assert trips(run(old, 0, 2)) == {(0, "V1", 1): "A", (1, "V2", 1): "007"}


def test_the_upgrade_is_not_taken_for_a_change(old_url):
    old = Database(old_url)
    with old.reading() as connection:
        for run_id, digest in sql(old, "SELECT snapshot_id, digest FROM fuelroute.snapshots"):
            assert read_snapshot(connection, run_id).input.digest == digest
    [(days,)] = sql(old, "SELECT days FROM fuelroute.current_plan")
    [(now,)] = sql(
        old, "SELECT as_of FROM fuelroute.snapshots JOIN fuelroute.current_plan USING (snapshot_id)"
    )
    assert run(old, days=days, trigger="change", now=now + dt.timedelta(hours=1)) is None
    assert sql(old, "SELECT DISTINCT plan_id FROM fuelroute.schedule_stops") == [(2,)]


def test_its_plan_file_says_what_its_database_does(old_url, request):
    """But for the ids, which the file lacks."""
    written = read_plan(request.node.callspec.params["old_url"].with_suffix(".json"))
    stored = published(Database(old_url)).plan
    assert [
        (route.load, route.km, [stop.litres_by_product for stop in route.stops]) for route in written.routes
    ] == [(route.load, route.km, [stop.litres_by_product for stop in route.stops]) for route in stored.routes]
    assert (written.levels, written.unserved, written.cost) == (stored.levels, stored.unserved, stored.cost)
    assert all(route.trip_id and route.stops[0].delivery_ids for route in stored.routes)


def test_its_stocks_keep_their_age_and_its_deliveries_get_ids(second_url):
    old = Database(second_url)
    deliveries = """
        SELECT trip_id, delivery_id, station_id, delivered_litres
        FROM fuelroute.schedule_deliveries ORDER BY unload
    """
    before = [
        ("T270111-1", "D270111-2", "C", 1_000),
        ("T270111-1", "D270111-1", "A", None),
        ("T270111-2", "D270111-3", "C", 2_000),
    ]
    assert sql(old, deliveries) == before
    assert sql(old, "SELECT station_id, litres FROM fuelroute.readings") == [("B", 9_000)]
    plan = run(old, days=3, trigger="schedule", now=at(0, 21))
    assert [level.opening_litres for level in plan.levels if level.date == date(1)] == [15_200, 7_750]
    assert sql(old, deliveries)[:3] == before and alerts(old) == []


def test_the_schedule_views_have_the_columns_of_the_current_ones(db):
    columns = "SELECT attname FROM pg_attribute WHERE attrelid = %s::regclass ORDER BY attnum"
    for view in "routes", "stops":
        current, schedule = (sql(db, columns, f"fuelroute.{kind}_{view}") for kind in ("current", "schedule"))
        assert [column for column in schedule if column != ("delivered_litres",)] == current


def test_its_trips_get_the_minutes_that_their_times_imply(first_url):
    minutes = "SELECT duty_min, driving_min, break_min, breaks FROM fuelroute.current_routes ORDER BY date"
    assert sql(Database(first_url), minutes) == [(100, 20, 0, []), (70, 20, 0, [])]


def test_its_snapshots_can_be_read(old_url):
    old = Database(old_url)
    [(run_id,)] = sql(old, "SELECT max(snapshot_id) FROM fuelroute.snapshots")
    steps.allocate(old, run_id)
    assert steps.publish(old, run_id) == 3


def test_the_runbooks_backup_restores_everything(first_url, db, database_url, tmp_path):
    old_url = first_url
    backup = tmp_path / "fuelroute.dump"
    client("pg_dump", old_url, "--format=custom", "--schema=fuelroute", f"--file={backup}")
    client("psql", database_url, "-c", "DROP SCHEMA fuelroute CASCADE")
    client("pg_restore", database_url, "--no-owner", "--single-transaction", backup)

    assert schema(database_url) == schema(old_url)
    assert published(db).plan == published(Database(old_url)).plan
    assert run(db, 0, 2).routes[0].locked
