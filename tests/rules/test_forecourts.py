"""Sales by the hour, several deliveries a day, split orders and orders at tanks, on schedules made here."""

import datetime as dt
import json
import random
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from routing_core.files import read_plan, write_plan, write_tables
from routing_core.intake import build_problem
from routing_core.model import Call, SalesHourRow, Station, schedule_of
from routing_core.rules import assemble, check, evaluate, fixed_by, remainder
from tests.problems import (
    HOUR,
    MONDAY,
    date,
    demand,
    forecourt_tables,
    shift,
    tank,
    tiny_problem,
    tiny_tables,
)
from tests.rules.test_tanks import at, codes
from tests.shared import inspector, needs_shared

TWO_STOPS = [Station("A", stops_per_day=2)]
TWO_TANKERS = [shift("V1"), shift("V2")]


def to(litres, day=0, **fields):
    return Call(day, "A", litres=(litres,), **fields)


def one_each(*calls):
    return {(call.day, f"V{number}"): ((call,),) for number, call in enumerate(calls, 1)}


def stops(problem, schedule):
    plan = assemble(problem, schedule)
    assert check(problem, plan) == []
    return [stop for route in plan.routes for stop in route.stops]


def busy(shifts=TWO_TANKERS, stock=14_000, orders=(), days=1, **columns):
    """A tank of 20,000 litres, with a minimum of 2,000, that sells 1,000 an hour."""
    tanks = [tank("A", stock, 24_000, **{"sure_share": 1.0, **columns})]
    return tiny_problem(orders, shifts, tanks=tanks, stations=TWO_STOPS, days=days)


def test_a_tanker_comes_midway_between_when_its_load_fits_and_when_the_tank_runs_short():
    [stop] = stops(busy(), one_each(to(14_000)))
    assert (stop.fits_from, stop.unload, stop.deadline) == (at(0, 8), at(0, 10), at(0, 12))


def test_a_tank_that_lasts_the_day_does_not_put_a_shift_off_until_its_end():
    """It fits from 02:00, and the tanker could unload until 15:50."""
    tanks = [tank("A", 18_000, 4_800, sure_share=1.0)]
    [stop] = stops(tiny_problem([], [shift(end=16 * HOUR)], tanks=tanks, days=1), one_each(to(2_400)))
    assert at(0, 9) < stop.unload < at(0, 11)


def test_a_margin_is_not_kept_where_it_would_lengthen_the_shift():
    orders = [demand("B", 1_000, deadline=7 * HOUR)]
    schedule = {(0, "V1"): ((Call(0, "B"), to(14_000)),)}
    assert stops(busy(orders=orders), schedule)[1].unload == at(0, 8)


def test_a_load_that_fits_at_midnight_comes_as_early_as_it_can():
    [stop] = stops(busy([shift(start=3 * HOUR - 10)]), one_each(to(6_000)))
    assert (stop.fits_from, stop.unload) == (None, at(0, 3))


def test_only_the_sure_share_of_the_sales_makes_room():
    assert stops(busy(sure_share=0.5), one_each(to(11_000)))[0].fits_from == at(0, 10)
    assert codes(busy(sure_share=0.0), one_each(to(6_001))) == ["overflow"]
    assert codes(busy([shift(end=8 * HOUR)]), one_each(to(14_000))) == ["overflow"]


def test_fitting_comes_before_being_in_time():
    plan = assemble(busy(sure_share=0.5), one_each(to(12_500)))
    assert plan.routes[0].stops[0].unload == at(0, 13)
    assert [entry.start for entry in plan.shortfalls] == [at(0, 12)]


def test_deliveries_count_in_the_order_of_their_turns():
    problem = busy()
    second, first = stops(problem, one_each(to(10_000, turn=2), to(8_000, turn=1)))
    assert (first.fits_from, first.deadline) == (at(0, 2), at(0, 12))
    assert (second.fits_from, second.deadline) == (at(0, 12), at(0, 20))
    again = schedule_of(assemble(problem, one_each(to(10_000, turn=2), to(8_000, turn=1))), problem)
    assert stops(problem, again) == [second, first]


def test_a_load_waits_longer_for_room_in_a_tank_that_ran_dry():
    """Dry from 02:00 to 06:00, the tank sells 4,000 litres fewer than the second window counted on."""
    shifts = [shift("V1", start=6 * HOUR - 10), shift("V2")]
    first, second = stops(busy(shifts, stock=2_000), one_each(to(18_000, turn=1), to(10_000, turn=2)))
    assert first.unload == at(0, 6) and second.unload >= at(0, 14)


