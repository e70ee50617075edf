"""Timetables against a search that tries every start, wait and break on a grid of minutes."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from routing_core.intake import build_problem
from routing_core.model import Resumed, Station
from routing_core.rules import drive_shift
from tests.problems import MONDAY, demand, scheduled, shift, tiny_tables

STEP = 15


def random_duty(seed):
    draw = random.Random(seed)

    def minutes(least, most):
        return STEP * draw.randint(least, most)

    def opening():
        return draw.choice([None, minutes(0, 40)])

    demands = [
        demand(
            name,
            1,
            service_min=minutes(0, 2),
            earliest=earliest,
            deadline=draw.choice([None, None, (earliest or 0) + minutes(4, 40)]),
        )
        for name, earliest in zip("ABCD", [opening() for _ in range(4)], strict=True)
    ]
    row = shift(
        start=minutes(0, 8),
        end=24 * 60,
        max_trips=2,
        break_after_min=minutes(4, 12),
        break_min=minutes(2, 3),
        max_shift_min=draw.choice([None, minutes(25, 50)]),
    )
    legs = {f"{a} {b}": minutes(1, 9) for a in "TABCD" for b in "TABCD" if a < b}
    stations = [Station(name, delivery_hours=draw.choice([None, None, "1-3 5-6 8-20"])) for name in "ABCD"]
    problem = build_problem(
        tiny_tables(demands, [row], legs=legs, stations=stations, loading_min=minutes(0, 2)), MONDAY, 1
    )
    terms = problem.shifts[0, "V1"]
    if seed % 4 == 0:
        terms = replace(terms, resumed=Resumed(terms.start - minutes(0, 3), minutes(0, 4)))
    return problem, terms, scheduled({(0, "V1"): draw.choice([["ABCD"], ["AB", "CD"], ["A", "BC"]])})[0, "V1"]


def shortest_on_the_grid(problem, terms, duty):
    """The length and the start of the best timetable, or None."""
    tasks = []  # a step of driving is None
    for trip in duty:
        tasks.append((terms.loading_min, [(terms.start, math.inf)]))
        for origin, call in zip(["T", *(call.station_id for call in trip)], [*trip, None], strict=True):
            tasks += [None] * int(problem.roads.leg(origin, call.station_id if call else "T")[1] // STEP)
            if call:
                tasks.append((problem.demand(call).service_min, problem.demand(call).windows()))

    @cache
    def earliest_end(task, now, driven):
        if now > terms.end or task == len(tasks):
            return now if now <= terms.end else math.inf
        ends = [earliest_end(task, now + STEP, driven), earliest_end(task, now + terms.break_min, 0)]
        if tasks[task] is None:
            if driven + STEP <= terms.break_after_min:
                ends.append(earliest_end(task + 1, now + STEP, driven + STEP))
        elif any(opens <= now <= closes for opens, closes in tasks[task][1]):
            ends.append(earliest_end(task + 1, now + tasks[task][0], driven))
        return min(ends)

    starts = (
        [terms.resumed]
        if terms.resumed
        else [(start, 0) for start in range(int(terms.start), int(terms.end), STEP)]
    )
    best = min((earliest_end(0, start, driven) - start, start) for start, driven in starts)
    return best if best[0] <= min(terms.max_shift_min, 1e9) else None


@pytest.mark.parametrize("seed", range(150))
def test_the_timetable_is_the_shortest_and_of_those_the_earliest(seed):
    problem, terms, duty = random_duty(seed)
    trips, best = drive_shift(problem, terms, duty), shortest_on_the_grid(problem, terms, duty)
    assert any(trip.violations for trip in trips) == (best is None)
    if best:
        length = sum(trip.duty_min for trip in trips)
        assert (length, trips[-1].back - length) == best
