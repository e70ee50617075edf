"""The checker catches each rule broken, one at a time, and accepts a plan that only just keeps it."""

import datetime as dt
import json
import os
import random
import subprocess
import sys
from dataclasses import replace

import pytest

from routing_core.files import write_tables
from routing_core.files.plans.plan_json import plan_from_json, plan_to_json
from routing_core.intake import build_problem
from routing_core.model import Station
from routing_core.rules import InvalidPlanError, assemble, check, evaluate, stale_times
from tests import shared
from tests.problems import (
    HOUR,
    MONDAY,
    date,
    demand,
    random_tables,
    scheduled,
    shift,
    tiny_problem,
    tiny_tables,
    without_times,
)

SCHEDULE = scheduled({(0, "V1"): ["AB", "C"], (1, "V2"): ["DA"]})
LEGS = {"T A": 60, "A B": 30, "B T": 60, "T C": 15, "T D": 20, "D A": 50}
ROWS = {
    "V1": shift("V1", 10_000, start=6 * HOUR, end=10 * HOUR + 50, max_trips=2, cost_per_km=2, fixed_cost=7),
    "V2": shift("V2", 12_000, day=1, full_load=True),
    "A0": demand("A", 6_000, service_min=20, deadline=7 * HOUR + 20),
    "B0": demand("B", 4_000, earliest=8.5 * HOUR, deadline=9 * HOUR),
    "C0": demand("C", 3_000),
    "D1": demand("D", 9_000, day=1),
    "A1": demand("A", 5_000, day=1, need="may"),
    "A": Station("A", max_vehicle_litres=12_000, min_drop_litres=3_000, max_visits=2),
    "B": Station("B", delivery_hours="5-6 9-12"),
}


def tables(legs=LEGS, **changes):
    """Tables on which SCHEDULE keeps every rule with nothing to spare. None removes a row."""
    rows = [
        replace(row, **changes.get(name, {}))
        for name, row in ROWS.items()
        if changes.get(name, {}) is not None
    ]
    shifts, demands, stations = (
        [row for row in rows if type(row) is type(ROWS[name])] for name in ("V1", "A0", "A")
    )
    return tiny_tables(demands, shifts, legs=legs, stations=stations, loading_min=10)


def problem(**changes):
    return build_problem(tables(**changes), MONDAY, 2)


@pytest.fixture
def plan():
    """As JSON, to be edited."""
    return plan_to_json(assemble(problem(), SCHEDULE))


def broken(plan, **changes):
    return [(found.code, found.message) for found in check(problem(**changes), plan_from_json(plan))]


def test_the_plan_is_valid_and_has_the_figures_worked_out_on_paper(plan):
    assert broken(plan) == []
    assert (plan["distance_km"], plan["cost"]) == (150 + 30 + 130, 7 + 2 * 180 + 130)
    first, second, full_load = plan["routes"]
    assert [(stop["arrive"][11:16], stop["unload"][11:16]) for stop in first["stops"]] == [
        ("07:20", "07:20"),
        ("08:10", "09:00"),
    ]
    assert (second["depart"][11:16], second["back"][11:16]) == ("10:10", "10:40")
    assert [(stop["litres"], stop["filled"]) for stop in full_load["stops"]] == [(9000, True), (3000, False)]


