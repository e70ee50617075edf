"""Estimate whether refinement or annealing is the better use of time.

Short trips make duties few and the master problem tight. With long ones pricing is slow, and the duties that
annealing met seldom combine into a better plan.
"""

from collections import defaultdict
from statistics import fmean

from routing_core.model import Problem, Schedule
from routing_core.refine.columns import places_of, with_free_litres
from routing_core.refine.parameters import DEFAULTS, Parameters
from routing_core.refine.reloads import can_split_duties

_SIZES, _SECONDS = DEFAULTS.sizes, DEFAULTS.seconds


def has_short_trips(problem: Problem) -> bool:
    """Return whether a tanker holds few orders, on average."""
    mean_litres = {day: fmean(litres) for day, litres in _litres_by_day(problem).items()}
    shifts = [shift for shift in problem.shifts.values() if shift.day in mean_litres]
    stops = [shift.capacity_litres / mean_litres[shift.day] for shift in shifts]
    return sum(stops) <= _SIZES.short_trip_stops * len(stops)


def worth_refining(problem: Problem, seconds: float) -> bool:
    """Return whether there is time for column generation, going by the size of its tables."""
    if is_too_large(problem, DEFAULTS):
        parts = len(problem.requirements) / DEFAULTS.heuristics.part_stops
        return has_short_trips(problem) and parts * _SECONDS.part < seconds
    litres = _litres_by_day(problem)
    shifts = [shift for shift in problem.fleet if shift.day in litres]
    needed = _SECONDS.shift_type_in_all * min(len(shifts), len(problem.requirements))
    if len(problem.requirements) > _SIZES.small_plan_stops:
        terminals = len({shift.terminal_id for shift in shifts})
        for shift in shifts:
            units = min(DEFAULTS.pricing.most_units, shift.capacity_litres / min(litres[shift.day]))
            legs = (len(litres[shift.day]) / terminals) ** 2 * len(shift.terminal_ids)
            needed += _SECONDS.completion_cell_in_all * units * legs
    return needed < seconds


def gives_a_draft(problem: Problem) -> bool:
    """Return whether annealing is likely to start afresh from what refinement finds."""
    is_whole = not (is_too_large(problem, DEFAULTS) or with_free_litres(problem))
    is_large = len(problem.requirements) > _SIZES.small_plan_stops
    return has_fleet_bound(problem) and is_whole and is_large and has_short_trips(problem)


def has_fleet_bound(problem: Problem) -> bool:
    """Return whether the cost is bounded by single trips that pay for their shifts."""
    return can_split_duties(problem) and any(own.max_trips > 1 and own.fixed_cost for own in problem.fleet)


def suits_refinement(schedule: Schedule) -> bool:
    """Return whether refinement is likelier than annealing to improve on this schedule."""
    lengths = [len(trip) for duty in schedule.values() for trip in duty]
    return sum(lengths) <= max(_SIZES.small_plan_stops, _SIZES.short_trip_stops * len(lengths))


def is_too_large(problem: Problem, parameters: Parameters) -> bool:
    """Return whether a problem can only be refined in parts."""
    return len(places_of(problem)) > parameters.sizes.most_places


def is_small(schedule: Schedule, parameters: Parameters) -> bool:
    """Return whether a proof is likely, whatever the rules."""
    return sum(len(trip) for duty in schedule.values() for trip in duty) <= parameters.sizes.small_plan_stops


def _litres_by_day(problem: Problem) -> dict[int, list[float]]:
    """Return for each day the litres that each station takes."""
    litres = defaultdict(list)
    for (day, station_id), products in problem.products_at.items():
        litres[day].append(sum(problem.demands[day, station_id, product].litres for product in products))
    return dict(litres)
