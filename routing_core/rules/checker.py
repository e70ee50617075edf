"""Judge a plan against its problem. Shares nothing with the kernels."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from routing_core.model import (
    Plan,
    Problem,
    Route,
    Shift,
    Stop,
    clock_text,
    litres_text,
    minutes_since_midnight,
    no_time,
    routes_by_shift,
    schedule_of,
    tank_text,
)
from routing_core.rules.compartments import stated_load_violations
from routing_core.rules.driven import DrivenStop, DrivenTrip, Violation
from routing_core.rules.outcome import Outcome, evaluate
from routing_core.rules.time import SECOND
from routing_core.rules.timetable import Slot, Timetable


def check(problem: Problem, plan: Plan) -> list[Violation]:
    """Every rule that `plan` breaks, and every figure that it misstates. Empty if the plan is valid."""
    outcome = outcome_of(problem, plan)
    violations = list(outcome.violations)
    for key, routes in routes_by_shift(plan, problem.start).items():
        for route, trip in zip(routes, outcome.trips.get(key, ()), strict=False):
            violations += _route_violations(route, trip, problem.shifts[key])
    violations += _unserved_violations(problem, plan, outcome)
    if not outcome.violations:  # the levels and totals of a plan that cannot be driven mean nothing
        violations += _shortfall_violations(problem, plan, outcome)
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

    timetable, now = [], at(routes[0].start)
    for route in routes:
        breaks = sorted((at(pause.start), at(pause.end)) for pause in route.breaks)
        arrive = at(route.approach.arrive) if route.approach else now
        on_leg = tuple(span for span in breaks if now <= span[0] < arrive)
        timetable.append(Slot(arrive, at(route.load), at(route.depart), on_leg, now))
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


def _route_violations(route: Route, trip: DrivenTrip, shift: Shift) -> Iterator[Violation]:
    where = f"{route.date}, vehicle {route.vehicle_id}, trip {route.trip}"
    # A plan that does not say where a trip ends has its terminal there.
    if route.to_id not in (trip.to_id, route.terminal_id) and not trip.violations:
        yield Violation("wrong_terminal", f"{where}: the trip ends at {trip.to_id}, not at {route.to_id}")
    if route.approach and trip.approach and route.approach.from_id != trip.approach.from_id:
        message = f"{where}: the shift starts at {trip.approach.from_id}, not at {route.approach.from_id}"
        yield Violation("wrong_terminal", message)
    if not trip.violations:
        for stated, driven in zip(route.stops, trip.stops, strict=True):
            yield from (
                Violation("wrong_litres", f"{where}: {fault}") for fault in _wrong_litres(stated, driven)
            )
        for violation in stated_load_violations(shift, route):
            yield Violation(violation.code, f"{where}: {violation}")


def _wrong_litres(stated: Stop, driven: DrivenStop) -> Iterator[str]:
    amounts = [("", driven.litres, stated.litres)]
    if stated.deliveries and abs(driven.litres - stated.litres) <= 0.01:
        amounts = [
            (
                product,
                litres,
                sum(
                    entry.litres
                    for entry in stated.deliveries
                    if (entry.product or "").casefold() == product.casefold()
                ),
            )
            for product, litres in driven.drops.items()
        ]
    for product, true, said in amounts:
        if not abs(true - said) <= 0.01:
            yield (
                f"{tank_text((stated.station_id, product))} gets {litres_text(true)} litres, not "
                f"{litres_text(said)}"
            )


def _unserved_violations(problem: Problem, plan: Plan, outcome: Outcome) -> Iterator[Violation]:
    unmet = {(entry.station_id, entry.product, problem.date(entry.first_day)) for entry in outcome.unmet}
    unlisted = set(unmet)
    by_station = defaultdict(list)
    for key in unmet:
        by_station[key[0]].append(key)
    for entry in plan.unserved:
        # An entry that states no date, or no product, stands for all of its station's.
        meant = {
            (station_id, product, date)
            for station_id, product, date in by_station[entry.station_id]
            if entry.date in (date, dt.date.min)
            and (entry.product or product).casefold() == product.casefold()
        }
        unlisted -= meant
        if not meant:
            listed = f"{tank_text((entry.station_id, entry.product))} is listed as unserved on {entry.date}"
            yield Violation("wrongly_unserved", f"{listed}, but has no unmet requirement of that date")
    for station_id, product, date in sorted(unlisted):
        message = (
            f"the requirement of {tank_text((station_id, product))} on {date} is neither met nor listed "
            "as unserved"
        )
        yield Violation("unserved_not_listed", message)


def _shortfall_violations(problem: Problem, plan: Plan, outcome: Outcome) -> Iterator[Violation]:
    listed = {
        (entry.station_id, (entry.product or "").casefold(), entry.date): entry for entry in plan.shortfalls
    }
    for tank, days in outcome.levels.items():
        for day, level in enumerate(days):
            if level.short and not listed.pop((tank[0], tank[1].casefold(), problem.date(day)), None):
                yield Violation(
                    "shortfall_not_listed",
                    f"{tank_text(tank)} runs {litres_text(round(level.short, 2))} litres short on "
                    f"{problem.date(day)}, which is not listed in the shortfalls",
                )
    for entry in listed.values():
        tank_name = tank_text((entry.station_id, entry.product))
        yield Violation("wrongly_short", f"{tank_name} is listed as short on {entry.date}, but is not")


def _total_violations(problem: Problem, plan: Plan, outcome: Outcome) -> Iterator[Violation]:
    km = sum(trip.km for trips in outcome.trips.values() for trip in trips)
    cost = outcome.cost
    rounding = 0.005 + sum(problem.shifts[key].cost_per_hour for key in outcome.trips) * SECOND / 60
    for name, stated, true in ("distance_km", plan.distance_km, km), ("cost", plan.cost, cost):
        if not math.isclose(stated, true, rel_tol=1e-7, abs_tol=rounding):
            yield Violation("wrong_total", f"{name} is {true:.3f}, not {stated:.3f}")
    if plan.lower_bound is not None and plan.lower_bound > cost + 1e-7 * abs(cost) + rounding:
        yield Violation("wrong_bound", f"lower_bound {plan.lower_bound:.3f} is above the cost, {cost:.3f}")
