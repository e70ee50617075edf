"""Put the queued visits back: requirements first, on whichever of their days is cheapest."""

import math

from routing_core.feasibility import Record
from routing_core.jit import inlined, step
from routing_core.search.arrays import Acceptance, Instance, Work
from routing_core.search.constraints import may_enter, unmet_at
from routing_core.search.insertion import InsertionPolicy
from routing_core.search.randomness import below, chance, uniform
from routing_core.search.serving import gather, serve
from routing_core.search.stock import mend_tanks, share_room, supply, withdraw_some
from routing_core.search.top_up import top_up

BLINK = 0.005
WILD = 0.02  # the share of recreations that blink far more often
WILD_AMONG_OPTIONS = 0.7  # the same where stops are optional, and so the cheapest first stop says less
WILD_BLINK = 0.3
ROOMY = 0.8  # the share of recreations that may pass over small tankers
UPGRADE = 0.3  # the share that may move a full trip to a larger tanker
OPTIONAL = 1e30  # added to a sort key, to come after every requirement
SHORT_QUEUE = 64


@step
def recreate(instance: Instance, work: Work, acceptance: Acceptance, ceiling: float) -> bool:
    """Complete the draft. Give up, and return False, once it is clear that its energy will pass `ceiling`."""
    counts = work.counts[0]
    wild = chance(work, WILD_AMONG_OPTIONS if instance.traits[0].optional else WILD)
    blink = WILD_BLINK if wild else BLINK
    stocked = instance.traits[0].stocked
    refits = instance.traits[0].mixed_fleet and acceptance.temperature > 0
    roomy = refits and chance(work, ROOMY)
    upgrade = refits and not stocked and chance(work, UPGRADE)  # it would drop the extras
    if instance.traits[0].bundled:
        gather(instance, work)
    if stocked and withdraw_some(instance, work, acceptance):
        ceiling = math.inf  # fuel in a tank has a value, so a further stop may lower the energy
    # The second round serves the stations of full-load trips that the first had to give up.
    for may_top_up in (True, False):
        _sort_queue(instance, work)
        eager_from = below(work, counts.queued)
        work.bias[0].round += 1
        for index in range(counts.queued):
            visit = work.queue[index]
            eager = index >= eager_from or unmet_at(instance, work, instance.visits[visit].station) == 0
            bonus = acceptance.trip_price if eager else 0.0
            smallest_tanker = _some_tanker(instance, work, visit) if roomy else 0.0
            policy = InsertionPolicy(blink, bonus, smallest_tanker, may_top_up, upgrade)
            if stocked and instance.visits[visit].stocked:
                if not supply(instance, work, acceptance, policy, visit, ceiling):
                    return False
            elif not serve(instance, work, acceptance, policy, visit, ceiling):
                return False
        counts.queued = 0
        if stocked:
            mend_tanks(instance, work)
        for shift in work.touched[: counts.touched]:
            if work.duties[shift].short_at:
                top_up(instance, work, shift)
        if counts.queued == 0:
            break
    if stocked:
        share_room(instance, work)
    return True


@inlined
def _some_tanker(instance: Instance, work: Work, visit: int) -> float:
    """The size of a random tanker nearby. A small one suits a first stop best, but leaves no room."""
    facts = instance.visits[visit]
    terminal = instance.near_terminals[facts.place, 0]
    first, end = instance.kinds[facts.day, terminal, 0], instance.kinds[facts.day, terminal, 1]
    if first == end:
        return 0.0
    terms = instance.shifts[instance.first_shift[first + below(work, end - first)]]
    return float(terms.capacity_litres if may_enter(terms, facts) and not terms.full_load else 0.0)


@inlined
def _sort_queue(instance: Instance, work: Work) -> None:
    queue, keys = work.queue[: work.counts[0].queued], work.keys
    order = below(work, 15 if instance.traits[0].timed else 11)
    for index, visit in enumerate(queue):
        facts = instance.visits[visit]
        keys[index] = _sort_key(work, facts, order)
        if unmet_at(instance, work, facts.station) == 0 and not facts.stocked:
            keys[index] = OPTIONAL * (1 + uniform(work))
    # Shell's sort, which for the usual handful of visits is one pass of insertion sort.
    stride = len(queue) // 3 + 1 if len(queue) > SHORT_QUEUE else 1
    while True:
        for index in range(stride, len(queue)):
            key, visit, hole = keys[index], queue[index], index
            while hole >= stride and keys[hole - stride] > key:
                keys[hole], queue[hole] = keys[hole - stride], queue[hole - stride]
                hole -= stride
            keys[hole], queue[hole] = key, visit
        if stride == 1:
            break
        stride = (stride + 1) // 3


@inlined
def _sort_key(work: Work, facts: Record, order: int) -> float:
    if order < 4:
        return uniform(work)
    if order < 8:
        return float(-facts.litres)
    if order < 10:
        return float(-facts.terminal_km)
    if order < 11:
        return float(facts.terminal_km)
    if order < 13:
        return float(min(facts.closes - facts.opens, math.sqrt(OPTIONAL)))
    return float(facts.opens if order < 14 else -facts.closes)
