"""Levels, room and shortfalls, on schedules written by hand."""

import datetime as dt
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from routing_core.intake import build_problem
from routing_core.model import Call, DeliveryRow, SalesRow, Station
from routing_core.rules import assemble, check, evaluate
from tests.problems import HOUR, MONDAY, date, demand, shift, tank, tiny_problem, tiny_tables

DAY_SHIFT = shift(start=6 * HOUR, end=20 * HOUR)


def to(station_id, litres, day=0):
    return Call(day, station_id, litres=(litres,))


def driving(*calls):
    return {(calls[0].day, "V1"): (calls,)}


def codes(problem, schedule):
    return [violation.code for violation in evaluate(problem, schedule).violations]


def at(day, hour):
    return dt.datetime.combine(date(day), dt.time(hour), ZoneInfo("Europe/Warsaw"))


def test_a_delivery_must_fit_at_the_start_of_its_day_and_be_whole_litres():
    problem = tiny_problem([], [DAY_SHIFT], tanks=[tank("A", 12_000, 4_800)], days=2)
    assert codes(problem, driving(to("A", 8_000))) == []
    assert codes(problem, driving(to("A", 8_001))) == ["overflow"]
    assert codes(problem, driving(to("A", 12_800, day=1))) == []
    assert codes(problem, driving(to("A", 100.5))) == ["wrong_litres"]


def test_the_minimum_drop_and_a_full_load_hold_for_tanks():
    tanks, stations = [tank("A", 0, 0, 40_000, min_litres=0)], [Station("A", min_drop_litres=5_000)]
    assert codes(tiny_problem([], tanks=tanks, stations=stations), driving(to("A", 4_999))) == ["min_drop"]
    full = tiny_problem([], [shift(full_load=True)], tanks=tanks)
    assert codes(full, driving(to("A", 29_999))) == ["full_load"]
    assert codes(full, driving(to("A", 30_000))) == []


def test_a_shortfall_is_the_depth_under_the_minimum_plus_the_sales_lost():
    problem = tiny_problem([], [DAY_SHIFT], tanks=[tank("A", 500, 4_800)], legs={"T A": 90}, days=1)
    plan = assemble(problem, driving(to("A", 10_000)))
    [short] = plan.shortfalls
    assert (short.litres, short.start, short.reason) == (3_000, at(0, 0), "deadline")
    assert "earliest arrival 07:30" in short.detail
    assert plan.unserved_priority == pytest.approx(0.15) and not plan.complete
    assert plan.levels[0].closing_litres == pytest.approx(10_000 - 4_800 * 16.5 / 24)
    assert check(problem, plan) == []
    assert [fault.code for fault in check(problem, replace(plan, shortfalls=()))] == ["shortfall_not_listed"]


def test_holding_is_part_of_the_cost_and_the_end_value_is_not():
    tanks = [tank("A", 10_000, 1_000, holding_cost=0.01, end_value=0.5)]
    problem = tiny_problem([], tanks=tanks, sales=[SalesRow(date(1), "A", 3_000)], days=2)
    outcome = evaluate(problem, driving(to("A", 1_000)))
    assert outcome.cost == pytest.approx(20 + 0.01 * (10_000 + 7_000))
    assert outcome.score.cost == pytest.approx(outcome.cost - 0.5 * 7_000)


def test_the_shortest_timetable_gives_way_to_a_tank_that_would_run_short():
    """With only B to go by, the tanker would start in the afternoon."""
    tanks, demands = [tank("A", 3_800, 4_800)], [demand("B", 1_000, earliest=15 * HOUR)]
    problem = tiny_problem(demands, [DAY_SHIFT], tanks=tanks, days=1)
    plan = assemble(problem, driving(to("A", 9_000), Call(0, "B")))
    stop = plan.routes[0].stops[0]
    assert (stop.unload, stop.deadline, plan.shortfalls) == (at(0, 9), at(0, 9), ())


def test_a_tank_that_a_driver_cannot_reach_in_time_is_reached_as_soon_as_the_hours_allow():
    tanks, demands = [tank("A", 3_800, 4_800)], [demand("B", 1_000, earliest=15 * HOUR)]
    problem = tiny_problem(demands, [replace(DAY_SHIFT, max_shift_min=260)], tanks=tanks, days=1)
    plan = assemble(problem, driving(to("A", 9_000), Call(0, "B")))
    assert abs(plan.routes[0].stops[0].unload - at(0, 11)) <= dt.timedelta(seconds=1)
    assert plan.shortfalls[0].start == at(0, 9)


@pytest.mark.parametrize(
    ("reason", "words", "shifts", "station"),
    [
        ("no_suitable_vehicle", "admits tankers", [DAY_SHIFT], Station("A", max_vehicle_litres=9_000)),
        ("no_suitable_vehicle", "No vehicle is on duty", [shift(day=2)], Station("A")),
        ("shift_too_short", "end of shift", [shift(start=6 * HOUR, end=6 * HOUR + 15)], Station("A")),
        ("cannot_fill_tanker", "30,000 litres", [shift(full_load=True)], Station("A")),
        ("visit_limit", "raise max_visits", [DAY_SHIFT], Station("A", max_visits=0)),
        ("exceeds_capacity", "minimum drop", [DAY_SHIFT], Station("A", min_drop_litres=19_000)),
    ],
)
def test_a_shortfall_says_why(reason, words, shifts, station):
    problem = tiny_problem([], shifts, tanks=[tank("A", 9_200, 4_800)], stations=[station], days=3)
    first, second = assemble(problem, {}).shortfalls
    assert (first.start, first.litres, first.reason) == (at(1, 12), 2_400, reason)
    assert words in first.detail
    assert second.detail.startswith("It has been short since 2027-01-12.")


def test_the_opening_level_is_the_reading_less_the_sales_and_plus_the_deliveries_since():
    def opening(measured_at, *deliveries):
        tables = tiny_tables([], tanks=[tank("A", 10_000, 2_400, measured_at=measured_at)])
        rows = tuple(DeliveryRow(when.date(), "A", litres, delivered_at=when) for when, litres in deliveries)
        problem = build_problem(replace(tables, tank_deliveries=rows), MONDAY, 2)
        return [level.opening_litres for level in assemble(problem, {}).levels], problem.warnings

    assert opening(at(-1, 12), (at(-1, 6), 9_000), (at(-1, 18), 5_000)) == ([13_800, 11_400], ())
    assert opening(at(0, 12), (at(0, 6), 9_000))[0] == [2_200, 8_800]
    assert opening(at(0, 12), (at(0, 18), 5_000))[0] == [11_200, 13_800]
    levels, [warning] = opening(at(-5, 0))
    assert levels == [0, 0] and "A of 2027-01-06" in warning


def test_a_far_station_has_the_higher_estimated_end_value():
    tanks = [tank(name, 9_000, 1_000, end_value=None) for name in "AB"]
    problem = tiny_problem([], tanks=tanks, legs={"T A": 20, "T B": 150, "A B": 140})
    near, far = (problem.tanks[name, ""].lookahead.end_value for name in "AB")
    assert 0 < near < far and problem.days == 7
