"""Keep the duties that annealing meets, for refinement to combine."""

import numpy as np

from routing_core.feasibility import TERMINAL, scramble
from routing_core.jit import inlined
from routing_core.search.arrays import DutyPool, Instance, Work


@inlined
def remember(instance: Instance, work: Work, pool: DutyPool, temperature: float) -> None:
    """Enter the duties that this iteration changed. Of two for one slot, the one met when cooler stays."""
    for shift in work.touched[: work.counts[0].touched]:
        duty = work.duties[shift]
        if duty.trips == 0 or duty.overload > 0:
            continue
        key = _key(instance, work, shift)
        slot = key & np.uint64(len(pool.entries) - 1)
        entry = pool.entries[slot]
        if entry.key == key:
            entry.temperature = min(entry.temperature, temperature)
            if duty.cost >= entry.cost:
                continue
        elif entry.length and entry.temperature < temperature:
            continue
        else:
            entry.key, entry.temperature = key, temperature
        entry.cost, entry.shift, entry.length = duty.cost, shift, duty.length
        for position in range(duty.length):
            pool.visits[slot, position] = _with_orders(instance, work.stops[shift, position].visit)


@inlined
def _key(instance: Instance, work: Work, shift: int) -> np.uint64:
    """Equal for duties that differ only in the order of stops that they fill."""
    terms, row = instance.shifts[shift], work.stops[shift]
    key = scramble(np.uint64(~terms.kind))
    for position in range(1, work.duties[shift].length - 1):
        takes_rest = terms.full_load and row[position + 1].visit == TERMINAL
        key += scramble(np.uint64(2 * _with_orders(instance, row[position].visit) + takes_rest + 3))
    return key


@inlined
def _with_orders(instance: Instance, visit: int) -> int:
    return visit if visit == TERMINAL else visit | int(instance.visits[visit].brought) << 32
