"""Choose a tank's deliveries among its options, and their litres, by dynamic programming.

The stages are the station's visits in order of time. A label is one way to supply the tank up to a stage,
with the level that this leaves. Each is extended by no delivery, and by each option with a few amounts: all
that fits, or just enough to last until a later option. Labels that are dominated are dropped.
"""

import math
from typing import NamedTuple

from routing_core import evaluator
from routing_core.evaluator import NONE, SLACK, Delivery
from routing_core.jit import Table, inlined, step
from routing_core.search import constraints
from routing_core.search.constraints import NOISE, Level
from routing_core.search.state import MOST_LABELS, Label, Option, Search, is_made

# The amounts that are tried, before those that reach a target:
_REST_OF_ORDER, _AFTER_THE_LONGEST_WAIT, _AFTER_A_SAFE_WAIT, _ALL_THAT_FITS, _BESIDE_TOP_UPS = range(-5, 0)
_LEAST_GAIN = 1e-9  # so that no delivery is made for nothing


class _Choice(NamedTuple):
    """What happens at a stage."""

    option: int  # NONE if there is no delivery, or one that is settled
    litres: float
    opens: float
    closes: float
    for_order: bool
    price: float


@step
def cheapest_label(search: Search, tank: int) -> int:
    """Return the best label after a tank's last stage. Its parents lead back through the stages."""
    coverage, record, labels = (
        search.network.coverage[tank],
        search.ledger.tanks[tank],
        search.workspace.labels,
    )
    first, count, stage = labels[0][0], 1, 0
    first.cost, first.visits, first.deliveries, first.ordered, first.unsafe = 0.0, 0, 0, 0.0, False
    first.served_days, first.filled_days = coverage.served_days, 0
    level = constraints.start_of_day(record.opening_litres, search.ledger.days[tank][0].unsold_litres)
    _pass_days(search, tank, first, level, 0, search.instance.deliveries[coverage.first_delivery].day)
    for number in range(coverage.first_delivery, coverage.end_delivery, coverage.stride):
        delivery, targets, made = search.instance.deliveries[number], _list_targets(search, number, stage), 0
        for parent in range(count):
            label = labels[stage][parent]
            if not is_made(search, delivery):
                made = _extend(search, number, stage, parent, _Choice(NONE, 0.0, 0.0, 0.0, False, 0.0), made)
                made = _extend_by_options(search, number, stage, parent, targets, made)
            elif (
                not label.deliveries
                or delivery.litres <= _room(search, delivery, label, delivery.opens) + SLACK
            ):
                settled = _Choice(
                    NONE, delivery.litres, delivery.opens, delivery.closes, delivery.for_order, 0.0
                )
                made = _extend(search, number, stage, parent, settled, made)
        count, stage = made, stage + 1
    best = 0
    for index in range(count):
        best = index if labels[stage][index].estimate < labels[stage][best].estimate else best
    return best


@inlined
def _list_targets(search: Search, number: int, stage: int) -> int:
    """List the stocks that last from a stage just until a later option, or to the end. Return how many."""
    deliveries, options, targets = (
        search.instance.deliveries,
        search.workspace.options,
        search.workspace.targets,
    )
    if options[stage][0].shift == NONE:
        return 0
    index, first_day = deliveries[number].tank, deliveries[number].day
    tank, coverage, days = (
        search.ledger.tanks[index],
        search.network.coverage[index],
        search.ledger.days[index],
    )
    count, sold, needed, number = 0, 0.0, 0.0, number + coverage.stride
    for day in range(first_day, len(days)):
        while number < coverage.end_delivery and deliveries[number].day == day:
            later, number, stage = deliveries[number], number + coverage.stride, stage + 1
            if is_made(search, later):
                needed = max(
                    needed,
                    sold + constraints.sold_by(search, index, day, later.closes) + days[day].safe_litres,
                )
                sold -= later.litres
            elif options[stage][0].shift != NONE:
                until_then = constraints.sold_by(search, index, day, options[stage][0].earliest)
                targets[count], count = max(needed, sold + until_then + days[day].safe_litres), count + 1
        sold += days[day].sales
        needed = max(needed, sold + days[day].safe_litres)
        if needed > tank.capacity_litres + tank.sure_share * days[first_day].sales + NOISE:
            return count
    targets[count] = needed
    return count + 1


