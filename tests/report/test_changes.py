"""What counts as a change between two plans."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from routing_core.model import changes
from routing_core.report.wording import change_text, changes_text
from routing_core.rules import assemble
from tests.problems import date, demand, scheduled, shift, tiny_problem


def plan_of(duties, **litres):
    """A plan of two days from `{(day, vehicle): "AB C"}`: here a trip to A and B, then one to C."""
    demands = [demand(name, litres.get(name, 1_000), day) for name in "ABCDE" for day in range(2)]
    problem = tiny_problem(demands, [shift("V1", max_trips=2), shift("V2", max_trips=2)])
    return assemble(
        problem, scheduled({key: tuple(map(tuple, duty.split())) for key, duty in duties.items()})
    )


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ({(0, "V1"): "ABC"}, {}),
        ({(0, "V1"): "DABC"}, {"D": "added"}),
        ({(0, "V1"): "BC"}, {"A": "removed"}),
        ({(0, "V1"): "BCA"}, {"A": "moved"}),
        ({(0, "V1"): "AB C"}, {"C": "moved"}),
        ({(0, "V1"): "AC", (0, "V2"): "B"}, {"B": "moved"}),
        ({(0, "V1"): "AC", (1, "V1"): "B"}, {"B": "moved"}),
        ({(0, "V1"): "ABC", (1, "V1"): "B"}, {"B": "added"}),
    ],
)
def test_only_the_stop_that_changed_is_named(after, expected):
    found = changes(plan_of({(0, "V1"): "ABC"}), plan_of(after))
    assert {change.station_id: change.kind for change in found.stops} == expected


def test_new_litres_and_km_are_worded_with_both_figures():
    found = changes(plan_of({(0, "V1"): "AB"}), plan_of({(0, "V1"): "A", (1, "V2"): "B"}, A=2_500.5))
    assert changes_text(found) == "1 stop moved, 1 stop with new litres; 30.0 to 40.0 km (+10.0)."
    assert list(map(change_text, found.stops)) == [
        "Mon 2027-01-11, vehicle V1 trip 1; 1,000 to 2,500.5 litres",
        "from Mon 2027-01-11, vehicle V1 trip 1 to Tue 2027-01-12, vehicle V2 trip 1; 1,000 litres",
    ]


def test_a_day_that_rolled_out_of_the_horizon_is_no_change():
    previous = plan_of({(0, "V1"): "AB", (1, "V1"): "C"})
    found = changes(previous, replace(plan_of({(1, "V1"): "C"}), start=date(1)))
    assert (found.dates, found.stops, found.km_before, found.km_after) == ((date(1),), (), 20, 20)
    assert changes_text(found) == "No stop has changed; the same km."


def test_plans_with_no_common_day_say_so():
    found = changes(plan_of({(0, "V1"): "A"}), replace(plan_of({}), start=date(7)))
    assert changes_text(found) == "The two plans have no day in common."


@pytest.mark.parametrize("seed", range(25))
def test_applying_the_changes_to_the_old_stops_gives_the_new(seed):
    draw = random.Random(seed)

    def random_plan():
        duties = {}
        for day in range(2):
            names = draw.sample("ABCDE", draw.randint(0, 5))
            duties |= {
                (day, "V1"): f"{''.join(names[:2])} {''.join(names[4:])}",
                (day, "V2"): "".join(names[2:4]),
            }
        return plan_of(duties, A=draw.choice([1_000, 2_000]))

    def stops(plan):
        return Counter(
            (stop.station_id, route.date, route.vehicle_id, route.trip, stop.litres)
            for route in plan.routes
            for stop in route.stops
        )

    previous, plan = random_plan(), random_plan()
    patched = stops(previous)
    for change in changes(previous, plan).stops:
        for visit, step in (change.before, -1), (change.after, 1):
            if visit:
                patched[change.station_id, *visit.trip_key, visit.litres] += step
    assert patched == stops(plan)
