"""Timetables against a search that tries every start, wait and break on a grid of minutes."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest

from routing_core.intake import build_problem
from routing_core.model import Loading, Resumed, Station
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
    tables = tiny_tables(demands, [row], legs=legs, stations=stations, loading_min=minutes(0, 2))
    if seed % 3:
        row = replace(
            row, break_after_work_min=minutes(4, 14), break_after_min=draw.choice([row.break_after_min, None])
        )
        terminal = replace(tables.terminals[0], loading_hours=draw.choice([None, "2-3 6-7 9-15"]))
        tables = replace(tables, shifts=(row,), terminals=(terminal,))
    problem = build_problem(tables, MONDAY, 1)
    terms = problem.shifts[0, "V1"]
    if seed % 4 == 0:
        driven = minutes(0, 4)
        terms = replace(terms, resumed=Resumed(terms.start - minutes(0, 3), driven, driven))
    duty = draw.choice([["ABCD"], ["AB", "CD"], ["A", "BC"]])
    if seed % 5 == 0 and "D" not in duty[-1]:
        terms = replace(terms, yard_id="D")
    return problem, terms, scheduled({(0, "V1"): duty})[0, "V1"]


def shortest_on_the_grid(problem, terms, duty):
    """The length and the start of the best timetable, or None."""

    def steps(origin, destination):
        return (
            [None] * int(problem.roads.leg(origin, destination)[1] // STEP) if origin != destination else []
        )

    tasks = [(0, [(terms.start, math.inf)]), *steps(terms.home_id, "T")]  # a step of driving is None
    for number, trip in enumerate(duty, 1):
        tasks.append((terms.loading_min, problem.loading_windows(Loading("T"))))
        for origin, call in zip(["T", *(call.station_id for call in trip)], trip, strict=False):
            tasks += [
                *steps(origin, call.station_id),
                (problem.demand(call).service_min, problem.demand(call).windows()),
            ]
        tasks += steps(trip[-1].station_id, terms.home_id if number == len(duty) else "T")
    drives, works = terms.break_after_min < math.inf, terms.break_after_work_min < math.inf

    @cache
    def earliest_end(task, now, driven, worked):
        if now > terms.end or driven > terms.break_after_min or worked > terms.break_after_work_min:
            return math.inf
        if task == len(tasks):
            return now
        ends = [earliest_end(task, now + terms.break_min, 0, 0)]
        ends.append(earliest_end(task, now + STEP, driven, worked + STEP * works))
        if not driven and not worked and now > first_moment:  # a break may be longer than it must
            ends.append(earliest_end(task, now + STEP, 0, 0))
        if tasks[task] is None:
            ends.append(earliest_end(task + 1, now + STEP, driven + STEP * drives, worked + STEP * works))
        elif any(opens <= now <= closes for opens, closes in tasks[task][1]):
            ends.append(earliest_end(task + 1, now + tasks[task][0], driven, worked + tasks[task][0] * works))
        return min(ends)

    first_moment = terms.resumed.back if terms.resumed else -1
    starts = [(start, 0, 0) for start in range(int(terms.start), int(terms.end), STEP)]
    starts = [terms.resumed[:3]] if terms.resumed else starts
    best = min((earliest_end(0, *state) - state[0], state[0]) for state in starts)
    return best if best[0] <= min(terms.max_shift_min, 1e9) else None


@pytest.mark.parametrize("seed", range(150))
def test_the_timetable_is_the_shortest_and_of_those_the_earliest(seed):
    problem, terms, duty = random_duty(seed)
    trips, best = drive_shift(problem, terms, duty), shortest_on_the_grid(problem, terms, duty)
    assert any(trip.violations for trip in trips) == (best is None)
    if best:
        length = sum(trip.duty_min for trip in trips)
        assert (length, trips[-1].back - length) == best
