"""Join a solved remainder with the trips that were kept, and check the result."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from routing_core.dispatch.kept import Remainder
from routing_core.dispatch.trip_ends import all_ends_joined
from routing_core.model import (
    Plan,
    Route,
    Schedule,
    Shortfall,
    Stop,
    Unserved,
    listed,
    natural_order,
    with_ids,
)
from routing_core.rules import (
    InvalidPlanError,
    assemble,
    check,
    evaluate,
    explain,
    legal_hours_notes,
    night_notes,
    transfer_notes,
    with_turns_as_driven,
)
from routing_core.store import StoredTrip


def merged(rest: Remainder, schedule: Schedule, last_ids: Mapping[str, int]) -> Plan:
    """Return the whole plan, given a schedule for `rest.free`. Raises InvalidPlanError if it breaks a rule.

    New trips and deliveries get numbers above `last_ids`.
    """
    if kept := {key: duty for key, duty in {**rest.locked, **rest.pinned.held}.items() if duty}:
        schedule = {**with_turns_as_driven(rest.free, schedule), **with_turns_as_driven(rest.ahead, kept)}
    return with_trips_left(rest, schedule, last_ids)


def with_trips_left(rest: Remainder, schedule: Schedule, last_ids: Mapping[str, int]) -> Plan:
    """Return the whole plan as `merged` does, given a schedule for all of `rest.ahead`."""
    plan = assemble(rest.ahead, schedule)
    if violations := check(rest.ahead, plan):
        raise InvalidPlanError("The plan breaks rules:\n" + "\n".join(map(str, violations)))
    routes = _routes(rest, with_ids(plan.routes, rest.replaced, last_ids))
    joined = tuple(all_ends_joined(rest.whole, routes, rest.left, rest.cutoff)) if rest.cutoff else routes
    more_km, more_cost = (
        math.fsum(
            getattr(new, figure) - getattr(old, figure) for old, new in zip(routes, joined, strict=True)
        )
        for figure in ("km", "cost")
    )
    trips = Counter((rest.whole.day(route.date), route.vehicle_id) for route in routes)
    missed = _missed(rest)
    unserved = [*(_with_locks_named(rest, entry) for entry in plan.unserved), *missed]
    return replace(
        plan,
        routes=joined,
        notes=(
            *legal_hours_notes(rest.whole, routes),
            *night_notes(rest.whole, _as_delivered(rest, routes)),
            *transfer_notes(rest.whole, routes),
        ),
        shortfalls=tuple(_with_locked_idle_named(rest, entry) for entry in plan.shortfalls),
        distance_km=round(plan.distance_km + more_km + math.fsum(route.km for route in rest.left), 6),
        cost=round(plan.cost + more_cost + math.fsum(route.cost for route in rest.left), 6),
        unserved=tuple(
            sorted(unserved, key=lambda entry: (entry.date, entry.station_id, entry.product or ""))
        ),
        unserved_priority=plan.unserved_priority
        + sum(rest.whole.stations[entry.station_id].priority for entry in missed),
        missing_trips=sum(max(0, shift.min_trips - trips[key]) for key, shift in rest.whole.shifts.items()),
    )


def stored_trips(rest: Remainder, plan: Plan, earlier: Sequence[StoredTrip]) -> list[StoredTrip]:
    """The trips of the merged plan. Those that had left keep what was known when they were planned."""
    left = {route.trip_id for route in rest.left}
    before = {trip.route.trip_id: trip for trip in earlier}
    trips = []
    for route in plan.routes:
        if route.trip_id in left:
            trips.append(replace(before[route.trip_id], route=route))
            continue
        tanker_id = rest.whole.tankers[rest.whole.day(route.date), route.vehicle_id]
        known = tuple(rest.ledger.known_litres(route, stop) for stop in route.stops)
        trips.append(StoredTrip(route, None if tanker_id == route.vehicle_id else tanker_id, known))
    return trips


def _routes(rest: Remainder, new: Sequence[Route]) -> tuple[Route, ...]:
    driven = Counter((route.date, route.vehicle_id) for route in rest.left)
    routes = [replace(route, locked=True) for route in rest.left]
    for route in new:
        locked = (rest.whole.day(route.date), route.vehicle_id) in rest.locked
        routes.append(replace(route, trip=route.trip + driven[route.date, route.vehicle_id], locked=locked))
    return tuple(sorted(routes, key=lambda route: (route.date, natural_order(route.vehicle_id), route.trip)))


def _as_delivered(rest: Remainder, routes: Sequence[Route]) -> list[Route]:
    """A stop that fell short has filled nothing."""
    short = {planned.delivery_id for planned, _ in rest.ledger.shortfalls()}

    def as_delivered(stop: Stop) -> Stop:
        return stop if short.isdisjoint(stop.delivery_ids.values()) else replace(stop, filled=False)

    return [replace(route, stops=tuple(map(as_delivered, route.stops))) for route in routes]


def _missed(rest: Remainder) -> list[Unserved]:
    """One that no plan could have met keeps that reason. For the others, time has run out."""
    if not rest.missed:
        return []
    outcome = replace(evaluate(rest.whole, {}), unmet=list(rest.missed))
    return [
        _too_late(rest, entry) if entry.reason == "fleet_exhausted" else entry
        for entry in explain(rest.whole, outcome)
    ]


def _too_late(rest: Remainder, entry: Unserved) -> Unserved:
    day = rest.whole.day(entry.due)
    had_it = (entry.due, entry.station_id, entry.product or "") in rest.ledger.planned
    if (
        day in rest.ahead.working_days
        and not had_it
        and not rest.ahead.stops_allowed((day, entry.station_id))
    ):
        most = rest.whole.stations[entry.station_id].stops_per_day
        detail = f"Trips that have left make all the station's stops on {entry.due}: stops_per_day is {most}."
        return replace(entry, reason="visit_limit", detail=detail)
    return replace(entry, detail="Every trip that could still have filled it has left.")


def _with_locks_named(rest: Remainder, entry: Unserved) -> Unserved:
    days = range(rest.whole.day(entry.date), rest.whole.day(entry.due) + 1)
    locked = sum(key[0] in days and key in rest.ahead.shifts for key in rest.locked)
    if entry.reason != "fleet_exhausted" or not locked:
        return entry
    shifts_are = "1 shift is" if locked == 1 else f"{locked} shifts are"
    return replace(entry, detail=f"{shifts_are} locked, and none of the others has room for it.")


def _with_locked_idle_named(rest: Remainder, entry: Shortfall) -> Shortfall:
    """A shift that is locked with no trips looks idle to the reasons, and must not be said to be free."""
    day = rest.whole.day(entry.date)
    held = [
        key for key, duty in rest.locked.items() if not duty and key[0] <= day and key in rest.ahead.shifts
    ]
    if entry.reason != "fleet_exhausted" or not held:
        return entry
    names = listed([f"{vehicle_id} on {rest.whole.date(at)}" for at, vehicle_id in held])
    detail = f"Some shifts are locked with no trips ({names}): unlock one, or add a shift."
    return replace(entry, detail=detail)
