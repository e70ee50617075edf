"""The note on shifts that pass a European limit which their rows do not state."""

import pytest

from routing_core.model import Call
from routing_core.rules import EUROPEAN_LIMITS, assemble
from tests.problems import demand, shift, tiny_problem


def notes(leg_minutes, order, **limits):
    legs = {"T A": leg_minutes}
    problem = tiny_problem([demand("A", 1000, **order)], [shift(**limits)], legs=legs)
    return assemble(problem, {(0, "V1"): ((Call(0, "A"),),)}).notes


@pytest.mark.parametrize(
    ("leg_minutes", "service_min", "passed"),
    [
        (135, 60, []),
        (136, 60, ["break_after_min"]),
        (100, 170, ["break_after_work_min"]),
        (271, 0, ["max_driving_min", "break_after_min", "break_after_work_min"]),
        (400, 0, [*EUROPEAN_LIMITS]),
    ],
)
def test_each_limit_that_is_passed_is_named_with_its_value(leg_minutes, service_min, passed):
    note = "".join(notes(leg_minutes, {"service_min": service_min}))
    assert [column for column, most in EUROPEAN_LIMITS.items() if f"{column} {most:g}" in note] == passed
    assert ("V1 on 2027-01-11" in note) == bool(passed)


def test_a_break_that_is_planned_counts_for_a_limit_that_is_not_stated():
    assert notes(200, {}, break_after_min=270) == ()


def test_a_limit_that_is_stated_is_not_questioned():
    assert notes(150, {}, break_after_min=600) == ()
