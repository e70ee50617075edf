"""Readings, tickets and other tables that come alone, from files and from SQL."""

import datetime as dt
from dataclasses import replace

import pytest

from routing_core import read
from routing_core.cli import main
from routing_core.files import read_lone_tables, write_tables
from routing_core.model import InputError, ReadingRow, TicketRow
from routing_core.pipeline import zone_warnings
from routing_core.store import (
    add_readings,
    load,
    load_alone,
    read_readings,
    rename_product,
    set_zone,
    stored_network,
    thin_readings,
    with_readings,
)
from tests.problems import MONDAY, demand, shift, tank, tiny_tables
from tests.store.helpers import at, sql

NETWORK = tiny_tables(
    [demand("B", 500, product="diesel"), demand("B", 600, day=5, product="diesel")],
    [shift(compartments="diesel:20000 10000")],
    tanks=[tank("A", 5_000, 4_800, product="diesel", measured_at=at(-1, 12))],
)


@pytest.fixture
def loads(db, database_url, monkeypatch, tmp_path, capsys):
    """Run `fuelroute load` on a file with some text, and return its exit status and standard error."""
    monkeypatch.setenv("FUELROUTE_DATABASE_URL", database_url)
    set_zone(db, "Europe/Warsaw")
    load(db, NETWORK)

    def loads(name, text, *options):
        (tmp_path / name).write_text(text)
        monkeypatch.setattr("sys.argv", ["fuelroute", "load", str(tmp_path / name), *options])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, capsys.readouterr().err

    return loads


def test_readings_are_kept_in_any_order_and_the_latest_shows_in_tanks(db, loads):
    header = "station_id,product,measured_at,litres\n"
    assert (
        loads("readings-1.csv", header + "A,Diesel,2027-01-10 18:00,4321\nA,diesel,2027-01-10 15:00,4400")[0]
        == 0
    )
    assert loads("readings-2.csv", header + "A,DIESEL,2027-01-10 15:00,4500")[0] == 0
    assert sql(db, "SELECT litres FROM fuelroute.readings ORDER BY measured_at") == [
        (5_000,),
        (4_500,),
        (4_321,),
    ]
    assert sql(db, "SELECT stock_litres, measured_at FROM fuelroute.tanks") == [(4_321, at(-1, 18))]
    for lines, fault in (
        ("B,diesel,,1", "row 2, column station_id: there is no tank"),
        ("A,,,1", "Give one of this station's products: 'diesel'."),
        ("A,diesel,,-1", "row 2, column litres"),
        ("A,diesel,,1\nA,diesel,,2", "duplicate of row 2"),
    ):
        status, error = loads("readings.csv", header + lines)
        assert status == 2 and fault in " ".join(error.split())


def test_a_date_with_no_time_and_a_file_with_no_table_in_its_name_are_pointed_out(loads):
    for name, column in ("readings.csv", "measured_at"), ("tickets.csv", "delivered_at"):
        header = f"station_id,product,{column},litres\n"
        status, error = loads(name, header + "A,diesel,2026-01-10 00:00,4000\nA,diesel,2026-01-11,4000")
        assert status == 0 and f"row 3, column {column}: a date with no time" in " ".join(error.split())
    status, error = loads("gauge.csv", "station_id,product,litres\nA,diesel,4000")
    assert status == 2 and "start the file's name with the table's" in " ".join(error.split())


def test_a_file_of_readings_writes_only_the_cells_that_it_fills(db, tmp_path):
    (tmp_path / "tanks.csv").write_text("station_id,product,stock_litres,daily_sales\nA,diesel,4000,900")
    load(db, replace(NETWORK, tanks=(replace(NETWORK.tanks[0], measured_at=None),)))
    lone = read_lone_tables(tmp_path / "tanks.csv", stored_network(db), "Europe/Warsaw")
    sql(db, "UPDATE fuelroute.tanks SET capacity_litres = 18000")
    load_alone(db, lone.tables, lone.names, tank_edits=lone.tank_edits)
    query = (
        "SELECT capacity_litres, daily_sales, stock_litres, now() - measured_at < '1:00' FROM fuelroute.tanks"
    )
    assert sql(db, query) == [(18_000, 900, 4_000, True)]