def test_stops_per_day_limits_the_deliveries_and_max_visits_counts_dates():
    shifts = [*TWO_TANKERS, shift("V3")]
    assert codes(busy(shifts), one_each(to(1_000), to(1_000), to(1_000))) == ["visited_twice"]
    once = tiny_problem(
        [], shifts, tanks=[tank("A", 0, 0)], stations=[replace(TWO_STOPS[0], max_visits=1)], days=2
    )
    assert codes(once, one_each(to(1_000), to(1_000))) == []
    assert codes(once, one_each(to(1_000), to(1_000, day=1))) == ["visit_limit"]


@pytest.mark.parametrize(
    ("litres", "faults"), [(3_500, []), (3_400, ["wrong_litres"]), (2_500, ["min_drop"])]
)
def test_a_tank_has_its_own_minimum_drop_and_steps(litres, faults):
    assert codes(busy(min_drop_litres=3_000, step_litres=500), one_each(to(litres))) == faults


def test_sales_follow_the_hours_of_the_row_that_fits_the_tank_best():
    keys = [("A", "diesel"), ("A", "pb95"), ("B", "diesel"), ("B", "pb95")]
    tanks = [tank(name, 4_000, 4_000, product=product) for name, product in keys]
    rows = [(6, "A", "diesel"), (9, "A", None), (12, None, "diesel"), (15, None, None)]
    hours = tuple(SalesHourRow(hour, 3.0, *key) for hour, *key in rows)
    problem = build_problem(replace(tiny_tables([], tanks=tanks), sales_hours=hours), MONDAY, 1)
    starts = {(entry.station_id, entry.product): entry.start for entry in assemble(problem, {}).shortfalls}
    assert starts == {
        key: at(0, row[0]) + dt.timedelta(minutes=30) for key, row in zip(keys, rows, strict=True)
    }


@pytest.mark.parametrize(("day", "hours"), [(dt.date(2027, 3, 28), 23), (dt.date(2027, 10, 31), 25)])
def test_the_hours_are_those_of_the_clock_when_it_changes(day, hours):
    tables = replace(tiny_tables([], tanks=[tank("A", 4_000, 4_000)]), sales_hours=(SalesHourRow(17, 1.0),))
    problem = build_problem(tables, day, 1)
    assert len(problem.sales_curve(("A", ""), 0)) == hours + 1
    [entry] = assemble(problem, {}).shortfalls
    assert entry.start == dt.datetime.combine(day, dt.time(17, 30), ZoneInfo(problem.zone))


def test_a_load_sent_on_an_evening_reading_must_fit_on_a_quiet_night():
    """By the forecast the tank is down to 8,000 litres at midnight, but it may still hold the 14,000 read."""
    problem = busy(sure_share=0.0, measured_at=at(-1, 18))
    assert codes(problem, one_each(to(6_000))) == []
    assert codes(problem, one_each(to(6_001))) == ["overflow"]


def test_so_must_one_on_the_day_after_a_reading_within_the_horizon():
    problem = busy(sure_share=0.0, measured_at=at(0, 18), days=2)
    assert codes(problem, one_each(to(6_000, day=1))) == []
    assert codes(problem, one_each(to(6_001, day=1))) == ["overflow"]


def test_an_order_is_split_by_default_only_if_no_tanker_holds_it():
    def is_split(litres, shifts=TWO_TANKERS, **columns):
        problem = tiny_problem([demand("A", litres, product="diesel", **columns)], shifts)
        return problem.demands[0, "A", "diesel"].split

    assert is_split(30_001) and is_split(100, split=True)
    assert not is_split(30_000) and not is_split(46_000, split=False)
    assert is_split(20_000, [shift(compartments="diesel:15000 pb95:15000")])
    assert is_split(20_000, [shift(max_load_kg=16_000)])


def test_a_split_order_is_met_when_its_parts_add_up():
    stations = [replace(TWO_STOPS[0], min_drop_litres=5_000)]
    problem = tiny_problem([demand("A", 46_000, service_min=30)], TWO_TANKERS, stations=stations)
    whole = one_each(to(30_000), to(16_000))
    assert assemble(problem, whole).complete
    assert {stop.leave - stop.unload for stop in stops(problem, whole)} == {dt.timedelta(minutes=30)}
    part = evaluate(problem, one_each(to(30_000), to(15_000)))
    assert part.unmet and not part.violations
    assert codes(problem, one_each(to(30_000), to(16_001))) == ["wrong_litres"]
    assert codes(problem, one_each(to(30_000), to(4_999))) == ["min_drop"]
    unsplit = tiny_problem([demand("A", 20_000)], TWO_TANKERS, stations=stations)
    assert codes(unsplit, one_each(Call(0, "A"), Call(0, "A"))) == ["visited_twice"]
    assert codes(unsplit, one_each(to(10_000))) == ["wrong_litres"]


