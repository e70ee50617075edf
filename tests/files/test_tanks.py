"""Tanks, sales and the deliveries beside them, from files."""

import datetime as dt
from dataclasses import replace

import openpyxl
import pytest

import routing_core
from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import DeliveryRow, InputError
from tests.files.sample import START, read

HEADER = "station_id,product,capacity_litres,min_litres,stock_litres,daily_sales,holding_cost\n"
TABLES = {
    "terminals": "terminal_id,lat,lon\nT,52,21",
    "stations": "station_id,lat,lon\nA,52.1,21\nB,52.2,21",
    "shifts": "vehicle_id,terminal_id,capacity_litres,compartments\nV,T,30000,20000 10000",
    "tanks": HEADER + "A,diesel,20000,2000,9000,2400,-0.01",
}
SALES = "date,station_id,product,litres\n"
DEMANDS = "date,station_id,litres\n"
EVENING = dt.datetime.fromisoformat("2021-01-13T18:00+01:00")


@pytest.fixture
def folder(tmp_path):
    def written(**tables):
        for name, text in (TABLES | tables).items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return tmp_path

    return written


def measured(*times):
    rows = (f'A,p{number},9000,100,900,"{at}"' for number, at in enumerate(times))
    return "\n".join(["station_id,product,capacity_litres,daily_sales,stock_litres,measured_at", *rows])


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_tables_with_tanks_come_back_as_written(tmp_path, name):
    tables = generate(stations=6, terminals=1, days=2, seed=0, start=START, products=True, tank_share=0.5)
    tank = replace(tables.tanks[0], measured_at=EVENING, holding_cost=-0.125, end_value=0.0)
    came = DeliveryRow(EVENING.date(), tank.station_id, 5_000, tank.product, EVENING)
    tables = replace(tables, tanks=(tank, *tables.tanks[1:]), tank_deliveries=(came,))
    write_tables(tables, tmp_path / name)
    found = read(tmp_path / name)
    for table in "stations", "demands", "tanks", "sales", "tank_deliveries":
        assert getattr(found, table) == getattr(tables, table)
    assert found.warnings == ()


def test_a_network_written_over_one_with_tanks_has_none(tmp_path):
    for share in 1.0, 0.0:
        write_tables(
            generate(stations=4, terminals=1, days=2, seed=0, start=START, tank_share=share), tmp_path
        )
    assert (read(tmp_path).tanks, read(tmp_path).sales, read(tmp_path).warnings) == ((), (), ())


def test_sales_and_deliveries_count_whatever_their_letter_case(folder):
    path = folder(
        tanks="station_id,product,capacity_litres,stock_litres,daily_sales,measured_at\n"
        "a,diesel,20000,9000,2400,10.01.2027 12:00",
        sales=SALES + "2027-01-11,A,DIESEL,1000",
        deliveries="date,station_id,product,litres,delivered_at\n"
        "2027-01-10,A,Diesel,5000,18:00\n2027-01-09,A,diesel,7000,\n2027-01-10,A,diesl,1,",
    )
    problem = routing_core.read(path, days=2)
    tank = problem.tanks["A", "diesel"]
    assert (tank.opening_litres, tank.sales) == (9_000 - 1_200 + 5_000, (1_000, 2_400))
    assert any("A (diesl) are for no tank" in warning for warning in problem.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "2021-01-13 18:00",
        "2021-01-13T17:00:00Z",
        "13.01.2021, 18:00",
        "1/13/2021 6:00 PM",
        "44209.75",
        "44209,75",
    ],
)
def test_a_reading_has_a_local_date_and_time(folder, text):
    assert read(folder(tanks=measured(text))).tanks[0].measured_at == EVENING


def test_one_reading_settles_the_order_of_the_others_and_a_date_alone_is_its_midnight(folder):
    tanks = read(folder(tanks=measured("13/01/2021 18:00", "02/01/2021"))).tanks
    assert tanks[1].measured_at == dt.datetime.fromisoformat("2021-01-02T00:00+01:00")


def test_a_workbook_gives_its_own_dates_and_times(folder):
    path, book = folder(), openpyxl.Workbook()
    book.active.append(["station_id", "capacity_litres", "stock_litres", "measured_at"])
    book.active.append(["A", 9_000, 900, EVENING.replace(tzinfo=None)])
    book.active.append(["B", 9_000, 900, EVENING.date()])
    (path / "tanks.csv").unlink()
    book.save(path / "tanks.xlsx")
    assert [row.measured_at for row in read(path).tanks] == [EVENING, EVENING.replace(hour=0)]


