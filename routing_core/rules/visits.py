"""The rules on visits, which span shifts and days."""

from collections import Counter
from collections.abc import Iterator, Sequence

from routing_core.model import Call, Problem, tank_text
from routing_core.rules.driven import Violation


def visit_violations(problem: Problem, calls: Sequence[Call]) -> Iterator[Violation]:
    """A tank or a split order may get a delivery at each stop of a day. `max_visits` counts dates."""
    stops = Counter(call.visit for call in calls if call.station_id in problem.stations)
    crowded = {visit: count for visit, count in stops.items() if count > problem.stops_allowed(visit)}
    for (day, station_id), count in crowded.items():
        yield Violation("visited_twice", f"{problem.date(day)}: {station_id} is visited {count} times")
    orders = Counter(order for call in calls for order in call.orders)
    for order, count in orders.items():
        if count > 1 and not (
            order[:2] in crowded or order[1:] in problem.tanks or order in problem.split_orders
        ):
            yield Violation(
                "visited_twice", f"{problem.date(order[0])}: {tank_text(order[1:])} gets {count} deliveries"
            )
    for tank, count in Counter(order[1:] for order in orders).items():
        if count > (limit := problem.visit_limits.get(tank, count)):
            yield Violation(
                "visit_limit",
                f"{tank_text(tank)} is visited on {count} of the days, over its limit of {limit}",
            )