def test_an_order_at_a_tank_is_met_by_the_deliveries_within_its_times():
    orders = [demand("A", 5_000, earliest=6 * HOUR, deadline=9 * HOUR, service_min=99)]
    problem = busy(orders=orders, sure_share=0.0)
    assert evaluate(problem, one_each(to(5_000))).unmet
    assert evaluate(problem, one_each(to(4_999, for_order=True))).unmet
    parts = one_each(to(3_000, for_order=True), to(3_000, for_order=True))
    assert not evaluate(problem, parts).unmet
    assert {(stop.unload, stop.leave, stop.deadline) for stop in stops(problem, parts)} == {
        (at(0, 6), at(0, 6), at(0, 9))
    }


def test_a_stations_minutes_count_only_at_a_stop_that_fills_a_tank():
    orders, tanks = [demand("A", 2_000, product="pb95", service_min=10)], [tank("A", 0, 0, product="diesel")]
    problem = tiny_problem(orders, tanks=tanks, stations=[Station("A", service_min=25)])
    for call, minutes in (Call(0, "A", ("pb95",)), 10), (Call(0, "A", ("diesel", "pb95"), (900, 2_000)), 35):
        [stop] = stops(problem, one_each(call))
        assert stop.leave - stop.unload == dt.timedelta(minutes=minutes)
        assert not evaluate(problem, one_each(call)).unmet


def test_a_stated_safety_stock_hurries_a_tanker_and_is_no_shortfall():
    shifts = [shift(cost_per_hour=10)]
    orders = [demand("B", 1_000, earliest=20 * HOUR)]
    schedule = {(0, "V1"): ((to(6_000), Call(0, "B")),)}
    problem = busy(shifts, orders=orders, sure_share=0.0, safety_litres=3_000)
    assert stops(problem, schedule)[0].unload == at(0, 9)
    assert not assemble(busy(stock=20_000, safety_litres=9_000), one_each(to(7_000))).shortfalls


def test_token_amounts_are_kept_away_only_where_nothing_is_stated():
    def token(**columns):
        return busy(**columns).tanks["A", ""].token_litres

    assert (token(end_value=None), token(end_value=None, capacity_litres=4_000)) == (1_000, 400)
    assert token(end_value=None, min_drop_litres=0) == token(end_value=0.0) == 0


def test_beside_a_fixed_part_the_rest_of_an_order_can_still_come():
    problem = tiny_problem([demand("A", 46_000)], TWO_TANKERS, stations=TWO_STOPS)
    rest = remainder(problem, fixed_by(problem, one_each(to(30_000))))
    outcome = evaluate(rest, {(0, "V2"): ((to(16_000),),)})
    assert rest.requirements and not outcome.violations and not outcome.unmet
    assert not remainder(problem, fixed_by(problem, one_each(to(30_000), to(16_000)))).requirements


def test_beside_a_fixed_delivery_a_tank_can_get_a_second():
    problem = busy(orders=[demand("A", 16_000)])
    rest = remainder(problem, fixed_by(problem, one_each(to(6_000))))
    assert rest.tank_orders[0, "A", ""].litres == 10_000
    [stop] = stops(rest, {(0, "V2"): ((to(10_000),),)})
    assert (stop.fits_from, stop.deadline) == (at(0, 10), at(0, 18))


def unserved(problem, schedule=None):
    [entry] = assemble(problem, schedule or {}).unserved
    return entry.reason, entry.detail


def test_an_order_that_its_stops_cannot_carry_names_stops_per_day():
    for litres, stations, setting in (46_000, [], 2), (70_000, TWO_STOPS, 3):
        reason, detail = unserved(tiny_problem([demand("A", litres)], TWO_TANKERS, stations=stations))
        assert reason == "exceeds_capacity" and "stops_per_day" in detail and f"set it to {setting}" in detail


def test_a_split_order_gets_the_reason_that_keeps_its_parts_away():
    late = tiny_problem([demand("A", 46_000, deadline=5)], TWO_TANKERS, stations=TWO_STOPS)
    assert unserved(late)[0] == "deadline"
    one_trip = tiny_problem([demand("A", 46_000)], stations=TWO_STOPS)
    for schedule in {}, one_each(to(30_000)):
        reason, detail = unserved(one_trip, schedule)
        assert reason == "fleet_exhausted" and "46,000 litres (priority 1) need 2 loads" in detail


