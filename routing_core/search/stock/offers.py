"""Find the ways in which a tank could get a delivery on each day: at a new stop, or at one that is made."""

import math

from routing_core.feasibility import Record, Records
from routing_core.jit import inlined, step, wide
from routing_core.search.arrays import FREE, Acceptance, Instance, Work
from routing_core.search.constraints import (
    is_short,
    leave_after,
    minutes_to,
    overload_price,
    sum_up,
    trip_around,
    whole,
)
from routing_core.search.duty import position_of
from routing_core.search.insertion import NEAR_TERMINALS, InsertionPolicy, Spot, cheapest_spot
from routing_core.search.randomness import chance, uniform
from routing_core.search.stock.litres import base_room, loadable
from routing_core.search.stock.sharing import survey
from routing_core.search.stock_arrays import MOST_OFFERS

ANY_PRICE = 1e30
WIDE_SCAN = 0.1
DAY_BLINK = 0.03
SECOND_OFFER = 0.3  # the chance of looking for more room, where the first offer has little
SHARED_DROP = 0.5  # the chance of counting on the station's other tanks to make up a minimum drop


@step
def spot_for(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    visit: int,
    limit: float,
    reach: int,
) -> Spot:
    return cheapest_spot(instance, work, acceptance, policy, visit, limit, reach)


@step
def prepare(instance: Instance, work: Work, visit: int, own_rank: int, litres: float, due: float) -> None:
    """Have a visit that nobody makes bring one delivery."""
    for rank in range(instance.visits[visit].orders):
        work.litres[visit, rank] = litres * (rank == own_rank)
    work.extras[visit, own_rank].litres, work.extras[visit, own_rank].due = 0.0, due
    sum_up(instance, work, visit)


@step
def list_offers(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    tank: int,
    tanks_to_come: int,
    new_stops: bool,
) -> None:
    """Fill `work.offers`, for a tank that has no delivery."""
    stock, level = instance.stocks[tank], instance.stocks[tank].opening_litres
    for day in range(len(work.offers)):
        today, offers, found = instance.stock_days[tank, day], work.offers[day], 0
        for rank in range(MOST_OFFERS):
            offers[rank].shift = FREE
        visit, idle = today.visit, FREE
        while visit >= 0 and level <= stock.capacity_litres - 1:
            if work.shift_of[visit] >= 0 and found < MOST_OFFERS - 1:
                found += _offer_to_join(instance, work, acceptance, tank, visit, offers[found])
            elif work.shift_of[visit] == FREE and idle == FREE:
                idle = visit
            visit = visit + 1 if visit + 1 < len(instance.visits) and instance.visits[visit + 1].twin else -1
        if new_stops and idle != FREE and not (acceptance.temperature > 0 and chance(work, DAY_BLINK)):
            _offer_stops(instance, work, acceptance, policy, tank, idle, level, tanks_to_come, offers[found:])
        level = max(0.0, level + today.given_litres - today.sales)


@inlined
def _offer_to_join(
    instance: Instance, work: Work, acceptance: Acceptance, tank: int, visit: int, offer: Record
) -> bool:
    facts, shift, position = instance.visits[visit], wide(work.shift_of[visit]), position_of(work, visit)
    lacking = instance.stations[facts.station].min_drop - facts.litres
    start = work.stops[shift, position].leave - facts.service_min
    price = -acceptance.trip_price if lacking > 0 else 0.0  # without it, the stop would be given up
    least = float(max(1, math.ceil(lacking)))
    return _describe(
        instance, work, acceptance, tank, visit, Spot(price, shift, position, False), start, least, offer
    )


