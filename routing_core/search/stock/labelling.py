"""Choose a tank's deliveries among the offers for each day, by dynamic programming over days and levels."""

import math

from routing_core.feasibility import Record
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work
from routing_core.search.constraints import NOISE, pass_day, whole
from routing_core.search.stock_arrays import MOST_LABELS, MOST_OFFERS

NO_OFFER = -1
_LEAST_GAIN = 1e-9  # so that no delivery is made for nothing


@step
def best_deliveries(instance: Instance, work: Work, tank: int, unmet_price: float) -> int:
    """Return the best label of the last row of `work.labels`, whose parents lead back through the days."""
    stock, days = instance.stocks[tank], work.levels.shape[1]
    first, count = work.labels[0, 0], 1
    first.level, first.cost, first.visits, first.short = stock.opening_litres, 0.0, 0, False
    short_price, limited = unmet_price * stock.litre_priority, instance.tanks[tank].max_visits < days
    for day in range(days):
        today, made = instance.stock_days[tank, day], 0
        targets = _list_targets(instance, work, tank, day)
        for parent in range(count):
            label = work.labels[day, parent]
            room = whole(stock.capacity_litres - label.level)
            if not (
                label.visits and today.given_litres > max(0.0, stock.capacity_litres - label.level) + NOISE
            ):
                made = _extend(instance, work, tank, day, parent, NO_OFFER, 0.0, short_price, made)
            for rank in range(MOST_OFFERS * (not limited or label.visits < instance.tanks[tank].max_visits)):
                offer, last = work.offers[day, rank], 0.0
                for choice in range(targets + 2 if offer.shift != FREE and room >= offer.least else 0):
                    litres = _litres(work, today, offer, label.level, room, choice - 2)
                    if litres >= offer.least and litres != last:
                        made, last = (
                            _extend(instance, work, tank, day, parent, rank, litres, short_price, made),
                            litres,
                        )
        count = made
    best = 0
    for index in range(count):
        best = index if work.labels[days, index].outlook < work.labels[days, best].outlook else best
    return best


@inlined
def _list_targets(instance: Instance, work: Work, tank: int, day: int) -> int:
    """The levels at the start of a day that last just until a later day's offer, or to the end."""
    capacity, days = instance.stocks[tank].capacity_litres, work.levels.shape[1]
    count, sold, needed = 0, 0.0, 0.0
    for later in range(day, days if work.offers[day, 0].shift != FREE else 0):
        then = instance.stock_days[tank, later]
        if later > day and work.offers[later, 0].shift != FREE:
            until_offer = sold + then.litres_a_minute * work.offers[later, 0].minute + then.safe_litres
            work.targets[count], count = max(needed, until_offer), count + 1
        needed = max(needed, sold + then.litres_a_minute * then.given_minute + then.safe_litres)
        sold += then.sales - then.given_litres
        needed = max(needed, sold + then.safe_litres)
        if needed > capacity + NOISE:
            return count
    work.targets[count] = needed
    return count + int(work.offers[day, 0].shift != FREE)


@inlined
def _litres(work: Work, today: Record, offer: Record, level: float, room: float, choice: int) -> float:
    """As much as the trip has room for (-2), as much as is free (-1), or enough for a target.

    0 for no use.
    """
    value = today.litre_value + offer.bonus
    if choice == -2:
        return float(min(room, offer.room))
    if choice == -1:
        return float(min(room, offer.free)) if 0 < value < offer.room_price else 0.0
    lacking = work.targets[choice] - max(level, today.litres_a_minute * offer.minute)
    litres = min(room, max(offer.least, math.ceil(lacking - NOISE)))
    if litres > offer.room:
        return float(litres) if offer.overload_price < math.inf else 0.0
    return float(litres) if value <= (offer.room_price if litres > offer.free else 0.0) else 0.0


@step
def _extend(
    instance: Instance,
    work: Work,
    tank: int,
    day: int,
    parent: int,
    rank: int,
    litres: float,
    short_price: float,
    made: int,
) -> int:
    """Add a label to the next day's, unless it is dominated. Return how many those are."""
    stock, today, before = instance.stocks[tank], instance.stock_days[tank, day], work.labels[day, parent]
    minute, brought, cost = today.given_minute, today.given_litres, before.cost
    if rank != NO_OFFER:
        offer = work.offers[day, rank]
        minute, brought = offer.minute, litres
        cost += offer.price + stock.delivery_cost + _LEAST_GAIN - offer.bonus * litres
        cost += offer.room_price * max(0.0, min(litres, offer.room) - offer.free)
        cost += offer.overload_price * (litres - offer.room) if litres > offer.room else 0.0
    level, short, cost_today = pass_day(stock, today, before.level, minute, brought)
    cost += cost_today + short_price * short
    # The outlook counts the level as if it stayed. Against that, a lower level has room for more to come.
    carried = today.litre_value + stock.holding_cost
    outlook, is_last = cost - carried * level, day == work.levels.shape[1] - 1
    gain = 0.0 if is_last else max(0.0, carried, stock.end_value - stock.holding_cost)
    visits = before.visits + (rank != NO_OFFER)
    counted = instance.tanks[tank].max_visits < work.levels.shape[1]
    row, index, worst = work.labels[day + 1], 0, 0
    while index < made:
        other = row[index]
        higher = 0.0 if is_last else other.level - level
        lead = outlook - other.outlook - gain * higher
        if (
            higher >= 0
            and lead >= 0
            and (other.visits <= visits or not counted)
            and (visits or not other.visits)
        ):
            return made
        if higher <= 0 and lead <= 0 and (visits <= other.visits or not counted) and other.visits:
            made -= 1
            row[index] = row[made]
        else:
            worst = (
                index
                if other.visits and (row[worst].outlook < other.outlook or not row[worst].visits)
                else worst
            )
            index += 1
    if made == MOST_LABELS and visits and row[worst].outlook <= outlook:
        return made
    label = row[worst if made == MOST_LABELS else made]
    label.level, label.cost, label.outlook, label.visits = level, cost, outlook, visits
    label.parent, label.offer, label.litres, label.short = (
        parent,
        rank,
        litres,
        before.short or level < today.safe_litres - NOISE or short > 0,
    )
    return min(made + 1, MOST_LABELS)
