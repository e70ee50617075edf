"""Each edit on a tiny plan in memory, and seeded random sequences of them against the whole checker."""

import random

import pytest

from routing_core import edits
from routing_core.edits import Draft, Move, RefusedEditError, best_places
from routing_core.files import write_plan, write_tables
from routing_core.intake import build_problem
from routing_core.model import Call, InputError, Pin
from routing_core.rules import assemble, check, evaluate
from tests import problems
from tests.problems import HOUR, MONDAY, date, demand, scheduled, shift, tank, tiny_problem
from tests.shared import SHARED, inspector
from tests.store.helpers import at


def stops(draft):
    return {
        key: [" ".join(call.station_id for call in trip) for trip in duty]
        for key, duty in draft.schedule.items()
    }


@pytest.fixture
def draft():
    """V1 takes A and B, and V2 takes C. V3 is idle, and dearer."""
    demands = [demand("A", 10_000, due=1), demand("B", 12_000), demand("C", 20_000)]
    fleet = [shift("V1", max_trips=2), shift("V2"), shift("V3", fixed_cost=5)]
    problem = tiny_problem(demands, fleet, days=2)
    return Draft.of(problem, scheduled({(0, "V1"): ["AB"], (0, "V2"): ["C"]}))


def test_a_moved_stop_is_pinned_and_can_be_undone(draft):
    moved = draft.edited(Move("A", MONDAY, "V3", date(1)))
    assert stops(moved) == {(0, "V1"): ["B"], (0, "V2"): ["C"], (1, "V3"): ["A"]}
    assert (moved.verdict.valid, moved.verdict.km_change, moved.verdict.cost_change) == (True, 10, 15)
    assert moved.pins == {Pin(date(1), "A", "", date(1), "V3")}
    assert moved.previous is draft and not moved.edited(edits.Unpin("A", date(1))).pins


def test_a_broken_rule_says_where_and_by_how_much(draft):
    (violation,) = draft.edited(Move("B", MONDAY, "V2")).verdict.violations
    assert violation.code == "capacity"
    assert str(violation) == f"{MONDAY}, vehicle V2, trip 1: C takes 20,000 litres, with 18,000 litres left"
    assert [v.code for v in draft.edited(Move("B", MONDAY, "V2", date(1))).verdict.violations] == [
        "no_demand"
    ]


def test_a_stop_takes_the_trip_and_the_place_that_are_named(draft):
    assert stops(draft.edited(Move("C", MONDAY, "V1")))[0, "V1"] in (["C", "A B"], ["A B", "C"])
    two = draft.edited(Move("A", MONDAY, "V1", trip=1, stop=0))
    assert stops(two)[0, "V1"] == ["A", "B"]
    assert stops(two.edited(Move("A", MONDAY, "V1", trip=2, stop=2)))[0, "V1"] == ["B A"]
    assert stops(two.edited(Move("A", MONDAY, "V1", trip=3)))[0, "V1"] == ["B", "A"]
    assert stops(draft.edited(edits.Reorder(MONDAY, "V1", 1, ["B", "A"])))[0, "V1"] == ["B A"]


def test_a_removed_order_is_unmet_and_is_offered_its_best_places(draft):
    without = draft.edited(edits.Remove("A", MONDAY))
    assert [entry.station_id for entry in without.verdict.unmet] == ["A"]
    offers = best_places(without, "A", MONDAY)
    assert [(offer.move.to, offer.verdict.cost_change) for offer in offers][:2] == [("V1", 10), ("V2", 10)]
    assert [without.edited(offer.move).verdict for offer in offers] == [offer.verdict for offer in offers]
    assert len(offers) == 3


def test_litres_change_the_order_and_an_urgent_one_can_be_added(draft):
    assert not draft.edited(edits.SetLitres("B", MONDAY, 25_000)).verdict.valid
    urgent = draft.edited(edits.AddOrder("C", date(1), 5_000))
    assert len(urgent.verdict.unmet) == 1
    served = urgent.edited(Move("C", date(1), "V2"))
    assert served.verdict.valid and assemble(served.problem, served.schedule).complete


def test_a_tanker_off_the_road_loses_its_trips_locks_and_pins(draft):
    held = draft.edited(edits.Lock(MONDAY, "V1"), edits.PinStop("A", MONDAY))
    down = held.edited(edits.TakeOffRoad("V1", at(0, 0), at(1, 0)))
    assert (stops(down), down.pins, down.locks) == ({(0, "V2"): ["C"]}, set(), set())
    assert len(down.verdict.unmet) == 2 and down.edited(Move("A", MONDAY, "V1", date(1))).verdict.valid
    with pytest.raises(RefusedEditError, match="no shift"):
        down.edited(Move("A", MONDAY, "V1"))


