"""A quick bound and a draft, for shifts that reload and have a fixed cost.

Trips are chosen one by one, as in `single_trips`. But each kind of shift pays its fixed cost for as many
shifts as its trips fill, by their number and by their minutes.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from routing_core.mip import Effort
from routing_core.model import EPS, Duty, Pool, Problem, Schedule, Score, Shift, ShiftKey
from routing_core.refine.branching import Branching
from routing_core.refine.duties import Duties, encode, encode_head
from routing_core.refine.goal import Goal, enough
from routing_core.refine.master import Crew, Master
from routing_core.refine.numbered import HOME, NumberedProblem
from routing_core.refine.pricing import Pricer
from routing_core.refine.relaxation import Relaxation
from routing_core.refine.single_trips import slot, split
from routing_core.rules import is_valid

_FEWEST_ROUNDS = 10  # of pricing, if it is to be worth starting
_LEAST_GAIN = 3e-4  # for another round of cuts
_CLOSING_SHARE = 0.25  # of the time, for a better bound, where the time is ample
_AMPLE = 7  # times the time that the first bound took


def bound_and_draft(
    problem: Problem, relaxed: NumberedProblem, schedule: Schedule, score: Score, pool: Pool, effort: Effort
) -> tuple[float, Schedule]:
    """A floor on the cost of any plan that serves as much, and duties that annealing can make a plan of."""
    members, seconds = _members(problem, relaxed), effort.seconds_left()
    master = Master(relaxed, Goal.COST, score, _groups(problem, relaxed, members))
    trips = split(list(schedule.items()))
    distinct = {(relaxed.kind[key], duty): (key, duty) for key, duty in split(pool)}
    known = encode_head(relaxed, list(distinct.values()), effort.share(0.1)).distinct()
    known = known.take(master.admits(known))
    relaxation, pricer = Relaxation(master, encode(relaxed, trips)), Pricer(master)
    if not pricer.prepare(effort.share(0.4), effort.seconds_left() / _FEWEST_ROUNDS):
        return 0.0, {}
    target = enough(problem, Goal.COST, score)
    relaxation.generate(pricer, known, target, effort)
    _cut(relaxation, pricer, target, effort.share(0.12), peaks=False)
    ample = effort.seconds_left() > _AMPLE * (seconds - effort.seconds_left())
    lone = encode(relaxed, [(key, ((call,),)) for key, (trip,) in trips for call in trip])
    chosen = relaxation.round_off(pricer, lone.take(np.isfinite(lone.cost)), effort.share(0.12))
    bound, closing = relaxation.bound, effort.share(_CLOSING_SHARE)
    if ample and bound < target and relaxation.settle(pricer, closing, _LEAST_GAIN)[1]:
        _cut(relaxation, pricer, target, closing.share(0.7), peaks=True)
        bound = Branching(master, relaxation, pricer).bound(target, closing)
    return max(0.0, bound), _packed(problem, relaxed, members, chosen)


def _cut(relaxation: Relaxation, pricer: Pricer, target: float, effort: Effort, *, peaks: bool) -> None:
    """Round after round, while the program's optimum rises."""
    before = 0.0
    while relaxation.optimum and relaxation.optimum.objective > before * (1 + _LEAST_GAIN):
        before = relaxation.optimum.objective
        relaxation.tighten(pricer, target, effort, peaks=peaks)


def _members(problem: Problem, relaxed: NumberedProblem) -> dict[Shift, list[ShiftKey]]:
    """The shifts whose single trips are alike."""
    members = defaultdict(list)
    for key in problem.shifts:
        members[replace(relaxed.problem.shifts[slot(key, 0)], min_trips=0)].append(key)
    return members


def _groups(
    problem: Problem, relaxed: NumberedProblem, members: dict[Shift, list[ShiftKey]]
) -> list[tuple[Crew, ...]]:
    """Crews to be counted together: all, a day's, and those of one size, terminal or kind on a day."""
    groups: dict[object, list[Crew]] = defaultdict(list)
    for single, keys in members.items():
        crew, day = _crew(problem, relaxed, single, keys), single.day
        for name in None, day, (day, single.capacity_litres), (day, single.terminal_id), single:
            groups[name].append(crew)
    return list(dict.fromkeys(map(tuple, groups.values())))


def _crew(problem: Problem, relaxed: NumberedProblem, single: Shift, keys: list[ShiftKey]) -> Crew:
    kinds = (relaxed.problem.fleet.get(replace(single, min_trips=due)) for due in (0, 1))
    return Crew(
        kinds=tuple(relaxed.kind[own[0]] for own in kinds if own),
        shifts=len(keys),
        fixed_cost=min(problem.shifts[key].fixed_cost for key in keys),
        trips=max(problem.shifts[key].max_trips for key in keys),
        busy_min=_longest_min(single),
        driving_min=single.max_driving_min + EPS,
    )


def _longest_min(shift: Shift) -> float:
    return min(shift.end - shift.start, shift.max_shift_min) + EPS


def _packed(
    problem: Problem, relaxed: NumberedProblem, members: dict[Shift, list[ShiftKey]], trips: Duties
) -> Schedule:
    """First fit, longest first. A trip that fits nowhere is left out."""
    schedule: dict[ShiftKey, Duty] = {}
    busy_min: dict[ShiftKey, float] = defaultdict(float)
    for number in np.argsort(-trips.busy_min, kind="stable").tolist():
        single, minutes = (
            replace(relaxed.kinds[trips.kind[number]], min_trips=0),
            float(trips.busy_min[number]),
        )
        trip = tuple(relaxed.visits[visit] for visit in trips.stops[number] if visit != HOME)
        for key in members[single]:
            duty = schedule.get(key, ())
            orders = ((*duty[:at], trip, *duty[at:]) for at in range(len(duty) + 1))
            valid = (longer for longer in orders if is_valid(problem, problem.shifts[key], longer))
            if busy_min[key] + minutes <= _longest_min(single) and (longer := next(valid, None)):
                schedule[key], busy_min[key] = longer, busy_min[key] + minutes
                break
    return schedule
