"""What the ledger makes of tickets, totals and readings, with no database."""

import datetime as dt
import itertools
from dataclasses import replace

import pytest

from routing_core.intake import build_problem, sales_of
from routing_core.ledger import Ledger, Planned, Viewpoint
from routing_core.model import DeliveryRow, ReadingRow, Route, Stop, TicketRow, with_ids
from tests.problems import MONDAY, date, tank, tiny_tables
from tests.store.helpers import at

TANK = "A", ""


def route(*stops, vehicle_id="V1", day=0):
    """A trip with stops given as (station, hour, litres), which loads an hour before the first."""
    made = tuple(
        Stop(
            station_id=place,
            litres=litres,
            arrive=at(day, hour),
            unload=at(day, hour),
            leave=at(day, hour + 0.5),
        )
        for place, hour, litres in stops
    )
    load = at(day, stops[0][1] - 1)
    times = {"load": load, "depart": load, "back": made[-1].leave}
    return Route(
        date=date(day), vehicle_id=vehicle_id, trip=1, terminal_id="T", km=1, cost=1, stops=made, **times
    )


def ledger(readings=(), tickets=(), totals=(), stops=((7, 15_000),)):
    """A holds 5,000 litres at 00:00, and sells 200 an hour. It is 21:00."""
    tables = tiny_tables([], tanks=[tank("A", 5_000, 4_800, measured_at=at(0, 0))])
    tables = replace(
        tables, readings=tuple(ReadingRow("A", at(0, hour), litres) for hour, litres in readings)
    )
    planned = [
        Planned(trip.stops[0].delivery_id, (MONDAY, *TANK), trip, trip.stops[0], trip.litres)
        for trip in with_ids([route(("A", *stop)) for stop in stops])
    ]
    rows = [TicketRow("A", at(0, hour), litres, None, *named) for hour, litres, *named in tickets]
    view = Viewpoint("Europe/Warsaw", at(0, 21), at(1, 0), {MONDAY})
    return Ledger(tables, sales_of(tables, view.zone), planned, rows, totals, view)


@pytest.mark.parametrize(
    ("given", "midnight", "statuses", "doubts"),
    [
        ({}, 15_200, ["assumed"], []),
        ({"tickets": [(9, 14_000)]}, 14_200, ["confirmed"], []),
        ({"tickets": [(7, 7_000), (7.2, 8_000)]}, 15_200, ["confirmed"], []),
        ({"tickets": [(7, 0, "D270111-1"), (11, 15_000, "D270111-1")]}, 15_200, ["confirmed"], []),
        ({"tickets": [(7, 15_000), (7.1, 15_000)]}, 15_200, ["confirmed"], ["repeated_ticket"]),
        ({"tickets": [(6.5, 1_000), (8, 15_000)]}, 16_200, ["confirmed"] * 2, []),
        ({"tickets": [(6.5, 1_000)]}, 1_200, ["confirmed"], ["guessed_ticket"]),
        ({"tickets": [(20, 2_000)]}, 17_200, ["assumed", "confirmed"], []),
        ({"tickets": [(24 * 30, 2_000)]}, 15_200, ["assumed"], ["future_ticket"]),
        ({"tickets": [(7, 15_000)], "totals": [DeliveryRow(MONDAY, "A", 15_000)]}, 15_200, ["confirmed"], []),
        (
            {"tickets": [(7, 15_000)], "totals": [DeliveryRow(MONDAY, "A", 15_500)]},
            15_700,
            ["confirmed"] * 2,
            [],
        ),
        ({"readings": [(12, 17_000)]}, 14_600, ["seen"], []),
        ({"readings": [(8.5, 3_300)]}, 15_200, ["assumed"], ["overdue"]),
        ({"readings": [(12, 2_600)]}, 200, ["missed"], ["missed"]),
        ({"readings": [(12, 2_600), (15, 17_000)]}, 15_200, ["seen"], []),
        ({"readings": [(12, 11_600)]}, 9_200, ["seen"], ["missed"]),
        ({"readings": [(12, 2_600)], "tickets": [(7, 15_000)]}, 200, ["confirmed"], ["contradicted"]),
        ({"readings": [(3, 19_400)], "tickets": [(7, 15_000)]}, 15_200, ["confirmed"], ["contradicted"]),
        ({"readings": [(12, 17_600), (13, 5_000)]}, 2_800, ["seen"], ["fall"]),
        ({"readings": [(2, 9_000)], "stops": [(7, 5_000)]}, 9_600, ["assumed"], ["rise"]),
        ({"readings": [(12, 8_600)], "stops": [(7, 6_000), (16, 9_000)]}, 15_200, ["seen", "assumed"], []),
    ],
)
def test_the_level_at_midnight(given, midnight, statuses, doubts):
    found = ledger(**given)
    assert found.accounts[TANK].level(at(1, 0)) == pytest.approx(midnight)
    assert [one.status for one in found.unloadings[TANK]] == statuses
    assert [doubt.kind for doubt in found.doubts] == doubts


def test_the_order_of_arrival_does_not_matter():
    readings, tickets = [(6.9, 9_000), (9, 9_200), (17, 16_000)], [(7.1, 6_000), (15.5, 8_500), (3, 500)]
    levels = {
        ledger(own, other, stops=[(7, 6_000), (16, 9_000)]).accounts[TANK].level(at(1, 0))
        for own, other in itertools.product(*map(itertools.permutations, (readings, tickets)))
    }
    assert levels == {14_600}


def test_a_stock_a_month_ahead_is_not_traced_back():
    problem = build_problem(
        tiny_tables([], tanks=[tank("A", 5_000, 4_800, measured_at=at(30, 0))]), MONDAY, 2
    )
    assert problem.tanks[TANK].opening_litres == 5_000 and "is in the future" in problem.warnings[0]


def test_the_day_on_which_the_clocks_go_back_has_twenty_five_hours():
    sunday = dt.date(2027, 10, 31)
    second_two = dt.datetime(2027, 10, 31, 1, tzinfo=dt.UTC)
    tables = replace(
        tiny_tables([], tanks=[tank("A", None, 2_500)]), readings=(ReadingRow("A", second_two, 9_000),)
    )
    assert build_problem(tables, sunday + dt.timedelta(1), 1).tanks[TANK].opening_litres == pytest.approx(
        6_800
    )


def test_a_replan_keeps_the_ids_of_what_it_keeps_and_uses_no_number_twice():
    before = with_ids(
        [route(("A", 7, 1), ("B", 8, 1)), route(("C", 7, 1), vehicle_id="V2"), route(("D", 9, 1), day=1)]
    )
    after = [route(("E", 6, 1)), route(("B", 12, 5), ("A", 13, 5), ("D", 14, 1), vehicle_id="V2")]
    ids = [
        (trip.trip_id, [stop.delivery_id for stop in trip.stops])
        for trip in with_ids(after, before, {"T270111": 2, "D270111": 7})
    ]
    assert ids == [("T270111-3", ["D270111-8"]), ("T270111-1", ["D270111-2", "D270111-1", "D270111-9"])]
