"""The problem that remains once some trips are fixed."""

from collections import Counter
from collections.abc import Collection, Sequence, Set
from dataclasses import dataclass, field, replace

from routing_core.model import Allowance, Drop, OrderKey, Problem, Schedule, ShiftKey, VisitKey
from routing_core.rules.allowances import litres_used
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.tanks import Drops, drops_of


@dataclass(frozen=True, slots=True)
class Fixed:
    """What fixed trips use up of a problem."""

    shifts: Collection[ShiftKey] = ()  # these take no other trips
    stops: Counter[VisitKey] = field(default_factory=Counter)
    served: Set[OrderKey] = frozenset()  # these take no other delivery
    visits: Set[OrderKey] = frozenset()  # these count against max_visits
    filled: Set[OrderKey] = frozenset()  # these meet requirements
    drops: Drops = field(default_factory=dict)
    loaded: Sequence[float] = ()  # the litres taken from each allowance, if from any


def fixed_by(problem: Problem, schedule: Schedule, outcome: Outcome | None = None) -> Fixed:
    """Return what the duties of a valid schedule use up. A shift with an empty duty stays at home.

    `outcome` spares driving them again. It may be that of a larger schedule.
    """
    outcome = outcome or evaluate(problem, {key: duty for key, duty in schedule.items() if duty})
    calls = [call for duty in schedule.values() for trip in duty for call in trip]
    orders = {order for call in calls for order in call.orders}
    return Fixed(
        shifts=set(schedule),
        stops=Counter(call.visit for call in calls),
        served=orders,
        visits=orders,
        filled={order for key in schedule for order in outcome.filled_by(key)},
        drops=drops_of(problem, ((key[0], outcome.trips.get(key, ())) for key in schedule)),
        loaded=litres_used(problem, (trip for key in schedule for trip in outcome.trips.get(key, ()))),
    )


def remainder(problem: Problem, fixed: Fixed) -> Problem:
    """Return what is left to plan. Any valid schedule for it is valid beside the fixed trips."""
    visits = Counter(order[1:] for order in fixed.visits)
    stop_limits = dict(problem.stop_limits)
    for visit in fixed.stops.keys() & problem.products_at.keys():
        stop_limits[visit] = max(0, problem.stops_allowed(visit) - fixed.stops[visit])
    tanks = dict(problem.tanks)
    for key in fixed.drops.keys() & tanks.keys():
        settled: dict[int, tuple[Drop, ...]] = dict(tanks[key].settled)
        for day, drops in enumerate(fixed.drops[key]):
            if drops:
                settled[day] = tuple(sorted([*settled.get(day, ()), *drops]))
        tanks[key] = replace(tanks[key], settled=settled)
    return replace(
        problem,
        shifts={key: shift for key, shift in problem.shifts.items() if key not in fixed.shifts},
        demands={
            key: demand
            for key, demand in problem.demands.items()
            if key not in fixed.served and stop_limits.get(key[:2]) != 0
        },
        requirements=tuple(entry for entry in problem.requirements if fixed.filled.isdisjoint(entry.orders)),
        visit_limits={tank: max(0, limit - visits[tank]) for tank, limit in problem.visit_limits.items()},
        stop_limits=stop_limits,
        tanks=tanks,
        allowances=tuple(map(Allowance.less, problem.allowances, fixed.loaded)) or problem.allowances,
    )
