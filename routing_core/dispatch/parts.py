"""What stations have had of the orders that several deliveries may fill: split ones, and those at tanks."""

from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import replace

from routing_core.dispatch.ledger import Received
from routing_core.dispatch.owed import last_date, tank_of
from routing_core.ledger import DROP, ENOUGH, DemandKey, Unloading
from routing_core.model import (
    Call,
    DemandRow,
    OrderKey,
    Problem,
    Stop,
    TankKey,
    elapsed,
    minutes_since_midnight,
)

_SECOND = 1.1 / 60  # plans state their times to the second


def with_parts_added_up(
    problem: Problem, rows: Iterable[DemandRow], received: Received
) -> tuple[Received, dict[OrderKey, float]]:
    """Return what was received, with the orders that their parts fill, and the litres of the others' parts.

    A stop at a tank fills no order by itself. Reported litres count here only at tanks, since `owed` takes
    them off the other orders.
    """
    orders: dict[TankKey, list[DemandRow]] = defaultdict(list)
    for order in sorted(rows, key=lambda row: row.date, reverse=True):
        orders[tank_of(order)].append(order)
    filled = {key for key in received.filled if key[1:] not in problem.tanks}
    parts: dict[OrderKey, float] = {}
    for key, unloadings in received.unloadings.items():
        row = next((row for row in orders.get(key[1:], ()) if row.date <= key[0] <= last_date(row)), None)
        if row is None or not row.litres or key in filled:
            continue
        at_tank = key[1:] in problem.tanks
        counted = [one for one in unloadings if not at_tank or _is_in_time(one, key, row, problem.zone)]
        is_reported = not all(one.as_planned for one in counted)
        if sum(one.litres for one in counted) >= (ENOUGH * row.litres if is_reported else row.litres - DROP):
            filled.add(key)
        elif litres := sum(one.litres for one in counted if at_tank or one.as_planned):
            parts[problem.day(key[0]), *key[1:]] = litres
    reported = {key: litres for key, litres in received.litres.items() if key[1:] not in problem.tanks}
    return replace(received, filled=filled, litres=reported), parts


def _is_in_time(unloading: Unloading, key: DemandKey, row: DemandRow, zone: str) -> bool:
    date = key[0]
    minute = minutes_since_midnight(date, unloading.at, zone)
    is_early = minute < elapsed(date, row.earliest or 0.0, zone) - _SECOND
    return not is_early and (row.deadline is None or minute <= elapsed(date, row.deadline, zone) + _SECOND)


def takes_more(problem: Problem, key: OrderKey, filled: Set[OrderKey]) -> bool:
    """Return whether a tank or an order that has had a delivery may get another that day."""
    is_open = key[1:] in problem.tanks or (key in problem.split_orders and key not in filled)
    return is_open and problem.stations[key[1]].stops_per_day > 1


def with_present_litres(problem: Problem, call: Call, stop: Stop) -> Call:
    """Return a standing call in which an order that comes whole has the litres that it now has."""

    def present(key: OrderKey, litres: float) -> float:
        order = problem.demands.get(key)
        is_whole = order and key[1:] not in problem.tanks and (stop.filled or key not in problem.split_orders)
        return order.litres if order and is_whole else litres

    return call._replace(litres=tuple(map(present, call.orders, call.litres)))
