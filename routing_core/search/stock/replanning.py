"""Put a station with tanks back: a stop as it was, or all its deliveries chosen anew."""

import math

from routing_core.feasibility import SLACK, Record
from routing_core.jit import inlined, step, wide
from routing_core.search.arrays import FREE, Acceptance, Instance, Work
from routing_core.search.constraints import (
    NOISE,
    added_wages,
    assign,
    headroom,
    is_short,
    may_go_back,
    refresh,
    sum_up,
    trip_start,
)
from routing_core.search.draft import enqueue, spent, touch
from routing_core.search.duty import mend, position_of, put_in, take_out
from routing_core.search.insertion import InsertionPolicy, Spot
from routing_core.search.randomness import below, chance, uniform
from routing_core.search.stock.labelling import NO_OFFER, best_deliveries
from routing_core.search.stock.litres import add_litres, extra_of, room_at, slim
from routing_core.search.stock.offers import ANY_PRICE, list_offers, prepare, spot_for

MOST_STATIONS = 8.0  # in a ruin of whole stations

# The chance of each in a recreation.
ROUTES_ONLY = 0.3
REPLAN_ALL = 0.2
DAY_BIAS = 0.3  # one day seems dearer or cheaper than it is, so that neighbours change days together
HOPE = 0.5  # an overload seems cheaper, since some of it may be moved to other days
# And for each station or tank.
ANY_ORDER = 0.2
OWN_STOPS = 0.15  # a tank looks for new stops, though those of the station's other tanks would do


@step
def ruin_stations(instance: Instance, work: Work, seed: int) -> None:
    """Take out all the stops of a few neighbouring stations with tanks, to be planned anew."""
    near = instance.near[seed]
    for rank in range(min(len(near), 1 + int(MOST_STATIONS * uniform(work) ** 2))):
        if instance.visits[near[rank]].stocked and (rank == 0 or chance(work, 0.8)):
            _withdraw(instance, work, instance.visits[near[rank]].station)
            enqueue(work, near[rank])


@step
def withdraw_some(instance: Instance, work: Work, acceptance: Acceptance) -> bool:
    """Draw how this recreation goes about tanks, and take out the stations to be planned anew, if any."""
    bias, warm, queued = work.bias[0], acceptance.temperature > 0, work.counts[0].queued
    bias.replanning = (
        0.0
        if chance(work, ROUTES_ONLY) or not warm
        else 1.0
        if chance(work, REPLAN_ALL)
        else uniform(work) ** 2
    )
    bias.overload_factor = 0.01 + uniform(work) ** 2 if chance(work, HOPE) else 1.0
    bias.day = -1
    if warm and queued and chance(work, DAY_BIAS):
        dearer = chance(work, 0.5)
        bias.day = instance.visits[work.queue[0]].day if dearer else below(work, len(work.offers))
        bias.day_factor = 1 / (0.01 + uniform(work)) if dearer else uniform(work)
    any_withdrawn = False
    for visit in work.queue[:queued]:
        station = instance.visits[visit].station
        if work.replanned[station].withdrawn_in == work.counts[0].iteration:
            any_withdrawn = True
        elif instance.visits[visit].stocked and chance(work, bias.replanning):
            _withdraw(instance, work, station)
            any_withdrawn = True
    return any_withdrawn


@step
def _withdraw(instance: Instance, work: Work, index: int) -> None:
    station = instance.stations[index]
    work.replanned[index].withdrawn_in = work.counts[0].iteration
    for visit in instance.station_visits[station.first_visit : station.end_visit]:
        shift = work.shift_of[visit]
        if shift >= 0:
            take_out(instance, work, shift, position_of(work, visit))
            mend(instance, work, shift)


@step
def supply(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    visit: int,
    ceiling: float,
) -> bool:
    """False if the draft is hopeless."""
    index, bias = instance.visits[visit].station, work.bias[0]
    state, iteration = work.replanned[index], work.counts[0].iteration
    if state.planned_in == bias.round or (state.withdrawn_in != iteration and work.shift_of[visit] != FREE):
        return True
    price = acceptance.litre_price * bias.overload_factor
    hopeful = Acceptance(acceptance.temperature, price, acceptance.trip_price, acceptance.unmet_price)
    if state.withdrawn_in != iteration:
        if may_go_back(instance, work, visit):
            spot = spot_for(instance, work, hopeful, policy, visit, ANY_PRICE, 0)
            if spot.shift != FREE:
                _put(instance, work, visit, spot)
                return spent(work.totals[0], hopeful) < ceiling
        elif not (is_short(instance, work, index) or work.totals[0].missing):
            return True
    _withdraw(instance, work, index)
    state.planned_in = bias.round
    _plan_station(instance, work, hopeful, policy, index)
    return True


@step
def _put(instance: Instance, work: Work, visit: int, spot: Spot) -> None:
    put_in(instance, work, visit, spot.shift, spot.position, spot.new_trip)


