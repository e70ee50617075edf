"""Take the trips that have left, and the locked ones, out of a problem, and put them back into its plan.

A trip that has left is a fact, and is copied as it was. A locked trip is a promise: it is driven again
under the new input, and has to be valid.
"""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from routing_core.dispatch.ledger import StandingLedger, viewpoint
from routing_core.dispatch.levels import cut_to_fit, settled_orders, stock_of, with_stock
from routing_core.dispatch.owed import after_deliveries
from routing_core.dispatch.parts import takes_more, with_parts_added_up, with_present_litres
from routing_core.dispatch.pins import Pinned, pinned_in, start_with_pins, with_pins
from routing_core.dispatch.supply import after_loads, is_on_its_way
from routing_core.dispatch.tankers import shifts_ahead
from routing_core.intake import Stock, loaded_by
from routing_core.ledger import DemandKey, served_date
from routing_core.model import (
    Call,
    Fault,
    InputError,
    OrderKey,
    Pin,
    Problem,
    Requirement,
    Route,
    Schedule,
    ShiftKey,
    Trip,
    trip_of,
)
from routing_core.rules import Fixed, evaluate, fixed_by, remainder
from routing_core.store import Dispatch, HorizonInput, StoredTrip

_NEVER = dt.datetime.min.replace(tzinfo=dt.UTC)


@dataclass(frozen=True, slots=True)
class Dispatched:
    """What earlier plans have settled."""

    dispatch: Dispatch
    trips: Sequence[StoredTrip]  # from the plan that stands for each date, in driving order
    cutoff: dt.datetime | None  # trips that load before it have left; None plans as if none had
    whole_days: bool  # whether a day's first plan covers its past hours too
    overtaken: Collection[dt.date] = ()  # a plan on newer input stands for these, and is kept as it is
    holds_pins: bool = False  # whether every shift with a pin keeps its trips


@dataclass(frozen=True, slots=True)
class Remainder:
    """A problem in three stages of reduction, and what was taken out between them."""

    ledger: StandingLedger
    stock: Stock
    whole: Problem  # less what was delivered before the horizon, or is reported
    left: tuple[Route, ...]
    foreign: tuple[Route, ...]  # these have left too, but in a network that has since been replaced
    missed: tuple[Requirement, ...]  # unmet, and it is too late for them
    ahead: Problem  # less the trips that have left and the time that has passed
    locked: Schedule  # for `ahead`; a locked shift that stays at home has no trips
    free: Problem  # less the locked and the held shifts, and with the pins: what solvers see
    previous: Schedule  # what earlier plans had for `free`, valid or not
    replaced: tuple[Route, ...]  # the standing trips that are planned anew, whose ids may live on
    pinned: Pinned
    coming: Schedule  # the standing trips that have not left, valid or not
    cutoff: dt.datetime | None = None

    @property
    def standing(self) -> Schedule:
        """The standing trips that have not left, with no more litres than their tanks have room for."""
        return cut_to_fit(self.ahead, self.coming)


