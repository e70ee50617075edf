"""Edits in the database: publishing, pins through re-plans, and breakdowns."""

import random

import pytest

from routing_core import edits
from routing_core.dispatch.pins import pinned_in, with_pins
from routing_core.edits import Move, RefusedEditError, TakeOffRoad
from routing_core.intake import build_problem
from routing_core.model import Budget, InputError, Pin, Station
from routing_core.pipeline import open_draft, publish_draft, published, steps, take_off_road
from routing_core.refine import refine
from routing_core.rules import check, evaluate
from routing_core.search import anneal
from routing_core.store import load, lock, rename, unpin
from tests import problems
from tests.edits.test_draft import random_edit
from tests.problems import HOUR, MONDAY, date, demand, scheduled, shift, tank, tiny_tables
from tests.store.helpers import alerts, allocated, at, litres, run, sql, trips

EVE = at(-1, 21.5)


def network(demands=None, **tables):
    """V1 is the cheaper, and has room for A, B and C."""
    demands = [demand(name, 8_000, due=1) for name in "ABC"] if demands is None else demands
    hours = {"start": 6 * HOUR, "end": 18 * HOUR, "max_trips": 2}
    return tiny_tables(demands, [shift("V1", **hours), shift("V2", fixed_cost=50, **hours)], **tables)


def planned(db, demands=None, **tables):
    load(db, network(demands, **tables))
    return run(db, days=2, trigger="schedule")


def edit(db, *changes, now=EVE, **options):
    return publish_draft(db, open_draft(db, now=now).edited(*changes), now=now, **options)


def carriers(plan):
    return {name: key[:2] for key, stops in trips(plan).items() for name in stops.split()}


def move(plan, name, to, day=None, **options):
    return Move(name, date(carriers(plan)[name][0]), to, None if day is None else date(day), **options)


def after_change(db, now=EVE):
    return run(db, days=2, trigger="change", now=now)


def pins(db):
    return sql(db, "SELECT station_id, vehicle_id, litres FROM fuelroute.pins ORDER BY 1")


def test_a_pin_outlasts_ten_replans(db):
    plan = edit(db, move(planned(db), "A", "V2", 1), author="Ola", reason="asked for V2")
    assert sql(db, "SELECT plan_id, author, reason FROM fuelroute.current_plan") == [
        (2, "Ola", "asked for V2")
    ]
    assert published(db).plan == plan and after_change(db) is None
    for seed in range(10):
        plan = run(db, days=2, trigger="schedule", seed=seed, now=EVE)
        assert plan.complete and carriers(plan)["A"] == (1, "V2")
    assert unpin(db, "A", date(1)) == 1
    assert after_change(db).cost <= plan.cost and pins(db) == []


def test_both_solvers_plan_the_other_stops_round_a_pin():
    """With V2 bound to go, it is cheapest for it to take B and C too: 50 and 40 km."""
    problem = build_problem(network(), MONDAY, 2)
    previous = scheduled({(0, "V1"): ["BC"], (1, "V2"): ["A"]})
    pin = Pin(date(1), "A", "", date(1), "V2")
    problem = with_pins(problem, pinned_in(problem, previous, [pin], hold_all=False))
    stolen = evaluate(problem, scheduled({(1, "V1"): ["ABC"]}))
    assert [violation.code for violation in stolen.violations] == ["pinned"]
    annealed = anneal(problem, Budget(iterations=500), start=previous).schedule
    refined = refine(problem, previous, [], Budget(iterations=500), solver="highs")
    assert evaluate(problem, annealed).score == evaluate(problem, refined.schedule).score == (0, 0, 90)
    assert refined.lower_bound == pytest.approx(90, abs=0.01)


