"""Yards, terminals, prices, allowances and equipment, on schedules that no solver made."""

import json
from dataclasses import replace

import pytest

import routing_core
from routing_core.files import read_plan, write_tables
from routing_core.intake import build_problem, validate
from routing_core.model import AllowanceRow, Call, Loading, OutageRow, Station, SupplyRow, Terminal, Yard
from routing_core.rules import assemble, check, evaluate, explain
from tests.exhaustive import all_duties, best_schedule
from tests.problems import HOUR, MONDAY, date, demand, shift, supply_problem, supply_tables, tank, tiny_tables
from tests.shared import SHARED, cases, inspector, needs_shared

LEGS = {"Y T": 20, "Y U": 35, "T U": 50, "T A": 40, "U A": 25, "T B": 70, "U B": 15, "Y A": 45, "Y B": 30}
PRICES = SupplyRow("T", price=5.02), SupplyRow("U", price=5.0), SupplyRow("U", date=date(1), price=5.05)


def network(demands=None, shifts=None, stations=(), hours=None, **tables):
    """The terminals T and U, the yard Y, and the stations A and B."""
    demands = [demand("A", 10_000), demand("B", 20_000)] if demands is None else demands
    shifts = shifts or [shift(yard_id="Y", load_at="U", max_trips=2, start=6 * HOUR)]
    plain = tiny_tables(demands, shifts, legs=LEGS, stations=stations, tanks=tables.pop("tanks", ()))
    return replace(
        plain,
        terminals=(Terminal("T", loading_min=30), Terminal("U", loading_min=10, loading_hours=hours)),
        stations=tuple(row for row in plain.stations if row.station_id in "AB"),
        yards=(Yard("Y"),),
        **tables,
    )


def problem_of(days=1, **tables):
    return build_problem(network(**tables), MONDAY, days)


BOTH = {(0, "V1"): ((Call(0, "A"),), (Call(0, "B", loading=Loading("U")),))}


def test_a_trip_ends_where_the_next_one_loads_and_the_last_at_home():
    problem = problem_of(supply=PRICES)
    first, second = (plan := assemble(problem, BOTH)).routes
    assert (first.places, second.places) == (["Y", "T", "A", "U"], ["U", "B", "Y"])
    assert (first.km, first.approach.km, second.km, second.approach) == (85, 20, 45, None)
    assert [f"{at:%H:%M}" for at in (first.start, first.load, first.back, second.depart)] == [
        *("06:00", "06:20", "07:55", "08:05")
    ]
    assert plan.cost == pytest.approx(130 + 10_000 * 0.02)
    assert plan.fuel_cost == pytest.approx(10_000 * 5.02 + 20_000 * 5.0)
    assert first.saving + second.saving == pytest.approx(20 + 40 + 40 + 70 + 30 + 30_000 * 0.02 - plan.cost)
    assert check(problem, plan) == []


@pytest.mark.parametrize(
    ("code", "says", "tables"),
    [
        ("wrong_terminal", "loads at T, not at U", {"shifts": [shift(yard_id="Y", max_trips=2)]}),
        ("wrong_source", "B may not get fuel from U", {"stations": [Station("B", supplied_from="T")]}),
        ("no_supply", "U is out of fuel", {"outages": (OutageRow("U", date(-3)),)}),
        ("equipment", "lacks what A needs: pump", {"stations": [Station("A", needs="Pump")]}),
        (
            "allowance",
            "has 19,000 litres left, and 20,000 are loaded",
            {"allowances": (AllowanceRow("U", date(-5), date(5), 50_000, used_litres=31_000),)},
        ),
        ("loading_hours", "too late for U", {"hours": "5-7", "supply": PRICES}),
        (
            "break",
            "work between two breaks takes 30 minutes, over the limit of 25",
            {"shifts": [shift(load_at="any", max_trips=2, break_after_work_min=25)]},
        ),
    ],
)
def test_each_rule_is_reported(code, says, tables):
    (violation,) = evaluate(problem_of(**tables), BOTH).violations
    assert violation.code == code
    assert says in violation.message


def test_the_price_is_that_of_the_date_on_which_loading_starts():
    night = [shift(load_at="U", start=22 * HOUR, end=8 * HOUR)]
    problem = problem_of(2, demands=[demand("B", 20_000, 1)], shifts=night, supply=PRICES)
    assert problem.loadings(problem.shifts[0, "V1"]) == [Loading("T"), Loading("U"), Loading("U", 1)]
    for day, price in enumerate([5.0, 5.05]):
        plan = assemble(problem, {(0, "V1"): ((Call(1, "B", loading=Loading("U", day)),),)})
        assert (plan.routes[0].load.date(), plan.routes[0].purchases[0].price) == (date(day), price)
        assert check(problem, plan) == []


