"""Move a stop to another trip, tanker or day, and find the best places for one."""

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from routing_core.edits.draft import Draft
from routing_core.edits.stops import (
    bringing,
    checked_litres,
    find_stop,
    litres_of,
    refuse_if_left,
    spelt,
    stops_at,
    with_order,
    with_stop,
)
from routing_core.edits.verdict import Verdict
from routing_core.model import Call, DemandRow, Duty, Fault, InputError, Problem, ShiftKey, tank_text
from routing_core.rules import drive_shift, shift_cost

_MOST_DRIVEN = 150  # places that are tried for a list of offers, the shortest detours first
_MOST_JUDGED = 8  # of those that their own shift allows


class _Lifted(NamedTuple):
    """A stop that is on no trip."""

    draft: Draft  # without it
    call: Call
    set_litres: dict[str, float | None]  # for its pins


class _Position(NamedTuple):
    detour: float  # what its km cost, and the shift if that was idle
    key: ShiftKey
    trip: int
    stop: int | None  # None is a trip of its own
    duty: Duty


@dataclass(frozen=True, slots=True)
class Move:
    """Give a stop, or one of its products, to a vehicle, and pin it there.

    What is left open is chosen so that no rule breaks, at the least cost. Where the station has no such stop,
    one is added: for its unserved orders, or with `litres` for a tank or a new order.
    """

    station_id: str
    date: dt.date
    to: str  # the vehicle
    to_date: dt.date | None = None
    trip: int | None = None  # one more than the vehicle has is a new trip
    product: str | None = None
    litres: float | None = None
    vehicle_id: str | None = None  # that has the stop now, where several call there that day
    stop: int | None = None  # its place in that trip, from 1. With 0 it is a new trip, ahead of that one
    shift_date: dt.date | None = None  # the day before, for a night shift that brings it after midnight

    def change(self, draft: Draft) -> Draft:
        lifted, key = _lift(draft, self), self._shift_key(draft)
        positions = list(_positions(lifted, key))
        if self.trip is not None:
            at = draft.trip_index(key, self.trip, may_be_new=True)
            had, has = draft.schedule.get(key, ()), lifted.draft.schedule.get(key, ())
            emptied = next((n for n, trip in enumerate(had) if (trip,) != has[n : n + 1]), len(had))
            is_new = self.stop == 0 or at == len(had) or (len(has) < len(had) and at == emptied)
            at -= len(has) < len(had) and emptied < at
            positions = [one for one in positions if one.trip == at and (one.stop is None) == is_new]
        if self.stop:
            positions = [one for one in positions if (one.stop or 0) == self.stop - 1]
        if not positions:
            raise InputError(Fault(f"the trip has no place for a stop {self.stop}", "Give a lower number."))
        ranked = sorted(positions, key=lambda position: _faults_and_cost(lifted.draft.problem, position))
        # A shift alone does not show how long it must wait for room in a tank.
        trials = (_placed(lifted, position) for position in ranked[:3])
        checks = len(ranked) > 1 and lifted.draft.problem.has_tanks(lifted.call)
        valid = (trial for trial in trials if checks and draft.judged(trial).verdict.valid)
        return next(valid, None) or _placed(lifted, ranked[0])

    def _shift_key(self, draft: Draft) -> ShiftKey:
        """Return the vehicle's shift of the date, or that of the night before if only that can serve it."""
        date = self.to_date or self.date
        day, shifts = draft.day(date), draft.problem.shifts
        night = shifts.get((day - 1, self.to))
        if not self.shift_date and (day, self.to) not in shifts and night and night.overnight:
            return day - 1, self.to
        return draft.shift_key(self.shift_date or date, self.to)


class Offer(NamedTuple):
    move: Move
    verdict: Verdict


