"""The rules on tanks: their levels, and what those cost and fall short by."""

import math

from routing_core.feasibility import Record
from routing_core.jit import inlined, step
from routing_core.search.arrays import FREE, Instance, Work

NOISE = 1e-3  # litres
URGENT = 1e9  # the wish of a tank that runs short
EARLY = 1e-3  # of a litre's value: all else being equal, fuel is better in the tank than still to come
_GRAIN = 2.0**-36  # shortages are multiples of this, so that their sum does not drift


@inlined
def note_change(work: Work, tank: int) -> None:
    account, counts = work.accounts[tank], work.counts[0]
    account.stale = True
    if account.changed_in != counts.iteration:
        account.changed_in = counts.iteration
        work.changed_tanks[counts.changed_tanks] = tank
        counts.changed_tanks += 1


@inlined
def note_all_tanks(instance: Instance, work: Work) -> None:
    for tank in range(len(instance.stocks)):
        if instance.stocks[tank].capacity_litres > 0:
            note_change(work, tank)


@inlined
def whole(litres: float) -> float:
    """Rounded down."""
    return float(math.floor(min(litres, 1e15) + 1e-7))


@inlined
def pass_day(
    stock: Record, today: Record, level: float, minute: float, litres: float
) -> tuple[float, float, float]:
    """The closing level, the litres short and the cost, of a day with one delivery or with 0 litres."""
    before = level - today.litres_a_minute * minute
    after = max(0.0, before) + litres - (today.sales - today.litres_a_minute * minute)
    lowest, closing = max(0.0, min(before, after)), max(0.0, after)
    short = max(0.0, stock.min_litres - lowest) + max(0.0, -before) + max(0.0, -after)
    unsafe = max(0.0, today.safe_litres - max(lowest, stock.min_litres))
    return closing, short * (short > NOISE), stock.holding_cost * closing + stock.safety_cost * unsafe


@inlined
def refresh(instance: Instance, work: Work, tank: int) -> None:
    if work.accounts[tank].stale:
        _appraise(instance, work, tank)


@step
def refresh_changed(instance: Instance, work: Work) -> None:
    for tank in work.changed_tanks[: work.counts[0].changed_tanks]:
        refresh(instance, work, tank)


@step
def _appraise(instance: Instance, work: Work, tank: int) -> None:
    """Follow a tank through the days, and bring the totals up to date with it."""
    stock, account, totals = instance.stocks[tank], work.accounts[tank], work.totals[0]
    level, extras, cost, short, latest = stock.opening_litres, 0.0, 0.0, 0.0, FREE
    account.overfiller = FREE
    for day in range(work.levels.shape[1]):
        today, entry = instance.stock_days[tank, day], work.levels[tank, day]
        minute, litres, extra = today.given_minute, today.given_litres, 0.0
        if entry.carrier != FREE:
            latest, drop = entry.carrier, work.extras[entry.carrier, today.rank]
            minute, extra = drop.due - today.midnight, drop.litres
            litres = work.litres[latest, today.rank] + extra
            cost += stock.delivery_cost
        entry.room = stock.capacity_litres - level - litres
        if litres > 0 and entry.room < -NOISE and account.overfiller == FREE:
            account.overfiller = latest
        entry.margin_before = level - today.litres_a_minute * minute - today.safe_litres - extras
        entry.lack = today.safe_litres + today.sales - level - litres
        extras += extra
        entry.margin_after = -entry.lack - extras
        level, short_today, cost_today = pass_day(stock, today, level, minute, litres)
        short, cost = short + short_today, cost + cost_today
    short = math.ceil(stock.litre_priority * short / _GRAIN) * _GRAIN
    cost -= stock.end_value * level
    totals.unmet += short - account.short
    totals.cost += cost - account.cost
    account.short, account.cost, account.stale = short, cost, False
    _look_back(instance, work, tank, extras)


@inlined
def _look_back(instance: Instance, work: Work, tank: int, extras: float) -> None:
    """Work out by how much each delivery could change, and what more room for it would be worth."""
    stock, levels = instance.stocks[tank], work.levels[tank]
    headroom, slack, lack, following = math.inf, math.inf, -math.inf, -1
    for day in range(len(levels) - 1, -1, -1):
        today, entry = instance.stock_days[tank, day], levels[day]
        slack, lack = min(slack, entry.margin_after), max(lack, entry.lack)
        entry.headroom, entry.slack, entry.lack, entry.wish = min(headroom, entry.room), slack, lack, 0.0
        if entry.carrier != FREE:
            extras -= work.extras[entry.carrier, today.rank].litres
            if entry.headroom >= 1:
                urgency = URGENT if work.accounts[tank].short else stock.safety_cost
                entry.wish = max(0.0, today.litre_value + urgency * (lack > NOISE))
            if following >= 0 and stock.holding_cost <= 0 and entry.wish == 0 and entry.room >= 1:
                entry.wish = EARLY * stock.end_value - stock.holding_cost * (following - day)
            elif following >= 0 and stock.holding_cost > 0:
                saving = (
                    stock.holding_cost
                    * (following - day)
                    * (spare_until(instance, work, tank, day, following) >= 1)
                )
                levels[following].wish = max(levels[following].wish, saving)
            following = day
        elif today.given_litres > 0:
            following = -1
        if entry.carrier != FREE or today.given_litres > 0:
            headroom = entry.headroom
        slack, lack = min(slack, entry.margin_before), max(lack, -entry.margin_before - extras)


@inlined
def spare_until(instance: Instance, work: Work, tank: int, day: int, later: int) -> float:
    """The litres of a delivery, extra and base, that could wait for the next."""
    levels = work.levels[tank]
    spare = levels[later].margin_before
    for between in range(day, later):
        spare = min(spare, levels[between].margin_after)
    extra = work.extras[levels[day].carrier, instance.stock_days[tank, day].rank].litres
    return float(extra + whole(max(0.0, spare)))


@inlined
def is_short(instance: Instance, work: Work, station: int) -> bool:
    """As it was last appraised."""
    short = 0.0
    for tank in range(instance.stations[station].first_tank, instance.stations[station].end_tank):
        short += work.accounts[tank].short
    return bool(short > 0)


@inlined
def headroom(instance: Instance, work: Work, tank: int, day: int) -> float:
    """How many more whole litres a tank could get on that day."""
    refresh(instance, work, tank)
    return whole(work.levels[tank, day].headroom)
