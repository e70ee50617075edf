"""Sales hours, split orders and windows in Postgres."""

from dataclasses import replace

from routing_core.intake import validate
from routing_core.model import SalesHourRow
from routing_core.store import Loaded, load, rename, waiting_changes
from routing_core.store.snapshots import packing
from tests.problems import forecourt_tables, tank, tiny_tables
from tests.store.helpers import sql
from tests.store.test_load import contents, stored

UPSERT = """
    INSERT INTO fuelroute.sales_hours (station_id, product, hour, weight) VALUES (%s, %s, 6, %s)
    ON CONFLICT (station_id, product, hour) DO UPDATE SET weight = excluded.weight
"""


def test_the_new_columns_and_hours_survive_loading_and_packing(db):
    """Each load replaces the one before."""
    for seed in range(4):
        tables = forecourt_tables(seed)
        load(db, tables, replace=True)
        packed = packing.pack(packing.rows_by_column(stored(db))), packing.pack_legs(tables.legs)
        found = packing.unpack_tables(packing.FORMAT, *packed)
        assert contents(found) == contents(tables)
        assert (set(found.tanks), set(found.sales_hours)) == (set(tables.tanks), set(tables.sales_hours))
    assert load(db, tables)["sales_hours"] == Loaded(unchanged=len(tables.sales_hours))


def test_hours_are_upserted_follow_a_rename_and_outlive_their_station(db):
    tanks = [tank(name, 9_000, 900, product="diesel") for name in "AB"]
    load(db, replace(tiny_tables([], tanks=tanks), sales_hours=(SalesHourRow(6, 1.0, "A", "diesel"),)))
    sql(db, "DELETE FROM fuelroute.outbox")
    for row in ("A", "DIESEL", 2), (None, None, 3), ("", "", 4), ("gone", None, 5):
        sql(db, UPSERT, *row)
    assert waiting_changes(db)
    rename(db, "station", "A", "C")
    assert stored(db).sales_hours == (
        SalesHourRow(6, 4.0),
        SalesHourRow(6, 2.0, "C", "diesel"),
        SalesHourRow(6, 5.0, "gone"),
    )
    assert any("no tank takes the hours for 'gone'" in warning for warning in validate(stored(db)))
