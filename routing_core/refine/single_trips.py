"""A relaxation of reloading, in which each trip has a vehicle to itself.

A trip can keep its times with a fresh driver who is paid for that trip alone, so every plan has a counterpart
here that serves as much and costs no more. There are far fewer trips than duties, and where the fleet has
time to spare the best trips can be put back together as a plan, which is then the best plan too.
"""

import random
from collections import Counter, defaultdict
from dataclasses import replace

from routing_core.mip import Effort
from routing_core.model import EPS, Duty, Pool, Problem, Schedule, Shift, ShiftKey, Trip
from routing_core.refine.master import Crew
from routing_core.refine.numbered import NumberedProblem
from routing_core.rules import is_valid

_PACKING_ATTEMPTS = 20
_DRIVE_SECONDS = 5e-5


def single_trips(problem: Problem) -> Problem:
    stations = Counter(key[0] for key in problem.demands)
    shifts = {}
    for key, shift in problem.shifts.items():
        trips = max(1, min(shift.max_trips, sum(stations[day] for day in shift.days)))
        for number in range(trips):
            due = int(number < shift.min_trips)
            single = replace(
                shift, min_trips=due, max_trips=1, fixed_cost=shift.fixed_cost / trips, resumed=None
            )
            shifts[_slot(key, number)] = single
    return replace(problem, shifts=shifts)


def crews_of(problem: Problem, relaxed: NumberedProblem) -> list[Crew]:
    """The shifts of `problem` that the kinds of its relaxation stand for."""
    members: dict[Shift, list[Shift]] = defaultdict(list)
    for key, shift in problem.shifts.items():
        members[replace(relaxed.problem.shifts[_slot(key, 0)], min_trips=0)].append(shift)
    kinds: dict[Shift, tuple[int, ...]] = defaultdict(tuple)
    for number, kind in enumerate(relaxed.kinds):
        kinds[replace(kind, min_trips=0)] += (number,)
    return [
        Crew(
            kinds=kinds[single],
            shifts=len(shifts),
            fixed_cost=min(shift.fixed_cost for shift in shifts),
            trips=max(shift.max_trips for shift in shifts),
            busy_min=min(single.end - single.start, single.max_shift_min) + EPS,
            driving_min=single.max_driving_min + EPS,
        )
        for single, shifts in members.items()
    ]


def split(pool: Pool) -> Pool:
    return [(_slot(key, number), (trip,)) for key, duty in pool for number, trip in enumerate(duty)]


def pack(problem: Problem, relaxed: Problem, trips: Schedule, before: Schedule, effort: Effort) -> Schedule:
    """Hand the trips of `relaxed` to real shifts. Any that fit nowhere are left out."""
    crews: dict[Shift, list[ShiftKey]] = defaultdict(list)
    for key in sorted(problem.shifts, key=lambda key: key not in before):
        crews[_tanker(problem.shifts[key])].append(key)
    work: dict[Shift, list[Trip]] = defaultdict(list)
    for key, duty in trips.items():
        work[_tanker(relaxed.shifts[key])] += duty
    schedule: dict[ShiftKey, Duty] = {}
    for tanker, own in work.items():
        schedule |= _pack_crew(problem, crews[tanker], own, before, effort)
    return schedule


def _slot(key: ShiftKey, number: int) -> ShiftKey:
    return key[0], f"{number} {key[1]}"


def _tanker(shift: Shift) -> Shift:
    """Equal for shifts that can make the same trips at the same cost."""
    return replace(shift, min_trips=0, max_trips=1, fixed_cost=0.0, resumed=None)


def _pack_crew(
    problem: Problem, crew: list[ShiftKey], trips: list[Trip], before: Schedule, effort: Effort
) -> dict[ShiftKey, Duty]:
    """First fit: around the duties that can stay as they were, and failing that in random orders."""
    duties = {key: before[key] for key in crew if key in before and set(before[key]) <= set(trips)}
    waiting = [trip for trip in trips if not any(trip in duty for duty in duties.values())]
    rng = random.Random(0)
    for _ in range(_PACKING_ATTEMPTS):
        if all(_fit(problem, crew, duties, trip, effort) for trip in waiting) or effort.spent():
            break
        duties, waiting = {}, rng.sample(trips, len(trips))
    return duties


def _fit(
    problem: Problem, crew: list[ShiftKey], duties: dict[ShiftKey, Duty], trip: Trip, effort: Effort
) -> bool:
    def preference(key: ShiftKey) -> tuple[bool, float]:
        shift, made = problem.shifts[key], len(duties.get(key, ()))
        return made >= shift.min_trips, 0.0 if made else shift.fixed_cost

    for key in sorted(crew, key=preference):
        shift, duty = problem.shifts[key], duties.get(key, ())
        for position in range(len(duty), -1, -1) if len(duty) < shift.max_trips else ():
            longer = (*duty[:position], trip, *duty[position:])
            effort.charge(_DRIVE_SECONDS)
            if is_valid(problem, shift, longer):
                duties[key] = longer
                return True
    return False
