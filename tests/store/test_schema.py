"""The schema, as operators and BI tools meet it."""

import time
from concurrent.futures import ThreadPoolExecutor

import psycopg2
import pytest
from psycopg2 import errors

from routing_core.model import DemandRow, FuelrouteError, InputError, ShiftRow
from routing_core.runtime import EmbeddedPostgres
from routing_core.store import (
    Database,
    DatabaseUnavailableError,
    ensure_database,
    load,
    read_input,
    renew_reader,
    waiting_changes,
)
from tests.problems import MONDAY, demand, tiny_tables
from tests.store.helpers import run, sql

VIEWS = {
    *("current_purchases", "schedule_purchases", "daily_purchases", "current_allowances"),
    "current_plan",
    "current_routes",
    "current_stops",
    "current_unserved",
    "current_changes",
    "daily_kpis",
    "daily_history",
    "daily_run_outs",
    "current_forecast",
    "current_forecast_tanks",
    "daily_forecast_errors",
    "schedule_days",
    "schedule_routes",
    "schedule_stops",
    "schedule_deliveries",
    "current_deliveries",
    "current_load_plan",
    "current_terminal_litres",
    "current_levels",
    "current_shortfalls",
    "current_doubts",
}


def test_upgrades_at_once_take_turns(database_url):
    """Tasks that start together all find the schema, and Airflow's version table is left to Airflow."""
    db = Database(database_url)
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(lambda _: db.upgrade(), range(3)))
    assert sql(db, "SELECT schemaname FROM pg_tables WHERE tablename = 'alembic_version'") == [("fuelroute",)]


def test_a_later_schema_is_refused(db):
    sql(db, "UPDATE fuelroute.alembic_version SET version_num = '9999'")
    with pytest.raises(FuelrouteError, match="later release"):
        db.upgrade()


def test_plain_sql_gets_the_defaults_and_clock_times(db):
    sql(
        db,
        """
        INSERT INTO fuelroute.demands (date, station_id, litres, deadline)
        VALUES ('2027-01-11', '007', 900, '26:30');
        INSERT INTO fuelroute.shifts (vehicle_id, terminal_id, capacity_litres, "end", full_load)
        VALUES ('V', 'T', 5000, '6:30', 'yes');
        INSERT INTO fuelroute.stations (station_id) VALUES ('007');
        INSERT INTO fuelroute.terminals (terminal_id) VALUES ('T');
        """,
    )
    with db.reading() as connection:
        tables = read_input(connection)
    assert tables.demands == (DemandRow(MONDAY, "007", 900, deadline=1590),)
    assert tables.shifts == (ShiftRow("V", "T", 5000, end=390, full_load=True),)


def test_constraints_refuse_bad_rows(db):
    load(db, tiny_tables([demand("A", 900)]))
    for statement in [
        "UPDATE fuelroute.demands SET litres = -1",
        "UPDATE fuelroute.demands SET litres = 'NaN'",
        "UPDATE fuelroute.demands SET due = date - 1",
        "UPDATE fuelroute.demands SET need = 'perhaps'",
        "UPDATE fuelroute.demands SET deadline = '6'",
        "UPDATE fuelroute.demands SET station_id = 'nowhere'",
        "UPDATE fuelroute.legs SET km = 'Infinity'",
        "UPDATE fuelroute.legs SET km = NULL",
        "UPDATE fuelroute.shifts SET max_shift_min = 0",
        "UPDATE fuelroute.shifts SET break_after_min = 'NaN'",
        "INSERT INTO fuelroute.deliveries (date, station_id, litres) VALUES ('2027-01-11', 'A', -1)",
        "UPDATE fuelroute.stations SET lat = 91",
        "INSERT INTO fuelroute.shifts SELECT * FROM fuelroute.shifts",
        "DELETE FROM fuelroute.terminals",
    ]:
        with pytest.raises(psycopg2.IntegrityError):
            sql(db, statement)


def test_every_column_of_every_view_has_a_comment(db):
    columns = sql(
        db,
        """
        SELECT relname, attname, col_description(attrelid, attnum)
        FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
        WHERE relkind = 'v' AND relnamespace = 'fuelroute'::regnamespace
          AND relname NOT IN ('standing_drops', 'trip_purchases')
        """,
    )
    assert {view for view, _, _ in columns} == VIEWS
    assert [(view, column) for view, column, comment in columns if not comment] == []