def test_other_tables_load_alone_and_are_checked_against_the_stored_ones(db, loads):
    tickets = "station_id,product,delivered_at,litres,delivery_id\nb,diesel,2026-01-11 07:10,0,D270111-1"
    assert loads("tickets-monday.csv", tickets)[0] == loads("tickets.csv", tickets)[0] == 0
    assert sql(db, "SELECT station_id, litres, delivery_id FROM fuelroute.tickets") == [("B", 0, "D270111-1")]
    assert loads("sales.csv", "date,station_id,product,litres\n2027-01-11,A,Diesel,3000") == (0, "")
    assert (
        loads("shifts.csv", "date,vehicle_id,terminal_id,capacity_litres\n2027-01-11,V2,T,9000", "--replace")[
            0
        ]
        == 0
    )
    assert loads("demands.csv", "date,station_id,product,litres\n2027-01-11,B,pb95,700", "--replace")[0] == 0
    assert sql(db, "SELECT vehicle_id FROM fuelroute.shifts ORDER BY 1") == [("V1",), ("V2",)]
    assert sql(db, "SELECT litres FROM fuelroute.product_demands ORDER BY date") == [(700,), (600,)]
    status, error = loads("sales.csv", "date,station_id,product,litres\n2027-01-11,B,diesel,1")
    assert status == 2 and "row 2, column station_id: 'B' has no tank" in " ".join(error.split())


def test_a_server_in_another_zone_gets_a_warning(db):
    load(db, NETWORK)
    set_zone(db, "Europe/Berlin")  # whose clocks are Warsaw's
    sql(db, "INSERT INTO fuelroute.readings VALUES ('A', 'diesel', '2027-01-10 19:00', 1)")
    assert sql(db, "SELECT max(measured_at) FROM fuelroute.readings") == [(at(-1, 19),)]
    assert zone_warnings(db) == []
    set_zone(db, "Africa/Lagos")  # whose clocks are Warsaw's in winter only
    assert "in Africa/Lagos, not in Europe/Warsaw" in zone_warnings(db)[0]


def test_a_folder_may_have_readings_in_place_of_stocks(db, tmp_path):
    tables = replace(
        NETWORK,
        tanks=(replace(NETWORK.tanks[0], stock_litres=None, measured_at=None),),
        readings=tuple(
            ReadingRow("A", at(-1, hour), litres, "diesel") for hour, litres in ((18, 4_000), (6, 6_400))
        ),
        tickets=(TicketRow("A", at(-1, 20), 9_000, "diesel"),),
    )
    write_tables(tables, tmp_path)
    assert read(tmp_path, start=MONDAY).tanks["A", "diesel"].opening_litres == pytest.approx(11_800)
    (tmp_path / "readings.csv").unlink()
    with pytest.raises(InputError, match="row 2, column stock_litres: the value is missing"):
        read(tmp_path)
    with pytest.raises(InputError, match="no stock and no reading"):
        load(db, replace(tables, readings=()))
    assert load(db, tables)["readings"].added == 2 and load(db, replace(tables, readings=()), replace=True)


def test_the_hour_that_happens_twice_has_two_readings(tmp_path):
    lines = "".join(f"A,diesel,2027-10-31 02:00,{litres}\n" for litres in (900, 800))
    (tmp_path / "readings.csv").write_text("station_id,product,measured_at,litres\n" + lines)
    first, second = read_lone_tables(tmp_path / "readings.csv", NETWORK, "Europe/Warsaw").tables.readings
    assert second.measured_at - first.measured_at == dt.timedelta(hours=1)


def test_a_run_and_pruning_keep_the_readings_around_a_delivery(db):
    load(db, replace(NETWORK, tanks=(replace(NETWORK.tanks[0], measured_at=at(0, 0)),)))
    with db.writing() as connection:
        levels = {hour: 5_000 - 50 * hour + 9_000 * (hour > 39) for hour in range(1, 72)}
        add_readings(
            connection, [ReadingRow("A", at(0, hour), litres, "diesel") for hour, litres in levels.items()]
        )

    def hours(rows):
        return [round((row.measured_at - at(0, 0)) / dt.timedelta(hours=1)) for row in rows]

    with db.reading() as connection:
        assert hours(with_readings(connection, NETWORK, at(0, 70)).readings) == [
            21,
            24,
            36,
            39,
            40,
            48,
            60,
            69,
            70,
            71,
        ]
    assert thin_readings(db, at(2, 0)) == 37
    with db.reading() as connection:
        assert hours(read_readings(connection, at(1, 0), at(2, 1))) == [24, 30, 36, 39, 40, 42, 47, 48]


def test_a_product_is_renamed_in_every_table(db):
    load(db, NETWORK)
    assert rename_product(db, "DIESEL", "ON B7")
    tables = "tanks", "readings", "product_demands"
    assert [sql(db, f"SELECT DISTINCT product FROM fuelroute.{table}") for table in tables] == [
        [("ON B7",)]
    ] * 3
    assert sql(db, "SELECT kg_per_litre FROM fuelroute.products WHERE product = 'ON B7'") == [(0.84,)]
    assert sql(db, "SELECT compartments FROM fuelroute.shifts") == [('"ON B7":20000 10000',)]
    with pytest.raises(InputError, match="there is no product 'diesel'"):
        rename_product(db, "diesel", "ON B7")
