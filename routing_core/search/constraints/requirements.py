"""The rules on visits: a product's limit of days, and the requirements that its whole orders meet."""

from routing_core.evaluator import SLACK, Delivery
from routing_core.jit import inlined, step
from routing_core.search.state import Coverage, Search, is_made, touch_tank, touch_visit


@inlined
def assign(search: Search, visit: int, shift: int, filled: bool) -> None:
    """Note that a shift, which may be NONE, now makes a visit."""
    touch_visit(search, visit)
    record, was_made = search.instance.visits[visit], search.shift_of[visit] >= 0
    search.shift_of[visit] = shift
    if was_made != (shift >= 0) or filled != record.filled:
        record.filled = filled
        note_deliveries(search, visit)


@inlined
def note_deliveries(search: Search, visit: int) -> None:
    """Bring the coverage and the ledger up to date with what a visit brings, or brought."""
    record = search.instance.visits[visit]
    for number in range(record.first_delivery, record.end_delivery):
        if search.instance.deliveries[number].litres > 0:
            note_tank(search, search.instance.deliveries[number].tank)


@inlined
def note_tank(search: Search, tank: int) -> None:
    """Bring the coverage and the ledger up to date with a change to one product's deliveries."""
    coverage = search.network.coverage[tank]
    if search.network.stations[coverage.station].owned:
        recount(search, coverage)
        if coverage.by_level:
            touch_tank(search, tank)


@step
def recount(search: Search, coverage: Coverage) -> None:
    """Work out on which days a product is served and filled, and bring the totals up to date with that."""
    served = filled = visits = 0
    number, litres = coverage.first_delivery, 0.0
    while number < coverage.end_delivery and coverage.is_counted:
        delivery, number = search.instance.deliveries[number], number + coverage.stride
        if is_made(search, delivery) and not delivery.settled:
            day = 1 << delivery.day
            if not served & day:
                served, visits, litres = served | day, visits + 1, 0.0
            if delivery.for_order and search.instance.visits[delivery.visit].filled:
                litres += delivery.litres
                filled |= day * (litres >= delivery.ordered_litres - SLACK)
    station, more = (
        search.network.stations[coverage.station],
        unmet_with(search, coverage, filled) - coverage.unmet,
    )
    coverage.served_days, coverage.filled_days, coverage.visits_left = (
        served,
        filled,
        coverage.max_visits - visits,
    )
    coverage.unmet += more
    station.unmet += more * (not coverage.by_level)
    search.draft.totals.unmet += station.priority * more


@inlined
def unmet_with(search: Search, coverage: Coverage, filled_days: int) -> int:
    """Return how many of a product's requirements are unmet if it gets its whole order on these days."""
    unmet = 0
    for requirement in range(coverage.first_requirement, coverage.end_requirement):
        unmet += search.network.requirements[requirement] & filled_days == 0
    return unmet


@inlined
def would_meet(search: Search, delivery: Delivery) -> int:
    """Return how many more requirements would be met by completing the order of a delivery."""
    coverage = search.network.coverage[delivery.tank]
    return coverage.unmet - unmet_with(search, coverage, coverage.filled_days | 1 << delivery.day)


@inlined
def may_serve(search: Search, delivery: Delivery) -> bool:
    """Return whether the limit on visits, and the rule that an order comes whole, allow a delivery."""
    coverage = search.network.coverage[delivery.tank]
    if coverage.served_days >> delivery.day & 1:
        return delivery.split or delivery.to_tank
    return coverage.visits_left > 0


@inlined
def open_litres(search: Search, delivery: Delivery) -> float:
    """Return how much of its order a delivery that is not made could bring, which may be nothing."""
    if delivery.to_tank or not may_serve(search, delivery):
        return 0.0
    coverage, litres = search.network.coverage[delivery.tank], delivery.ordered_litres
    number = coverage.first_delivery if coverage.served_days >> delivery.day & 1 else coverage.end_delivery
    while number < coverage.end_delivery:
        part, number = search.instance.deliveries[number], number + coverage.stride
        litres -= part.litres * (part.day == delivery.day and is_made(search, part))
    return litres if litres >= delivery.least_litres - SLACK else 0.0
