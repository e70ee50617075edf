"""Keep a re-plan close to the plan before it: a trip is replaced only to gain something."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace

from routing_core.model import Allowance, Call, Duty, Problem, Requirement, Schedule, ShiftKey, TankKey
from routing_core.rules import drive_shift, evaluate, litres_used


def steadied(problem: Problem, old: Schedule, new: Schedule) -> Schedule:
    """The valid schedule `new`, with as much of `old` put back as can be without making it worse."""
    draft = _Draft(problem, _on_old_vehicles(problem, old, new))
    # Shifts that share no station hardly affect each other. So a group that was changed for nothing can go
    # back by itself, even though another group gained. Within a group that gained, try a day at a time.
    ties: list[Callable[[Call], Hashable]] = [lambda call: call.station_id, lambda call: call.visit]
    for tie in ties:
        for group in _groups(old, draft.schedule, tie):
            draft.try_out({key: old.get(key, ()) for key in group})
    for key in _differing(old, draft.schedule):
        for trip in old.get(key, ()):
            duty = draft.schedule.get(key, ())
            draft.try_out({key: tuple(trip if {*trip} == {*other} else other for other in duty)})
    return {key: duty for key, duty in draft.schedule.items() if duty}


class _Draft:
    """A valid schedule that takes any replacement that leaves it valid and no worse."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self.schedule = dict(schedule)
        self._problem = problem
        self._visitors: dict[str, set[ShiftKey]] = defaultdict(set)  # may list some that no longer visit
        self._requirements: dict[str, list[Requirement]] = defaultdict(list)
        for requirement in problem.requirements:
            self._requirements[requirement.station_id].append(requirement)
        self._tanks: dict[str, list[TankKey]] = defaultdict(list)
        for tank in problem.tanks:
            self._tanks[tank[0]].append(tank)
        self._note_visitors(schedule)
        self._loaded = _loaded(problem, schedule)

    def try_out(self, duties: Schedule) -> None:
        if not _differing(duties, {key: self.schedule.get(key, ()) for key in duties}):
            return
        # Drive only what the replacement touches, so that the work does not grow with the network.
        station_ids = {
            place for key in duties for place in _stations(duties[key], self.schedule.get(key, ()))
        }
        keys = {*duties, *(key for station_id in station_ids for key in self._visitors[station_id])}
        passed = sorted(station_ids.union(*(_stations(self.schedule.get(key, ())) for key in keys)))
        nearby = replace(
            self._problem,
            shifts={key: self._problem.shifts[key] for key in keys},
            requirements=tuple(entry for place in sorted(station_ids) for entry in self._requirements[place]),
            tanks={tank: self._problem.tanks[tank] for place in passed for tank in self._tanks[place]},
        )
        now = {key: self.schedule.get(key, ()) for key in keys}
        own = _loaded(nearby, now)
        elsewhere = [in_all - litres for in_all, litres in zip(self._loaded, own, strict=True)]
        nearby = replace(nearby, allowances=tuple(map(Allowance.less, nearby.allowances, elsewhere)))
        before, after = evaluate(nearby, now), evaluate(nearby, {**now, **duties})
        if not after.violations and not before.score.beats(after.score):
            self.schedule.update(duties)
            self._note_visitors(duties)
            own = litres_used(nearby, (trip for trips in after.trips.values() for trip in trips))
            self._loaded = [others + litres for others, litres in zip(elsewhere, own, strict=True)]

    def _note_visitors(self, duties: Schedule) -> None:
        for key, duty in duties.items():
            for station_id in _stations(duty):
                self._visitors[station_id].add(key)


def _loaded(problem: Problem, schedule: Schedule) -> list[float]:
    """Return the litres that a schedule takes from each allowance. With none, nothing is driven."""
    trips = (
        trip for key, duty in schedule.items() for trip in drive_shift(problem, problem.shifts[key], duty)
    )
    return litres_used(problem, trips)


def _on_old_vehicles(problem: Problem, old: Schedule, new: Schedule) -> Schedule:
    """Among equal shifts, give each duty to the vehicle that had most of its stations before."""
    schedule = {}
    for keys in problem.fleet.values():
        had = {station_id: key for key in keys for station_id in _stations(old.get(key, ()))}
        duties = dict(enumerate(new[key] for key in keys if new.get(key)))
        shared: dict[tuple[int, ShiftKey], int] = defaultdict(int)
        for number, duty in duties.items():
            for station_id in sorted(_stations(duty) & had.keys()):
                shared[number, had[station_id]] += 1
        for number, key in sorted(shared, key=lambda pair: (duties[pair[0]] != old[pair[1]], -shared[pair])):
            if number in duties and key not in schedule:
                schedule[key] = duties.pop(number)
        # A driver who had work before comes first for what remains.
        spare = sorted((key for key in keys if key not in schedule), key=lambda key: key not in old)
        schedule.update(zip(spare, duties.values(), strict=False))
    return schedule


def _groups(old: Schedule, new: Schedule, tie: Callable[[Call], Hashable]) -> Iterator[list[ShiftKey]]:
    """The shifts that differ, grouped so that those with a visit of equal `tie` are together."""
    ties = {
        key: {tie(call) for trip in (*old.get(key, ()), *new.get(key, ())) for call in trip}
        for key in _differing(old, new)
    }
    tied: dict[Hashable, list[ShiftKey]] = defaultdict(list)
    for key, knots in ties.items():
        for knot in knots:
            tied[knot].append(key)
    while ties:
        group, frontier = [], [next(iter(ties))]
        while frontier:
            key = frontier.pop()
            if key in ties:
                group.append(key)
                frontier += [other for knot in ties.pop(key) for other in tied[knot]]
        yield group


def _differing(old: Schedule, new: Schedule) -> list[ShiftKey]:
    return sorted(key for key in {*old, *new} if old.get(key, ()) != new.get(key, ()))


def _stations(*duties: Duty) -> set[str]:
    return {call.station_id for duty in duties for trip in duty for call in trip}
