"""Prices, outages and allowances from one run to the next, and shifts that go on from where they are."""

from dataclasses import replace

import pytest

from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.model import AllowanceRow, OutageRow, SupplyRow
from routing_core.pipeline import allocate_task, allocate_tasks, published, steps
from routing_core.report.buying import buying_of
from routing_core.rules import check
from routing_core.store import load, rename
from tests.problems import HOUR, date, demand, shift, tiny_tables
from tests.rules.test_supply import PRICES, network
from tests.store.helpers import at, run, sql

CHEAP_U = SupplyRow("T", price=5.1), SupplyRow("U", price=5.0)
# It loads at T for A from 06:20, leaves A at 07:30, and loads at U for B from 07:55.
TWO_TRIPS = network([demand("A", 20_000, deadline=7.5 * HOUR), demand("B", 20_000, earliest=8 * HOUR)])
TWO_TRIPS = replace(
    TWO_TRIPS, stations=(replace(TWO_TRIPS.stations[0], supplied_from="T"), TWO_TRIPS.stations[1])
)


def ways(plan):
    return [" ".join(route.places) for route in plan.routes]


def close(db, terminal_id):
    sql(db, "INSERT INTO fuelroute.outages (terminal_id, first_date) VALUES (%s, %s)", terminal_id, date(0))


def test_the_views_give_the_ends_of_trips_and_the_bill(db):
    load(db, replace(TWO_TRIPS, supply=PRICES, allowances=(AllowanceRow("U", date(0), date(9), 90_000),)))
    plan = run(db, 0, 1)
    assert ways(plan) == ["Y T A U", "U B Y"]
    assert plan.fuel_cost == pytest.approx(20_000 * 10.02)
    ends = "SELECT to_id, approach_from_id, approach_depart, approach_km, round(fuel_cost) FROM fuelroute.{}"
    for view in "current_routes", "schedule_routes":
        assert sql(db, ends.format(f"{view} ORDER BY trip")) == [
            ("U", "Y", at(0, 6), 20, 100_400),
            ("Y", None, None, None, 100_000),
        ]
    bought = (
        "SELECT load_date, terminal_id, litres, round(fuel_cost) FROM fuelroute.daily_purchases ORDER BY 2"
    )
    assert sql(db, bought) == [(date(0), "T", 20_000, 100_400), (date(0), "U", 20_000, 100_000)]
    assert sql(db, "SELECT left_litres, even_litres FROM fuelroute.current_allowances") == [(70_000, 9_000)]


def test_a_new_price_sets_off_a_plan_and_one_of_a_later_month_does_not(db):
    load(db, network([demand("B", 20_000, 1)], supply=CHEAP_U))
    assert ways(run(db, trigger="schedule", now=at(0))) == ["Y U B Y"]
    sql(db, "INSERT INTO fuelroute.supply VALUES ('U', NULL, %s, 5.2)", date(40))
    assert run(db, trigger="change", now=at(0, 22)) is None
    sql(db, "INSERT INTO fuelroute.supply VALUES ('U', NULL, %s, 5.2)", date(0))
    assert ways(run(db, trigger="change", now=at(0, 23))) == ["Y T B Y"]


@pytest.mark.parametrize(
    ("hour", "expected", "km"),
    [
        (5.95, ["Y T A T", "T B Y"], 200),  # on its way to T
        (7, ["Y T A T", "T B Y"], 200),  # it has loaded, and can still turn
        (7.6, ["Y T A U", "U T B Y"], 235),  # it has left A for U
    ],
)
def test_after_an_outage_a_shift_goes_on_from_where_it_is(db, hour, expected, km):
    load(db, TWO_TRIPS)
    before = run(db, 0, 1)
    close(db, "U")
    plan = run(db, 0, 1, now=at(0, hour))
    assert (ways(plan), plan.distance_km, plan.cost) == (expected, km, km)
    assert [route.km for route in plan.routes] == [route.cost for route in plan.routes]
    assert (plan.routes[0].locked, plan.routes[0].stops) == (True, before.routes[0].stops)
    assert plan.routes[0].back <= plan.routes[1].start
    assert ways(run(db, 0, 1, now=at(0, hour + 0.01))) == expected


@pytest.mark.parametrize(("hour", "km"), [(7, 20 + 40 + 45), (7.6, 20 + 40 + 25 + 35)])
def test_a_tanker_whose_next_trip_is_cancelled_is_brought_home(db, hour, km):
    load(db, TWO_TRIPS)
    run(db, 0, 1)
    sql(db, "DELETE FROM fuelroute.demands WHERE station_id = 'B'")
    for minutes in 0, 1:
        (route,) = run(db, 0, 1, now=at(0, hour + minutes / 60)).routes
        assert (route.to_id, route.km, route.back) == ("Y", km, at(0, 6.5 + km / 60))