@pytest.mark.parametrize(
    ("code", "kept", "changes", "says"),
    [
        ("capacity", {}, {"B0": {"litres": 4_000.01}}, "B takes 4,000.01 litres, with 4,000 litres left"),
        ("capacity", {}, {"D1": {"litres": 12_000}}, "nothing is left for the last stop, A"),
        ("full_load", {"A1": {"litres": 3_000}}, {"A1": {"litres": 2_999}}, "3,000 litres left for A"),
        ("min_drop", {}, {"A": {"min_drop_litres": 3_001}}, "under the minimum drop at A, 3,001"),
        ("vehicle_too_large", {}, {"A": {"max_vehicle_litres": 11_999}}, "12,000 litres may not enter A"),
        ("deadline", {"A0": {"deadline": 430}}, {"A0": {"deadline": 429}}, "07:10, after the deadline 07:09"),
        ("deadline", {"B0": {"earliest": 540}}, {"B0": {"earliest": 541}}, "09:01, after the deadline 09:00"),
        ("delivery_hours", {}, {"B": {"delivery_hours": "9:01-12"}}, "09:01, after the deadline 09:00"),
        ("shift_end", {"V1": {"end": 640}}, {"V1": {"end": 639}}, "10:40, after the shift ends at 10:39"),
        ("shift_end", {"C0": {"service_min": 10}}, {"C0": {"service_min": 11}}, "trip 2: the tanker is back"),
        ("too_many_trips", {}, {"V1": {"max_trips": 1}}, "trip 2: the shift allows no more trips than 1"),
        ("visit_limit", {}, {"A": {"max_visits": 1}}, "A is visited on 2 of the days, over its limit of 1"),
        ("visit_limit", {}, {"A": {"max_visits": None}}, "over its limit of 1"),
        ("no_demand", {}, {"C0": None}, "C takes no delivery that day"),
        ("no_demand", {}, {"C0": {"litres": 0}}, "C takes no delivery that day"),
        ("no_shift", {}, {"V2": None, "D1": {"need": "may"}}, "2027-01-12, vehicle V2"),
        ("no_shift", {}, {"V2": {"max_trips": 0}, "D1": {"need": "may"}}, "has no shift that day"),
        ("no_leg", {}, {"legs": {k: km for k, km in LEGS.items() if k != "D A"}}, "no leg from D to A"),
        ("unserved_not_listed", {}, {"A1": {"need": "must"}}, "A on 2027-01-12 is neither met nor listed"),
    ],
)
def test_input_that_turns_one_rule_against_the_plan(code, kept, changes, says, plan):
    plan = without_times(plan)
    assert broken(plan, **kept) == []
    ((found, message),) = broken(plan, **changes)
    assert found == code and says in message


def test_a_station_closed_all_day_breaks_its_hours(plan):
    ((code, message),) = broken(plan, A={"delivery_hours": "Mo 0-23"})
    assert code == "delivery_hours" and "2027-01-12" in message


def another_trip(plan, *station_ids):
    stops = [{"station_id": station_id, "litres": 3_000} for station_id in station_ids]
    plan["routes"].append({**plan["routes"][1], "trip": 3, "stops": stops})


@pytest.mark.parametrize(
    ("code", "edit"),
    [
        ("empty_trip", another_trip),
        ("visited_twice", lambda plan: another_trip(plan, "C")),
        ("wrong_terminal", lambda plan: plan["routes"][0].update(terminal_id="T2")),
        ("wrong_litres", lambda plan: plan["routes"][0]["stops"][0].update(litres=5_999)),
        ("wrong_litres", lambda plan: plan["routes"][2]["stops"][1].update(litres=5_000)),
        ("wrong_total", lambda plan: plan.update(distance_km=310.01)),
        ("wrong_total", lambda plan: plan.update(cost=490)),
        ("wrong_bound", lambda plan: plan.update(lower_bound=497.01)),
        ("wrongly_unserved", lambda plan: plan["unserved"].append({"station_id": "C", "date": "2027-01-11"})),
    ],
)
def test_an_edit_that_breaks_one_rule(code, edit, plan):
    edit(plan)
    assert [found for found, _ in broken(plan, V1={"max_trips": 3, "end": None})] == [code]


def test_an_unknown_station_is_named(plan):
    another_trip(plan, "c")
    found = dict(broken(plan, V1={"max_trips": 3, "end": None}))
    assert found.keys() == {"unknown_station", "no_leg"} and "no station c" in found["unknown_station"]


def test_trips_are_driven_in_the_order_of_their_numbers(plan):
    plan["routes"].reverse()
    assert broken(plan) == []
    plan["routes"][1]["trip"] = 0
    assert [code for code, _ in broken(plan)] == ["deadline"]


def test_a_requirement_is_met_on_any_day_of_its_window():
    window = tiny_problem([demand("A", 5_000, due=1), demand("B", 1, day=2, need="may")])
    for day, unmet in (0, 0), (1, 0), (2, 1):
        assert len(evaluate(window, scheduled({(day, "V1"): ["A"]})).unmet) == unmet


