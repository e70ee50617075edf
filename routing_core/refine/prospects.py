"""Whether refinement or annealing is the better use of time.

Short trips make duties few and the route-based model tight. With long ones pricing is slow, and the duties
that annealing met seldom combine into a better plan.
"""

from collections import defaultdict
from statistics import fmean

from routing_core.model import Problem, Schedule
from routing_core.refine.numbered import places_of
from routing_core.refine.pricing import FINE

PART_STOPS = 120

_SHORT_TRIP = 6.0  # stops
_FEW_STOPS = 80  # in a whole plan: so few can be proven even if the trips are long
_MOST_PLACES = 3000  # beyond this the matrices take much memory, so the plan is refined in parts
_PART_SECONDS = 0.5
_KIND_SECONDS = 8e-3  # over all rounds of pricing, for each kind of shift
_CELL_SECONDS = 4e-7  # and for each leg at each level of load


def has_short_trips(problem: Problem) -> bool:
    """Whether a tanker holds few orders, on average."""
    mean_litres = {day: fmean(litres) for day, litres in _orders(problem).items()}
    shifts = [shift for shift in problem.shifts.values() if shift.day in mean_litres]
    return sum(shift.capacity_litres / mean_litres[shift.day] for shift in shifts) <= _SHORT_TRIP * len(
        shifts
    )


def worth_refining(problem: Problem, seconds: float) -> bool:
    """Whether there is time for column generation, by a rough estimate from the size of its tables."""
    if is_too_large(problem):
        return has_short_trips(problem) and _PART_SECONDS * len(problem.requirements) / PART_STOPS < seconds
    orders = _orders(problem)
    kinds = [kind for kind in problem.fleet if kind.day in orders]
    needed = _KIND_SECONDS * min(len(kinds), len(problem.requirements))
    if len(problem.requirements) > _FEW_STOPS:
        terminals = len({kind.terminal_id for kind in kinds})
        for kind in kinds:
            units = min(FINE, kind.capacity_litres / min(orders[kind.day]))
            needed += _CELL_SECONDS * units * (len(orders[kind.day]) / terminals) ** 2
    return needed < seconds


def is_too_large(problem: Problem) -> bool:
    """To be refined whole."""
    return len(places_of(problem)) > _MOST_PLACES


def is_small(schedule: Schedule) -> bool:
    """Whether a proof is likely, whatever the rules."""
    return sum(len(trip) for duty in schedule.values() for trip in duty) <= _FEW_STOPS


def gives_a_draft(problem: Problem) -> bool:
    """Whether annealing is likely to start afresh from what refinement finds."""
    paying = any(shift.max_trips > 1 and shift.fixed_cost for shift in problem.fleet)
    return (
        paying
        and len(problem.requirements) > _FEW_STOPS
        and has_short_trips(problem)
        and not is_too_large(problem)
    )


def suits_refinement(schedule: Schedule) -> bool:
    """Whether refinement is likelier than annealing to improve on this schedule."""
    lengths = [len(trip) for duty in schedule.values() for trip in duty]
    return sum(lengths) <= max(_FEW_STOPS, _SHORT_TRIP * len(lengths))


def _orders(problem: Problem) -> dict[int, list[float]]:
    """For each day, the litres that each station takes."""
    orders = defaultdict(list)
    for (day, station_id), products in problem.products_at.items():
        orders[day].append(sum(problem.demands[day, station_id, product].litres for product in products))
    return dict(orders)
