"""A relaxation of reloading, in which each trip has a vehicle to itself.

A trip can keep its times with a fresh driver who is paid for that trip alone, so every plan has a counterpart
here that serves as much and costs no more. Where the fleet has time to spare, the best trips can be packed
into shifts again, and that plan is then the best too.
"""

import random
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from routing_core.mip import Effort
from routing_core.model import EPS, Duty, Pool, Problem, Schedule, Shift, ShiftKey, Trip
from routing_core.refine.columns import Duties, NumberedProblem, trips_of
from routing_core.refine.parameters import Parameters
from routing_core.rules import is_valid


def can_split_duties(problem: Problem) -> bool:
    """Return whether some shifts reload, and every trip of theirs starts and ends at the same terminal."""
    places = [{own.origin_id, own.home_id, *own.terminal_ids} for own in problem.fleet if own.max_trips > 1]
    return {len(own) for own in places} == {1}


def single_trips(problem: Problem) -> Problem:
    """Return the problem with a shift for each trip, which pays its share of the fixed cost."""
    orders, shifts = Counter(key[0] for key in problem.demands), {}
    for key, shift in problem.shifts.items():
        trips = max(1, min(shift.max_trips, sum(orders[day] for day in shift.days)))
        single = replace(_tanker(shift), fixed_cost=shift.fixed_cost / trips)
        for number in range(trips):
            shifts[trip_key(key, number)] = replace(single, min_trips=int(number < shift.min_trips))
    return replace(problem, shifts=shifts)


def split(pool: Pool) -> Pool:
    """Return each trip of the duties as a duty of its own."""
    return [(trip_key(key, number), (trip,)) for key, duty in pool for number, trip in enumerate(duty)]


def trip_key(key: ShiftKey, number: int) -> ShiftKey:
    """Return the key of the shift that stands for one trip of another."""
    return key[0], f"{number} {key[1]}"


def longest_min(shift: Shift) -> float:
    """Return the most minutes for which a shift can work."""
    return min(shift.end - shift.start, shift.max_shift_min) + EPS


def pack(
    problem: Problem, relaxed: NumberedProblem, trips: Duties, before: Schedule, effort: Effort
) -> Schedule:
    """Return single trips as handed to real shifts, keeping the duties of `before` where that can be.

    Trips that fit nowhere are left out.
    """
    keys: dict[Shift, list[ShiftKey]] = defaultdict(list)
    for key in sorted(problem.shifts, key=lambda key: key not in before):
        keys[_tanker(problem.shifts[key])].append(key)
    minutes: dict[Shift, dict[Trip, float]] = defaultdict(dict)
    for row in np.argsort(-trips.busy_min, kind="stable").tolist():
        (trip,) = trips_of(relaxed, trips.shift_type[row], trips.stops[row])
        minutes[_tanker(relaxed.shifts[trips.shift_type[row]])][trip] = float(trips.busy_min[row])
    schedule: dict[ShiftKey, Duty] = {}
    for tanker, own in minutes.items():
        packing = _Packing(problem, keys[tanker], own, relaxed.parameters)
        schedule |= packing.first_fit(before, effort)
    return schedule


def _tanker(shift: Shift) -> Shift:
    """Return a shift that is equal for all those that can make the same trips at the same cost."""
    resumed = None if shift.origin_id == shift.home_id else shift.resumed
    return replace(shift, min_trips=0, max_trips=1, fixed_cost=0.0, resumed=resumed)


class _Packing:
    """Packs trips, which are given with their minutes and longest first, into shifts that are alike."""

    def __init__(
        self, problem: Problem, keys: list[ShiftKey], minutes: dict[Trip, float], parameters: Parameters
    ) -> None:
        self._problem, self._keys, self._minutes, self._parameters = problem, keys, minutes, parameters

    def first_fit(self, before: Schedule, effort: Effort) -> dict[ShiftKey, Duty]:
        """Return the duties of the best attempt: around those that can stay, or in random orders."""
        known = self._minutes.keys()
        duties = {key: before[key] for key in self._keys if key in before and known >= set(before[key])}
        waiting = [trip for trip in self._minutes if not any(trip in duty for duty in duties.values())]
        rng, attempts = random.Random(0), list[tuple[int, dict[ShiftKey, Duty]]]()
        for _ in range(self._parameters.heuristics.packing_attempts):
            attempts.append((sum(not self._insert(duties, trip, effort) for trip in waiting), duties))
            if attempts[-1][0] == 0 or effort.spent():
                break
            duties, waiting = {}, rng.sample([*self._minutes], len(self._minutes))
        return min(attempts, key=lambda attempt: attempt[0])[1]

    def _insert(self, duties: dict[ShiftKey, Duty], trip: Trip, effort: Effort) -> bool:
        def preference(key: ShiftKey) -> tuple[bool, float]:
            shift, made = self._problem.shifts[key], len(duties.get(key, ()))
            return made >= shift.min_trips, 0.0 if made else shift.fixed_cost

        for key in sorted(self._keys, key=preference):
            shift, duty = self._problem.shifts[key], duties.get(key, ())
            minutes = sum(self._minutes[own] for own in (*duty, trip))
            if len(duty) == shift.max_trips or minutes > longest_min(shift):
                continue
            for position in range(len(duty) + 1):
                effort.charge(self._parameters.seconds.driven_duty)
                if is_valid(self._problem, shift, longer := (*duty[:position], trip, *duty[position:])):
                    duties[key] = longer
                    return True
        return False
