"""Tables into Postgres and back."""

from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import event, text

from routing_core.model import MAX_ROWS, DeliveryRow, InputError, Legs, Station
from routing_core.store import Loaded, load, prune_input, read_input
from routing_core.store.snapshots import packing
from tests.problems import date, demand, random_tables, shift, timed_tables, tiny_tables
from tests.store.helpers import connect, sql


def stored(db):
    with db.reading() as connection:
        return read_input(connection)


def contents(tables):
    legs = tables.legs
    columns = zip(legs.origin, legs.destination, legs.km, legs.minutes, legs.closed, strict=True)
    rows = {(legs.ids[origin], legs.ids[destination], *others) for origin, destination, *others in columns}
    return [
        rows,
        *map(set, (tables.terminals, tables.stations, tables.shifts, tables.demands, tables.products)),
    ]


def test_a_round_trip_loses_nothing(db):
    """Each load replaces the one before, and survives a snapshot's packing too."""
    for seed in range(8):
        tables = (timed_tables if seed % 2 else random_tables)(seed, stations=9 - seed % 4, days=3)
        load(db, tables, replace=True)
        back = stored(db)
        packed = packing.pack(packing.rows_by_column(back)), packing.pack_legs(back.legs)
        assert contents(back) == contents(packing.unpack_tables(packing.FORMAT, *packed)) == contents(tables)


def test_text_stays_text(db):
    ids = ["007", "7", "NULL", "\\N", "a\tb\nc", "'); DROP TABLE x; --", '{"Łódź", %s}', "\\."]
    tables = tiny_tables([demand(station_id, 0.1 + 0.2) for station_id in ids], legs={})
    tables = replace(
        tables,
        stations=tuple(Station(station_id, name=station_id) for station_id in ids),
        legs=Legs.of([("T", station_id, 1 / 3, 1e-7) for station_id in ids]),
    )
    load(db, tables)
    assert contents(stored(db)) == contents(tables)


def test_a_load_upserts_and_counts(db):
    load(db, tiny_tables([demand("A", 100), demand("B", 200), demand("C", 300)]))
    loaded = load(db, tiny_tables([demand("A", 100), demand("B", 250), demand("B", 50, day=1)]))
    assert loaded["demands"] == Loaded(added=1, changed=1, unchanged=1, others=1)
    assert loaded["shifts"] == Loaded(unchanged=1)
    assert [row.litres for row in stored(db).demands] == [100, 250, 300, 50]


def test_a_full_grid_replaces_its_own_stations_and_dates_only(db):
    """As a Samat file does: where it has no demand or shift, an earlier file's must not linger."""
    old = [demand("A", 1), demand("B", 2), demand("A", 3, day=5), demand("C", 4)]
    load(db, tiny_tables(old, [shift("1", day=0), shift("2", day=0), shift("2", day=5)]))
    tables = tiny_tables([demand("B", 9)], [shift("1", day=0)], stations=[Station("A")])
    load(db, replace(tables, exhaustive=True))
    assert set(stored(db).demands) == {demand("B", 9), demand("A", 3, day=5), demand("C", 4)}
    assert set(stored(db).shifts) == {shift("1", day=0), shift("2", day=5)}


def test_a_load_is_all_or_nothing(db):
    """It fails at the last table, or on the mixture with what is stored, and leaves no trace."""
    load(db, tiny_tables([demand("A", 100)]))
    sql(db, "UPDATE fuelroute.stations SET delivery_hours = 'mornings'")
    before = contents(stored(db)), sql(db, "SELECT * FROM fuelroute.outbox")
    with pytest.raises(InputError, match="litres"):
        load(db, tiny_tables([demand("B", -1)]), replace=True)
    with pytest.raises(InputError, match="delivery_hours"):
        load(db, tiny_tables([demand("B", 1)]))
    assert (contents(stored(db)), sql(db, "SELECT * FROM fuelroute.outbox")) == before


def test_a_load_reads_no_rows_of_other_dates(db, monkeypatch):
    """So years of them neither cost time, nor count against the limit."""
    tables = tiny_tables([demand("A", 100), demand("B", 200)])
    load(db, tables)
    history = """
        INSERT INTO fuelroute.demands (date, station_id, litres)
        SELECT date - day, station_id, 1 FROM fuelroute.demands, generate_series(1, 5000) AS day;
        ANALYZE fuelroute.demands
    """
    sql(db, history)
    monkeypatch.setitem(MAX_ROWS, "demands", 10)
    read = "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'demands'"
    counts = []
    event.listen(db._engine, "commit", lambda connection: counts.append(connection.scalar(text(read))))
    loaded = load(db, replace(tables, demands=tables.demands[:1]))
    assert loaded["demands"] == Loaded(unchanged=1, others=1) and counts[0] < 50


def test_old_input_can_be_pruned(db):
    demands = [demand("A", 1), demand("B", 2, due=5), demand("A", 3, day=5)]
    load(db, tiny_tables(demands, [shift(), shift(day=0), shift(day=5)]))
    assert prune_input(db, date(5)) == 2
    assert (stored(db).demands, stored(db).shifts) == (tuple(demands[1:]), (shift(), shift(day=5)))


def test_deliveries_of_other_dates_outlast_a_replace(db):
    tables = tiny_tables([demand("A", 100)])
    load(
        db,
        tables,
        deliveries=[DeliveryRow(date(day), station_id, 1) for day in (0, 1) for station_id in "AB"],
    )
    load(db, tables, replace=True)
    loaded = load(db, None, replace=True, deliveries=[DeliveryRow(date(1), "A", 2)])
    assert loaded == {"deliveries": Loaded(changed=1, removed=1)} and stored(db).demands
    assert sql(db, "SELECT sum(litres) FROM fuelroute.deliveries") == [(4,)]


def test_a_reader_keeps_the_old_input_through_a_replace(db):
    """TRUNCATE would wait for this reader, or show it empty tables."""
    load(db, tiny_tables([demand("A", 100)]))
    with closing(connect(db)) as reader, reader.cursor() as cursor:
        reader.set_session(isolation_level="REPEATABLE READ")
        cursor.execute("SELECT count(*) FROM fuelroute.stations")
        load(db, tiny_tables([demand("B", 200)]), replace=True)
        cursor.execute("SELECT station_id FROM fuelroute.demands")
        assert cursor.fetchall() == [("A",)]