@pytest.mark.parametrize(
    ("table", "text", "row", "column", "words"),
    [
        ("tanks", HEADER + "A,,0,0,0,0,0", 2, "capacity_litres", "holds nothing"),
        ("tanks", HEADER + "A,,900,900,0,0,0", 2, "min_litres", "not under the capacity of 900"),
        ("tanks", HEADER + "A,,big,900,0,0,0", 2, "capacity_litres", "'big'"),
        ("tanks", HEADER + "A,,900,0,-1,0,0", 2, "stock_litres", "negative"),
        ("tanks", HEADER + "A,,900,0,,0,0", 2, "stock_litres", "missing"),
        ("tanks", HEADER + "A,,900,0,1,-5,0", 2, "daily_sales", "negative"),
        ("tanks", HEADER + "Z,,900,0,1,5,0", 2, "station_id", "unknown station 'Z'"),
        ("tanks", HEADER + "A,on,900,0,1,5,0\nA,ON,900,0,2,5,0", 3, "station_id", "differs in stock_litres"),
        ("tanks", HEADER + "A,on,900,0,1,5,0\nA,,900,0,2,5,0", 3, "product", "takes 'on' in row 2"),
        ("tanks", measured("18:00"), 2, "measured_at", "not a date and time"),
        ("tanks", measured("9999-12-31 25:00"), 2, "measured_at", "not a date and time"),
        ("tanks", measured("0999-01-01"), 2, "measured_at", "Correct the year"),
        ("tanks", measured("01/02/2021 18:00"), 2, "measured_at", "--date-order"),
        (
            "demands",
            DEMANDS + "2027-01-11,B,900\n2027-01-11,A,900",
            3,
            "product",
            "though the tanks of 'A' have one",
        ),
        ("sales", SALES + "2027-01-11,B,diesel,900", 2, "station_id", "'B' has no tank"),
        ("sales", SALES + "2027-01-11,Z,diesel,900", 2, "station_id", "unknown station 'Z'"),
        ("sales", SALES + "2027-01-11,A,diesl,900", 2, "product", "Name one of 'diesel'"),
        ("sales", SALES + "2027-01-11,A,,900", 2, "product", "the product is missing"),
        ("sales", SALES + "2027-01-11,A,diesel,9\n2027-01-11,A,diesel,8", 3, "station_id", "duplicate"),
        ("deliveries", SALES + "2027-01-11,A,diesel,-9", 2, "litres", "Write 0"),
        ("stations", "station_id,lat,lon\nA,,\nB,,", 2, "lat", "no coordinates"),
        ("stations", "station_id,lat,lon,service_min\nA,52,21,-1", 2, "service_min", "negative"),
    ],
)
def test_a_fault_names_its_cell(folder, table, text, row, column, words):
    with pytest.raises(InputError) as error:
        read(folder(**{table: text}))
    [fault] = error.value.faults
    assert (fault.row, fault.column) == (row, column) and fault.file.endswith(f"{table}.csv")
    assert words in str(fault)


@pytest.mark.parametrize(("text", "words"), [("", "the table is empty"), (HEADER, "the table has no rows")])
def test_a_failed_export_of_tanks_is_not_a_plan_with_nothing_to_do(folder, text, words):
    with pytest.raises(InputError, match=f"tanks.csv: {words}"):
        read(folder(tanks=text))


def test_a_weight_limit_needs_the_density_of_what_tanks_hold(folder):
    with pytest.raises(InputError, match=r"tanks.csv, row 2, column product: 'diesel' has no density"):
        read(folder(shifts="vehicle_id,terminal_id,capacity_litres,max_load_kg\nV,T,30000,25000"))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"tanks": TABLES["tanks"] + "\nB,diesl,9000,0,900,900,0"}, "'diesl' and 'diesel' count as two"),
        ({"tanks": measured("2999-01-01 06:00")}, "2999-01-01 06:00 is in the future"),
        ({"tanks": HEADER + "A,,20,2,9,2,0"}, "20 litres is very little"),
        ({"tanks": HEADER + "A,,9000,0,80,900,0\nB,,9000,0,35,900,0"}, "no tank has more than 80 litres"),
        ({"shifts": "vehicle_id,terminal_id,capacity_litres"}, "There are no shifts"),
        ({"shifts": "vehicle_id,terminal_id,capacity_litres\nV,T,30"}, "30 litres is very little"),
        ({"sale": SALES}, "Rename 'sale.csv'"),
        (
            {
                "stations": "station_id,lat,lon,service_min\nA,52,21,9\nB,52,21,9",
                "demands": DEMANDS + "2027-01-11,B,900",
            },
            "row 3, column service_min: these minutes count only at a station with tanks",
        ),
    ],
)
def test_a_likely_slip_gets_a_warning(folder, tables, words):
    [warning] = read(folder(**tables)).warnings
    assert words in warning


def test_sales_kept_for_another_purpose_do_not_stop_a_plan_of_orders(folder):
    path = folder(demands=DEMANDS + "2027-01-11,B,900", sales="month,turnover\nMay,3")
    (path / "tanks.csv").unlink()
    [warning] = read(path).warnings
    assert "'sales.csv' is not read" in warning
