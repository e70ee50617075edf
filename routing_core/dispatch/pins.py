"""Make a re-plan keep the pinned stops.

A pin becomes a requirement of its date that only its shift may meet, so the solvers plan everything else
round it, that shift's other stops too. That cannot say how many litres a tank gets, or which of a day's
several stops is meant. For such a pin the shift's trips are held as they stand, much as by a lock.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from routing_core.dispatch.levels import cut_to_fit
from routing_core.model import (
    Call,
    Demand,
    Duty,
    OrderKey,
    Pin,
    Problem,
    Requirement,
    Schedule,
    ShiftKey,
)
from routing_core.rules import evaluate


@dataclass(frozen=True, slots=True)
class Pinned:
    """What a re-plan makes of the pins."""

    required: Mapping[ShiftKey, set[OrderKey]] = field(default_factory=dict)  # left to the solvers
    held: Schedule = field(default_factory=dict)
    standing: Schedule = field(default_factory=dict)  # a valid duty for each shift with a pin that is kept
    pins: tuple[Pin, ...] = ()  # all that are still to come in this horizon
    faults: Mapping[Pin, str] = field(default_factory=dict)  # why some cannot be kept

    def kept_by(self, schedule: Schedule) -> bool:
        """Return whether a solver's schedule makes the deliveries that were left to it."""
        return all(orders <= _orders(schedule.get(key, ())) for key, orders in self.required.items())


def pinned_in(problem: Problem, previous: Schedule, pins: Collection[Pin], *, hold_all: bool) -> Pinned:
    """Find which pins can be kept, given the `previous` schedule that made their stops."""
    by_shift: dict[ShiftKey, dict[OrderKey, Pin]] = defaultdict(dict)
    spelt = {product.casefold(): product for product in problem.products} if pins else {}
    for pin in sorted(pins, key=lambda pin: pin.key):
        order = problem.day(pin.date), pin.station_id, spelt.get(pin.product.casefold(), pin.product)
        by_shift[problem.day(pin.shift_date), pin.vehicle_id][order] = pin
    required, held, standing, faults = {}, {}, dict[ShiftKey, Duty](), dict[Pin, str]()
    for key, own in by_shift.items():
        duty, lost = _keepable(problem, standing, key, previous.get(key, ()), set(own))
        faults |= {own[order]: fault for order, fault in lost.items()}
        if kept := own.keys() - lost.keys():
            standing[key] = duty
            if hold_all or not all(_is_plain(problem, own[order]) for order in kept):
                held[key] = duty
            else:
                required[key] = kept
    return Pinned(required, held, standing, tuple(pins), faults)


def with_pins(problem: Problem, pinned: Pinned) -> Problem:
    """Return the problem in which each pin that is left to the solvers is a requirement for one shift."""
    if not pinned.required:
        return problem
    shifts, tank_orders, requirements = dict(problem.shifts), dict(problem.tank_orders), []
    for key, orders in pinned.required.items():
        shifts[key] = replace(shifts[key], pinned=frozenset(order[:2] for order in orders))
        for call in (call for trip in pinned.standing[key] for call in trip):
            for order, litres in zip(call.orders, call.litres, strict=False):
                if order in orders and (tank := problem.tanks.get(order[1:])):
                    least = max(tank.token_litres, tank.min_drop_litres, 1.0)
                    steps = math.ceil(min(litres, least) / tank.step_litres)
                    tank_orders.setdefault(order, Demand(steps * tank.step_litres))
        requirements += [Requirement(order[1], order[0], order[0], order[2]) for order in sorted(orders)]
    return replace(
        problem,
        shifts=shifts,
        tank_orders=tank_orders,
        requirements=(*problem.requirements, *requirements),
        pinned=frozenset(order[:2] for orders in pinned.required.values() for order in orders),
    )


def start_with_pins(problem: Problem, previous: Schedule, pinned: Pinned) -> Schedule:
    """Return what the solvers start from, in which each pinned stop meets the requirement for it."""

    def marked(key: ShiftKey, call: Call) -> Call:
        is_pinned = not pinned.required[key].isdisjoint(call.orders)
        return call._replace(for_order=True) if is_pinned and problem.has_tanks(call) else call

    own = {
        key: tuple(tuple(marked(key, call) for call in trip) for trip in pinned.standing[key])
        for key in pinned.required
    }
    return {key: duty for key, duty in {**previous, **own}.items() if key in problem.shifts}


def _is_plain(problem: Problem, pin: Pin) -> bool:
    station = problem.stations[pin.station_id]
    return pin.litres is None and station.stops_per_day == 1 and station.priority > 0


def _keepable(
    problem: Problem, others: Schedule, key: ShiftKey, duty: Duty, orders: set[OrderKey]
) -> tuple[Duty, dict[OrderKey, str]]:
    """Return a valid duty with as many of a shift's pinned deliveries as can be, and why not the rest.

    It keeps as many of the shift's other stops as it can, too.
    """
    if key not in problem.shifts:
        return (), dict.fromkeys(orders, "the vehicle has no shift that day, or none of it is left")
    lost = dict.fromkeys(orders - _orders(duty), "the plan no longer has that stop")
    whole, fault = _fitted(problem, others, key, duty, orders - lost.keys())
    if not fault:
        return whole, lost
    kept, best = set[OrderKey](), Duty()
    for order in sorted(_orders(duty), key=lambda order: (order not in orders, order)):
        trial, fault = _fitted(problem, others, key, _only(duty, kept | {order}), kept | {order})
        if not fault:
            kept, best = kept | {order}, trial
        elif order in orders:
            lost[order] = fault
    return best, lost


def _fitted(
    problem: Problem, others: Schedule, key: ShiftKey, duty: Duty, orders: set[OrderKey]
) -> tuple[Duty, str | None]:
    """Return a duty with its litres cut to fit, and the first rule that it breaks beside the `others`."""
    station_ids = {order[1] for own in (duty, *others.values()) for order in _orders(own)}
    tanks = {name: tank for name, tank in problem.tanks.items() if name[0] in station_ids}
    part = replace(problem, tanks=tanks, requirements=())
    cut = cut_to_fit(part, {**others, key: duty})[key]
    duty = cut if orders <= _orders(cut) else duty
    violations = evaluate(part, {**others, key: duty}).violations
    return duty, str(violations[0]) if violations else None


def _only(duty: Duty, orders: set[OrderKey]) -> Duty:
    def calls(trip: tuple[Call, ...]) -> Iterator[Call]:
        for call in trip:
            if ranks := [rank for rank, order in enumerate(call.orders) if order in orders]:
                litres = tuple(call.litres[rank] for rank in ranks if call.litres)
                yield call._replace(products=tuple(call.products[rank] for rank in ranks), litres=litres)

    return tuple(filter(None, (tuple(calls(trip)) for trip in duty)))


def _orders(duty: Duty) -> set[OrderKey]:
    return {order for trip in duty for call in trip for order in call.orders}
