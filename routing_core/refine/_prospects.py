"""Whether refinement or annealing is the better use of time.

Short trips make duties few and the route-based model tight. With long ones pricing is slow, and the duties
that annealing met seldom combine into a better plan.
"""

from collections import defaultdict
from statistics import fmean

from routing_core.model._problem import Problem
from routing_core.model._schedule import Schedule

_SHORT_TRIP = 6.0  # stops
_FEW_STOPS = 80  # in a whole plan: so few can be proven even if the trips are long
_ROUNDS = 200  # of the cheapest pricing, which take about as long as column generation does
_MOST_UNITS = 400
_CELL_SECONDS = 2e-9


def has_short_trips(problem: Problem) -> bool:
    """Whether a tanker holds few orders, on average."""
    mean_litres = {day: fmean(litres) for day, litres in _orders(problem).items()}
    shifts = [shift for shift in problem.shifts.values() if shift.day in mean_litres]
    return sum(shift.capacity_litres / mean_litres[shift.day] for shift in shifts) <= _SHORT_TRIP * len(
        shifts
    )


def worth_refining(problem: Problem, seconds: float) -> bool:
    """Whether trips are short or few, or else there is time to price them."""
    orders = _orders(problem)
    cells = sum(
        min(_MOST_UNITS, kind.capacity_litres / min(orders[kind.day])) * len(orders[kind.day]) ** 2
        for kind in problem.fleet
        if kind.day in orders
    )
    affordable = _ROUNDS * cells * _CELL_SECONDS < seconds
    return affordable or len(problem.requirements) <= _FEW_STOPS or has_short_trips(problem)


def suits_refinement(schedule: Schedule) -> bool:
    """Whether refinement is likelier than annealing to improve on this schedule."""
    lengths = [len(trip) for duty in schedule.values() for trip in duty]
    return sum(lengths) <= max(_FEW_STOPS, _SHORT_TRIP * len(lengths))


def _orders(problem: Problem) -> dict[int, list[float]]:
    """The litres of each day's demands."""
    orders = defaultdict(list)
    for (day, _), demand in problem.demands.items():
        orders[day].append(demand.litres)
    return dict(orders)