@step
def _offer_stops(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    policy: InsertionPolicy,
    tank: int,
    visit: int,
    level: float,
    tanks_to_come: int,
    offers: Records,
) -> None:
    """The cheapest stop for a random load, and perhaps an earlier one or a roomier one.

    `level` is the tank's at the start of the day, had it no delivery before.
    """
    facts, stock, bias = instance.visits[visit], instance.stocks[tank], work.bias[0]
    today = instance.stock_days[tank, facts.day]
    order, sharers = instance.orders[facts.first_order + today.rank], 1 + tanks_to_come
    least = float(math.ceil(order.litres / (sharers if sharers > 1 and chance(work, SHARED_DROP) else 1)))
    most = whole(stock.capacity_litres - max(level, today.safe_litres * (level < today.safe_litres)))
    litres, due = max(least, whole(most * uniform(work))), order.closes
    urgent = is_short(instance, work, facts.station) and work.totals[0].unmet > 0
    reach = NEAR_TERMINALS if chance(work, WIDE_SCAN) else 0
    found = 0
    for _ in range(4):
        prepare(instance, work, visit, today.rank, litres, due)
        facts.litres += (litres - least) * tanks_to_come * uniform(work)
        spot = spot_for(instance, work, acceptance, policy, visit, ANY_PRICE, reach)
        if spot.shift == FREE:
            if litres == least:
                return
            litres, reach = least, instance.near_terminals.shape[1] if urgent else NEAR_TERMINALS
            continue
        price, offer = spot.price, offers[found]
        if instance.shifts[spot.shift].simple and not spot.new_trip:
            price -= overload_price(work.duties[spot.shift], facts.litres, acceptance.litre_price)
        price *= (bias.day_factor if facts.day == bias.day else 1.0) / (1 + tanks_to_come * uniform(work))
        start = unloading_start(instance, work, visit, spot)
        spot = Spot(price, spot.shift, spot.position, spot.new_trip)
        if not _describe(instance, work, acceptance, tank, visit, spot, start, least, offer):
            return
        found += 1
        safe_minutes = (level - today.safe_litres) / max(today.litres_a_minute, 1e-9)
        if found == len(offers):
            return
        if offer.minute > max(0.0, safe_minutes) + 1e-3 and (safe_minutes > 0 or chance(work, 0.5)):
            sooner = safe_minutes > 0.0 and due > today.midnight + safe_minutes + 1e-3 and chance(work, 0.8)
            due = today.midnight + (
                safe_minutes if sooner else offer.minute * (1 - uniform(work) ** 2) - 1e-3
            )
        elif offer.room < most and litres < most and chance(work, SECOND_OFFER):
            litres = min(most, whole(max(offer.room, litres) + 1 + (most - offer.room) * uniform(work)))
        else:
            return


@inlined
def unloading_start(instance: Instance, work: Work, visit: int, spot: Spot) -> float:
    facts, before = instance.visits[visit], work.stops[spot.shift, spot.position - (not spot.new_trip)]
    if not instance.traits[0].timed:
        return 0.0
    arrive = before.leave + minutes_to(instance, facts.place, before.place)
    return float(leave_after(instance, facts, arrive) - facts.service_min)


@step
def _describe(
    instance: Instance,
    work: Work,
    acceptance: Acceptance,
    tank: int,
    visit: int,
    spot: Spot,
    start: float,
    least: float,
    offer: Record,
) -> bool:
    """Write an offer down, unless its trip has no room for the least."""
    terms, row = instance.shifts[spot.shift], work.stops[spot.shift]
    stock, today = instance.stocks[tank], instance.stock_days[tank, instance.visits[visit].day]
    trip, room = row[:0], terms.capacity_litres
    if not spot.new_trip:
        first, end = (
            (1, work.duties[spot.shift].length - 1) if terms.simple else trip_around(row, spot.position)
        )
        trip, room = row[first:end], base_room(instance, work, spot.shift, spot.position)
    extras, weakest, _ = survey(instance, work, trip)
    offer.room = max(0.0, loadable(instance, work, spot.shift, trip, visit, today.rank, room, False, False))
    offer.free = max(0.0, min(offer.room, whole(room - extras)))
    offer.room_price = max(0.0, weakest.value) if extras > 0 else 0.0
    offer.overload_price = acceptance.litre_price if terms.simple and not spot.new_trip else math.inf
    # A full load has to be got rid of, so each litre taken is a help.
    offer.bonus = (
        abs(spot.price) / terms.capacity_litres + abs(stock.holding_cost) if terms.full_load else 0.0
    )
    if offer.room < least and offer.overload_price == math.inf:
        return False
    offer.price, offer.shift, offer.position, offer.new_trip = spot
    offer.visit, offer.least = visit, least
    offer.minute = max(0.0, start - today.midnight) if instance.traits[0].timed else 0.0
    return True
