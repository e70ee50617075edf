"""Judge a plan against its problem. Shares nothing with the kernels."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence

from routing_core.model import (
    Plan,
    Problem,
    Route,
    clock_text,
    litres_text,
    minutes_since_midnight,
    no_time,
    routes_by_shift,
    schedule_of,
)
from routing_core.rules.driven import DrivenTrip, Violation
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.time import SECOND
from routing_core.rules.timetable import Slot, Timetable


def check(problem: Problem, plan: Plan) -> list[Violation]:
    """Every rule that `plan` breaks, and every figure that it misstates. Empty if the plan is valid."""
    outcome = outcome_of(problem, plan)
    violations = list(outcome.violations)
    for key, routes in routes_by_shift(plan, problem.start).items():
        for route, trip in zip(routes, outcome.trips.get(key, ()), strict=False):
            violations += _route_violations(route, trip, problem.shifts[key].terminal_id)
    violations += _unserved_violations(problem, plan, outcome)
    if not outcome.violations:  # the totals of a plan that cannot be driven mean nothing
        violations += _total_violations(problem, plan, outcome)
    return violations


def outcome_of(problem: Problem, plan: Plan) -> Outcome:
    """Drive a plan by its own times. Where it has none, or those of other trips, look for some that work."""
    shifts = routes_by_shift(plan, problem.start)
    stated = {key: _timetable(routes, problem.zone) for key, routes in shifts.items() if _has_times(routes)}
    return evaluate(problem, schedule_of(plan, problem), stated)


def _has_times(routes: Sequence[Route]) -> bool:
    return all(route.back != no_time(route.date) for route in routes)


def _timetable(routes: Sequence[Route], zone: str) -> Timetable:
    def at(moment: dt.datetime) -> float:
        return minutes_since_midnight(routes[0].date, moment, zone)

    timetable, now = [], at(routes[0].load)
    for route in routes:
        timetable.append(Slot(now, at(route.load), at(route.depart)))
        breaks = sorted((at(pause.start), at(pause.end)) for pause in route.breaks)
        for moments in *((stop.arrive, stop.unload, stop.leave) for stop in route.stops), (route.back,) * 3:
            arrive, begin, now = map(at, moments)
            on_leg = tuple(span for span in breaks if timetable[-1].end <= span[0] < arrive)
            timetable.append(Slot(arrive, begin, now, on_leg))
    return timetable


def stale_times(problem: Problem, plan: Plan) -> list[str]:
    """Warnings for trips whose stated times are not those of driving them, as after an edit by hand."""
    trips = outcome_of(problem, plan).trips
    warnings = []
    for key, routes in routes_by_shift(plan, problem.start).items():
        for route, trip in zip(routes, trips.get(key, ()), strict=False):
            stated = [route.depart, *(stop.arrive for stop in route.stops), route.back]
            driven = [trip.depart, *(stop.arrive for stop in trip.stops), trip.back]
            minutes = [minutes_since_midnight(route.date, moment, problem.zone) for moment in stated]
            if any(abs(one - other) > 1 for one, other in zip(minutes, driven, strict=True)):
                times = ", ".join(clock_text(route.date, at, problem.zone) for at in driven)
                warnings.append(
                    f"{route.date}, vehicle {route.vehicle_id}, trip {route.trip} was judged by the best "
                    f"timetable for its stops, since the plan's own times do not fit them: {times}."
                )
    return warnings


def _route_violations(route: Route, trip: DrivenTrip, terminal_id: str) -> Iterator[Violation]:
    where = f"{route.date}, vehicle {route.vehicle_id}, trip {route.trip}"
    if route.terminal_id not in (terminal_id, ""):  # a plan from another tool may leave it out
        message = f"{where}: the shift runs from {terminal_id}, not from {route.terminal_id}"
        yield Violation("wrong_terminal", message)
    for stated, driven in zip(route.stops, trip.stops, strict=True):
        if not trip.violations and not abs(stated.litres - driven.litres) <= 0.01:
            gets = f"{stated.station_id} gets {litres_text(driven.litres)} litres"
            yield Violation("wrong_litres", f"{where}: {gets}, not {litres_text(stated.litres)}")


def _unserved_violations(problem: Problem, plan: Plan, outcome: Outcome) -> Iterator[Violation]:
    unmet = {(entry.station_id, problem.date(entry.first_day)) for entry in outcome.unmet}
    listed = {(entry.station_id, entry.date) for entry in plan.unserved}
    # An entry that states no date stands for all of its station's.
    undated = {station_id for station_id, _ in unmet if (station_id, dt.date.min) in listed}
    unmet, listed = ({entry for entry in entries if entry[0] not in undated} for entries in (unmet, listed))
    for station_id, date in sorted(unmet - listed):
        message = f"the requirement of {station_id} on {date} is neither met nor listed as unserved"
        yield Violation("unserved_not_listed", message)
    for station_id, date in sorted(listed - unmet):
        message = f"{station_id} is listed as unserved on {date}, but has no unmet requirement of that date"
        yield Violation("wrongly_unserved", message)


def _total_violations(problem: Problem, plan: Plan, outcome: Outcome) -> Iterator[Violation]:
    km = sum(trip.km for trips in outcome.trips.values() for trip in trips)
    cost = outcome.score.cost
    rounding = 0.005 + sum(problem.shifts[key].cost_per_hour for key in outcome.trips) * SECOND / 60
    for name, stated, true in ("distance_km", plan.distance_km, km), ("cost", plan.cost, cost):
        if not math.isclose(stated, true, rel_tol=1e-7, abs_tol=rounding):
            yield Violation("wrong_total", f"{name} is {true:.3f}, not {stated:.3f}")
    if plan.lower_bound is not None and plan.lower_bound > cost * (1 + 1e-7) + rounding:
        yield Violation("wrong_bound", f"lower_bound {plan.lower_bound:.3f} is above the cost, {cost:.3f}")
