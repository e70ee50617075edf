"""Sales hours, the sizes of deliveries, split orders and orders at tanks, from files."""

import pytest

import routing_core
from routing_core.model import InputError
from tests.files.sample import read
from tests.files.test_tanks import folder  # noqa: F401

# ruff: noqa: F811

TANK = "station_id,product,capacity_litres,stock_litres,daily_sales,{}\nA,diesel,20000,9000,2400,{}"
HOURS = "station_id,product,hour,weight\n"
ORDERS = "date,station_id,product,litres,need,split\n"


def test_hours_and_shares_are_read_as_people_write_them(folder):
    hours = "Station ID;Product;Hour;Weight\na;DIESEL;06:00;12,5%\nA;diesel;7-8;37,5%\nA;diesel;8,0;50%"
    problem = routing_core.read(
        folder(**{"Sales hours": hours}, tanks=TANK.format("sure_share", "60%")), days=1
    )
    tank = problem.tanks["A", "diesel"]
    assert (tank.hourly[5:10], tank.sure_share) == ((0, 0.125, 0.375, 0.5, 0), 0.6)


def test_a_column_that_is_empty_differs_from_one_that_is_0(folder):
    columns = "sure_share,min_drop_litres,safety_litres"
    for cells, value in (",,", None), ("0,0,0", 0):
        [row] = read(folder(tanks=TANK.format(columns, cells))).tanks
        assert (row.sure_share, row.min_drop_litres, row.safety_litres) == (value,) * 3


@pytest.mark.parametrize(
    ("table", "text", "row", "column", "words"),
    [
        ("tanks", TANK.format("sure_share", 60), 2, "sure_share", "For 60%, write 0.6"),
        ("tanks", TANK.format("step_litres", 0), 2, "step_litres", "steps of 0 litres"),
        ("tanks", TANK.format("step_litres", 2.5), 2, "step_litres", "whole litres"),
        ("tanks", TANK.format("min_drop_litres", 25000), 2, "min_drop_litres", "capacity of 20,000"),
        ("tanks", TANK.format("safety_litres", -1), 2, "safety_litres", "negative"),
        ("sales_hours", HOURS + ",,24,1", 2, "hour", "23 is the last"),
        ("sales_hours", HOURS + ",,6:30,1\n,,1,1", 2, "hour", "not a full hour"),
        ("sales_hours", HOURS + ",,0,1\n,,0,2", 3, "hour", "duplicate of row 2"),
        ("sales_hours", HOURS + ",,6,-1", 2, "weight", "negative"),
        ("sales_hours", HOURS + "A,,6,0\nA,,7,0", 2, "weight", "every weight for 'A' is 0"),
        ("sales_hours", HOURS + "Z,,6,1", 2, "station_id", "unknown station 'Z'"),
        ("demands", ORDERS + "2027-01-11,B,diesel,900,must,half", 2, "split", "neither yes nor no"),
        (
            "demands",
            ORDERS + "2027-01-11,B,diesel,30000,,\n2027-01-11,B,diesel,16000,,",
            3,
            "station_id",
            "their total of 46,000 litres in one row",
        ),
    ],
)
def test_a_fault_names_its_cell(folder, table, text, row, column, words):
    with pytest.raises(InputError) as error:
        read(folder(**{table: text}))
    [fault] = error.value.faults
    assert (fault.row, fault.column) == (row, column) and fault.file.endswith(f"{table}.csv")
    assert words in str(fault)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"sales_hours": HOURS + ",diesl,6,1"}, "no tank takes the hours for 'diesl'"),
        ({"sales_hours": HOURS + "B,,6,1"}, "no tank takes the hours for 'B'"),
        ({"sales_hours": HOURS + "A,,17,20"}, "a whole day's sales for 'A' fall in under 3 hours"),
        ({"demands": ORDERS + "2027-01-11,A,diesel,900,may,"}, "an optional order at a tank has no effect"),
        ({"demands": ORDERS + "2027-01-11,B,diesel,900,must,yes"}, "Raise its stops_per_day"),
    ],
)
def test_a_row_that_is_probably_a_slip_gets_a_warning(folder, tables, words):
    [warning] = read(folder(**tables)).warnings
    assert words in warning


def test_a_station_may_have_both_tanks_and_orders(folder):
    problem = routing_core.read(folder(demands=ORDERS + "2027-01-11,A,diesel,900,,\n2027-01-11,A,oil,500,,"))
    assert {key[2]: order.litres for key, order in problem.tank_orders.items()} == {"diesel": 900}
    assert problem.demands[0, "A", "oil"].litres == 500 and len(problem.requirements) == 2


def test_fuel_is_worth_nothing_in_a_tank_that_does_not_sell(folder):
    tanks = TANK.format("min_litres", "0") + "\nA,pb98,10000,3000,0,0"
    problem = routing_core.read(folder(tanks=tanks), days=2)
    assert problem.tanks["A", "diesel"].lookahead.end_value > 0
    assert problem.tanks["A", "pb98"].lookahead.end_value == 0
