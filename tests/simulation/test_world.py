"""One day at a time, on schedules written by hand."""

from dataclasses import replace

import numpy as np
import pytest

from routing_core.intake import build_problem
from routing_core.model import Call, SalesHourRow, Station
from routing_core.rules import assemble
from routing_core.simulation.reorder_point import as_orders
from routing_core.simulation.sales import TrueSales
from routing_core.simulation.tally import Tally
from routing_core.simulation.world import World
from tests.problems import HOUR, MONDAY, demand, shift, tank, tiny_problem, tiny_tables


def world_of(*arguments, **tables):
    tables = tiny_tables(*arguments, **tables)
    return World(tables, build_problem(tables, MONDAY, 2), Tally({"A": 10.0, "B": 10.0}))


def a_day(world, sales, *calls):
    problem = world.problem(2)
    world.drive(problem, assemble(problem, {(0, "V1"): (calls,)} if calls else {}))
    world.sell(problem, {("A", ""): [sales * hour / 24 for hour in range(25)]})
    return world.problem(2)


def test_a_tank_runs_dry_before_a_delivery_that_the_forecast_had_in_time():
    world = world_of([], [shift(start=12 * HOUR - 10)], tanks=[tank("A", 4_400, 4_800, holding_cost=0.01)])
    assert a_day(world, 10_000, Call(0, "A", litres=(9_000,))).tanks["A", ""].opening_litres == 4_000
    tally = world.tally
    assert (tally.days_under_minimum, tally.days_dry, tally.lost_litres) == (1, 1, 600)
    assert (tally.km, tally.cost, tally.stock_change_litres, tally.fullness) == (20, 60, -400, 0.3)
    a_day(world, 2_001)
    assert (tally.days_under_minimum, tally.days_dry) == (2, 1)


def test_a_night_shift_delivers_after_midnight_what_fits_and_keeps_its_tanker():
    shifts = [
        shift(day=0, start=22 * HOUR, end=9 * HOUR, tanker_id="X"),
        shift("V2", day=1, start=9 * HOUR, tanker_id="X"),
    ]
    stations = [Station("A", delivery_hours="6-8")]
    world = world_of([], shifts, tanks=[tank("A", 12_000, 4_800)], stations=stations)
    morning = a_day(world, 2_400, Call(1, "A", litres=(12_800,)))
    assert morning.tanks["A", ""].opening_litres == 9_600
    assert morning.tanks["A", ""].given == {0: (6 * HOUR, 11_600)}  # cut to the room that the forecast leaves
    assert (0, "A", "") not in morning.demands and as_orders(morning).requirements == ()
    assert a_day(world, 2_400).tanks["A", ""].opening_litres == 20_000 - 1_800
    assert (world.tally.returned_litres, world.tally.litres) == (pytest.approx(1_800), pytest.approx(11_000))
    assert world.tally.refused_deliveries == 1


def test_an_order_in_parts_or_at_a_tank_is_met_when_its_litres_add_up():
    demands = [demand("A", 5_000, due=1), demand("B", 9_000, split=True)]
    stations = [Station(name, stops_per_day=2) for name in "AB"]
    for litres, unmet in (4_000, 0), (3_000, 2):
        world = world_of(demands, tanks=[tank("A", 9_000, 0)], stations=stations)
        parts = ("A", 1_000), ("B", 5_000), ("A", litres), ("B", litres)
        a_day(world, 0, *(Call(0, name, litres=(part,)) for name, part in parts))
        a_day(world, 0)
        assert world.tally.unmet_requirements == unmet


def test_true_sales_keep_to_the_hours_and_their_errors_last():
    tables = replace(
        tiny_tables([], tanks=[tank("A", 0, 1_000)]), sales_hours=(SalesHourRow(8, 1), SalesHourRow(9, 1))
    )
    problem, sales = build_problem(tables, MONDAY, 1), TrueSales([("A", "")], 0.25, np.random.default_rng(0))
    curves = np.array([sales.next_day(problem)["A", ""] for _ in range(1_000)])
    days = curves[:, -1]
    assert not curves[:, 8].any() and (curves[:, 10] == days).all() and (curves[:, 9] / days).std() > 0.05
    assert 750 <= days.min() < 760 and 1_240 < days.max() <= 1_250
    assert np.corrcoef(days[1:], days[:-1])[0, 1] == pytest.approx(0.6, abs=0.08)


