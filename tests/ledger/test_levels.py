"""A tank's level through a day, against figures worked out by hand."""

import math
from dataclasses import replace

import pytest

from routing_core.ledger import falls_to, follow, follow_day, sold_by
from routing_core.model import Call, Drop, Station, Tank
from routing_core.rules import evaluate, fixed_by, remainder
from tests.problems import HOUR, demand, shift, tank, tiny_problem

TANK = Tank(20_000, 2_000, 0.0, ())
BUSY = [min(max(0, hour - 6), 12) * 3_000.0 for hour in range(25)]  # 3,000 litres an hour from 06:00 to 18:00


def test_an_empty_tank_loses_sales_and_a_full_one_refuses_fuel():
    course = follow(1_000, [(1_500, 8_000), (2_000, 5_000)], 3_000, capacity=10_000)
    assert course == ([0, 7_500], 9_000, 500, [0, 2_500])


def test_each_of_a_days_deliveries_has_the_room_that_the_sure_sales_leave():
    drops = [Drop(14 * HOUR, 9_000), Drop(9 * HOUR, 10_000)]
    day = follow_day(replace(TANK, sure_share=0.5), 15_000, BUSY, drops, unsold=400)
    assert (day.before, day.rooms) == ([6_000, 1_000], [9_100, 6_600])
    assert (day.closing, day.lost, day.short) == (0, 2_000, 4_000)
    assert day.short_from == pytest.approx(13 * HOUR + 40)
    assert follow_day(TANK, 15_000, BUSY, drops).rooms == [5_000, 0]


def test_hours_with_no_sales_put_off_the_moment_at_which_a_level_falls():
    assert falls_to(2_000, 2_000, BUSY) == 6 * HOUR
    assert falls_to(2_000, 1_999, BUSY, since=30) == 30
    assert falls_to(2_000, 38_000, BUSY) == math.inf
    assert [sold_by(BUSY, litres) for litres in (0, 1_500, 36_000, 36_001)] == [0, 390, 1_080, math.inf]


def test_what_remains_beside_fixed_trips_scores_as_the_whole_does():
    problem = tiny_problem(
        [demand("B", 500, due=1)],
        [shift(start=6 * HOUR)],
        tanks=[tank("A", 9_000, 4_800)],
        stations=[Station("A", max_visits=2)],
        days=3,
    )
    fixed = {(1, "V1"): ((Call(1, "A", litres=(9_000,)), Call(1, "B")),), (2, "V1"): ()}
    rest = remainder(problem, fixed_by(problem, fixed))
    assert (list(rest.shifts), rest.requirements, rest.visit_limits["A", ""]) == ([(0, "V1")], (), 1)
    for litres, broken in (6_800, []), (6_801, ["overflow"]):
        other = {(0, "V1"): ((Call(0, "A", litres=(litres,)),),)}
        own, whole = evaluate(rest, other), evaluate(problem, fixed | other)
        assert (
            [fault.code for fault in own.violations] == [fault.code for fault in whole.violations] == broken
        )
        assert own.levels == whole.levels