def test_a_tank_gets_what_fits_unless_its_litres_are_set():
    problem = tiny_problem([], [shift(start=6 * HOUR)], days=3, tanks=[tank("A", 10_000, 4_000)])
    draft = Draft.of(problem, {(1, "V1"): ((Call(1, "A", ("",), (14_000.0,)),),)})
    sooner = draft.edited(Move("A", date(1), "V1", MONDAY))
    assert sooner.verdict.valid and "10,000 litres" in sooner.verdict.cuts[0]
    too_much = draft.edited(Move("A", date(1), "V1", MONDAY, litres=12_000))
    assert "has room for 10,000" in str(too_much.verdict.violations[0])
    assert draft.edited(Move("A", date(1), "V1", date(2))).verdict.shorter == {
        ("A", ""): pytest.approx(1_028, abs=1)
    }


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (Move("Z", MONDAY, "V1"), "there is no station Z"),
        (Move("A", MONDAY, "V9"), "there is no vehicle V9"),
        (Move("A", date(5), "V1"), "outside the plan"),
        (Move("A", MONDAY, "V2", trip=3), "has no trip 3"),
        (Move("A", MONDAY, "V2", litres=float("nan")), "litres cannot be nan"),
        (Move("A", MONDAY, "V2", product="tea"), "there is no product tea"),
        (Move("C", date(1), "V2"), "no stop and no order"),
        (edits.Reorder(MONDAY, "V1", 1, ["A"]), "not the trip's stops"),
        (edits.SetTerminal(MONDAY, "V1", 1, "X"), "there is no terminal X"),
    ],
)
def test_an_edit_that_names_what_is_not_there_is_bad_input(draft, edit, message):
    with pytest.raises(InputError, match=message):
        draft.edited(edit)


def random_edit(draft, draw):
    """Any edit, which may well break a rule or name what is not there."""
    problem = draft.problem
    visits = [call.visit for duty in draft.schedule.values() for trip in duty for call in trip]
    day, station_id = draw.choice(visits if visits and draw.random() < 0.5 else sorted(problem.products_at))
    key, on = draw.choice(sorted(problem.shifts)), problem.date(day)
    product = draw.choice(problem.products_at.get((day, station_id), [""])) or None
    litres, duty = 500.0 * draw.randint(1, 16), draft.schedule.get(key, [()])
    order = [call.station_id for call in draw.sample(duty[0], len(duty[0]))]
    is_tank = (station_id, product or "") in problem.tanks
    return draw.choice(
        [
            *[Move(station_id, on, key[1], problem.date(key[0]))] * 3,
            *[Move(station_id, on, key[1], product=product, litres=litres if is_tank else None)] * 4,
            edits.SetLitres(station_id, on, litres, product),
            edits.AddOrder(station_id, on, litres, product),
            edits.Remove(station_id, on, product),
            edits.Reorder(problem.date(key[0]), key[1], 1, order),
            edits.SetTerminal(problem.date(key[0]), key[1], 1, draw.choice(sorted(problem.terminals))),
        ]
    )


KINDS = "random", "timed", "product", "tank", "forecourt", "supply"


@pytest.mark.parametrize("seed", range(18))
def test_random_edits_are_judged_as_the_whole_plan_would_be(seed, tmp_path):
    """The verdict drives only what an edit touches, and must agree with driving everything."""
    tables, draw = getattr(problems, f"{KINDS[seed % 6]}_tables")(seed, 5, 2), random.Random(seed)
    draft = as_ordered = Draft.of(build_problem(tables, MONDAY, 2), {})
    for step in range(60):
        try:
            edited = draft.edited(edit := random_edit(draft, draw))
        except (InputError, RefusedEditError):
            continue
        if step < 40 and edited.orders:
            continue
        before, after = (evaluate(one.problem, one.schedule) for one in (draft, edited))
        assert edited.verdict.valid == (not after.violations), edit
        if edited.verdict.valid:
            assert edited.verdict.cost_change == pytest.approx(after.cost - before.cost, abs=1e-3), edit
            draft, as_ordered = edited, as_ordered if edited.orders else edited
    assert check(draft.problem, assemble(draft.problem, draft.schedule)) == []
    if SHARED.is_dir():
        write_tables(tables, tmp_path / "in")
        plan = assemble(as_ordered.problem, as_ordered.schedule)
        write_plan(tmp_path / "plan.json", plan, as_ordered.problem)
        inspector(tmp_path / "in", tmp_path / "plan.json")