def test_a_pin_is_kept_though_others_would_be_served_instead(db):
    orders, stations = [demand("A", 20_000), demand("B", 20_000)], [Station("B", priority=5)]
    load(db, tiny_tables(orders, [shift(start=6 * HOUR)], stations=stations))
    run(db, days=2, trigger="schedule")
    edit(db, edits.Remove("B", MONDAY), Move("A", MONDAY, "V1"))
    plan = run(db, days=2, trigger="schedule", now=EVE)
    assert carriers(plan) == {"A": (0, "V1")} and plan.lower_bound is None


def test_a_pin_follows_renames_and_is_released_once_it_cannot_be_kept(db):
    edit(db, move(planned(db), "A", "V2"))
    rename(db, "vehicle", "V2", "W")
    rename(db, "station", "A", "Z")
    assert carriers(after_change(db))["Z"][1] == "W" and pins(db) == [("Z", "W", None)]
    sql(db, "UPDATE fuelroute.shifts SET capacity_litres = 5000 WHERE vehicle_id = 'W'")
    plan = after_change(db)
    assert plan.complete and carriers(plan)["Z"][1] == "V1" and pins(db) == []
    alert = alerts(db)[-1]
    assert "is released" in alert and "8,000 litres, with 5,000" in alert
    assert after_change(db) is None


def test_a_tank_keeps_its_vehicle_and_set_litres_are_cut_only_to_fit(db):
    plan = planned(db, [], tanks=[tank("A", 5_000, 4_800, end_value=0.001)])
    edit(db, move(plan, "A", "V2"))
    assert carriers(run(db, days=2, trigger="schedule", now=EVE))["A"] == (0, "V2")
    edit(db, edits.SetLitres("A", MONDAY, 12_000))
    assert litres(run(db, days=2, trigger="schedule", now=EVE))[0, "A"] == 12_000
    sql(db, "UPDATE fuelroute.tanks SET stock_litres = 10000, measured_at = %s", at(-1, 23))
    assert litres(after_change(db, at(-1, 23.1)))[0, "A"] == 10_000
    assert pins(db) == [("A", "V2", 10_000)] and "is cut from 12,000 to 10,000" in alerts(db)[-1]


def test_a_second_draft_goes_on_top_unless_its_shifts_have_changed(db):
    plan = planned(db, [demand("A", 8_000), demand("B", 8_000), demand("C", 8_000, day=1)])
    draft = open_draft(db, now=EVE)
    edit(db, move(plan, "A", "V2"))
    with pytest.raises(RefusedEditError, match=r"vehicle V1: another plan has changed its trips"):
        publish_draft(db, draft.edited(edits.Remove("B", MONDAY)), now=EVE)
    both = publish_draft(db, draft.edited(move(plan, "C", "V2")), now=EVE)
    assert carriers(both) == {"A": (0, "V2"), "B": (0, "V1"), "C": (1, "V2")} and both.plan_id == 3
    with pytest.raises(RefusedEditError, match="has left"):
        edit(db, Move("B", MONDAY, "V2"), now=at(0, 7))


def test_an_edit_hides_no_change_to_the_input_and_no_run_overwrites_it(db):
    plan = planned(db, [demand("A", 8_000), demand("B", 8_000)])
    sql(db, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'B', 1000)", date(1))
    under_way = allocated(db, "slow", days=2)
    assert len(edit(db, move(plan, "A", "V2")).unserved) == 1
    assert steps.publish(db, under_way) is None
    plan = after_change(db)
    assert plan.complete and carriers(plan)["A"] == (0, "V2")


def test_an_order_changes_only_with_the_plan_that_brings_it(db):
    plan = planned(db, [demand("A", 8_000), demand("B", 8_000)])
    orders = "SELECT station_id, litres FROM fuelroute.demands ORDER BY date, 1"
    with pytest.raises(RefusedEditError, match="capacity"):
        edit(db, move(plan, "A", "V2", litres=31_000))
    assert edit(db, move(plan, "A", "V2", litres=9_000), dry_run=True).plan_id is None
    assert sql(db, orders) == [("A", 8_000), ("B", 8_000)] and pins(db) == []
    plan = edit(db, move(plan, "A", "V2", litres=9_000), Move("B", date(1), "V1", litres=500))
    assert sql(db, orders) == [("A", 9_000), ("B", 8_000), ("B", 500)]
    assert litres(plan) == {(0, "A"): 9_000, (0, "B"): 8_000, (1, "B"): 500} and after_change(db) is None


