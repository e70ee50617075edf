"""The rule on allowances, which all the duties draw on together."""

from routing_core import evaluator
from routing_core.evaluator import FIRST_GAP, SLACK
from routing_core.jit import inlined, step
from routing_core.search.state import Search, route_of, touch_tank


@step
def book_fuel(search: Search, shift: int) -> int:
    """Count a duty's fuel afresh. Return the position of a stop that passes an allowance, or 0."""
    instance, route = search.instance, route_of(search, shift)
    for allowance in range(search.draft.loaded.shape[1]):
        _draw(search, shift, allowance, -search.draft.loaded[shift, allowance])
    stops, start, fault = route.stops, FIRST_GAP, 0
    while start < len(stops):
        end, loading = evaluator.trip_end(stops, start), stops[start - 1].visit
        for allowance in evaluator.allowances_at(instance, loading):
            litres = evaluator.covered_litres(instance, loading, stops[start:end], allowance)
            litres *= evaluator.loaded_share(route, end)
            _draw(search, shift, allowance, litres)
            if litres > 0 and instance.supply.allowances[allowance].left < -SLACK:
                fault = end - 1
        for position in range(start, end):
            _note_premiums(search, loading, stops[position].visit)
        start = end + 1
    return fault


@inlined
def _draw(search: Search, shift: int, number: int, litres: float) -> None:
    """Count some of a duty's litres against an allowance."""
    allowance = search.instance.supply.allowances[number]
    search.draft.totals.cost += evaluator.reserve_cost(allowance, litres)
    search.draft.loaded[shift, number] += litres
    allowance.left -= litres


@inlined
def _note_premiums(search: Search, loading: int, number: int) -> None:
    """Tell a visit's deliveries what their fuel costs, since the ledger values a tank's litres by that."""
    visit = search.instance.visits[number]
    for index in range(visit.first_delivery, visit.end_delivery):
        delivery = search.instance.deliveries[index]
        premium = search.instance.supply.premiums[~loading, delivery.product]
        if delivery.litres > 0 and delivery.premium != premium:
            delivery.premium = premium
            if delivery.to_tank and visit.chooses_litres:
                touch_tank(search, delivery.tank)
