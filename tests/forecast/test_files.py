"""From a folder with a history to a forecast, and to the tanks of a plan."""

import csv
import datetime as dt

import pytest
from typer.testing import CliRunner

import routing_core
from routing_core.cli.app import app
from routing_core.files import read_tables
from routing_core.model import InputError
from routing_core.planning import Options
from routing_core.simulation import Scenario, Simulation

START = dt.date(2027, 3, 15)  # a Monday
NETWORK = {
    "terminals": "terminal_id\nT",
    "stations": "station_id\nA\nB",
    "legs": "from_id,to_id,km,minutes\nT,A,10,10\nT,B,10,10\nA,B,5,5",
    "shifts": "vehicle_id,terminal_id,capacity_litres\nV,T,30000",
}
TANKS = "station_id,product,capacity_litres,stock_litres,daily_sales,sure_share,safety_litres,measured_at\n"


def day(number):
    return START + dt.timedelta(number)


def history(days=range(-35, 0), tank="A,diesel", litres=400):
    """Return rows of ten hours a day, from 08:00."""
    return "".join(f"{day(number)},{hour},{tank},{litres}\n" for number in days for hour in range(8, 18))


HEADER = "date,hour,station_id,product,litres\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FUELROUTE_TIMEZONE", "Europe/Warsaw")

    def write(**tables):
        for name, text in (NETWORK | tables if "tanks" in tables else tables).items():
            (tmp_path / f"{name}.csv").write_text(text, "utf-8")
        return tmp_path

    return write


def command(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def table(source, *options):
    out = source / "out" / "forecast.csv"
    out.parent.mkdir(exist_ok=True)
    assert command("forecast", source, "--out", out, *options).exit_code == 0
    with out.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def planned(source, key=("A", "diesel")):
    problem = routing_core.read(source, start=START, days=3)
    return problem.tanks[key], " ".join(problem.warnings)


def test_a_history_alone_is_forecast_from_the_day_after_it(folder):
    rows = table(folder(sales_history=HEADER + history() + history(tank="=007,", litres=100)), "--days", 2)
    assert list(rows[0]) == ["date", "station_id", "product", "litres", "low", "high"]
    assert [list(row.values())[:4] for row in rows] == [
        [str(day(number)), *tank]
        for number in (0, 1)
        for tank in (["'=007", "", "1000"], ["A", "diesel", "4000"])
    ]
    assert all(float(row["low"]) < float(row["litres"]) < float(row["high"]) for row in rows)


def test_the_command_uses_nothing_from_its_start_on(folder):
    tanks = TANKS + "A,diesel,30000,9000,,,,"
    known = table(folder(tanks=tanks, sales_history=HEADER + history()), "--start", START)
    later = history(range(9), litres=900) + history(range(9), "B,diesel")
    readings = (
        f"station_id,product,measured_at,litres\nA,diesel,{START} 00:00,9000\nA,diesel,{START} 12:00,100"
    )
    source = folder(tanks=tanks, sales_history=HEADER + history() + later, readings=readings)
    assert table(source, "--start", START) == known


def test_a_backtest_is_printed_and_written(folder):
    source = folder(sales_history=HEADER + history(range(-42, -10)) + history(range(-10, 0), litres=800))
    (row,) = table(source, "--backtest")
    assert (row["station_id"], row["days"]) == ("A", "14")
    assert float(row["error_ratio"]) < 0.8
    assert "2 forecasts of 7 days" in command("forecast", source, "--backtest").output
    with pytest.raises(InputError, match="the 58 days of history"):
        command("forecast", source, "--backtest", "--days", 30)


def test_a_learnt_tank_gets_its_sales_hours_and_steering(folder):
    tank, warnings = planned(
        folder(tanks=TANKS + "A,diesel,30000,9000,,,,", sales_history=HEADER + history(tank="a,Diesel"))
    )
    assert (tank.sales, tank.sales_source) == ((4000, 4000, 4000), "tills")
    assert tank.hourly == pytest.approx([0] * 8 + [0.1] * 10 + [0] * 6, abs=0.003)
    assert 0.8 < tank.sure_share < 1 and 0 < tank.safety_litres(0) < 600
    assert all(low < 4000 < high for low, high in tank.sales_band)
    assert "sales" not in warnings


def test_stated_figures_win(folder):
    source = folder(
        tanks=TANKS + "A,diesel,30000,9000,,0,1234,\nB,diesel,30000,9000,1500,,,",
        sales=f"date,station_id,product,litres\n{day(1)},A,diesel,7777",
        sales_hours="hour,weight\n5,1",
        sales_history=HEADER + history() + history(tank="B,diesel"),
    )
    tank, warnings = planned(source)
    assert (tank.sales, tank.sure_share, tank.safety_litres(0), tank.hourly[5]) == (
        (4000, 7777, 4000),
        0,
        1234,
        1,
    )
    stated, _ = planned(source, ("B", "diesel"))
    assert (stated.sales, stated.sure_share, stated.sales_band) == ((1500,) * 3, 0, ())
    assert "B (diesel) states 1,500 litres and sells 4,000" in warnings
    assert [row["litres"] for row in table(source, "--start", START, "--days", 2)] == [
        "4000",
        "1500",
        "7777",
        "1500",
    ]


def test_a_tank_with_no_history_and_a_history_with_no_tank_are_named(folder):
    source = folder(tanks=TANKS + "A,diesel,30000,9000,,,,", sales_history=HEADER + history(tank="A,ON"))
    tank, warnings = planned(source)
    assert tank.sales_source == "none"
    assert "Nothing is known of the sales of A (diesel)" in warnings
    assert "rows for A (ON), but there is no such tank" in warnings


def test_past_rows_of_sales_are_carried_on_unless_the_horizon_has_some(folder):
    rows = "date,station_id,product,litres\n" + "".join(f"{day(n)},A,diesel,4800\n" for n in range(-7, 0))
    tank, warnings = planned(folder(tanks=TANKS + "A,diesel,30000,9000,,,,", sales=rows))
    assert tank.sales == (4800,) * 3 and "The rows of sales end before 2027-03-15 for A (diesel)" in warnings
    tank, _ = planned(folder(sales=rows + f"{day(1)},A,diesel,100"))
    assert tank.sales == (0, 100, 0)


def test_sales_are_learnt_from_readings_and_tickets(folder):
    levels = {-4: 20000, -3: 17000, -2: 24000, -1: 21000, 0: 18000}
    source = folder(
        tanks=TANKS + "A,diesel,30000,,,,,",
        readings="station_id,product,measured_at,litres\n"
        + "".join(f"A,diesel,{day(n)} 00:00,{litres}\n" for n, litres in levels.items()),
        tickets=f"station_id,product,delivered_at,litres\nA,diesel,{day(-3)} 09:00,10000",
    )
    tank, _ = planned(source)
    assert (tank.sales, tank.sales_source, tank.opening_litres) == ((3000,) * 3, "readings", 18000)


def test_an_old_reading_is_followed_by_what_the_tills_sold(folder):
    tanks = TANKS + f"A,diesel,30000,20000,,,,{day(-1)} 13:00"
    tank, _ = planned(
        folder(tanks=tanks, sales_history=HEADER + history(range(-35, -1)) + history([-1], litres=600))
    )
    assert tank.opening_litres == pytest.approx(17000, abs=20)


def test_the_readings_of_today_correct_its_forecast(folder):
    readings = (
        f"station_id,product,measured_at,litres\nA,diesel,{START} 06:00,20000\nA,diesel,{START} 13:00,16000"
    )
    tank, _ = planned(
        folder(tanks=TANKS + "A,diesel,30000,,,,,", sales_history=HEADER + history(), readings=readings)
    )
    assert 8000 > tank.sales[0] > 6000 > tank.sales[1] > tank.sales[2] > 4000


def test_a_repeat_counts_once_and_the_hour_that_happens_twice_counts_twice(folder):
    rows = "".join(f"2026-10-25,{hour},A,,100\n" for hour in (*range(24), "15.0")) + "2026-10-25,2,A,,60\n"
    (row,) = table(folder(sales_history=HEADER + rows), "--days", 1)
    assert row["litres"] == "2460"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2027-03-01,24,A,diesel,5", "row 3, column hour.*from 0 to 23"),
        ("2027-03-01,7:30,A,diesel,5", "row 3, column hour.*not a full hour"),
        ("2027-03-01,7,A,diesel,-5", "row 3, column litres.*refund"),
        ("2027-03-01,7,A,diesel,", "row 3, column litres.*missing"),
        ("2027-03-01,7,,diesel,5", "row 3, column station_id.*missing"),
        ("2027-02-30,7,A,diesel,5", "row 3, column date"),
        ("2027-03-01,8,A,DIESEL,5", "row 3, column litres.*row 2 has 400 litres"),
    ],
)
def test_a_bad_row_is_named(folder, row, words):
    with pytest.raises(InputError, match=f"sales_history.csv.*{words}"):
        command("forecast", folder(sales_history=f"{HEADER}2027-03-01,8,A,diesel,400\n{row}"))