def rest_of_horizon(problem: Problem, horizon: HorizonInput, dispatched: Dispatched) -> Remainder:
    """Reduce the `problem` of a `horizon`. Raises InputError if the input contradicts a lock."""
    dispatch, cutoff = dispatched.dispatch, dispatched.cutoff
    ledger = _ledger(horizon, dispatched)
    locks = {(problem.day(date), vehicle_id) for date, vehicle_id in dispatch.locks}
    pinned_shifts = {(problem.day(pin.shift_date), pin.vehicle_id) for pin in dispatch.pins if cutoff}
    closed = _closed_shifts(problem, dispatched, locks | pinned_shifts)
    outside, left, foreign, to_come = (list[StoredTrip]() for _ in range(4))
    for trip in dispatched.trips:
        route, day = trip.route, problem.day(trip.route.date)
        if not 0 <= day < problem.days:
            outside += [trip] if cutoff or day < 0 else []
        elif (day, route.vehicle_id) in closed:
            left.append(trip)
        elif ledger.has_left(route) or (
            is_on_its_way(problem, route, cutoff) and not ledger.is_stranded(route)
        ):
            (left if _belongs(problem, route) else foreign).append(trip)
        else:
            to_come.append(trip)
    coming = _schedule(problem, _routes(to_come))
    locked: Schedule = {
        key: coming.get(key, ()) for key in sorted(locks - closed) if 0 <= key[0] < problem.days
    }

    driven = _routes([*outside, *left])
    stock, received = stock_of(horizon, ledger, driven), ledger.received(driven)
    problem = with_stock(problem, stock)
    received, parts = with_parts_added_up(problem, horizon.tables.demands, received)
    problem = after_loads(problem, horizon.tables, [*dispatch.loaded, *loaded_by(driven)])
    # Only the visits within the horizon proper count against a station's limit.
    own = received.visited & ledger.naming.litres(_routes(left)).keys()
    own = {key for key in own if problem.day(key[0]) >= horizon.lead_days}
    counted = _orders(problem, own)
    whole = after_deliveries(problem, horizon, received, received.filled - own, counted | _promised(locked))

    # A day on which only foreign trips have left has not been planned for this network.
    planned = set(dispatch.plan_ids) - (
        {trip.route.date for trip in foreign} - {trip.route.date for trip in left}
    )
    shifts = shifts_ahead(
        replace(whole, shifts={key: shift for key, shift in whole.shifts.items() if key not in closed}),
        horizon,
        bound=[*outside, *left, *(trip for trip in foreign if cutoff and trip.route.back > cutoff)],
        coming=[route for route in _routes(to_come) if not ledger.is_stranded(route)],
        locked=locked,
        under_way=[
            day
            for day in range(problem.days)
            if not dispatched.whole_days or day < horizon.lead_days or problem.date(day) in planned
        ],
        cutoff=cutoff,
    )
    for breakdown in sorted(dispatch.breakdowns, key=lambda one: one.since):
        shifts = breakdown.shifts_left(replace(whole, shifts=shifts))
    stops = Counter({(problem.day(date), place): count for (date, place), count in received.stops.items()})
    filled = _orders(problem, received.filled)
    served = {key for key in _orders(problem, received.visited) if not takes_more(problem, key, filled)}
    served |= settled_orders(problem, horizon, stock)
    fixed = Fixed(stops=stops, served=served, visits=counted, filled=filled, parts=parts)
    ahead, missed = _within_reach(whole, remainder(replace(whole, shifts=shifts), fixed))
    locked = cut_to_fit(ahead, locked)
    free = _without_locked(ahead, locked)
    pins = _pins_to_come(problem, dispatched, _routes(left), closed | locks)
    pinned = pinned_in(free, coming, pins, hold_all=dispatched.holds_pins)
    free = with_pins(_without_locked(free, pinned.held), pinned)
    previous = start_with_pins(free, coming, pinned)
    return Remainder(
        ledger,
        stock,
        whole,
        _routes(left),
        _routes(foreign),
        missed,
        ahead,
        locked,
        free,
        previous,
        _routes(to_come) if cutoff else (),
        pinned,
        coming,
        cutoff,
    )


def _pins_to_come(
    problem: Problem, dispatched: Dispatched, left: Sequence[Route], kept: set[ShiftKey]
) -> list[Pin]:
    """Return the pins that bind a plan: their trips have not left, and their shifts are not `kept` anyway."""
    return [
        pin
        for pin in (dispatched.dispatch.pins if dispatched.cutoff else ())
        if 0 <= (day := problem.day(pin.shift_date)) < problem.days
        and (day, pin.vehicle_id) not in kept
        and not any(map(pin.litres_on, left))
    ]


