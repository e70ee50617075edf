"""List the ways in which a tank could get a delivery: at a stop that is made anyway, or at a new one."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, SAME_TRIP, WITHOUT_TOP_UPS, Delivery, Insertion
from routing_core.jit import Table, inlined, step, wide
from routing_core.search.constraints import entry_of, is_short, litre_value, time_when_sold
from routing_core.search.draft import ANY_PRICE, bring_only, cheapest_insertion, top_ups_on
from routing_core.search.operators.tanks.litres import whole_steps
from routing_core.search.state import (
    Option,
    Search,
    chance,
    free_turn,
    position_of,
    route_of,
    uniform,
    was_touched,
)

_MOST_SCANS = 4  # for one visit


@step
def list_options(search: Search, tank: int, tanks_to_come: int, new_stops: bool) -> None:
    """Fill the options of each of a station's visits, for a tank that this thread brings nothing yet.

    The station's `tanks_to_come` are planned after it, and will want to share its stops.
    """
    coverage = search.network.coverage[tank]
    for slot, number in enumerate(range(coverage.first_delivery, coverage.end_delivery, coverage.stride)):
        delivery, options = search.instance.deliveries[number], search.workspace.options[slot]
        for rank in range(len(options)):
            options[rank].shift = NONE
        if delivery.least_litres == math.inf:
            continue
        if search.shift_of[delivery.visit] >= 0:
            _join_stop(search, number, tanks_to_come, options[0])
        elif new_stops and search.shift_of[delivery.visit] == NONE and _may_get_stop(search, delivery):
            _find_stops(search, number, tanks_to_come, options)


@inlined
def _may_get_stop(search: Search, delivery: Delivery) -> bool:
    """Return whether to look for a new stop. Only a busy tank looks for more than one a day."""
    policy, first = search.policy, search.network.near[delivery.visit, 0]
    if not (policy.first_day <= delivery.day <= policy.last_day or was_touched(search, delivery.visit)):
        return False
    if search.acceptance.temperature > 0 and chance(search, search.parameters.tanks.day_blink):
        return False
    return delivery.visit == free_turn(search, first) or _is_busy(search, delivery)


@inlined
def _is_busy(search: Search, delivery: Delivery) -> bool:
    """Return whether a tank may well need several deliveries on a day."""
    tank, day = search.ledger.tanks[delivery.tank], search.ledger.days[delivery.tank][delivery.day]
    load = min(tank.capacity_litres - day.safe_litres, search.network.features.largest_tanker)
    return max(day.sales, delivery.ordered_litres) > load / 2 or chance(search, 0.1)


@inlined
def _join_stop(search: Search, number: int, tanks_to_come: int, option: Option) -> None:
    delivery = search.instance.deliveries[number]
    visit, shift = search.instance.visits[delivery.visit], wide(search.shift_of[delivery.visit])
    lacking = search.network.stations[visit.station].min_drop - visit.litres
    price = (
        -2 * search.acceptance.trip_price if lacking > 0 < visit.litres else 0.0
    )  # or the stop is given up
    insertion = Insertion(price, shift, position_of(search, delivery.visit), SAME_TRIP)
    _describe(search, number, insertion, _least_litres(search, delivery, lacking, tanks_to_come), option)


@inlined
def _least_litres(search: Search, delivery: Delivery, min_drop: float, tanks_to_come: int) -> float:
    """Return the least that a delivery may bring. Later tanks may make up a part of the minimum drop."""
    if tanks_to_come and min_drop > 0 and chance(search, search.parameters.tanks.shared_drop):
        min_drop *= uniform(search)
    return evaluator.round_up(
        max(delivery.least_litres, min_drop), search.ledger.tanks[delivery.tank].step_litres
    )


@step
def _find_stops(search: Search, number: int, tanks_to_come: int, options: Table[Option]) -> None:
    """Find the cheapest stop for a random load, and perhaps an earlier one or a roomier one."""
    instance, parameters, delivery = (
        search.instance,
        search.parameters.tanks,
        search.instance.deliveries[number],
    )
    visit, tank = instance.visits[delivery.visit], search.ledger.tanks[delivery.tank]
    day, level = search.ledger.days[delivery.tank][delivery.day], entry_of(search, number).cautious
    least = _least_litres(search, delivery, search.network.stations[visit.station].min_drop, tanks_to_come)
    lowest = level - tank.sure_share * day.sales  # had it no delivery before
    if lowest + least > tank.capacity_litres:
        return
    most = whole_steps(search, number, tank.capacity_litres - max(lowest, day.safe_litres))
    litres = max(
        least,
        whole_steps(search, number, max(most * uniform(search), tank.token_litres, delivery.ordered_litres)),
    )
    opens, closes = _times_to_try(search, delivery)
    safe_until = time_when_sold(search, delivery.tank, delivery.day, level - day.safe_litres)
    near_terminals, found = search.parameters.recreate.near_terminals, 0
    reach = near_terminals if chance(search, parameters.wide_scan) else 0
    for _ in range(_MOST_SCANS):
        bring_only(search, number, litres)
        visit.opens, visit.closes = max(visit.opens, opens), min(visit.closes, closes)
        visit.litres += (litres - least) * tanks_to_come * uniform(search)
        insertion = cheapest_insertion(search, delivery.visit, ANY_PRICE, reach)
        if insertion.shift == NONE:
            if litres == least:
                return
            is_urgent = search.draft.totals.unmet > 0 and is_short(search, visit.station)
            litres, reach = least, search.network.near_terminals.shape[1] if is_urgent else near_terminals
            continue
        price, option = _price_of_stop(search, delivery.visit, insertion, tanks_to_come), options[found]
        bring_only(search, number, least)
        _describe(
            search,
            number,
            Insertion(price, insertion.shift, insertion.position, insertion.loading),
            least,
            option,
        )
        found += 1
        if option.shift == NONE or found == len(options):
            return
        if option.earliest > safe_until + 1e-3 and (safe_until > day.midnight or chance(search, 0.5)):
            just_in_time = day.midnight < safe_until < closes - 1e-3 and chance(search, 0.8)
            sooner = option.earliest - (option.earliest - day.midnight) * uniform(search) ** 2 - 1e-3
            opens, closes = delivery.earliest, safe_until if just_in_time else sooner
        elif max(option.room, litres) < most and chance(search, parameters.roomier_option):
            litres = min(
                most, max(option.room, litres) + 1 + math.floor((most - option.room) * uniform(search))
            )
        else:
            return


@inlined
def _times_to_try(search: Search, delivery: Delivery) -> tuple[float, float]:
    """Return when to seek a stop: in an order's times, in this turn's part of a busy day, or all day."""
    first = search.network.near[delivery.visit, 0]
    turn, turns = delivery.visit - first, search.network.turns[first]
    if delivery.ordered_litres > 0 and not chance(search, search.parameters.tanks.whole_day):
        return delivery.order_earliest, delivery.order_deadline
    if turns == 1 or not _is_busy(search, delivery) or chance(search, search.parameters.tanks.whole_day):
        return delivery.earliest, delivery.deadline
    sales = search.ledger.days[delivery.tank][delivery.day].sales / turns
    opens = time_when_sold(search, delivery.tank, delivery.day, sales * (turn - uniform(search)))
    closes = time_when_sold(search, delivery.tank, delivery.day, sales * (turn + 0.5 + uniform(search)))
    return (opens, closes) if sales else (delivery.earliest, delivery.deadline)


@inlined
def _price_of_stop(search: Search, number: int, insertion: Insertion, tanks_to_come: int) -> float:
    """Return this tank's share of an insertion's price, without what depends on the litres."""
    instance, policy, route = search.instance, search.policy, route_of(search, insertion.shift)
    price, visit = insertion.price, instance.visits[number]
    if insertion.loading == SAME_TRIP:
        price -= evaluator.overload_cost(route, visit.litres, policy.overload_price)
    if instance.traits.supply:
        price -= evaluator.premium_on(instance, evaluator.trip_for(route, insertion).loading, number)
    return (
        price
        * (policy.day_factor if visit.day == policy.biased_day else 1.0)
        / (1 + tanks_to_come * uniform(search))
    )


@step
def _describe(search: Search, number: int, insertion: Insertion, least: float, option: Option) -> None:
    """Write an option down, unless its trip has no room or no time for the least."""
    instance, route, delivery = (
        search.instance,
        route_of(search, insertion.shift),
        search.instance.deliveries[number],
    )
    shift, trip, visit = route.shift, evaluator.trip_for(route, insertion), instance.visits[delivery.visit]
    earliest, latest = evaluator.unloading_span(
        instance, route, visit, insertion, search.shift_of[delivery.visit] >= 0
    )
    option.earliest, option.latest = max(earliest, delivery.earliest), min(latest, delivery.deadline)
    top_ups, cheapest = top_ups_on(search, trip)
    option.room = whole_steps(
        search, number, evaluator.room_for(instance, trip, number, trip.room, WITHOUT_TOP_UPS)
    )
    option.free = min(option.room, whole_steps(search, number, trip.room - top_ups))
    option.room_price = max(0.0, litre_value(search, instance.deliveries[cheapest])) if top_ups else 0.0
    may_overload = (
        shift.may_overload and insertion.loading == SAME_TRIP and not len(instance.supply.allowances)
    )
    option.overload_price = search.policy.overload_price if may_overload else math.inf
    option.litre_price = instance.supply.premiums[~trip.loading, delivery.product]
    if shift.full_load:  # which has to be got rid of, so each litre that is taken is a help
        option.litre_price -= abs(insertion.price) / shift.capacity_litres + abs(
            search.ledger.tanks[delivery.tank].holding_cost
        )
    option.minute_price = shift.cost_per_km * search.policy.wait_price + shift.cost_per_min * (
        route.duty.trips > 0
    )
    has_room = (option.room >= least or option.overload_price < math.inf) and option.litre_price < math.inf
    if has_room and option.earliest <= option.latest + evaluator.SLACK:
        option.price, option.shift, option.position, option.loading = insertion
        option.least = least
