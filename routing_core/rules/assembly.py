"""Write a schedule out as a plan, with its times, litres and reasons."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence

from routing_core.model import (
    Approach,
    Break,
    Drop,
    FuelrouteError,
    Level,
    Plan,
    Problem,
    Route,
    Schedule,
    ShiftKey,
    Stop,
    moment,
    value_at,
    with_ids,
)
from routing_core.rules.driven import DrivenStop, DrivenTrip
from routing_core.rules.driving import trip_cost
from routing_core.rules.legal_hours import legal_hours_notes
from routing_core.rules.load_plan import plan_load
from routing_core.rules.nights import night_notes
from routing_core.rules.outcome import evaluate
from routing_core.rules.purchases import purchases_of, savings_of
from routing_core.rules.reasons import explain, explain_shortfalls
from routing_core.rules.tanks import Levels, holding_cost
from routing_core.rules.time import SECOND
from routing_core.rules.transfers import transfer_notes


class InvalidPlanError(FuelrouteError):
    """A solver's result breaks a rule, and so is withheld."""


def assemble(problem: Problem, schedule: Schedule) -> Plan:
    """The plan that drives `schedule`. How it was found (method, bound, costs) is for the caller to add."""
    outcome = evaluate(problem, schedule, keep_margins=True)
    if outcome.violations:
        raise InvalidPlanError("The plan breaks rules:\n" + "\n".join(map(str, outcome.violations)))
    routes = with_ids(
        [route for key in problem.shifts for route in routes_of(problem, key, outcome.trips.get(key, ()))]
    )
    return Plan(
        start=problem.start,
        days=problem.days,
        distance_km=round(math.fsum(trip.km for trips in outcome.trips.values() for trip in trips), 6),
        cost=round(outcome.cost, 6),
        routes=routes,
        unserved=explain(problem, outcome),
        unserved_priority=outcome.score.unserved_priority,
        missing_trips=outcome.score.missing_trips,
        zone=problem.zone,
        legs_estimated=problem.roads.estimated,
        notes=(
            *legal_hours_notes(problem, routes),
            *night_notes(problem, routes),
            *transfer_notes(problem, routes),
        ),
        shortfalls=explain_shortfalls(problem, outcome),
        levels=tuple(_levels(problem, outcome.levels)),
        holding_cost=round(holding_cost(problem, outcome.levels), 6),
    )


def _levels(problem: Problem, levels: Levels) -> Iterator[Level]:
    """Yield the levels. A delivery that the opening level holds already is put back at its own time."""
    for key, days in levels.items():
        tank = problem.tanks[key]
        to_come = sum(drop.litres for drops in tank.earlier.values() for drop in drops)
        # A level that is traced back from a reading would pass the capacity where little was sold.
        most = max(tank.capacity_litres, tank.traced_from) if tank.traced_from is not None else math.inf
        for day, level in enumerate(days):
            date, earlier = problem.date(day), tank.earlier.get(day, ())
            opening, lows = level.opening - to_come, [level.lowest]
            for drop in earlier:
                lows.append(level.opening - to_come - value_at(problem.sales_curve(key, day), drop.minute))
                to_come -= drop.litres
            closing = level.closing - to_come
            drops = [drop for drop in (*earlier, *level.drops) if drop.litres]
            total = Drop.total(drops) if drops else None
            opening, lowest, closing = (
                round(min(max(0.0, litres), most), 3) for litres in (opening, min(*lows, closing), closing)
            )
            yield Level(
                station_id=key[0],
                product=key[1] or None,
                date=date,
                capacity_litres=tank.capacity_litres,
                min_litres=tank.min_litres,
                opening_litres=opening,
                sales_litres=tank.sales[day],
                delivered_litres=total.litres if total else 0.0,
                delivered_at=moment(date, total.minute, problem.zone) if total else None,
                lowest_litres=lowest,
                closing_litres=closing,
            )


def routes_of(problem: Problem, key: ShiftKey, trips: Sequence[DrivenTrip]) -> list[Route]:
    """Return a shift's driven trips as a plan states them."""
    savings = savings_of(problem, problem.shifts[key], trips)
    return [_route(problem, key, at + 1, trip, savings[at]) for at, trip in enumerate(trips)]


def _deadline(problem: Problem, day: int, stop: DrivenStop) -> float:
    """Return that of a stop's orders, or when one of its tanks would run short that day if that is sooner."""
    deadline = stop.demand.deadline if stop.demand else math.inf
    if stop.window is None:
        return deadline
    if stop.unload <= stop.window.needed_by + SECOND:
        deadline = min(deadline, stop.window.needed_by)
    return deadline if deadline < problem.midnight(stop.call.day + 1, day) - SECOND else math.inf


def _route(problem: Problem, key: ShiftKey, number: int, trip: DrivenTrip, saving: float) -> Route:
    shift = problem.shifts[key]
    date = problem.date(shift.day)

    def at(minutes: float) -> dt.datetime:
        return moment(date, minutes, problem.zone)

    deliveries, loads = plan_load(problem, shift, [stop.drops for stop in trip.stops])
    stops = []
    for stop, own in zip(trip.stops, deliveries, strict=True):
        deadline = _deadline(problem, shift.day, stop)
        stops.append(
            Stop(
                station_id=stop.station_id,
                litres=round(stop.litres, 6),
                arrive=at(stop.arrive),
                unload=at(stop.unload),
                leave=at(stop.leave),
                filled=stop.filled,
                deadline=at(deadline) if deadline < math.inf else None,
                date=problem.date(stop.call.day),
                deliveries=own,
                fits_from=at(stop.fits_from) if stop.fits_from > -math.inf else None,
            )
        )
    return Route(
        date=date,
        vehicle_id=key[1],
        trip=number,
        terminal_id=trip.loading.terminal_id,
        km=round(trip.km, 6),
        cost=round(trip_cost(shift, trip) + (shift.fixed_cost if number == 1 else 0.0), 6),
        load=at(trip.load),
        depart=at(trip.depart),
        back=at(trip.back),
        stops=tuple(stops),
        breaks=tuple(Break(start=at(start), end=at(end)) for start, end in trip.breaks),
        duty_min=round(trip.duty_min, 6),
        driving_min=round(trip.driving_min, 6),
        break_min=round(trip.break_min, 6),
        load_plan=loads,
        to_id=trip.to_id,
        approach=Approach(from_id=way.from_id, depart=at(way.depart), arrive=at(way.arrive), km=way.km)
        if (way := trip.approach)
        else None,
        purchases=purchases_of(problem, trip),
        saving=round(saving, 6),
    )