def test_the_reader_sees_the_views_alone_and_cannot_write(db):
    load(db, tiny_tables([demand("A", 900)]))
    run(db)
    reader = Database(renew_reader(db))
    assert sql(reader, "SELECT station_id, litres FROM fuelroute.current_stops") == [("A", 900)]
    readable = (
        "SELECT table_name, privilege_type FROM information_schema.role_table_grants WHERE grantee = user"
    )
    assert set(sql(reader, readable)) == {(view, "SELECT") for view in VIEWS}
    for statement in [
        "SELECT * FROM fuelroute.demands",
        "SELECT * FROM fuelroute.plans",
        "UPDATE fuelroute.demands SET litres = 1",
        "DELETE FROM fuelroute.current_unserved",
        "CREATE TABLE fuelroute.mine ()",
    ]:
        with pytest.raises(errors.InsufficientPrivilege):
            sql(reader, statement)


def test_an_owner_who_may_not_create_roles_gets_the_schema(db):
    name = f"{db.url.database}_owner"
    sql(db, f"CREATE ROLE {name} LOGIN PASSWORD 'owner'; DROP SCHEMA fuelroute CASCADE")
    sql(db, f"CREATE SCHEMA fuelroute AUTHORIZATION {name}")
    owner = Database(db.url.set(username=name, password="owner").render_as_string(hide_password=False))
    owner.upgrade()
    assert load(owner, tiny_tables([demand("A", 900)]))["demands"].added == 1


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg", "postgresql+asyncpg"])
def test_any_spelling_of_the_url_connects(database_url, scheme):
    with Database(scheme + database_url[database_url.index("://") :]).reading() as connection:
        assert connection.dialect.driver == "psycopg2"


def test_errors_show_no_password(db):
    wrong = Database(db.url.set(password="hunter2").render_as_string(hide_password=False))
    with pytest.raises(DatabaseUnavailableError, match="authentication failed") as refused:
        wrong.upgrade()
    assert "hunter2" not in f"{refused.value} {wrong} {wrong.url!r}"
    for url in "mysql://me:hunter2@here/db", "me:hunter2", "postgresql://me:my@hunter2@here/db":
        with pytest.raises(InputError, match="not a Postgres URL") as refused:
            Database(url)
        assert "hunter2" not in str(refused.value)


def test_a_lost_connection_is_told_apart(db):
    with pytest.raises(DatabaseUnavailableError), db.writing() as connection:
        connection.exec_driver_sql("SELECT pg_terminate_backend(pg_backend_pid())")


def test_a_server_left_read_only_by_a_failover_is_worth_a_retry(db):
    sql(db, f"ALTER DATABASE {db.url.database} SET default_transaction_read_only = on")
    with pytest.raises(DatabaseUnavailableError, match="read-only"):
        run(db)


def test_input_that_comes_by_logical_replication_reaches_the_outbox(tmp_path):
    def outside_a_transaction(url, statement, *values):
        with Database(url).connect("AUTOCOMMIT") as connection:
            connection.exec_driver_sql(statement, values)

    server = EmbeddedPostgres(tmp_path)
    with server.running():
        outside_a_transaction(server.url(), "ALTER SYSTEM SET wal_level = logical")
    with server.running():
        source_url, copy_url = (ensure_database(server.url(), name) for name in ("source", "copy"))
        source, copy = Database(source_url), Database(copy_url)
        source.upgrade()
        copy.upgrade()
        sql(source, "CREATE PUBLICATION input FOR TABLE fuelroute.stations")
        sql(source, "SELECT pg_create_logical_replication_slot('input', 'pgoutput')")
        options = "create_slot = false, copy_data = false"
        outside_a_transaction(
            copy_url,
            f"CREATE SUBSCRIPTION input CONNECTION %s PUBLICATION input WITH ({options})",
            source_url,
        )
        for count, statement in enumerate(
            [
                "INSERT INTO fuelroute.stations VALUES ('A'), ('B')",
                "UPDATE fuelroute.stations SET name = 'x'",
            ],
            1,
        ):
            sql(source, statement)
            for _ in range(600):
                if sql(copy, "TABLE fuelroute.stations") == sql(source, "TABLE fuelroute.stations"):
                    break
                time.sleep(0.05)
            assert waiting_changes(copy)[0] == count


def test_a_database_is_made_once(db, database_url):
    name = f'{db.url.database[:20]} "x"'
    assert ensure_database(database_url, name) == ensure_database(database_url, name)
    assert sql(Database(ensure_database(database_url, name)), "SELECT current_database()") == [(name,)]