def _ledger(horizon: HorizonInput, dispatched: Dispatched) -> StandingLedger:
    dispatch, trips, cutoff = dispatched.dispatch, dispatched.trips, dispatched.cutoff
    start = horizon.start + dt.timedelta(horizon.lead_days)
    view = viewpoint(start, cutoff or _NEVER, horizon.zone, replay=cutoff is None)
    if cutoff is None:  # a replay knows only what came before it
        trips = [trip for trip in trips if trip.route.date < horizon.start]
        dispatch = replace(
            dispatch,
            deliveries=tuple(row for row in dispatch.deliveries if row.date < horizon.start),
            tickets=tuple(row for row in dispatch.tickets if row.delivered_at < view.opening),
        )
    return StandingLedger(horizon.tables, trips, dispatch, view, cutoff or _NEVER)


def _routes(trips: Iterable[StoredTrip]) -> tuple[Route, ...]:
    return tuple(trip.route for trip in trips)


def _closed_shifts(problem: Problem, dispatched: Dispatched, locks: set[ShiftKey]) -> set[ShiftKey]:
    """Return the shifts that are copied though they have not left.

    A newer run has planned them, or they bring something for a date out of view that is promised: by a lock
    or a pin, or to a tank whose later trips count on it.
    """
    closed = {key for key in problem.shifts if problem.date(key[0]) in dispatched.overtaken}
    for route in _routes(dispatched.trips):
        key = problem.day(route.date), route.vehicle_id
        beyond = [stop for stop in route.stops if problem.day(served_date(route, stop)) >= problem.days]
        counted_on = key in problem.shifts and any(
            stop.station_id in problem.stations_with_tanks and stop.date in dispatched.dispatch.plan_ids
            for stop in beyond
        )
        if (
            route.date in dispatched.overtaken
            or (beyond and key in locks)
            or (counted_on and dispatched.cutoff)
        ):
            closed.add(key)
    return closed


def _belongs(problem: Problem, route: Route) -> bool:
    return route.terminal_id in problem.terminals or any(
        stop.station_id in problem.stations for stop in route.stops
    )


def _schedule(problem: Problem, routes: Iterable[Route]) -> Schedule:
    schedule: dict[ShiftKey, tuple[Trip, ...]] = {}
    for route in routes:
        key = problem.day(route.date), route.vehicle_id
        calls = zip(trip_of(route, problem), route.stops, strict=True)
        schedule[key] = (*schedule.get(key, ()), tuple(with_present_litres(problem, *pair) for pair in calls))
    return schedule


def _calls(schedule: Schedule) -> list[Call]:
    return [call for duty in schedule.values() for trip in duty for call in trip]


def _promised(schedule: Schedule) -> set[OrderKey]:
    return {order for call in _calls(schedule) for order in call.orders}


def _orders(problem: Problem, keys: Iterable[DemandKey]) -> set[OrderKey]:
    return {(problem.day(date), station_id, product) for date, station_id, product in keys}


def _within_reach(before: Problem, after: Problem) -> tuple[Problem, tuple[Requirement, ...]]:
    """Split off the requirements that had a day with demand and a shift, and are left with none."""

    def possible(problem: Problem) -> set[Requirement]:
        days = problem.working_days
        return {
            entry
            for entry in after.requirements
            if any(day in days and (day, *entry.tank) in problem.demands for day in entry.days)
        }

    lost = possible(before) - possible(after)
    remaining = tuple(entry for entry in after.requirements if entry not in lost)
    return replace(after, requirements=remaining), tuple(
        entry for entry in after.requirements if entry in lost
    )


def _without_locked(ahead: Problem, locked: Schedule) -> Problem:
    if not locked:
        return ahead
    outcome = evaluate(ahead, {key: duty for key, duty in locked.items() if duty})
    if outcome.violations:
        cure = (
            "Undo the change to the input, or lift the lock with `fuelroute unlock --date DATE --vehicle ID`."
        )
        raise InputError(
            *(Fault(f"the input contradicts a lock: {violation}", cure) for violation in outcome.violations)
        )
    return _within_reach(ahead, remainder(ahead, fixed_by(ahead, locked, outcome)))[0]