def test_an_order_that_cannot_fit_in_its_tank_has_no_room():
    def why(litres, shifts=TWO_TANKERS, deadline=None, **columns):
        return unserved(busy(shifts, orders=[demand("A", litres, deadline=deadline)], **columns))

    assert why(7_000, sure_share=0.0) == (
        "no_room",
        f"It takes 7,000 litres on {date(0)}, and its tank has room for 6,000 when the day starts, and "
        "with a sure_share of 0 the day's sales make no more.",
    )
    assert "room for 12,000 by 06:00" in why(13_000, deadline=6 * HOUR)[1]
    assert why(13_000, [shift(end=6 * HOUR)])[0] == "no_room"
    assert why(5_000, deadline=5)[0] == "deadline"
    assert why(70_000)[0] == "exceeds_capacity"
    assert why(5_000)[0] == "fleet_exhausted"


def test_a_tank_that_cannot_keep_up_is_told_what_to_set():
    def advice(sales, stations=(), **columns):
        tanks = [tank("A", 30_000, sales, 40_000, **columns)]
        problem = tiny_problem([], [shift(max_trips=4)], tanks=tanks, stations=stations, days=3)
        return assemble(problem, {}).shortfalls[-1].detail.partition("however many tankers there are, ")[2]

    assert advice(20_000) == ""
    assert advice(36_000) == "set stops_per_day to 2 (now 1)."
    assert advice(48_000, TWO_STOPS, sure_share=0.1) == "set sure_share to 0.4 (now 0.1)."
    assert advice(48_000) == "set stops_per_day to 2 (now 1) and sure_share to 0.4 (now 0)."


def test_the_advice_does_not_live_off_the_opening_stock():
    tanks = [tank("A", 30_000, 56_000, 50_000)]
    problem = tiny_problem([], [shift(max_trips=4)], tanks=tanks, days=3)
    assert "set stops_per_day to 2 (now 1)" in assemble(problem, {}).shortfalls[0].detail


def random_schedule(problem, draw, tries=40):
    """Add random stops one at a time, and keep those that leave the schedule valid."""
    schedule, visits = {}, sorted(problem.products_at)
    for _ in range(tries if visits else 0):
        day, station_id = draw.choice(visits)
        taken = problem.products_at[day, station_id]
        products = tuple(sorted(draw.sample(taken, draw.randint(1, len(taken)))))
        call = Call(day, station_id, products, turn=draw.randrange(3), for_order=draw.random() < 0.5)
        if problem.chooses_litres(call):
            orders = [(key[1:] in problem.tanks, problem.demands[key]) for key in call.orders]
            litres = [
                500 * draw.randint(1, 20) if at_tank else order.litres / draw.randint(1, 1 + order.split)
                for at_tank, order in orders
            ]
            call = call._replace(litres=tuple(litres))
        if keys := [key for key, own in problem.shifts.items() if day in own.days]:
            duty = schedule.get(key := draw.choice(keys), ())
            duty = (*duty[:-1], (*duty[-1], call)) if duty and draw.random() < 0.6 else (*duty, (call,))
            if not evaluate(problem, {**schedule, key: duty}).violations:
                schedule[key] = duty
    return schedule


@needs_shared
@pytest.mark.parametrize("seed", range(18))
def test_the_checker_and_the_inspector_agree(seed, tmp_path):
    """On a valid plan's score, and on whether it is still valid with 500 litres more at one stop."""
    tables, draw, path = (
        forecourt_tables(seed, stations=3, days=2),
        random.Random(seed),
        tmp_path / "plan.json",
    )
    write_tables(tables, tmp_path)
    problem = build_problem(tables, MONDAY, 2)
    schedule = random_schedule(problem, draw)
    plan = assemble(problem, schedule)
    write_plan(path, plan, problem)
    score = inspector(tmp_path, path)
    assert (score.shortage, score.cost) == pytest.approx((plan.unserved_priority, plan.cost), abs=0.02)
    assert plan.cost == pytest.approx(evaluate(problem, schedule).cost, abs=0.02)
    assert check(problem, read_plan(path)) == []
    written = json.loads(path.read_text())
    if all_stops := [stop for route in written["routes"] for stop in route["stops"]]:
        stop = draw.choice(all_stops)
        for entry in stop, *stop.get("deliveries", [])[:1]:
            entry["litres"] += 500
        path.write_text(json.dumps(written))
        try:
            accepted = bool(inspector(tmp_path, path))
        except AssertionError:
            accepted = False
        assert accepted == (check(problem, read_plan(path)) == [])
