"""A tanker's one clock, night shifts, drivers' hours and closed legs, as a dispatcher meets them."""

from dataclasses import replace

import pytest

import routing_core
from routing_core.files.plans.plan_json import plan_from_json, plan_to_json
from routing_core.intake import build_problem
from routing_core.model import Legs, Station, Tables, Terminal
from routing_core.rules import assemble, check, evaluate, stale_times
from tests.problems import HOUR, MONDAY, demand, scheduled, shift, tiny_problem, without_times

NIGHT = {"start": 22 * HOUR, "end": 6 * HOUR}
EUROPEAN = {"max_shift_min": 780, "max_driving_min": 540, "break_after_min": 270}


def driven(problem, *trips):
    return assemble(problem, scheduled({(0, "V1"): trips}))


def codes(problem, plan):
    return [violation.code for violation in check(problem, plan_from_json(plan))]


def times(*moments):
    return [f"{moment:%H:%M}" for moment in moments]


def test_a_shift_ends_when_its_tankers_next_one_starts():
    rows = [
        shift("day", start=6 * HOUR, end=20 * HOUR, tanker_id="X"),
        shift("night", start=18 * HOUR, tanker_id="X"),
    ]
    problem = tiny_problem([demand("A", 1, day=1)], rows)
    assert [terms.end / HOUR for terms in problem.shifts.values()] == [18, 30, 18, float("inf")]
    (warning,) = problem.warnings
    assert "day of 2027-01-11 ends at 18:00" in warning and "night" not in warning


def test_a_day_off_the_road_is_no_shift():
    problem = tiny_problem([demand("A", 1, day=2)], [shift(), shift(day=1, max_trips=0)])
    assert problem.shifts[0, "V1"].end == 48 * HOUR


def test_only_a_stated_end_past_midnight_serves_the_next_morning():
    for row, valid in (shift(day=0, **NIGHT), True), (shift(day=0), False):
        problem = tiny_problem([demand("A", 1, day=1)], [row])
        violations = evaluate(problem, scheduled({(0, "V1"): [["A+"]]})).violations
        assert [violation.code for violation in violations] == ([] if valid else ["wrong_date"])


def test_the_next_morning_begins_at_midnight_and_is_found_without_dates():
    problem = tiny_problem([demand("A", 1, day=1)], [shift(day=0, **NIGHT)])
    plan = driven(problem, ["A+"])
    assert times(plan.routes[0].load, plan.routes[0].stops[0].unload) == ["23:50", "00:00"]
    assert str(plan.routes[0].stops[0].date) == "2027-01-12"
    assert codes(problem, without_times(plan_to_json(plan))) == []


def test_night_work_that_may_surprise_is_noted():
    demands = [demand("A", 1, earliest=25 * HOUR), demand("A", 1, day=1), demand("B", 1, day=1)]
    late, twice = driven(tiny_problem(demands, [shift(day=0, **NIGHT)]), ["A", "B+", "A+"]).notes
    assert "no deadline: A due 2027-01-11 at 2027-01-12 01:00." in late
    assert "A at 2027-01-12 01:00 and 2027-01-12 01:20" in twice


def test_a_later_trip_waits_at_the_terminal_and_not_full_of_fuel():
    demands = [demand("A", 1, deadline=HOUR), demand("B", 1, earliest=15 * HOUR)]
    first, second = driven(tiny_problem(demands, [shift(max_trips=2, cost_per_hour=60)]), "A", "B").routes
    assert times(first.load, second.load, second.stops[0].arrive) == ["00:50", "14:50", "15:00"]
    assert (first.duty_min, second.duty_min, first.cost, second.cost) == (20, 14 * HOUR, 40, 20 + 14 * HOUR)


@pytest.fixture
def long_trip():
    return tiny_problem([demand("A", 1, service_min=30)], [shift(**EUROPEAN)], legs={"T A": 200})


def test_a_break_is_taken_when_the_driving_runs_out(long_trip):
    (route,) = driven(long_trip, "A").routes
    (pause,) = route.breaks
    assert times(pause.start, pause.end, route.back) == ["05:00", "05:45", "07:55"]
    assert (route.duty_min, route.driving_min, route.break_min) == (475, 400, 45)


def test_a_plan_is_judged_by_its_own_times_where_it_has_them(long_trip):
    plan = plan_to_json(driven(long_trip, "A"))
    assert codes(long_trip, plan) == []
    plan["routes"][0] |= {"breaks": [], "back": "2027-01-11T07:10:00"}
    assert codes(long_trip, plan) == ["break"]
    assert codes(long_trip, without_times(plan)) == []
    assert "07:55" in stale_times(long_trip, plan_from_json(plan))[0]


@pytest.mark.parametrize(
    ("limits", "code", "figures"),
    [
        ({"max_driving_min": 399}, "driving_limit", "400 minutes, over the limit of 399"),
        ({"max_shift_min": 474}, "shift_length", "475 minutes, over the limit of 474"),
        ({"end": 474}, "break", "with them, the tanker is back at 07:55"),
    ],
)
def test_a_plan_with_no_times_is_refused_if_no_timetable_works(long_trip, limits, code, figures):
    plan = plan_from_json(without_times(plan_to_json(driven(long_trip, "A"))))
    tighter = replace(long_trip, shifts={(0, "V1"): replace(long_trip.shifts[0, "V1"], **limits)})
    (violation,) = check(tighter, plan)
    assert violation.code == code and figures in violation.message


def closed_problem(rows, closed):
    places = Terminal("T", lat=52.0, lon=21.0), Station("A", lat=52.1, lon=21.0)
    return build_problem(
        Tables(places[:1], places[1:], Legs.of(rows, closed), (shift(),), (demand("A", 1),)), MONDAY
    )


def test_a_closed_direction_is_neither_mirrored_nor_estimated():
    for rows in [("T", "A", 0, 0), ("A", "T", 9, 9)], [("T", "A", 0, 0)]:
        problem = closed_problem(rows, {("T", "A")})
        assert problem.roads.leg("T", "A") is None and problem.roads.leg("A", "T")
        assert [entry.reason for entry in routing_core.solve(problem, iterations=100).unserved] == [
            "unreachable"
        ]


@pytest.mark.parametrize("method", ["paper", "arc-mip"])
def test_the_papers_methods_refuse_drivers_hours(long_trip, method):
    with pytest.raises(routing_core.InputError, match=r"cannot express drivers' hours.*V1.*--method auto"):
        routing_core.solve(long_trip, method=method, iterations=1)
