"""Whole simulations, with the real solver."""

import threading

import pytest
from typer.testing import CliRunner

from routing_core.cli.app import app
from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import InputError, SalesRow
from routing_core.planning import Options
from routing_core.simulation import Scenario, Simulation
from tests.problems import HOUR, MONDAY, date, demand, shift, tank, tiny_tables

QUICK = Options(method="anneal", iterations=300, threads=1)
DAY_SHIFT = shift(start=6 * HOUR, end=20 * HOUR)


def simulation(tables, **scenario):
    return Simulation(tables, Scenario(start=MONDAY, **scenario))


def test_the_reorder_point_comes_to_what_is_worked_out_by_hand():
    """It orders on days 1 and 4, when the tank opens with 7,000 and with 8,000 litres."""
    tables = tiny_tables([], [DAY_SHIFT], tanks=[tank("A", 11_000, 4_000)])
    result = simulation(tables, nights=6, stray=0).run(QUICK)
    theirs = result.reorder_point
    assert (theirs.km, theirs.litres, theirs.stock_change_litres) == (40, 25_000, pytest.approx(1_000))
    assert theirs.km_per_thousand == 1.6
    assert theirs.days_under_minimum == result.planned.days_under_minimum == 0


def test_both_meet_the_same_sales_and_orders_and_a_seed_repeats_them():
    tables = generate(
        stations=8, terminals=1, days=4, seed=0, start=MONDAY, hours=True, products=True, tank_share=0.5
    )
    first, again = (simulation(tables, nights=4, days=3).run(QUICK) for _ in "12")
    assert first == again
    ours, theirs = first.planned, first.reorder_point
    assert ours.lost_litres == theirs.lost_litres == ours.unmet_requirements == theirs.unmet_requirements == 0
    for row in tables.tanks:
        assert ours.sold[row.station_id] == pytest.approx(theirs.sold[row.station_id])
    assert 0.01 < abs(ours.sold["S003"] / sum(4 * row.daily_sales for row in tables.tanks[3:6]) - 1) < 0.25


def test_a_fleet_that_is_too_small_shows_as_run_outs():
    shifts = [shift(name, 4_000, tanker_id=f"truck {name}") for name in "12"]
    tables = tiny_tables([], shifts, tanks=[tank(name, 6_000, 4_000) for name in "AB"])
    whole, smaller = (
        simulation(tables, nights=4, days=2, stray=0, without=out).run(QUICK) for out in ((), ("truck 2",))
    )
    assert whole.planned.days_dry == whole.reorder_point.days_dry == 0
    assert smaller.planned.days_dry and smaller.reorder_point.days_dry and smaller.planned.most_tankers == 1


def test_an_interrupted_night_does_not_count():
    stop = threading.Event()
    tables = tiny_tables([], tanks=[tank("A", 19_000, 1_000)])
    result = simulation(tables, nights=9, stray=0).run(QUICK, lambda _, done: done > 0.2 and stop.set(), stop)
    assert (result.nights, result.planned.sold["A"]) == (2, pytest.approx(2_000))


@pytest.mark.parametrize(
    ("shifts", "scenario", "words"),
    [
        ([shift(day=0), shift(day=2)], {}, "end on 2027-01-13, before the 28 nights do. Use --nights 3"),
        (None, {"without": ("V2",)}, "'V2', which has no shift. The shifts have V1"),
        (None, {"without": ("V1",)}, "no vehicle has a shift"),
        (None, {"stray": 101}, "--stray cannot be 101"),
    ],
)
def test_what_cannot_be_simulated_is_refused(shifts, scenario, words):
    with pytest.raises(InputError, match=words):
        simulation(tiny_tables([], shifts, tanks=[tank("A", 9_000, 1_000)]), **scenario)


def test_dated_rows_that_end_early_get_a_warning():
    tables = tiny_tables([demand("B", 900)], tanks=[tank("A", 9_000, 0)], sales=[SalesRow(date(1), "A", 900)])
    sales, orders = simulation(tables, nights=3).warnings
    assert "end on 2027-01-11" in orders and "sell nothing" in sales


def test_the_commands_simulate_solve_and_check_tanks(tmp_path):
    def run(*arguments):
        result = CliRunner().invoke(app, list(map(str, arguments)))
        return result.exit_code, " ".join(result.stdout.split())

    write_tables(tiny_tables([], [DAY_SHIFT], tanks=[tank("A", 2_000, 4_000)]), tmp_path)
    status, text = run("simulate", tmp_path, "--nights", 2, "--days", 2, "--stray", 0, "--iterations", 200)
    assert status == 0 and "fuelroute Reorder point" in text and "Tank-days under the minimum 1 1" in text
    status, text = run("solve", tmp_path, "--days", 2, "--iterations", 200, "--out", tmp_path / "plan.json")
    assert status == 3 and "1 tank runs short" in text
    status, text = run("check", tmp_path, tmp_path / "plan.json")
    assert status == 0 and text.startswith("The plan is valid.") and text.endswith("Shortfalls of tanks: 1.")