@inlined
def _extend_by_options(search: Search, number: int, stage: int, parent: int, targets: int, made: int) -> int:
    """Extend a label by each option of its stage with each amount, and return the new number of labels."""
    delivery, label, options = (
        search.instance.deliveries[number],
        search.workspace.labels[stage][parent],
        search.workspace.options[stage],
    )
    coverage = search.network.coverage[delivery.tank]
    if options[0].shift == NONE or (
        label.visits >= coverage.visits_left and not label.served_days >> delivery.day & 1
    ):
        return made
    safe_until = delivery.deadline
    if search.instance.traits.timed:
        spare = label.stock - search.ledger.days[delivery.tank][delivery.day].safe_litres
        safe_until = min(safe_until, constraints.time_when_sold(search, delivery.tank, delivery.day, spare))
    is_plain = not (delivery.ordered_litres or search.ledger.tanks[delivery.tank].sure_share)
    first = _ALL_THAT_FITS if is_plain else _REST_OF_ORDER
    for rank in range(len(options)):
        last = 0.0
        for amount in range(first, targets if options[rank].shift != NONE else first):
            litres = _litres(search, delivery, label, options[rank], amount, safe_until)
            if litres >= options[rank].least and litres != last:
                choice, last = (
                    _delivery(search, delivery, label, (options[rank], rank), litres, safe_until),
                    litres,
                )
                made = _extend(search, number, stage, parent, choice, made)
    return made


@inlined
def _room(search: Search, delivery: Delivery, label: Label, time: float) -> float:
    return constraints.room_at(search, delivery.tank, delivery.day, label.cautious, time)


@inlined
def _litres(
    search: Search, delivery: Delivery, label: Label, option: Option, amount: int, safe_until: float
) -> float:
    """Return the litres for one of the amounts that are tried, or 0 if it is of no use."""
    tank = search.ledger.tanks[delivery.tank]
    value = search.ledger.days[delivery.tank][delivery.day].litre_value - option.litre_price
    time, litres = option.latest, option.room
    if amount in (_ALL_THAT_FITS, _BESIDE_TOP_UPS):
        time, litres = (
            option.earliest,
            option.room if amount == _ALL_THAT_FITS else option.free * (0 < value < option.room_price),
        )
    elif amount in (_AFTER_A_SAFE_WAIT, _AFTER_THE_LONGEST_WAIT):
        time = min(time, max(option.earliest, safe_until)) if amount == _AFTER_A_SAFE_WAIT else time
    elif amount == _REST_OF_ORDER:
        lacking = delivery.ordered_litres - label.ordered
        litres = evaluator.round_up(max(option.least, lacking), tank.step_litres) if lacking > 0 else 0.0
    else:
        stock = max(label.stock, constraints.sold_by(search, delivery.tank, delivery.day, option.earliest))
        lacking = max(option.least, tank.token_litres, search.workspace.targets[amount] - stock)
        litres = evaluator.round_up(lacking, tank.step_litres)
    if litres == 0:
        return 0.0
    litres = min(litres, evaluator.round_down(_room(search, delivery, label, time), tank.step_litres))
    if litres > option.room:
        return litres if option.overload_price < math.inf else 0.0
    # Just enough is of no use where every further litre is worth its room.
    return litres if amount < 0 or value <= (option.room_price if litres > option.free else 0.0) else 0.0


@inlined
def _delivery(
    search: Search,
    delivery: Delivery,
    label: Label,
    ranked: tuple[Option, int],
    litres: float,
    safe_until: float,
) -> _Choice:
    """Return a delivery with its price and its window: from when it fits until the tank is unsafe."""
    (option, rank), tank = ranked, search.ledger.tanks[delivery.tank]
    opens = max(
        delivery.earliest, constraints.fits_from(search, delivery.tank, delivery.day, label.cautious, litres)
    )
    start, closes = max(opens, option.earliest), safe_until
    for_order = label.ordered < delivery.ordered_litres
    for_order = for_order and max(start, delivery.order_earliest) <= min(
        option.latest, delivery.order_deadline
    )
    if for_order:
        start, closes = max(start, delivery.order_earliest), min(closes, delivery.order_deadline)
    price = option.price + tank.delivery_cost + _LEAST_GAIN + option.litre_price * litres
    price += option.minute_price * (start - option.earliest) + search.acceptance.trip_price * (
        litres < tank.token_litres
    )
    price += option.room_price * max(0.0, min(litres, option.room) - option.free)
    price += option.overload_price * (litres - option.room) if litres > option.room else 0.0
    return _Choice(rank, litres, opens, max(start + SLACK, closes), for_order, price)