def best_places(
    draft: Draft,
    station_id: str,
    date: dt.date,
    *,
    product: str | None = None,
    litres: float | None = None,
    vehicle_id: str | None = None,
    count: int = 3,
) -> list[Offer]:
    """Return the best valid moves of a stop or an unserved order, each to a different shift.

    They are on any day that the station can take it. Those that serve most come first, and then the cheapest.
    """
    wish = Move(station_id, date, "", product=product, litres=litres, vehicle_id=vehicle_id)
    own, problem = _lift(draft, wish), draft.problem
    source = {key for key, duty in draft.schedule.items() if own.draft.schedule.get(key) != duty}
    candidates = []
    for day in _days_open_to(own.draft.problem, own.call):
        lifted = own._replace(call=_on_day(own.draft.problem, own.call, day))
        for key, shift in problem.shifts.items():
            if day in shift.days and key not in source and problem.admits(station_id, shift, day):
                candidates += [
                    (position, lifted) for position in _positions(lifted, key) if _has_room(lifted, position)
                ]
    # A later day's short detour must not crowd out the day that keeps a tank from running short.
    candidates.sort(key=lambda pair: pair[0].detour * (1 + abs(pair[1].call.day - own.call.day)))
    offers: dict[ShiftKey, Offer] = {}
    judged = 0
    for position, lifted in islice(candidates, _MOST_DRIVEN):
        if position.key in offers or _faults_and_cost(lifted.draft.problem, position)[0]:
            continue
        if (verdict := draft.judged(_placed(lifted, position)).verdict).valid:
            move = replace(
                wish,
                to=position.key[1],
                to_date=problem.date(lifted.call.day),
                trip=draft.trips_left(position.key) + position.trip + 1,
                stop=0 if position.stop is None else position.stop + 1,
                shift_date=problem.date(position.key[0]),
            )
            offers[position.key] = Offer(move, verdict)
        if (judged := judged + 1) >= max(count, _MOST_JUDGED) + count * (len(offers) < count):
            break
    ranked = sorted(offers.values(), key=lambda one: (one.verdict.priority_change, one.verdict.cost_change))
    return ranked[:count]


def _days_open_to(problem: Problem, call: Call) -> list[int]:
    """Return the days on which a stop can be made: any for tanks, and for orders those of their window."""
    windows = [
        entry.days
        for entry in problem.requirements
        if entry.station_id == call.station_id and entry.product in call.products and call.day in entry.days
    ]
    return [
        day
        for day in range(problem.days)
        if all(day in days for days in windows)
        and all(key in problem.demands for key in call._replace(day=day).orders)
    ]


def _lift(draft: Draft, move: Move) -> _Lifted:
    """Take the stop that a move names off its trip, or make a new one, and give it its date and litres."""
    problem, station_id = draft.problem, move.station_id
    fixed: dict[str, float | None]
    if move.vehicle_id or stops_at(draft, station_id, move.date, move.product):
        place = find_stop(draft, station_id, move.date, move.product, move.vehicle_id)
        call, rest = place.call, litres_of(problem, place.call)
        products = call.products if move.product is None else (spelt(problem, move.product, call.products),)
        litres = {product: rest.pop(product) for product in products}
        call = call._replace(products=products)
        fixed = draft.set_litres(place.key, call)
        draft = with_stop(draft, place, rest).without_pins(place.key, call)
    else:
        call, litres = Call(draft.day(move.date), station_id), _unplanned(draft, move)
        fixed = dict.fromkeys(litres)
    date = move.to_date or move.date
    if move.litres is not None:
        product = spelt(problem, move.product, tuple(litres))
        litres[product] = checked_litres(move.litres)
        if (station_id, product) in problem.tanks:
            fixed[product] = litres[product]
        else:
            # A moved order must not be left behind as a second one, so only its own window's days take it.
            is_new = (call.day, station_id, product) not in problem.demands
            on = date if is_new or (draft.day(date), station_id, product) in problem.demands else move.date
            draft = with_order(draft, DemandRow(on, station_id, litres[product], product=product or None))
            parts = stops_at(draft, station_id, on, product)
            litres[product] -= sum(litres_of(draft.problem, part.call)[product] for part in parts)
    call = call._replace(products=tuple(sorted(litres)), litres=tuple(litres[one] for one in sorted(litres)))
    return _Lifted(draft, _on_day(draft.problem, call, draft.day(date)), fixed)


def _unplanned(draft: Draft, move: Move) -> dict[str, float]:
    """Return the litres of each product for a stop that the plan does not have."""
    problem, visit = draft.problem, (draft.day(move.date), move.station_id)
    products = problem.products_at.get(visit, ())
    if move.litres is not None:
        return {spelt(problem, move.product, products): move.litres}
    orders = {
        product: order.litres
        for product in (products if move.product is None else [spelt(problem, move.product, products)])
        for own in [problem.tank_orders if (move.station_id, product) in problem.tanks else problem.demands]
        if (order := own.get((*visit, product)))
    }
    if not orders:
        refuse_if_left(draft, move.station_id, move.date, move.product)
        message = f"{tank_text((move.station_id, move.product))} has no stop and no order on {move.date}"
        raise InputError(Fault(message, "Give the date of its stop, or --litres to add one."))
    return orders


