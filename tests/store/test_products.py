"""Products in the input tables, the route tables and the views."""

import re
from dataclasses import replace

import psycopg2
import pytest

from routing_core.files.plans.plan_tables import plan_tables
from routing_core.intake import build_problem
from routing_core.model import DeliveryRow, InputError, Product, schedule_of
from routing_core.pipeline import published
from routing_core.rules import assemble, check
from routing_core.store import Loaded, load, prune_input, rename, waiting_changes
from routing_core.store.snapshots import packing
from tests.problems import MONDAY, date, demand, product_tables, shift, tiny_tables
from tests.store.helpers import run, sql
from tests.store.test_load import contents, stored

NAME = "Olej napędowy"


def without_ids(routes):
    return re.sub(r"[TD]\d{6}-\d+", "", repr(routes))


def test_products_survive_loading_packing_and_publishing(db):
    """Each load replaces the one before. The views have the rows of the workbook's sheets."""
    for seed in range(4):
        tables = product_tables(seed, stations=5 - seed % 2)
        load(db, tables, replace=True)
        packed = packing.pack(packing.rows_by_column(stored(db))), packing.pack_legs(tables.legs)
        assert contents(packing.unpack_tables(packing.FORMAT, *packed)) == contents(tables)
        plan, problem = run(db, 0, 2), build_problem(tables, MONDAY, 2)
        again = assemble(problem, schedule_of(plan, problem))
        assert check(problem, plan) == [] and plan.routes
        assert without_ids(plan.routes) == without_ids(again.routes)  # a database uses no id twice
        assert set(plan.unserved) == set(again.unserved)
        sheets = plan_tables(plan, published(db).problem)
        for name in "deliveries", "load_plan", "terminal_litres", "unserved":
            columns, rows = sheets[name].columns, sheets[name].rows
            wanted = ", ".join(columns).replace("stops", "nullif(array_to_string(stops, ' '), '')")
            found = sql(db, f"SELECT {wanted} FROM fuelroute.current_{name}")
            assert len(found) == len(rows) and set(found) == set(map(tuple, rows))


def test_the_views_of_loads_hold_a_plan_with_no_products_too(db):
    load(db, tiny_tables([demand("A", 900), demand("B", 100)]))
    run(db)
    assert sql(db, "SELECT product, litres FROM fuelroute.current_terminal_litres") == [(None, 1000)]
    assert sql(db, "SELECT count(*), count(product) FROM fuelroute.schedule_deliveries") == [(2, 0)]
    assert sql(db, "TABLE fuelroute.current_load_plan") == []


def test_a_load_or_an_upsert_finds_its_row_in_any_letter_case(db):
    def network(name, litres):
        tables = tiny_tables([demand("A", litres, product=name)])
        return replace(tables, products=(Product(name, 0.84),))

    load(db, network(NAME, 1), deliveries=[DeliveryRow(MONDAY, "A", 1, NAME)])
    loaded = load(db, network(NAME.upper(), 2), deliveries=[DeliveryRow(MONDAY, "A", 2, NAME.upper())])
    assert [loaded[table] for table in ("product_demands", "products", "deliveries")] == [
        Loaded(changed=1)
    ] * 3
    for table in "product_demands", "deliveries":
        upsert = f"""
            INSERT INTO fuelroute.{table} (date, station_id, product, litres) VALUES (%s, 'A', %s, 3)
            ON CONFLICT (date, station_id, product) DO UPDATE SET litres = excluded.litres
        """
        sql(db, upsert, MONDAY, NAME.lower())
        assert sql(db, f"SELECT litres FROM fuelroute.{table}") == [(3,)]


def test_rows_with_and_without_a_product_do_not_mix_at_a_station(db):
    load(db, tiny_tables([demand("A", 100)]))
    with_products = tiny_tables([demand("A", 100, product="diesel")])
    with pytest.raises(InputError, match="the product is missing"):
        load(db, with_products)
    assert load(db, with_products, replace=True)["demands"] == Loaded(removed=1)
    assert load(db, tiny_tables([demand("A", 100)]), replace=True)["products"] == Loaded(removed=3)


def test_product_demands_belong_to_their_station(db):
    load(db, tiny_tables([demand("A", 900, product="diesel"), demand("A", 1, 5, product="pb95")]))
    for statement in [
        "UPDATE fuelroute.product_demands SET station_id = 'nowhere'",
        "DELETE FROM fuelroute.stations",
        "UPDATE fuelroute.product_demands SET litres = 'NaN'",
        "UPDATE fuelroute.product_demands SET product = ' '",
        "UPDATE fuelroute.products SET kg_per_litre = 0",
        "UPDATE fuelroute.stations SET stops_per_day = 0",
        "UPDATE fuelroute.shifts SET max_load_kg = 0",
    ]:
        with pytest.raises(psycopg2.IntegrityError):
            sql(db, statement)
    sql(db, "DELETE FROM fuelroute.stations; INSERT INTO fuelroute.stations VALUES ('A')")
    rename(db, "station", "A", "Z")
    assert prune_input(db, date(5)) == 1
    assert stored(db).demands == (demand("Z", 1, 5, product="pb95"),)


def test_a_reload_written_for_the_first_five_tables_still_works(db):
    load(db, tiny_tables([demand("A", 900)]))
    sql(db, "SET search_path = fuelroute; TRUNCATE terminals, stations, legs, shifts, demands")
    assert not stored(db).stations


@pytest.mark.parametrize(
    "statement",
    ["UPDATE fuelroute.product_demands SET litres = 50", "UPDATE fuelroute.products SET kg_per_litre = 0.8"],
)
def test_a_change_to_products_is_planned(db, statement):
    load(db, tiny_tables([demand("A", 900, product="diesel")], [shift(compartments="30000")]))
    before = run(db, trigger="schedule")
    sql(db, statement)
    assert waiting_changes(db)
    assert run(db, trigger="change").routes[0].load_plan != before.routes[0].load_plan