def test_a_shortage_breaks_no_rule():
    short = problem(V1={"min_trips": 2})
    idle = assemble(short, {})
    assert check(short, idle) == [] and (len(idle.unserved), idle.missing_trips) == (4, 2 * 2)


def test_a_schedule_that_breaks_a_rule_never_becomes_a_plan():
    with pytest.raises(InvalidPlanError, match="after the deadline"):
        assemble(problem(A0={"deadline": 6 * HOUR}), SCHEDULE)


def test_times_edited_by_hand_are_only_warned_of(plan):
    assert stale_times(problem(), plan_from_json(plan)) == []
    plan["routes"][1]["back"] = "2027-01-11T10:00:00+01:00"
    (warning,) = stale_times(problem(), plan_from_json(plan))
    assert broken(plan) == [] and "vehicle V1, trip 2" in warning and "10:40" in warning


def test_the_command_tells_valid_broken_and_unreadable_plans_apart(plan, tmp_path):
    def run(text):
        (tmp_path / "plan.json").write_text(text)
        command = [sys.executable, "-m", "routing_core", "check", "input", "plan.json"]
        environment = os.environ | {"PYTHONIOENCODING": "ascii"}
        result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return result.returncode, result.stdout or result.stderr

    write_tables(tables(), tmp_path / "input")
    assert run(json.dumps(plan)) == (
        0,
        "The plan is valid. Cost: 497.000. Unmet requirements: 0. Missing trips: 0.\n",
    )
    plan["routes"][0]["terminal_id"] = "Płock"
    assert run(json.dumps(plan)) == (
        1,
        "2027-01-11, vehicle V1, trip 1: the shift loads at T, not at Plock [wrong_terminal]\n",
    )
    status, message = run("{")
    assert status == 2 and message.startswith("error: plan.json, row 1, column 2: this is not JSON")


@shared.needs_shared
def test_the_referee_accepts_exactly_the_same_random_schedules(tmp_path):
    referee, verdicts = shared.referee_module(), []
    for seed in range(60):
        draw, rows = random.Random(seed), random_tables(seed)
        write_tables(rows, tmp_path / str(seed))
        # The referee does not know that a truck is in one place.
        rows = replace(rows, shifts=with_a_truck_each_day(rows.shifts))
        ours, theirs = build_problem(rows, MONDAY, 2), referee.read_folder(tmp_path / str(seed), MONDAY, 2)
        for _ in range(100 if ours.shifts else 0):
            schedule = {
                draw.choice(list(ours.shifts)): tuple(
                    tuple(draw.sample(list(ours.stations), draw.randint(1, 3)))
                    for _ in range(draw.choice([1, 1, 2]))
                )
                for _ in range(draw.choice([1, 1, 2]))
            }
            outcome = evaluate(ours, scheduled(schedule))
            faults, score = referee.judge(theirs, as_json(outcome))
            assert bool(faults) == bool(outcome.violations), (seed, schedule)
            assert faults or score == pytest.approx(outcome.score)
            verdicts.append(bool(faults))
    assert min(verdicts.count(True), verdicts.count(False)) > 300


def as_json(outcome):
    routes = [
        {
            "date": str(MONDAY + dt.timedelta(day)),
            "vehicle_id": vehicle_id,
            "trip": number,
            "km": trip.km,
            "stops": [{"station_id": stop.station_id, "litres": stop.litres} for stop in trip.stops],
        }
        for (day, vehicle_id), trips in outcome.trips.items()
        for number, trip in enumerate(trips, 1)
    ]
    return {
        "start": str(MONDAY),
        "routes": routes,
        "unserved": [{"station_id": requirement.station_id} for requirement in outcome.unmet],
        "distance_km": sum(route["km"] for route in routes),
        "cost": outcome.score.cost,
    }


def with_a_truck_each_day(rows):
    dated = {(row.date, row.vehicle_id): row for row in rows if row.date}
    return tuple(
        replace(
            dated.get((date(day), row.vehicle_id), row), date=date(day), tanker_id=f"{day} {row.vehicle_id}"
        )
        for row in rows
        for day in range(2)
        if row.date is None
    )
