"""The tank ledger: follow a tank through the horizon, and say by how much each delivery could change."""

import math

from routing_core.evaluator import NONE, Delivery
from routing_core.jit import inlined, step
from routing_core.search.constraints import levels
from routing_core.search.constraints.levels import NOISE
from routing_core.search.state import Entry, Search, is_made

_OVERFILL = 2.5e-3  # litres: less than the checker allows, and more than its windows may be off by
_URGENT = 1e9  # what a litre is worth to a tank that runs short
_GRAIN = 2.0**-36  # shortfalls are multiples of this, so that their sum does not drift


@inlined
def entry_of(search: Search, delivery: int) -> Entry:
    """Return the ledger's entry for a delivery, up to date."""
    refresh(search, search.instance.deliveries[delivery].tank)
    return search.ledger.entries[delivery]


@inlined
def refresh(search: Search, tank: int) -> None:
    """Bring a tank's entries, and its share of the totals, up to date."""
    if search.ledger.tanks[tank].stale:
        _follow(search, tank)


@step
def refresh_changed(search: Search) -> None:
    """Bring the totals up to date with every tank that this iteration has changed."""
    for index in range(search.counts.changed_tanks):
        refresh(search, search.journal.changed_tanks[index])


@inlined
def is_short(search: Search, station: int) -> bool:
    """Return whether one of a station's tanks misses an order, or ran short when it was last followed."""
    for tank in range(search.network.stations[station].first_tank, search.network.stations[station].end_tank):
        coverage = search.network.coverage[tank]
        if coverage.by_level and (coverage.unmet or search.ledger.tanks[tank].short):
            return True
    return False


@inlined
def litre_value(search: Search, delivery: Delivery) -> float:
    """Return what one more litre of a delivery is worth, if it stays in the tank to the horizon's end."""
    return search.ledger.days[delivery.tank][delivery.day].litre_value - delivery.premium


@step
def _follow(search: Search, index: int) -> None:
    tank, coverage, deliveries = (
        search.ledger.tanks[index],
        search.network.coverage[index],
        search.instance.deliveries,
    )
    level = levels.start_of_day(tank.opening_litres, 0.0)
    number, last, last_planned = coverage.first_delivery, NONE, NONE
    top_ups = cost = short = 0.0
    tank.overfilled_by = NONE
    for day in range(search.ledger.days.shape[1]):
        today = search.ledger.days[index][day]
        level = levels.start_of_day(level.stock, today.unsold_litres)
        while number < coverage.end_delivery and deliveries[number].day == day:
            delivery, entry = deliveries[number], search.ledger.entries[number]
            made, litres = is_made(search, delivery), delivery.litres + delivery.top_up
            entry.cautious, opens = level.cautious, delivery.opens if made else delivery.earliest
            entry.room = levels.room_at(search, index, day, level.cautious, opens) - litres * made
            if made:
                last_planned = delivery.visit if search.shift_of[delivery.visit] >= 0 else last_planned
                if entry.room < -_OVERFILL and tank.overfilled_by == NONE:
                    tank.overfilled_by = last_planned
                sold = levels.sold_by(search, index, day, delivery.closes)
                _note_margin(search, last, level.stock - sold - today.safe_litres, top_ups)
                entry.previous, entry.spare, entry.deficit = last, math.inf, -math.inf
                entry.value = litre_value(search, delivery)
                cost += levels.safety_cost(tank, today, level.stock - sold)
                level, last = levels.after_delivery(tank, level, sold, litres), number
                top_ups, cost = top_ups + delivery.top_up, cost + tank.delivery_cost * (not delivery.settled)
            number += coverage.stride
        _note_margin(search, last, level.stock - today.sales - today.safe_litres, top_ups)
        closing, short_today, cost_today = levels.end_of_day(tank, today, level)
        level, short, cost = levels.start_of_day(closing, 0.0), short + short_today, cost + cost_today
    short = math.ceil(tank.litre_priority * short / _GRAIN) * _GRAIN
    cost -= tank.end_value * level.stock
    search.draft.totals.unmet += short - tank.short
    search.draft.totals.cost += cost - tank.cost
    tank.short, tank.cost, tank.stale = short, cost, False
    _look_back(search, index, number)


@inlined
def _note_margin(search: Search, last: int, margin: float, top_ups: float) -> None:
    """Note a moment's margin over the safe level on the last delivery before it."""
    if last != NONE:
        entry = search.ledger.entries[last]
        entry.spare, entry.deficit = min(entry.spare, margin - top_ups), max(entry.deficit, -margin)


@inlined
def _look_back(search: Search, tank: int, number: int) -> None:
    """Go from a tank's last delivery to its first, and note on each what the later ones allow."""
    coverage = search.network.coverage[tank]
    headroom, slack, deficit, following = math.inf, math.inf, -math.inf, NONE
    while number > coverage.first_delivery:
        number -= coverage.stride
        entry = search.ledger.entries[number]
        entry.headroom = min(headroom, entry.room)
        if is_made(search, search.instance.deliveries[number]):
            headroom, slack, deficit = entry.headroom, min(slack, entry.spare), max(deficit, entry.deficit)
            entry.slack, entry.deficit, entry.following, following = slack, deficit, following, number
            _value_more_room(search, tank, entry)


@inlined
def _value_more_room(search: Search, index: int, entry: Entry) -> None:
    """Find a delivery's best use for more room: a new litre, or one that another delivery would bring."""
    tank, entries = search.ledger.tanks[index], search.ledger.entries
    entry.gain, entry.donor = 0.0, NONE
    if entry.headroom >= tank.step_litres:
        urgency = _URGENT if tank.short else tank.safety_cost
        entry.gain = max(0.0, entry.value + urgency * (entry.deficit > NOISE))
    if _may_give(search, entry.following) and entry.room >= tank.step_litres:
        gain = (
            entry.value
            - entries[entry.following].value
            + search.parameters.tanks.early_value * tank.end_value
        )
        if gain > entry.gain:
            entry.gain, entry.donor = gain, entry.following
    if _may_give(search, entry.previous):
        donor = entries[entry.previous]
        can_wait = search.instance.deliveries[entry.previous].top_up + max(0.0, donor.spare)
        gain = entry.value - donor.value - search.parameters.tanks.early_value * tank.end_value
        if can_wait >= tank.step_litres and gain > entry.gain:
            entry.gain, entry.donor = gain, entry.previous


@inlined
def _may_give(search: Search, delivery: int) -> bool:
    return delivery != NONE and is_flexible(search, delivery)


@inlined
def is_flexible(search: Search, delivery: int) -> bool:
    """Return whether a delivery's litres can change by themselves, as those of a full load cannot."""
    shift = search.shift_of[search.instance.deliveries[delivery].visit]
    return bool(shift >= 0 and not search.instance.shifts[shift].full_load)
