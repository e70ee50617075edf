"""Choose a trip's vehicle once its load is known."""

import math

from routing_core.feasibility import SLACK, TERMINAL, Record, Records
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Acceptance, Instance, Work
from routing_core.search.constraints import can_load, litres_left, may_enter, trip_start
from routing_core.search.draft import idle_shift, touch
from routing_core.search.duty import GONE, mend, relay


@step
def refit(instance: Instance, work: Work, acceptance: Acceptance) -> None:
    """Hand each trip of the changed duties to the idle vehicle of its terminal that makes it cheapest."""
    for shift in work.touched[: work.counts[0].touched]:
        refit_duty(instance, work, acceptance, shift)


@step
def refit_duty(instance: Instance, work: Work, acceptance: Acceptance, shift: int) -> None:
    terms, duty, row = instance.shifts[shift], work.duties[shift], work.stops[shift]
    end = duty.length - 1
    while end > 0 and duty.trips > terms.min_trips and not terms.full_load:
        start = trip_start(row, end)
        other = _cheaper_shift(instance, work, acceptance, shift, row[start : end + 1])
        if other != FREE:
            _hand_over(instance, work, shift, row[start:end], other)
            return
        end = start - 1


@inlined
def upgrade_price(instance: Instance, work: Work, shift: int, litres: float) -> float:
    """What it costs a simple shift's trip to move to an idle tanker that has room for more litres."""
    terms, duty, least = instance.shifts[shift], work.duties[shift], math.inf
    needed = terms.capacity_litres - duty.room + litres
    kinds = instance.kinds[terms.day, terms.terminal]
    for kind in range(kinds[0], kinds[1]):
        other = instance.shifts[instance.first_shift[kind]]
        if other.capacity_litres >= needed and other.simple and idle_shift(instance, work, kind) != FREE:
            least = min(least, other.fixed_cost + other.cost_per_km * duty.km)
    return float(max(0.0, least - terms.fixed_cost - terms.cost_per_km * duty.km))


@inlined
def _cheaper_shift(instance: Instance, work: Work, acceptance: Acceptance, shift: int, trip: Records) -> int:
    """An idle shift that would make a trip for less, or FREE. The trip is given with its return."""
    terms, km, minutes = instance.shifts[shift], 0.0, 0.0
    for position in range(len(trip)):
        km, minutes = km + trip[position].km, minutes + trip[position].minutes
    litres = terms.capacity_litres - litres_left(instance, terms, trip[:-1])
    least, best = _price(terms, acceptance, km, litres), FREE
    if work.duties[shift].trips > 1:
        least -= terms.fixed_cost
    kinds = instance.kinds[terms.day, terms.terminal]
    for kind in range(kinds[0], kinds[1]):
        other = idle_shift(instance, work, kind)
        if other != FREE:
            price = _price(instance.shifts[other], acceptance, km, litres)
            if terms.has_hours or instance.shifts[other].has_hours:
                price += minutes * (instance.hours[other].cost_per_min - instance.hours[shift].cost_per_min)
            if price < least and _may_take_over(instance, work, terms, instance.shifts[other], trip[:-1]):
                least, best = price, other
    return best


@inlined
def _price(terms: Record, acceptance: Acceptance, km: float, litres: float) -> float:
    """Of a shift that makes only this trip."""
    cost, overload = terms.fixed_cost + terms.cost_per_km * km, litres - terms.capacity_litres
    if overload <= SLACK:
        return float(cost)
    return float(cost + acceptance.litre_price * overload) if terms.simple else math.inf


@inlined
def _may_take_over(instance: Instance, work: Work, terms: Record, other: Record, trip: Records) -> bool:
    """Whether a trip is sure to be on time, and to be let in, on other terms.

    Its driver may yet refuse it.
    """
    for position in range(len(trip)):
        if not may_enter(other, instance.visits[trip[position].visit]):
            return False
    suits = other.start <= terms.start and other.end >= terms.end and not other.full_load
    return bool(suits and can_load(instance, work, other, trip, FREE, False))


@inlined
def _hand_over(instance: Instance, work: Work, shift: int, trip: Records, other: int) -> None:
    touch(work, other)
    row = work.stops[other]
    for position in range(len(trip)):
        row[1 + position].visit, trip[position].visit = trip[position].visit, GONE
    row[1 + len(trip)].visit, work.duties[other].length = TERMINAL, 2 + len(trip)
    mend(instance, work, shift)
    relay(instance, work, other)