@inlined
def _plan_station(
    instance: Instance, work: Work, acceptance: Acceptance, policy: InsertionPolicy, index: int
) -> None:
    """As a rule the tank that runs out first chooses the stops, and the others join it."""
    station, planned = instance.stations[index], 0
    count, any_order = station.end_tank - station.first_tank, chance(work, ANY_ORDER)
    for turn in range(count):
        tank, soonest = 0, math.inf
        for rank in range(count):
            days = uniform(work) if any_order else instance.stocks[station.first_tank + rank].bare_days
            if not planned >> rank & 1 and days < soonest:
                tank, soonest = station.first_tank + rank, days
        planned |= 1 << (tank - station.first_tank)
        for new_stops in range(int(turn == 0 or chance(work, OWN_STOPS)), 2):
            list_offers(instance, work, acceptance, policy, tank, count - 1 - turn, new_stops == 1)
            best = best_deliveries(instance, work, tank, acceptance.unmet_price)
            if not work.labels[-1, best].short:
                break
        _deliver(instance, work, acceptance, policy, tank, best)
        slim(instance, work, tank)


@inlined
def _deliver(
    instance: Instance, work: Work, acceptance: Acceptance, policy: InsertionPolicy, tank: int, best: int
) -> None:
    """Make the deliveries that lead to a label, each due when the tank is down to its safe level."""
    changed = FREE  # a night shift's offers for two days do not both hold
    for day in range(len(work.offers) - 1, -1, -1):
        label, today = work.labels[day + 1, best], instance.stock_days[tank, day]
        best = label.parent
        if label.offer == NO_OFFER:
            continue
        offer = work.offers[day, label.offer]
        closes = instance.orders[instance.visits[offer.visit].first_order + today.rank].closes
        safe_minutes = (work.labels[day, best].level - today.safe_litres) / max(today.litres_a_minute, 1e-9)
        due = min(closes, today.midnight + max(offer.minute, safe_minutes))
        if work.shift_of[offer.visit] >= 0:
            _join(instance, work, offer.visit, today.rank, label.litres, due)
        elif offer.shift == changed:
            prepare(instance, work, offer.visit, today.rank, label.litres, due)
            spot = spot_for(instance, work, acceptance, policy, offer.visit, ANY_PRICE, 0)
            if spot.shift != FREE:
                _put(instance, work, offer.visit, spot)
        else:
            _stop(instance, work, offer, today.rank, label.litres, due, closes)
        changed = offer.shift if work.shift_of[offer.visit] == FREE else work.shift_of[offer.visit]


@inlined
def _stop(
    instance: Instance, work: Work, offer: Record, rank: int, litres: float, due: float, closes: float
) -> None:
    """An offer's time leaves out the driver's breaks, so the delivery may have to be due later."""
    spot, delay = Spot(0.0, wide(offer.shift), wide(offer.position), offer.new_trip), 15.0
    prepare(instance, work, offer.visit, rank, litres, due)
    while instance.shifts[spot.shift].has_hours and due < closes:
        if (
            added_wages(instance, work, offer.visit, spot.shift, spot.position, spot.new_trip, math.inf)
            < math.inf
        ):
            break
        due, delay = min(closes, due + delay), 2 * delay
        prepare(instance, work, offer.visit, rank, litres, due)
    _put(instance, work, offer.visit, spot)


@inlined
def _join(instance: Instance, work: Work, visit: int, rank: int, litres: float, due: float) -> None:
    shift = work.shift_of[visit]
    touch(work, shift)
    assign(instance, work, visit, FREE, False)
    work.litres[visit, rank], work.extras[visit, rank].litres, work.extras[visit, rank].due = litres, 0.0, due
    sum_up(instance, work, visit)
    assign(instance, work, visit, shift, True)
    mend(instance, work, shift)


@step
def mend_tanks(instance: Instance, work: Work) -> None:
    """Take out the stops that overfill a changed tank, or bring less than the minimum drop."""
    index = 0
    while index < work.counts[0].changed_tanks:
        tank = work.changed_tanks[index]
        visit = _faulty_stop(instance, work, tank)
        if visit == FREE:
            index += 1
        else:
            shift = work.shift_of[visit]
            take_out(instance, work, shift, position_of(work, visit))
            mend(instance, work, shift)


@inlined
def _faulty_stop(instance: Instance, work: Work, tank: int) -> int:
    refresh(instance, work, tank)
    overfilled = work.accounts[tank].overfiller != FREE
    for day in range(work.levels.shape[1]):
        visit = work.levels[tank, day].carrier
        if visit != FREE:
            facts = instance.visits[visit]
            if facts.litres < instance.stations[facts.station].min_drop - SLACK:
                return int(visit)
            if overfilled:
                add_litres(instance, work, tank, day, 0.0, -extra_of(instance, work, tank, day))
    refresh(instance, work, tank)
    return int(work.accounts[tank].overfiller)


@step
def fill_tanks(instance: Instance, work: Work, shift: int, end: int) -> bool:
    """Give what a full load has left to one of the tanks on its trip, and say whether any had room."""
    row = work.stops[shift]
    start = trip_start(row, end)
    first = below(work, end - start)
    for turn in range(end - start):
        facts = instance.visits[row[start + (first + turn) % (end - start)].visit]
        for rank in range(facts.orders * facts.stocked):
            tank = instance.orders[facts.first_order + rank].tank
            if facts.brought >> rank & 1:
                most = min(row[end].room - SLACK, headroom(instance, work, tank, facts.day))
                litres = room_at(instance, work, tank, facts.day, most)
                if litres > NOISE:
                    add_litres(instance, work, tank, facts.day, litres, 0.0)
                    return True
    return False