def test_a_tanker_on_its_way_to_a_terminal_that_runs_out_goes_on_from_there(db):
    load(db, network([demand("B", 20_000)]))
    assert ways(run(db, 0, 1)) == ["Y U B Y"]
    close(db, "U")
    (route,) = run(db, 0, 1, now=at(0, 6.2)).routes
    assert (route.places, route.start) == (["U", "T", "B", "Y"], at(0, 6 + 35 / 60))


@pytest.mark.parametrize(("used_through", "terminal_id"), [(None, "T"), (date(-1), "T"), (date(0), "U")])
def test_trips_that_the_supplier_has_not_counted_use_up_an_allowance(db, used_through, terminal_id):
    allowance = AllowanceRow("U", date(-5), date(25), 35_000, used_litres=5_000)
    load(db, network([demand("B", 20_000), demand("B", 20_000, 12)], supply=CHEAP_U, allowances=(allowance,)))
    assert run(db, 0, 1).routes[0].terminal_id == "U"
    sql(db, "UPDATE fuelroute.allowances SET used_through = %s", used_through)
    assert run(db, 12, 1, now=at(11)).routes[0].terminal_id == terminal_id
    shown = published(db)
    assert buying_of(shown.plan, shown.problem).allowances[0].used_litres == 25_000


def test_a_renamed_terminal_keeps_its_prices_and_its_place_in_lists(db):
    fleet = (shift(yard_id="Y", load_at="T u"),)
    load(db, network([demand("B", 20_000)], fleet, supply=CHEAP_U, outages=(OutageRow("U", date(9)),)))
    rename(db, "terminal", "U", "New terminal")
    assert sql(db, "SELECT load_at FROM fuelroute.shifts") == [("T, New terminal",)]
    assert run(db, 0, 1).routes[0].terminal_id == "New terminal"


def test_only_a_shift_with_no_trip_needs_notice(db):
    fleet = [shift(name, 1_000, start=6 * HOUR, notice_min=120) for name in ("V1", "V2")]
    load(db, tiny_tables([demand("A", 1_000)], fleet, legs={"T A": 10, "T B": 10}))
    (first,) = run(db, 0, 1).routes
    sql(db, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'B', 1000)", date(0))
    loads = {route.vehicle_id: route.load for route in run(db, 0, 1, now=at(0, 5)).routes}
    assert loads.pop(first.vehicle_id) == at(0, 6)
    assert at(0, 7) <= loads.popitem()[1] <= at(0, 7.2)


def test_the_work_before_a_replan_counts_towards_the_break(db):
    fleet = [shift(start=6 * HOUR, max_trips=2, break_after_work_min=360)]
    load(db, tiny_tables([demand("A", 100, service_min=300)], fleet, legs={"T A": 20, "T B": 30}))
    run(db, 0, 1)
    sql(db, "INSERT INTO fuelroute.demands (date, station_id, litres) VALUES (%s, 'B', 100)", date(0))
    (pause,) = run(db, 0, 1, now=at(0, 7)).routes[1].breaks
    assert pause.start == at(0, 12)


def test_a_trip_of_the_day_before_leaves_time_to_change_terminal(db):
    fleet = [shift(day=0, start=20 * HOUR), shift(day=1, terminal_id="U")]
    legs = {"T A": 90, "T U": 180, "U B": 10}
    load(db, tiny_tables([demand("A", 100), demand("B", 100, 1)], fleet, legs=legs))
    assert run(db, 0, 1).routes[0].back == at(0, 23)
    assert run(db, 1, 1).routes[0].load == at(1, 2)


def test_a_joined_network_is_annealed_and_refined_in_sectors(db, monkeypatch):
    monkeypatch.setattr("routing_core.planning.sectors._LEAST_STATIONS", 10)
    monkeypatch.setattr("routing_core.pipeline.allocating.cores", lambda: 2)
    tables = generate(stations=20, terminals=2, days=3, seed=0, start=date(0), tank_share=1.0, supply=True)
    load(db, tables)
    run_id = steps.snapshot(db, trigger="manual", run_key="a", start=date(0), days=3, seconds=2, now=at(-1))
    assert allocate_tasks(db, run_id) == [0, 1]
    for task in 0, 1:
        allocate_task(db, run_id, task)
    steps.allocate(db, run_id)
    for task in steps.refine_tasks(db, run_id):
        steps.refine(db, run_id, task)
    plan = published(db, steps.publish(db, run_id, at(-1))).plan
    counts = "SELECT step, count(*) FROM fuelroute.results GROUP BY 1 ORDER BY 1"
    assert sql(db, counts) == [("allocate", 3), ("refine", 2)]
    assert (plan.complete, plan.solver is None) == (True, False)
    assert check(build_problem(tables, date(0), 3), plan) == []