def test_a_tanker_that_is_back_late_starts_late():
    world = world_of([], tanks=[tank("A", 9_000, 0)], legs={"T A": 800})
    problem = world.problem(1)
    world.drive(problem, assemble(problem, {(0, "V1"): ((Call(0, "A", litres=(1,)),),)}))
    world.sell(problem, {})
    assert world.problem(1).shifts[0, "V1"].start == 1_600 - 24 * HOUR


def test_an_order_is_served_once_and_one_that_is_missed_counts_once():
    demands = [demand("B", 5_000, due=1), demand("B", 6_000, day=2, due=3)]
    world = world_of(demands, tanks=[tank("A", 9_000, 0)])
    assert a_day(world, 0, Call(0, "B")).requirements == ()
    assert [len(a_day(world, 0).requirements) for _ in range(3)] == [1, 1, 0]
    assert (world.tally.unmet_requirements, world.tally.litres, world.tally.stock_change_litres) == (
        1,
        5_000,
        0,
    )


def test_evening_out_the_stock_takes_away_the_gain_from_leaving_far_tanks_empty():
    distances, sold = {"near": 10.0, "far": 90.0}, {"near": 1_000, "far": 1_000}
    even = Tally(distances, driving_cost=100, sold=sold, delivered=sold)
    sly = replace(even, driving_cost=60, delivered={"near": 1_500, "far": 500})
    assert sly.cost_per_thousand == 30
    assert sly.evened_cost_per_thousand == pytest.approx(even.cost_per_thousand)


def ordered(tanks, shifts=None, **tables):
    problem = as_orders(tiny_problem([], shifts, tanks=tanks, days=7, **tables))
    assert not problem.tanks and {shift.day for shift in problem.shifts.values()} == {0}
    return {need.tank: problem.demands[need.orders[0]].litres for need in problem.requirements}


def test_the_reorder_point_fills_what_would_not_last_until_the_end_of_tomorrow():
    assert ordered([tank("A", 7_999.5, 3_000), tank("B", 8_000, 3_000)]) == {("A", ""): 12_000}


def test_the_reorder_point_sends_a_busy_station_several_loads_once_they_fit():
    tanks = [tank("A", 12_000, 48_000, 60_000, sure_share=0.5, step_litres=500)]
    problem = as_orders(tiny_problem([], tanks=tanks, stations=[Station("A", stops_per_day=3)], days=7))
    order = problem.demands[0, "A", ""]
    assert (order.litres, order.split, order.earliest) == (50_000, True, pytest.approx(2 * HOUR))


def test_the_reorder_points_orders_share_the_minutes_of_a_stop():
    tanks = [tank("A", 12_000, 9_000, product=product) for product in ("diesel", "pb95")]
    problem = as_orders(tiny_problem([], tanks=tanks, stations=[Station("A", service_min=30)], days=7))
    assert [order.service_min for order in problem.demands.values()] == [15, 15]
    assert problem.demand(Call(0, "A", ("diesel", "pb95"))).service_min == 30


def test_the_reorder_point_sees_a_day_off_coming():
    tanks = [tank("A", 10_999, 3_000), tank("B", 11_000, 3_000)]
    assert list(ordered(tanks, [shift(), shift(day=1, max_trips=0)])) == [("A", "")]


def test_the_reorder_point_orders_no_more_than_a_tanker_can_bring():
    assert ordered([tank("A", 0, 100, 50_000)]) == {("A", ""): 30_000}
    tanks = [tank("A", 0, 100, product=product) for product in ("diesel", "pb95")]
    litres = ordered(tanks, [shift(compartments="20000 10000")]).values()
    assert all(9_950 < amount <= 10_000 for amount in litres) and len(litres) == 2
