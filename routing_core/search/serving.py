"""Meet one station's requirements: its products together as a rule, and apart where that pays."""

from routing_core.feasibility import ANY_PRODUCT, Record
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Acceptance, Instance, Work
from routing_core.search.constraints import offer_one, offer_wanted, unmet_at, wanted_orders
from routing_core.search.draft import spent
from routing_core.search.duty import mend, position_of, put_in, take_out
from routing_core.search.insertion import NEAR_TERMINALS, InsertionPolicy, Spot, cheapest_spot
from routing_core.search.randomness import chance
from routing_core.search.refit import refit_duty

WIDE_SCAN = 0.02  # the chance of trying trips that pass nowhere near
DAY_BLINK = 0.3
SPLIT = 0.1  # the chance of leaving a product to another stop, though all might fit
GATHER = 0.6


@step
def gather(instance: Instance, work: Work) -> None:
    """Take out some stops that waiting orders might join, so that they are put in as one."""
    for index in range(work.counts[0].queued):
        facts = instance.visits[work.queue[index]]
        if facts.stocked:
            continue
        station = instance.stations[facts.station]
        for visit in instance.station_visits[station.first_visit : station.end_visit]:
            shift = work.shift_of[visit]
            if shift >= 0 and wanted_orders(instance, work, visit, 0)[0] and chance(work, GATHER):
                take_out(instance, work, shift, position_of(work, visit))
                mend(instance, work, shift)


@inlined
def serve(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    visit: int,
    ceiling: float,
) -> bool:
    """Meet what can be met.

    With none unmet, make the visit only if it pays. False if the draft is hopeless.
    """
    index = instance.visits[visit].station
    station, everywhere = instance.stations[index], instance.near_terminals.shape[1]
    reach = NEAR_TERMINALS if chance(work, WIDE_SCAN) else 0
    if work.totals[0].missing and policy.trip_bonus:
        reach = everywhere
    may_split = station.end_tank - station.first_tank > 1 and station.end_visit - station.first_visit > 1
    left_out = _one_fewer(work, station, 0) if may_split and chance(work, SPLIT) else 0
    while True:
        allowance, unmet = ceiling - spent(work.totals[0], acceptance), unmet_at(instance, work, index)
        chosen, spot = _best_visit(instance, work, acceptance, policy, visit, left_out, allowance, reach)
        may_go_unmet = allowance >= acceptance.unmet_price * station.priority
        if spot.shift != FREE:
            put_in(instance, work, chosen, spot.shift, spot.position, spot.new_trip)
            if policy.may_upgrade and work.duties[spot.shift].overload:
                refit_duty(instance, work, acceptance, spot.shift)
            left_out = 0
            if unmet_at(instance, work, index) == 0:
                return True
        elif unmet == 0:
            return True
        elif may_go_unmet and reach < everywhere:
            reach = everywhere
        else:
            left_out = _one_fewer(work, station, left_out) if may_split or may_go_unmet else 0
            if left_out == 0:
                return bool(may_go_unmet)


@inlined
def _best_visit(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    queued: int,
    left_out: int,
    allowance: float,
    reach: int,
) -> tuple[int, Spot]:
    """Of the visits to a queued visit's station, the one that gains most, with its spot."""
    index = instance.visits[queued].station
    station, optional = instance.stations[index], unmet_at(instance, work, index) == 0
    best, best_visit, best_gain = Spot(0.0, FREE, 0, False), queued, 0.0
    visits = instance.station_visits[station.first_visit : station.end_visit]
    backwards = len(visits) > 1 and chance(work, 0.5)  # the first of equally cheap days wins
    for rank in range(len(visits)):
        visit = visits[len(visits) - 1 - rank if backwards else rank]
        if work.shift_of[visit] != FREE:
            continue
        if optional:
            worth, wanted = 0.0, visit == queued and offer_one(instance, work, visit, ANY_PRODUCT)
        else:
            worth = acceptance.unmet_price * station.priority * offer_wanted(instance, work, visit, left_out)
            wanted = worth > 0 and not (instance.visits[visit].twin and work.shift_of[visit - 1] == FREE)
        if not wanted:
            continue
        if best.shift != FREE and chance(work, DAY_BLINK):
            best_gain = 0.0
        spot = cheapest_spot(
            instance, work, acceptance, policy, visit, min(worth - best_gain, allowance), reach
        )
        if spot.shift != FREE:
            best, best_visit, best_gain = spot, visit, worth - spot.price
    return best_visit, best


@inlined
def _one_fewer(work: Work, station: Record, left_out: int) -> int:
    """The bits `left_out`, with that of one more of the station's unmet tanks. 0 if that would leave none."""
    chosen = found = 0
    for rank in range(station.end_tank - station.first_tank):
        if work.coverage[station.first_tank + rank].unmet and not left_out >> rank & 1:
            found += 1
            chosen = 1 << rank if found == 1 or chance(work, 1 / found) else chosen
    return left_out | chosen if found > 1 else 0
