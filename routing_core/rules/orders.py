"""The rules on orders, which one stop may fill, or several together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from routing_core.ledger import DROP
from routing_core.model import OrderKey, Problem, litres_text, tank_text
from routing_core.rules.driven import DrivenTrip, Violation
from routing_core.rules.time import SECOND


def litres_for_orders(
    problem: Problem, shifts: Iterable[tuple[int, Sequence[DrivenTrip]]]
) -> dict[OrderKey, float]:
    """Return the litres that driven shifts bring towards each order. Each shift is given with its day.

    A delivery to a tank counts only if the tank has an order on that day, and it starts within its times.
    """
    brought: dict[OrderKey, float] = defaultdict(float)
    for day, trips in shifts:
        for stop in (stop for trip in trips for stop in trip.stops):
            for product, litres in stop.drops.items():
                key = stop.call.day, stop.call.station_id, product
                if order := problem.tank_orders.get(key):
                    minute = stop.unload - problem.midnight(stop.call.day, day)
                    if order.earliest - SECOND <= minute <= order.deadline + SECOND:
                        brought[key] += litres
                elif key[1:] not in problem.tanks:
                    brought[key] += litres
    return dict(brought)


def filled_orders(problem: Problem, brought: Mapping[OrderKey, float]) -> set[OrderKey]:
    """Return the orders that get all their litres."""
    return {
        key
        for key, litres in brought.items()
        if (order := problem.tank_orders.get(key) or problem.demands.get(key))
        and litres >= order.litres - DROP
    }


def split_violations(problem: Problem, brought: Mapping[OrderKey, float]) -> Iterator[Violation]:
    for key in sorted(problem.split_orders & brought.keys()):
        if brought[key] > (ordered := problem.demands[key].litres) + DROP:
            yield Violation(
                "wrong_litres",
                f"{problem.date(key[0])}: {tank_text(key[1:])} gets {litres_text(brought[key])} litres "
                f"in all, and takes {litres_text(ordered)}",
            )
