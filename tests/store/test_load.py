"""Tables into Postgres and back."""

from contextlib import closing
from dataclasses import replace

import pytest

from routing_core.model import InputError, Legs, Station
from routing_core.store import Loaded, load, packing, read_input
from tests.problems import demand, random_tables, shift, tiny_tables
from tests.store.helpers import connect, sql


def stored(db):
    with db.reading() as connection:
        return read_input(connection)


def contents(tables):
    legs = tables.legs
    pairs = zip(legs.origin, legs.destination, legs.km, legs.minutes, strict=True)
    rows = {
        (legs.ids[origin], legs.ids[destination], km, minutes) for origin, destination, km, minutes in pairs
    }
    return [rows, *map(set, (tables.terminals, tables.stations, tables.shifts, tables.demands))]


def test_a_round_trip_loses_nothing(db):
    """Each load replaces the one before, and survives a snapshot's packing too."""
    for seed in range(8):
        tables = random_tables(seed, stations=9 - seed % 4, days=3)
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


def test_a_reader_keeps_the_old_input_through_a_replace(db):
    """TRUNCATE would wait for this reader, or show it empty tables."""
    load(db, tiny_tables([demand("A", 100)]))
    with closing(connect(db)) as reader, reader.cursor() as cursor:
        reader.set_session(isolation_level="REPEATABLE READ")
        cursor.execute("SELECT count(*) FROM fuelroute.stations")
        load(db, tiny_tables([demand("B", 200)]), replace=True)
        cursor.execute("SELECT station_id FROM fuelroute.demands")
        assert cursor.fetchall() == [("A",)]