def _on_day(problem: Problem, call: Call, day: int) -> Call:
    litres = litres_of(problem, call)
    moved = call._replace(day=day, loading=None)
    has_order = any(key in problem.tank_orders for key in moved.orders)
    is_for_order = has_order and (call.for_order or day != call.day or not call.turn)
    return bringing(problem, moved._replace(for_order=is_for_order), litres)


def _positions(lifted: _Lifted, key: ShiftKey) -> Iterator[_Position]:
    """Yield every place for a stop in a shift's duty: on each trip, and as a trip of its own."""
    problem, call = lifted.draft.problem, lifted.call
    shift, duty = problem.shifts[key], lifted.draft.schedule.get(key, ())

    def km(*places: str) -> float:
        legs = map(problem.roads.leg, places, places[1:])
        return sum(
            leg[0] if leg else 0.0 if a == b else math.inf
            for leg, a, b in zip(legs, places, places[1:], strict=False)
        )

    def detour(before: str, through: tuple[str, ...], after: str) -> float:
        direct = km(before, after)
        return shift.cost_per_km * max(
            0.0, km(before, *through, after) - (direct if direct < math.inf else 0)
        )

    terminal_ids = [*(shift.loading_of(trip[0]).terminal_id for trip in duty), shift.home_id]
    for at, trip in enumerate(duty):
        places = [terminal_ids[at], *(other.station_id for other in trip), terminal_ids[at + 1]]
        joins = [number for number, other in enumerate(trip) if other.visit == call.visit]
        for number in joins or range(len(trip) + 1):
            own = _joined(problem, trip[number], call) if joins else call._replace(loading=trip[0].loading)
            changed = (*trip[:number], own, *trip[number + bool(joins) :])
            price = 0.0 if joins else detour(places[number], (call.station_id,), places[number + 1])
            yield _Position(price, key, at, number, (*duty[:at], changed, *duty[at + 1 :]))
    for at in range(len(duty) + 1):
        before = duty[at - 1][-1].station_id if at else shift.origin_id
        for loading in problem.loadings(shift) or [shift.loading_of(call)]:
            price = detour(before, (loading.terminal_id, call.station_id), terminal_ids[at])
            trips = (*duty[:at], shift.loaded_at((call,), loading), *duty[at:])
            yield _Position(price + shift.fixed_cost * (not duty), key, at, None, trips)


def _joined(problem: Problem, stop: Call, call: Call) -> Call:
    """Return a stop that brings another call's products too."""
    litres = litres_of(problem, stop)
    for product, more in litres_of(problem, call).items():
        litres[product] = litres.get(product, 0.0) + more
    return bringing(problem, stop._replace(for_order=stop.for_order or call.for_order), litres)


def _has_room(lifted: _Lifted, position: _Position) -> bool:
    """Return whether a place is worth driving, by the number of trips and the tanker's capacity."""
    problem = lifted.draft.problem
    shift = problem.shifts[position.key]
    litres = sum(sum(litres_of(problem, call).values()) for call in position.duty[position.trip])
    fits = shift.full_load or litres <= shift.capacity_litres + 1
    return fits and position.detour < math.inf and len(position.duty) <= shift.max_trips


def _faults_and_cost(problem: Problem, position: _Position) -> tuple[int, bool, float]:
    """Return what ranks places. Of those that break rules, one on a trip tells most about what is wrong."""
    shift = problem.shifts[position.key]
    trips = drive_shift(problem, shift, position.duty)
    faults = sum(len(trip.violations) for trip in trips)
    return faults, len(position.duty) > shift.max_trips, shift_cost(shift, trips)


def _placed(lifted: _Lifted, position: _Position) -> Draft:
    """Return the draft with the stop in its place and pinned. At a busy station its turn is its time."""
    draft, problem, duty = lifted.draft, lifted.draft.problem, list(position.duty)
    key, number = position.key, position.stop or 0
    call = duty[position.trip][number]
    if problem.has_tanks(call) and problem.stations[call.station_id].stops_per_day > 1:
        unload = drive_shift(problem, problem.shifts[key], duty)[position.trip].stops[number].unload
        call = call._replace(turn=round(60 * (unload - problem.midnight(call.day, key[0]))))
        duty[position.trip] = (*duty[position.trip][:number], call, *duty[position.trip][number + 1 :])
    litres = litres_of(problem, call)
    fixed = {name: None if amount is None else litres[name] for name, amount in lifted.set_litres.items()}
    return draft.with_duties({key: tuple(duty)}).with_pins(key, call, fixed)
