"""Cut a plan into parts of neighbouring duties, each a problem of its own while the rest stays as it is."""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from routing_core.model import Call, Duty, Pool, Problem, Schedule, ShiftKey
from routing_core.rules import evaluate


class Patchwork:
    """A valid schedule whose parts are replaced one after another."""

    def __init__(self, problem: Problem, schedule: Schedule, seed: int) -> None:
        self._problem, self._random = problem, random.Random(seed)
        self.schedule = {key: duty for key, duty in schedule.items() if duty}
        outcome = evaluate(problem, schedule)
        self._levels = dict(outcome.levels)
        self._filled = {key: outcome.filled_by(key) for key in self.schedule}

    @property
    def stops(self) -> int:
        return sum(len(_calls(duty)) for duty in self.schedule.values())

    def groups(self, most_stops: int) -> list[list[ShiftKey]]:
        """All the duties, in groups around random stations. A group has one duty at least."""
        station_ids = self._problem.station_ids
        number = {station_id: at for at, station_id in enumerate(station_ids)}
        waiting = {
            key: [number[call.station_id] for call in _calls(duty)] for key, duty in self.schedule.items()
        }
        groups = []
        while waiting:
            centre = self._random.choice(self._random.choice([*waiting.values()]))
            km = self._problem.roads.matrices(station_ids, slice(centre, centre + 1))[0][0]
            nearest = sorted(waiting, key=lambda key: km[waiting[key]].min())
            sizes = np.cumsum([len(waiting[key]) for key in nearest])
            groups.append(nearest[: max(1, int(np.searchsorted(sizes, most_stops, "right")))])
            for key in groups[-1]:
                del waiting[key]
        return groups

    def part(self, keys: list[ShiftKey]) -> tuple[Problem, Schedule]:
        """What is left to these shifts and to their terminals' idle ones, at the stations they visit."""
        problem, own = self._problem, {key: self.schedule[key] for key in keys if key in self.schedule}
        if len(own) == len(self.schedule):
            return problem, own
        station_ids = {call.station_id for duty in own.values() for call in _calls(duty)}
        terminal_ids = {problem.shifts[key].terminal_id for key in own}
        others = [key for key in self.schedule if key not in own]
        calls = [
            call for key in others for call in _calls(self.schedule[key]) if call.station_id in station_ids
        ]
        taken = {order for call in calls for order in call.orders}
        filled = {order for key in others for order in self._filled[key]}
        visits, stops = Counter(order[1:] for order in taken), Counter(call.visit for call in calls)
        part = replace(
            problem,
            shifts={
                key: shift
                for key, shift in problem.shifts.items()
                if key in own or (key not in self.schedule and shift.terminal_id in terminal_ids)
            },
            demands={
                key: demand
                for key, demand in problem.demands.items()
                if key[1] in station_ids and key not in taken
            },
            requirements=tuple(
                entry
                for entry in problem.requirements
                if entry.station_id in station_ids and filled.isdisjoint(entry.orders)
            ),
            visit_limits={tank: limit - visits[tank] for tank, limit in problem.visit_limits.items()},
            stop_limits={
                **problem.stop_limits,
                **{visit: problem.stops_allowed(visit) - count for visit, count in stops.items()},
            },
            tanks={
                key: replace(
                    tank,
                    settled={
                        day: level.drops
                        for day, level in enumerate(self._levels[key])
                        if level.drops and (day in tank.settled or (day, *key) in taken)
                    },
                )
                for key, tank in problem.tanks.items()
                if key[0] in station_ids
            },
        )
        return part, own

    def offer(self, part: Problem, old: Schedule, new: Schedule) -> None:
        """Take a part's new schedule, if it is valid and better."""
        if new == old:
            return
        outcome = evaluate(part, new)
        if not outcome.violations and outcome.score.beats(evaluate(part, old).score):
            self.schedule = {key: duty for key, duty in self.schedule.items() if key not in old} | dict(new)
            self._filled |= {key: outcome.filled_by(key) for key in new}
            self._levels |= outcome.levels


class PoolIndex:
    """Finds the duties of a pool that lie within a part."""

    def __init__(self, problem: Problem, pool: Pool) -> None:
        self._problem, self._pool = problem, pool
        self._starting_at: dict[str, list[int]] = defaultdict(list)
        for number, (_, duty) in enumerate(pool):
            if duty:
                self._starting_at[duty[0][0].station_id].append(number)

    def within(self, part: Problem) -> Iterator[tuple[ShiftKey, Duty]]:
        """In the pool's order, each for a shift of the part."""
        for number in sorted(
            number for station_id in part.station_ids for number in self._starting_at[station_id]
        ):
            key, duty = self._pool[number]
            keys = part.fleet.get(self._problem.shifts[key])
            if keys and all(order in part.demands for call in _calls(duty) for order in call.orders):
                yield keys[0], duty


def _calls(duty: Duty) -> list[Call]:
    return [call for trip in duty for call in trip]
