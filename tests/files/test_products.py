"""Products, compartments and weights: in from files, and out in every format."""

import csv
import json
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

import routing_core
from routing_core.examples import generate
from routing_core.files import read_plan, write_tables
from routing_core.model import InputError
from tests.files.sample import START, read
from tests.report.plans import mixed_load, network


def example(**options):
    return generate(stations=6, terminals=1, days=2, seed=0, start=START, **options)


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_tables_with_products_come_back_as_written(tmp_path, name):
    tables = example(products=True)
    write_tables(tables, tmp_path / name)
    found = read(tmp_path / name)
    for table in "stations", "shifts", "demands", "products":
        assert getattr(found, table) == getattr(tables, table)
    assert found.warnings == ()


def test_tables_without_products_gain_no_column_or_file(tmp_path):
    write_tables(example(), tmp_path)
    headers = "".join(file.read_text().splitlines()[0] for file in tmp_path.iterdir())
    assert len(list(tmp_path.iterdir())) == 5
    assert not any(name in headers for name in ("product", "compartments", "metered", "_kg", "stops_per_day"))


def test_a_list_of_products_for_another_purpose_matters_only_to_weights(tmp_path):
    for products in False, True:
        write_tables(example(products=products), tmp_path / str(products))
        (tmp_path / str(products) / "products.csv").write_text("product,price\ndiesel,6.2\n")
    assert "The table is ignored" in read(tmp_path / "False").warnings[0]
    with pytest.raises(InputError, match="kg_per_litre: the column is missing"):
        read(tmp_path / "True")


def test_a_repeated_row_in_another_letter_case_counts_once(tmp_path):
    tables = example(products=True)
    write_tables(
        replace(tables, demands=(*tables.demands, replace(tables.demands[0], product="DIESEL"))), tmp_path
    )
    assert read(tmp_path).demands == tables.demands


def test_the_frames_hold_the_deliveries_the_load_and_the_litres_to_have_ready():
    frames = routing_core.frames(*mixed_load())
    assert frames["terminal_litres"][["product", "litres"]].values.tolist() == [
        ["diesel", 16000],
        ["pb95", 3000],
    ]
    assert frames["load_plan"]["kg"].fillna(0).tolist() == [7560, 5880, 2250, 0]
    assert frames["deliveries"]["compartment"].tolist() == [1, 3, 2]
    assert frames["unserved"]["product"].tolist() == ["lpg"]


def test_every_format_holds_the_products(tmp_path):
    problem, plan = mixed_load()
    for ending in "json", "csv", "xlsx", "geojson":
        routing_core.write(problem, plan, tmp_path / f"plan.{ending}")
    assert read_plan(tmp_path / "plan.json") == plan
    rows = csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines())
    assert [(row["station_id"], row["product"], row["compartment"], row["litres"]) for row in rows] == [
        ("A", "diesel", "1", "9000"),
        ("A", "pb95", "3", "3000"),
        ("B", "diesel", "2", "7000"),
        ("C", "lpg", "", ""),
    ]
    sheets = CalamineWorkbook.from_path(tmp_path / "plan.xlsx").sheet_names
    assert sheets[3:] == ["deliveries", "load_plan", "terminal_litres", "summary"]
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    last = {feature["properties"]["kind"]: feature["properties"] for feature in features}
    assert last["stop"]["deliveries"] == [
        {
            "product": "diesel",
            "compartment": 2,
            "litres": 7000,
            "trip_id": "T270111-1",
            "delivery_id": "D270111-3",
        }
    ]
    assert [load["litres"] for load in last["route"]["load_plan"]] == [9000, 7000, 3000, 0]
    assert last["terminal"]["terminal_litres"][1] == {
        "date": str(plan.start),
        "product": "pb95",
        "litres": 3000,
    }


def test_a_plan_without_products_gains_nothing(tmp_path):
    problem, plan = network(1, 3, 1)
    assert list(routing_core.frames(problem, plan)) == ["routes", "stops", "unserved"]
    for ending in "json", "csv", "geojson":
        routing_core.write(problem, plan, path := tmp_path / f"plan.{ending}")
        assert not any(
            word in path.read_text() for word in ("product", "deliveries", "load_plan", "compartment")
        )