def test_a_shift_ends_in_time_for_the_drive_to_its_tankers_next_home():
    fleet = [
        shift("early", tanker_id="X", end=12 * HOUR),
        shift("late", terminal_id="U", tanker_id="X", start=12 * HOUR),
    ]
    problem = problem_of(shifts=fleet)
    assert (problem.shifts[0, "early"].end, problem.warnings) == (12 * HOUR - 50, ())
    (note,) = assemble(problem, {(0, "early"): ((Call(0, "A"),),)}).notes
    assert "X from T to U (50 km, 50 minutes)" in note


def test_a_plan_is_read_back_whole_and_an_edit_of_its_ends_is_found(tmp_path):
    problem = problem_of(supply=PRICES)
    routing_core.write(problem, plan := assemble(problem, BOTH), path := tmp_path / "plan.json")
    assert read_plan(path) == plan
    stated = json.loads(path.read_text())
    assert stated["fuel_cost"] == plan.fuel_cost
    stated["routes"][0]["to_id"] = "Y"
    path.write_text(json.dumps(stated))
    assert [violation.code for violation in routing_core.check(problem, path)] == ["wrong_terminal"]


@pytest.mark.parametrize(
    ("reason", "says", "tables"),
    [
        ("no_supply", "T is out of fuel", {"outages": (OutageRow("T", date(0)), OutageRow("U", date(0)))}),
        (
            "no_supply",
            "U loads only 1-3; supplied_from allows only U",
            {
                "hours": "1-3",
                "stations": [Station("B", supplied_from="U")],
                "shifts": [shift(load_at="U", start=4 * HOUR, end=20 * HOUR)],
            },
        ),
        (
            "no_supply",
            "the allowance at T for 2027-01-11 to 2027-01-20 has 0 litres left",
            {"shifts": [shift()], "allowances": (AllowanceRow("T", date(0), date(9), 500, used_litres=500),)},
        ),
        (
            "deadline",
            "U loads from 22:00",
            {"hours": "22-23", "stations": [Station("B", supplied_from="U")]},
        ),
        ("no_suitable_vehicle", "It needs hose, pump", {"stations": [Station("B", needs="pump hose")]}),
        ("driver_hours", "due after 20 of work", {"shifts": [shift(break_after_work_min=20)]}),
    ],
)
def test_an_order_and_a_tank_get_the_same_reason(reason, says, tables):
    ordered = assemble(problem_of(demands=[demand("B", 9_000, deadline=12 * HOUR)], **tables), {})
    stocked = assemble(problem_of(demands=[], tanks=[tank("B", 6_000, 8_000)], **tables), {})
    for entry in *ordered.unserved, *stocked.shortfalls[:1]:
        assert entry.reason == reason
        assert says in entry.detail
    assert stocked.shortfalls


@pytest.mark.parametrize("seed", range(20))
def test_no_rule_is_blamed_while_some_trip_keeps_them_all(seed):
    problem = supply_problem(seed, stations=2)
    one_trip = [(keys[0], replace(own, max_trips=1)) for own, keys in problem.fleet.items()]
    outcomes = (
        evaluate(problem, {key: duty}) for key, own in one_trip for duty, *_ in all_duties(problem, own)
    )
    unmet = [outcome.unmet for outcome in outcomes if not outcome.violations]
    idle = evaluate(problem, {})
    for requirement, entry in zip(idle.unmet, explain(problem, idle), strict=True):
        if any(requirement not in others for others in unmet):
            assert entry.reason == "fleet_exhausted", entry


@needs_shared
@pytest.mark.parametrize(
    ("folder", "case"),
    [
        pytest.param(name, case, id=case["case"])
        for name in ("cases-drivers", "cases-supply")
        for case in cases(name)
        if "cost" in case
    ],
)
def test_trying_everything_under_these_rules_gives_each_cases_optimum(folder, case, tmp_path):
    folder = SHARED / folder / case["case"]
    problem = routing_core.read(folder, start=case["start"], days=case["days"])
    routing_core.write(problem, plan := assemble(problem, best_schedule(problem)), tmp_path / "plan.json")
    score = inspector(folder, tmp_path / "plan.json")
    assert score[:3] == pytest.approx((case["unserved_priority"], case["missing_trips"], case["cost"]))
    reasons = {row.station_id: row.reason for row in plan.unserved}
    assert reasons == case.get("unserved", reasons)
    assert routing_core.check(problem, tmp_path / "plan.json") == []


@needs_shared
@pytest.mark.parametrize("seed", range(18))
def test_the_inspector_accepts_what_the_checker_does(seed, tmp_path):
    validate(tables := supply_tables(seed, stations=2))
    write_tables(tables, tmp_path)
    problem = routing_core.read(tmp_path, start=MONDAY, days=2)
    routing_core.write(problem, plan := assemble(problem, best_schedule(problem)), tmp_path / "plan.json")
    assert inspector(tmp_path, tmp_path / "plan.json").cost == pytest.approx(plan.cost, abs=0.1)
    assert routing_core.check(problem, tmp_path / "plan.json") == []