@step
def _extend(search: Search, number: int, stage: int, parent: int, choice: _Choice, made: int) -> int:
    """Add a label to those of the next stage, unless it is dominated. Return how many those then are."""
    delivery, row = search.instance.deliveries[number], search.workspace.labels[stage + 1]
    tank, coverage = search.ledger.tanks[delivery.tank], search.network.coverage[delivery.tank]
    before, label, day = (
        search.workspace.labels[stage][parent],
        row[made],
        (choice.option != NONE) << delivery.day,
    )
    level = Level(before.stock, before.cautious, before.lowest, before.lost)
    label.parent, label.cost, label.unsafe = parent, before.cost + choice.price, before.unsafe
    label.deliveries, label.visits = (
        before.deliveries + (day > 0),
        before.visits + (day & ~before.served_days > 0),
    )
    label.served_days, label.filled_days, label.ordered = (
        before.served_days | day,
        before.filled_days,
        before.ordered,
    )
    label.option, label.litres, label.opens, label.closes, label.for_order, _ = choice
    if choice.litres:
        sold = constraints.sold_by(search, delivery.tank, delivery.day, choice.closes)
        label.cost += constraints.safety_cost(
            tank, search.ledger.days[delivery.tank][delivery.day], level.stock - sold
        )
        level = constraints.after_delivery(tank, level, sold, choice.litres)
    if choice.for_order:
        label.ordered += choice.litres
        _credit_order(search, delivery, label)
    number += coverage.stride
    is_last = number >= coverage.end_delivery
    next_day = search.ledger.days.shape[1] if is_last else search.instance.deliveries[number].day
    _pass_days(search, delivery.tank, label, level, delivery.day, next_day)
    return _keep_undominated(search, delivery, row, made, is_last)


@step
def _credit_order(search: Search, delivery: Delivery, label: Label) -> None:
    """Take the price of the requirements that a completed order meets off a label's cost."""
    if label.ordered >= delivery.ordered_litres - SLACK:
        coverage, filled = search.network.coverage[delivery.tank], label.filled_days | 1 << delivery.day
        met = constraints.unmet_with(search, coverage, label.filled_days) - constraints.unmet_with(
            search, coverage, filled
        )
        label.cost -= search.acceptance.unmet_price * search.network.stations[coverage.station].priority * met
        label.filled_days = filled


@inlined
def _pass_days(search: Search, index: int, label: Label, level: Level, day: int, next_day: int) -> None:
    """Bring a label from a level on one day to the start of another, and estimate its cost at the end."""
    tank, days = search.ledger.tanks[index], search.ledger.days[index]
    short_price = search.acceptance.unmet_price * tank.litre_priority
    for passed in range(day, next_day):
        closing, short, cost = constraints.end_of_day(tank, days[passed], level)
        label.unsafe |= short > 0 or closing < days[passed].safe_litres - NOISE
        level, label.cost, label.ordered = (
            constraints.start_of_day(
                closing, days[passed + 1].unsold_litres if passed + 1 < len(days) else 0.0
            ),
            label.cost + cost + short_price * short,
            0.0,
        )
    label.stock, label.cautious, label.lowest, label.lost = level
    label.estimate = (
        label.cost - (days[next_day].litre_value if next_day < len(days) else tank.end_value) * level.stock
    )
    if next_day == day:
        label.estimate += short_price * constraints.shortfall(tank, level)


@inlined
def _keep_undominated(search: Search, delivery: Delivery, row: Table[Label], made: int, is_last: bool) -> int:
    """Keep the label after the `made` ones unless one of them dominates it, and drop those that it dominates.

    A higher level dominates only by a margin, since a lower one has room for more litres of value. The label
    with no delivery is always kept, as it is sure to leave room for the settled ones.
    """
    tank, coverage, new = (
        search.ledger.tanks[delivery.tank],
        search.network.coverage[delivery.tank],
        row[made],
    )
    value = search.ledger.days[delivery.tank][delivery.day].litre_value + tank.holding_cost
    margin = 0.0 if is_last else max(0.0, value, tank.end_value - tank.holding_cost)
    counts_visits, kept, worst = coverage.max_visits < search.ledger.days.shape[1], made, NONE
    index = 0
    while index < kept:
        other = row[index]
        higher = 0.0 if is_last else other.stock - new.stock
        lead = new.estimate - other.estimate - margin * higher
        fewer = (new.visits - other.visits) * counts_visits
        if is_last or (other.filled_days == new.filled_days and other.ordered == new.ordered):
            if higher >= 0 and lead >= 0 and fewer >= 0 and new.deliveries:
                return kept
            if higher <= 0 and lead <= 0 and fewer <= 0 and other.deliveries:
                kept -= 1
                row[index] = row[kept]
                continue
        if other.deliveries and (worst == NONE or row[worst].estimate < other.estimate):
            worst = index
        index += 1
    if kept < made:
        row[kept] = new
    elif kept == MOST_LABELS and (not new.deliveries or new.estimate < row[worst].estimate):
        row[worst] = new
    return min(kept + 1, MOST_LABELS)