@pytest.mark.parametrize(("kind", "seed"), [("product", 2), ("tank", 2), ("forecourt", 4), ("supply", 3)])
def test_random_edits_publish_only_valid_plans_and_their_pins_hold(db, kind, seed):
    tables, draw = getattr(problems, f"{kind}_tables")(seed, 4, 2), random.Random(seed)
    load(db, tables)
    run(db, 0, 2)
    for _ in range(2):
        draft = open_draft(db, now=EVE)
        for _ in range(15):
            try:
                edited = draft.edited(random_edit(draft, draw))
            except (InputError, RefusedEditError):
                continue
            draft = edited if edited.verdict.valid and not edited.orders else draft
        for key, duty in sorted(draft.schedule.items())[:1]:
            draft = draft.edited(edits.PinStop(duty[0][0].station_id, date(duty[0][0].day), key[1]))
        assert check(build_problem(tables, MONDAY, 2), publish_draft(db, draft, now=EVE)) == []
    plan = run(db, 0, 2, now=EVE)
    assert draft.pins and check(build_problem(tables, MONDAY, 2), plan) == []
    for pin in draft.pins:
        brought = sum(map(pin.litres_on, plan.routes))
        assert brought and pin.litres in (None, brought)


def test_a_breakdown_fails_what_was_not_delivered_and_another_tanker_brings_it(db):
    """V1 is out with two stops, at 06:10 and 06:20, and has a second trip to come."""
    plan = planned(
        db, [demand("A", 15_000), demand("B", 15_000), demand("C", 30_000), demand("A", 900, day=1)]
    )
    if trips(plan)[0, "V1", 1] == "C":
        plan = edit(db, Move("C", MONDAY, "V1", trip=3))
    first, second = trips(plan)[0, "V1", 1].split()
    lock(db, MONDAY)
    sql(db, "DELETE FROM fuelroute.locks WHERE vehicle_id = 'V2'")
    result = take_off_road(db, TakeOffRoad("V1", at(0, 6.25)), at(0, 7))
    assert [one.key[1] for one in result.failed] == [second] and result.unlocked == [(MONDAY, "V1")]
    plan = after_change(db, at(0, 7))
    assert plan.complete and [key for key in trips(plan) if key[1] == "V1"] == [(0, "V1", 1)]
    query = (
        "SELECT station_id, sum(counted_litres) FROM fuelroute.schedule_deliveries WHERE date = %s GROUP BY 1"
    )
    assert dict(sql(db, query, MONDAY)) == {first: 15_000, second: 15_000, "C": 30_000}
    assert after_change(db, at(0, 7.05)) is None
    assert take_off_road(db, TakeOffRoad("V1", at(0, 12), at(0, 15)), at(0, 12)).failed == []
    assert trips(after_change(db, at(0, 12)))[1, "V1", 1] == "A"


def test_a_draft_takes_a_tanker_off_the_road_and_the_next_run_serves_the_rest(db):
    plan = planned(db, [demand("A", 8_000), demand("B", 8_000)])
    plan = edit(db, TakeOffRoad("V1", at(0, 0)), Move("A", MONDAY, "V2"), edits.Lock(date(1), "V2"))
    assert carriers(plan) == {"A": (0, "V2")}
    assert sql(db, "SELECT date, vehicle_id FROM fuelroute.locks") == [(date(1), "V2")]
    assert carriers(after_change(db)) == dict.fromkeys("AB", (0, "V2"))