def test_a_generated_history_is_learnt_from(tmp_path):
    command(
        "generate", tmp_path / "learnt", "--stations", 4, "--only-tanks", "--start", START, "--history", 42
    )
    learnt = routing_core.read(tmp_path / "learnt", start=START, days=7).tanks
    history = csv.DictReader((tmp_path / "learnt" / "sales_history.csv").read_text("utf-8-sig").splitlines())
    fortnight = [row for row in history if row["date"] >= str(START - dt.timedelta(14))]
    assert {tank.sales_source for tank in learnt.values()} == {"tills"}
    for (station_id, _), tank in learnt.items():
        sold = sum(float(row["litres"]) for row in fortnight if row["station_id"] == station_id)
        assert sum(tank.sales) == pytest.approx(sold / 2, rel=0.2)


def test_simulate_replays_the_last_weeks_of_the_history(folder):
    """The last three days are twice as busy, and on one of them the tank stood dry from 16:00."""
    rows = history(range(-30, -3)) + history(range(-3, 0), litres=800)
    rows = "".join(
        row for row in rows.splitlines(True) if not row.startswith((f"{day(-2)},16", f"{day(-2)},17"))
    )
    source = folder(tanks=TANKS + f"A,diesel,30000,25000,,,,{START} 00:00", sales_history=HEADER + rows)
    simulation = Simulation(read_tables(source, start=START), Scenario(nights=4, days=2))
    result = simulation.run(Options(method="anneal", iterations=50, threads=1))
    assert (result.start, result.replayed) == (day(-4), True)
    for tally in result.planned, result.reorder_point:
        assert tally.sold["A"] + tally.lost_litres == pytest.approx(4000 + 3 * 8000, rel=0.001)
    assert Simulation(read_tables(source, start=START), Scenario(nights=40)).nights == 16
    later = Simulation(read_tables(source, start=START), Scenario(nights=1, start=START, stray=0))
    result = later.run(Options(method="anneal", iterations=50, threads=1))
    assert not result.replayed and 5000 < result.planned.sold["A"] < 8500
