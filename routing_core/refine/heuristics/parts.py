"""Cut a plan into parts of neighbouring duties, each a problem of its own while the rest stays as it is."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from routing_core.model import Call, Duty, Pool, Problem, Schedule, ShiftKey, TankKey
from routing_core.refine.columns import with_free_litres
from routing_core.rules import evaluate, fixed_by, remainder, with_turns_as_driven


class Decomposition:
    """A valid schedule whose parts are replaced one after another."""

    def __init__(self, problem: Problem, schedule: Schedule, pool: Pool) -> None:
        self._problem, self._pool, self._outcome = problem, pool, evaluate(problem, schedule)
        timed, self._free = with_turns_as_driven(problem, schedule, self._outcome), with_free_litres(problem)
        self.schedule = {key: duty for key, duty in timed.items() if duty}
        self._starting_at: dict[str, list[int]] = defaultdict(list)  # the pool's duties, by first station
        for number, (_, duty) in enumerate(pool):
            for call in _calls(duty)[:1]:
                self._starting_at[call.station_id].append(number)

    def groups(self, most_stops: int, rng: random.Random) -> list[list[ShiftKey]]:
        """Return all the duties, in groups around random stations. A group has one duty at least."""
        station_ids, groups = self._problem.station_ids, []
        number = {station_id: at for at, station_id in enumerate(station_ids)}
        duties = self.schedule.items()
        waiting = {key: [number[call.station_id] for call in _calls(own)] for key, own in duties}
        while waiting:
            centre = rng.choice(rng.choice([*waiting.values()]))
            km = self._problem.roads.matrices(station_ids, slice(centre, centre + 1))[0][0]
            nearest = sorted(waiting, key=lambda key: km[waiting[key]].min())
            sizes = np.cumsum([len(waiting[key]) for key in nearest])
            groups.append(nearest[: max(1, int(np.searchsorted(sizes, most_stops, "right")))])
            waiting = {key: own for key, own in waiting.items() if key not in groups[-1]}
        return groups

    def of_whole_orders(self) -> list[ShiftKey]:
        """Return the duties that have nothing to do with tanks or split orders."""
        return [key for key, duty in self.schedule.items() if not _served([duty]) & self._free]

    def part(self, keys: list[ShiftKey]) -> tuple[Problem, Schedule]:
        """Return what is left to these shifts and to their terminals' idle ones, and their schedule.

        That is the demand at the stations which they visit. Unless they serve tanks or split orders, those
        are left out, so that the part can be priced.
        """
        problem, own = self._problem, {key: self.schedule[key] for key in keys if key in self.schedule}
        served = _served(own.values())
        station_ids, left_out = {key[0] for key in served}, set() if served & self._free else self._free
        kept = {key for key in problem.visit_limits if key[0] in station_ids and key not in left_out}
        terminal_ids = {problem.shifts[key].terminal_id for key in own}
        near = replace(
            problem,
            shifts={key: shift for key, shift in problem.shifts.items() if shift.terminal_id in terminal_ids},
            demands={key: demand for key, demand in problem.demands.items() if key[1:] in kept},
            requirements=tuple(entry for entry in problem.requirements if entry.tank in kept),
            tanks={key: tank for key, tank in problem.tanks.items() if key in kept},
            tank_orders={key: order for key, order in problem.tank_orders.items() if key[1:] in kept},
        )
        others = {key: duty for key, duty in self.schedule.items() if key not in own}
        return remainder(near, fixed_by(problem, others, self._outcome)), own

    def pool_within(self, part: Problem) -> Iterator[tuple[ShiftKey, Duty]]:
        """Yield in order the pool's duties that lie within a part, each for a shift of the part."""
        for number in sorted(chain(*(self._starting_at[station_id] for station_id in part.station_ids))):
            key, duty = self._pool[number]
            keys = part.fleet.get(self._problem.shifts[key])
            if keys and all(order in part.demands for call in _calls(duty) for order in call.orders):
                yield keys[0], duty

    def offer(self, part: Problem, old: Schedule, new: Schedule) -> None:
        """Take a part's new schedule, if it is valid and better."""
        if new == old:
            return
        outcome = evaluate(part, new)
        if not outcome.violations and outcome.score.beats(evaluate(part, old).score):
            others = {key: duty for key, duty in self.schedule.items() if key not in old}
            self.schedule = others | dict(with_turns_as_driven(part, new, outcome))
            self._outcome.trips |= outcome.trips


def _calls(duty: Duty) -> list[Call]:
    return [call for trip in duty for call in trip]


def _served(duties: Iterable[Duty]) -> set[TankKey]:
    return {order[1:] for duty in duties for call in _calls(duty) for order in call.orders}
