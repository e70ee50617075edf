"""Each unmet requirement gets the first reason that applies, and a sentence with its figures."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from routing_core.model import EPS, Call, Station
from routing_core.report.remedies import for_unserved
from routing_core.rules import assemble, drive_shift, evaluate
from routing_core.rules.driver import DRIVER_CODES
from routing_core.rules.reasons import ladder
from tests.exhaustive import all_trips, best_schedule
from tests.problems import HOUR, demand, random_problem, shift, timed_problem, tiny_problem

RULES = Path(__file__).parents[2] / "docs" / "rules.md"
RING = {"T A": 10, "A B": 10, "B C": 10, "C T": 10}
SHORTCUT = {"T A": 300, "T B": 10, "B A": 10}
FULL = {"full_load": True}
MORNING = {"start": 6 * HOUR, "end": 14 * HOUR}


def may(station_id, litres, day=0, **columns):
    return demand(station_id, litres, day, need="may", **columns)


CASES = {
    "no leg at all": (
        tiny_problem([demand("A", 5000)], legs={"T B": 10}),
        "unreachable",
        "No leg leads to A from a terminal",
    ),
    "the only way is through a station that takes nothing that day": (
        tiny_problem([demand("B", 5000), may("A", 5000, day=1), may("C", 5000, day=1)], legs=RING),
        "unreachable",
        "stations that take a delivery on 2027-01-11",
    ),
    "reached by way of another, and too late": (
        tiny_problem(
            [demand("B", 5000, deadline=20), may("A", 1, service_min=5), may("C", 1, service_min=9)],
            legs=RING,
        ),
        "deadline",
        "earliest arrival 00:25, deadline 00:20",
    ),
    "a dead end can be reached, but not left": (
        tiny_problem([demand("B", 5000), may("A", 5000)], legs={"T A": 10, "A B": 10}),
        "visit_limit",
        "calls twice at one station (A)",
    ),
    "no shift that day": (
        tiny_problem([demand("A", 5000)], [shift(day=1)]),
        "no_suitable_vehicle",
        "No vehicle is on duty on 2027-01-11 at a terminal that can reach it (T)",
    ),
    "a small forecourt comes before a large order": (
        tiny_problem([demand("A", 45_000)], stations=[Station("A", max_vehicle_litres=20_000)]),
        "no_suitable_vehicle",
        "up to 20,000 litres, and the smallest that can reach it on 2027-01-11 holds 30,000",
    ),
    "only the small tanker may enter": (
        tiny_problem(
            [demand("A", 15_000.5)],
            [shift(), shift("V2", 12_000)],
            stations=[Station("A", max_vehicle_litres=20_000)],
        ),
        "exceeds_capacity",
        "15,000.5 litres on 2027-01-11, and the largest tanker that can reach and enter it holds 12,000",
    ),
    "the stations on the way must be filled too": (
        tiny_problem([demand("B", 20_000), may("A", 9000), may("C", 9000)], legs=RING),
        "exceeds_capacity",
        "takes 9,000 litres, with 1,000 litres left",
    ),
    "the early tanker is too small": (
        tiny_problem(
            [demand("A", 20_000, deadline=6.5 * HOUR)], [shift(start=7 * HOUR), shift("V2", 12_000)]
        ),
        "deadline",
        "earliest arrival 07:10, deadline 06:30 (vehicle V1 on 2027-01-11)",
    ),
    "the shortcut does not fit in the tanker": (
        tiny_problem([demand("A", 20_000, deadline=HOUR), may("B", 20_000)], legs=SHORTCUT),
        "deadline",
        "unloading at A starts at 05:00, after the deadline 01:00",
    ),
    "one day is too large and the other too late": (
        tiny_problem([demand("A", 45_000, due=1), may("A", 5000, day=1, deadline=5)]),
        "deadline",
        "earliest arrival 00:10, deadline 00:05 (vehicle V1 on 2027-01-12)",
    ),
    "it opens after its deadline": (
        tiny_problem([demand("A", 5000, deadline=7 * HOUR)], stations=[Station("A", delivery_hours="8-12")]),
        "delivery_hours",
        "next opening 08:00, deadline 07:00",
    ),
    "it is closed throughout the shift": (
        tiny_problem([demand("A", 5000)], [shift(**MORNING)], stations=[Station("A", delivery_hours="22-5")]),
        "delivery_hours",
        "next opening 22:00, earliest return 22:10, end of shift 14:00",
    ),
    "it is closed on Mondays": (
        tiny_problem([demand("A", 5000)], stations=[Station("A", delivery_hours="Tu-Fr 6-22")]),
        "delivery_hours",
        "does not open again in time",
    ),
    "the shift is too short even by the shortcut": (
        tiny_problem([demand("A", 5000, service_min=500), may("B", 5000)], [shift(**MORNING)], legs=SHORTCUT),
        "shift_too_short",
        "earliest return 15:00, end of shift 14:00",
    ),
    "the shortcut serves one way only": (
        tiny_problem([demand("A", 5000), may("B", 5000)], [shift(end=2 * HOUR)], legs=SHORTCUT),
        "shift_too_short",
        "back at 10:00, after the shift ends at 02:00",
    ),
    "there is too much driving": (
        tiny_problem([demand("A", 5000)], [shift(max_driving_min=540)], legs={"T A": 300}),
        "driver_hours",
        "the least driving is 600 minutes, and max_driving_min is 540",
    ),
    "the breaks make the shift too long": (
        tiny_problem([demand("A", 5000)], [shift(max_shift_min=650, break_after_min=270)], legs={"T A": 300}),
        "driver_hours",
        "the shortest shift is 690 minutes, and max_shift_min is 650",
    ),
    "a break would miss the deadline": (
        tiny_problem([demand("A", 5000, deadline=320)], [shift(break_after_min=270)], legs={"T A": 300}),
        "driver_hours",
        "600 minutes of driving need a break of 45 after 270",
    ),
    "the night shift is too late for the next morning": (
        tiny_problem(
            [demand("A", 5000, day=1, deadline=HOUR)],
            [shift(day=0, start=23 * HOUR, end=9 * HOUR)],
            legs={"T A": 150},
        ),
        "deadline",
        "earliest arrival 01:30 on 2027-01-12, deadline 01:00 on 2027-01-12 (vehicle V1 on 2027-01-11)",
    ),
    "no compartment may hold it": (
        tiny_problem([demand("A", 5000, product="lpg")], [shift(compartments="diesel:30000")]),
        "no_suitable_vehicle",
        "lpg: No compartment may hold it",
    ),
    "too few compartments may hold it": (
        tiny_problem([demand("A", 12_000, product="pb95")], [shift(compartments="diesel:20000 10000")]),
        "exceeds_capacity",
        "too few compartments (diesel:20000 10000) for 12,000 litres of pb95",
    ),
    "it is too heavy": (
        tiny_problem([demand("A", 30_000, product="diesel")], [shift(max_load_kg=25_000)]),
        "exceeds_capacity",
        "30,000 litres of diesel weigh 25,200 kg, over the limit of 25,000",
    ),
    "it cannot share the station's one stop": (
        tiny_problem(
            [demand("A", 5000, product=name) for name in ("diesel", "pb95")],
            [shift(compartments="30000"), shift("V2", compartments="30000")],
        ),
        "visit_limit",
        "no tanker can bring it at the same stop: there are too few compartments (30000)",
    ),
    "the rest is under the minimum drop": (
        tiny_problem(
            [demand("A", 29_000), may("B", 9000)],
            [shift(**FULL)],
            stations=[Station("B", min_drop_litres=2000)],
        ),
        "cannot_fill_tanker",
        "leaves with 30,000 litres, it takes 29,000, and no trip can place the other 1,000",
    ),
    "another trip has the only station for the rest": (
        tiny_problem(
            [demand("A", 2000), demand("B", 2000), may("C", 28_000)],
            [shift(**FULL), shift("V2", **FULL)],
            legs={"T A": 50, "T B": 10, "T C": 10, "A C": 50, "B C": 10},
        ),
        "cannot_fill_tanker",
        "the other 28,000 at stations with a visit left",
    ),
    "no visits allowed": (
        tiny_problem([demand("A", 5000)], stations=[Station("A", max_visits=0)]),
        "visit_limit",
        "may be visited 0 times",
    ),
    "the one visit goes to another requirement": (
        tiny_problem(
            [demand("A", 5000), demand("A", 5000, day=1)],
            [shift(day=0), shift(day=1, cost_per_km=2)],
            stations=[Station("A", max_visits=1)],
        ),
        "visit_limit",
        "limit of 1 is used up by the plan's calls on 2027-01-11",
    ),
    "the shortcut makes the deadline, but the tanker is needed elsewhere": (
        tiny_problem(
            [demand("A", 9000, deadline=HOUR), may("B", 9000), demand("C", 30_000)],
            legs=SHORTCUT | {"T C": 5},
        ),
        "fleet_exhausted",
        "9,000 litres (priority 1) is at work on other deliveries (shifts at work on 2027-01-11: 1 of 1",
    ),
    "priority 0 is not worth a trip": (
        tiny_problem([demand("A", 5000)], stations=[Station("A", priority=0)]),
        "fleet_exhausted",
        "idle vehicle V1 on 2027-01-11 could bring its 5,000 litres (priority 0), but priority 0",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_named_cases(name):
    """The best plan of each case leaves one requirement unmet, with the reason, figures and a remedy."""
    problem, reason, figures = CASES[name]
    (unserved,) = assemble(problem, best_schedule(problem)).unserved
    assert unserved.reason == reason
    assert figures in unserved.detail
    assert list(for_unserved([unserved])) == [reason] and f"| `{reason}` |" in RULES.read_text("utf-8")


def test_an_undecided_search_blames_no_rule():
    """Forty orders of 2,000 litres never make 31,000, but there are too many trips to prove it."""
    names = [f"S{number}" for number in range(40)]
    problem = tiny_problem(
        [demand("A", 2000), *(may(name, 2000) for name in names)],
        [shift(capacity_litres=31_000, **FULL)],
        stations=[Station(name, min_drop_litres=2000) for name in names],
    )
    (unserved,) = assemble(problem, {}).unserved
    assert unserved.reason == "fleet_exhausted"
    assert "no rule is known to forbid a trip" in unserved.detail


ORDER = [
    "no_suitable_vehicle",
    "exceeds_capacity",
    "deadline",
    "delivery_hours",
    "shift_too_short",
    "driver_hours",
    "cannot_fill_tanker",
    "visit_limit",
]


def fills(problem, schedule, requirement, rules):
    """Whether any trip at all fills the station, when only the rules behind the reasons `rules` apply."""
    target = requirement.station_id
    visits = {stop for duty in schedule.values() for trip in duty for stop in trip}
    demands = {
        key: replace(
            row,
            litres=EPS,
            deadline=row.deadline if "deadline" in rules else float("inf"),
            hours=row.hours if "delivery_hours" in rules else None,
        )
        for key, row in problem.demands.items()
        if key[1] == target or problem.visit_limits[key[1:]]
    }
    forecourts = {name: Station(name) for name in problem.stations}
    lifted = replace(problem, demands=demands, stations=problem.stations if ORDER[0] in rules else forecourts)

    def litres_allow(kind, stops, aim):
        *before, last = (problem.demand(stop).litres for stop in stops)
        left = kind.capacity_litres - sum(before)
        if not kind.full_load:
            return last <= left + EPS
        least = min(last, problem.stations[stops[-1].station_id].min_drop_litres)
        empties = least - EPS <= left <= last + EPS or "cannot_fill_tanker" not in rules
        return left > EPS and empties and (stops[-1] != aim or last <= left + EPS)

    def visit_left(key, stop, aim):
        other_days = sum(call.station_id == stop.station_id and call != stop for call in visits)
        taken = key not in schedule and stop != aim and stop in visits
        return other_days < problem.visit_limits[stop.station_id, ""] and not taken

    def suits_driver(kind, stops):
        return not any(
            found.code in DRIVER_CODES for found in drive_shift(lifted, kind, [stops])[0].violations
        )

    for kind, keys in problem.fleet.items():
        key = min(keys, key=schedule.__contains__)
        end = kind.end if "shift_too_short" in rules else float("inf")
        aims = {Call(day, target) for day in kind.days if day in requirement.days}
        for trip in all_trips(lifted, replace(kind, full_load=False, end=end)) if aims else ():
            for aim in aims.intersection(trip.stops):
                if (
                    ("exceeds_capacity" not in rules or litres_allow(kind, trip.stops, aim))
                    and ("visit_limit" not in rules or all(visit_left(key, stop, aim) for stop in trip.stops))
                    and ("driver_hours" not in rules or suits_driver(kind, trip.stops))
                ):
                    return True
    return False


def brute_force_reason(problem, schedule, requirement):
    """None if there is no round trip even without rules."""
    if not fills(problem, schedule, requirement, []):
        return None
    for count, reason in enumerate(ORDER, 1):
        if not fills(problem, schedule, requirement, ORDER[:count]):
            earlier = {"shift_too_short": "delivery_hours", "visit_limit": "cannot_fill_tanker"}.get(reason)
            if earlier and fills(problem, schedule, requirement, set(ORDER[:count]) - {earlier}):
                return earlier
            return reason
    return "fleet_exhausted"


def connected(problem, requirement):
    def reached(day, has_leg):
        places = [requirement.station_id] if (day, requirement.station_id) in problem.products_at else []
        through = [name for on, name in problem.products_at if on == day and problem.visit_limits[name, ""]]
        for place in places:
            places += [name for name in through if name not in places and has_leg(name, place)]
        return {name for name in problem.terminals if any(has_leg(name, place) for place in places)}

    leg = problem.roads.leg
    return any(
        reached(day, leg) & reached(day, lambda to, origin: leg(origin, to)) for day in requirement.days
    )


def random_reasons(seeds):
    for seed in seeds:
        problem = timed_problem(seed) if seed % 3 == 2 else random_problem(seed, stations=5)
        schedule = best_schedule(problem) if seed % 4 else {}
        outcome = evaluate(problem, schedule)
        for requirement, unserved in zip(outcome.unmet, ladder.explain(problem, outcome), strict=True):
            yield problem, schedule, requirement, unserved


@pytest.mark.long
def test_reasons_match_brute_force():
    """On random problems that mix every rule, each reason is the one that trying every trip gives."""
    seen = Counter()
    for problem, schedule, requirement, unserved in random_reasons(range(240)):
        if not any(kind.overnight for kind in problem.fleet):
            assert (unserved.reason == "unreachable") == (not connected(problem, requirement))
        assert brute_force_reason(problem, schedule, requirement) in (unserved.reason, None), unserved
        seen[unserved.reason] += 1
    assert set(seen) == {"unreachable", *ORDER, "fleet_exhausted"}


def test_a_search_cut_short_still_blames_only_with_proof(monkeypatch):
    """With almost no steps to spend, a rule is blamed only where no trip exists."""
    monkeypatch.setattr(ladder, "_STEPS_IN_ALL", 0)
    monkeypatch.setattr(ladder, "_LEAST_STEPS", 2)
    for problem, schedule, requirement, unserved in random_reasons(range(150)):
        if unserved.reason in ORDER:
            assert not fills(problem, schedule, requirement, ORDER[: ORDER.index(unserved.reason) + 2])
