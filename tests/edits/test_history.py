"""`history`, on days that are really over, since the views go by the database's clock."""

import datetime as dt
from dataclasses import replace

import openpyxl

from routing_core.model import SupplyRow
from routing_core.store import load, rename
from tests.cli.test_database_commands import fuelroute  # noqa: F401
from tests.problems import HOUR, MONDAY, date, demand, shift, tank, tiny_tables
from tests.store.helpers import at, run, sql

DAY = (dt.date(2020, 1, 13) - MONDAY).days


def test_history_adds_up_and_keeps_confirmed_litres_apart(fuelroute, db):  # noqa: F811
    """One trip of 30 km brings A a quarter of its load, and B the rest. No tanker can reach the tank at C."""
    orders = [demand("A", 5_000, DAY), demand("B", 15_000, DAY)]
    fleet = [shift(start=6 * HOUR, cost_per_km=2, fixed_cost=40)]
    tables = tiny_tables(orders, fleet, tanks=[tank("C", 100, 4_800)])
    stations = tuple(
        replace(row, max_vehicle_litres=1 if row.station_id == "C" else None) for row in tables.stations
    )
    load(db, replace(tables, stations=stations, supply=(SupplyRow("T", price=5.0),)))
    run(db, days=1, trigger="schedule", now=at(DAY - 1))
    sql(db, "INSERT INTO fuelroute.deliveries (date, station_id, litres) VALUES (%s, 'A', 4000)", date(DAY))
    rename(db, "station", "B", "=1+1")
    assert fuelroute("history --from 2020-01-01 --to 2020-01-31 --out h.csv")[0] == 2
    status, out, _ = fuelroute("history --from 2020-01-01 --to 2020-01-31 --out h.xlsx")
    assert (status, out) == (0, "Wrote h.xlsx. Deliveries: 2. Run-outs: 1.\n")

    def rows(sheet, *columns):
        names, *cells = openpyxl.load_workbook("h.xlsx")[sheet].values
        return {tuple(row[names.index(name)] for name in columns) for row in cells}

    figures = "confirmed_litres", "assumed_litres", "km", "hours", "transport_cost", "fuel_bill"
    assert rows("stations", "station_id", *figures) == {
        ("A", 4_000, 0, 7.5, 0.125, 25, 20_000),
        ("=1+1", 0, 15_000, 22.5, 0.375, 75, 75_000),
    }
    for sheet in "total", "products", "vehicles", "terminals", "days":
        assert rows(sheet, *figures) == {(4_000, 15_000, 30, 0.5, 100, 95_000)}
    assert rows("run_outs", "station_id", "source") == {("C", "plan")}
    sql(db, "INSERT INTO fuelroute.readings VALUES ('C', '', %s, 0)", at(DAY, 12))
    assert sql(db, "SELECT date, source FROM fuelroute.daily_run_outs") == [(date(DAY), "reading")]
    assert "No trip has loaded" in fuelroute("history --from 2020-02-01 --to 2020-02-02 --out h.xlsx")[2]
