"""Lighten an overloaded trip, by bringing some of its litres on other days."""

import math

from routing_core.jit import inlined, step, wide
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import NOISE, refresh, spare_until, whole
from routing_core.search.randomness import chance, uniform
from routing_core.search.stock.litres import (
    add_litres,
    extra_of,
    is_flexible,
    next_delivery,
    reducible,
    room_at,
)

PASS_ON = 0.6  # the chance of overloading another trip instead, which may find its own relief
LAST_RESORT = 1e6


@step
def relieve(instance: Instance, work: Work, shift: int) -> bool:
    """Make the cheapest such change, and say whether there was one."""
    row, over = work.stops[shift], float(math.ceil(work.duties[shift].overload - NOISE))
    may_pass_on = chance(work, PASS_ON)
    least, best = math.inf, (FREE, 0, 0, 0.0)
    for position in range(1, work.duties[shift].length - 1):
        facts = instance.visits[row[position].visit]
        for rank in range(facts.orders * facts.stocked):
            if not facts.brought >> rank & 1:
                continue
            tank, day = wide(instance.orders[facts.first_order + rank].tank), wide(facts.day)
            most = min(over, reducible(instance, work, tank, day))
            for direction in range(-1, 2 if most > 0 else -1):
                other, litres = _movable(instance, work, tank, day, direction)
                litres, price = min(litres, most), 0.0
                if litres < 1:
                    continue
                if other != day:
                    fitting = room_at(instance, work, tank, other, litres)
                    price -= instance.stock_days[tank, other].litre_value
                    if fitting >= 1:
                        litres = fitting
                    elif may_pass_on and _may_overload(
                        instance, work, shift, work.levels[tank, other].carrier
                    ):
                        price += LAST_RESORT * (1 + uniform(work))
                    else:
                        continue
                price += instance.stock_days[tank, day].litre_value
                if price < least:
                    least, best = price, (tank, day, other, litres)
    if best[0] != FREE:
        _move(instance, work, *best)
    return best[0] != FREE


@inlined
def _may_overload(instance: Instance, work: Work, shift: int, visit: int) -> bool:
    return bool(work.shift_of[visit] != shift and instance.shifts[work.shift_of[visit]].simple)


@inlined
def _movable(instance: Instance, work: Work, tank: int, day: int, direction: int) -> tuple[int, float]:
    """The delivery before or after, and the base that the tank could get there. With 0, what it can forgo."""
    refresh(instance, work, tank)
    if direction == 0:
        return day, whole(work.levels[tank, day].slack)
    other = next_delivery(instance, work, tank, day, direction)
    if other < 0 or not is_flexible(instance, work, work.levels[tank, other].carrier):
        return day, 0.0
    if direction < 0:
        return other, whole(work.levels[tank, other].room) + extra_of(instance, work, tank, other)
    return other, spare_until(instance, work, tank, day, other) - extra_of(instance, work, tank, day)


@inlined
def _move(instance: Instance, work: Work, tank: int, day: int, other: int, litres: float) -> None:
    if other != day:
        displaced = max(0.0, litres - whole(work.levels[tank, other].room)) if other < day else 0.0
        add_litres(instance, work, tank, other, litres, -displaced)
    add_litres(instance, work, tank, day, -litres, 0.0)
    refresh(instance, work, tank)
