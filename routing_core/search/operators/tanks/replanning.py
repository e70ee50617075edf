"""Put a station with tanks back into the draft: a stop as it was, or its deliveries all chosen anew."""

import math

from routing_core import evaluator
from routing_core.evaluator import NONE, SLACK, Insertion
from routing_core.jit import inlined, step
from routing_core.search import constraints
from routing_core.search.acceptance import spent
from routing_core.search.draft import (
    ANY_PRICE,
    add_litres,
    bring_only,
    cheapest_insertion,
    has_space,
    may_go_back,
    put_in,
    remove,
    repair,
    set_litres,
)
from routing_core.search.operators.orders import insert_orders, put_back
from routing_core.search.operators.tanks.litres import set_aside_top_ups
from routing_core.search.operators.tanks.lot_sizing import cheapest_label
from routing_core.search.operators.tanks.options import list_options
from routing_core.search.state import (
    Label,
    Option,
    Search,
    Station,
    below,
    chance,
    enqueue,
    is_made,
    route_of,
    touch,
    touch_visit,
    uniform,
)


@inlined
def choose_days(search: Search, seed: int) -> None:
    """Draw the days on which this iteration may change stations' stops: all, or a few around a visit's."""
    policy = search.policy
    policy.first_day, policy.last_day = 0, search.ledger.days.shape[1]
    if seed != NONE and len(search.ledger.tanks) and chance(search, search.parameters.tanks.some_days):
        day = search.instance.visits[seed].day
        policy.first_day, policy.last_day = day - below(search, 3), day + below(search, 3)


@step
def remove_stations(search: Search, seed: int) -> None:
    """Take out the stops of a few neighbouring stations with tanks, which are then planned anew."""
    near = search.network.near[seed]
    for rank in range(min(len(near), 1 + int(search.parameters.ruin.most_stations * uniform(search) ** 2))):
        visit = search.instance.visits[near[rank]]
        if visit.chooses_litres and (rank == 0 or chance(search, 0.8)):
            _withdraw(search, search.network.stations[visit.station])
            enqueue(search, near[rank])


@step
def withdraw_some(search: Search) -> bool:
    """Draw how a recreation treats tanks, and which stations it plans anew. Return whether it plans any."""
    if len(search.ledger.tanks) == 0:
        return False
    policy, parameters, queued = search.policy, search.parameters.tanks, search.counts.queue
    is_warm, share, any_withdrawn = search.acceptance.temperature > 0, 0.0, False
    if is_warm and not chance(search, parameters.routes_only):
        share = 1.0 if chance(search, parameters.replan_all) else uniform(search) ** 2
    policy.overload_discount = (
        0.01 + uniform(search) ** 2 if chance(search, parameters.cheap_overload) else 1.0
    )
    policy.wait_price, policy.biased_day = uniform(search) ** 3, NONE
    if is_warm and queued and chance(search, parameters.day_bias):
        if chance(search, 0.5):
            policy.biased_day, policy.day_factor = (
                search.instance.visits[search.queue[0]].day,
                1 / (0.01 + uniform(search)),
            )
        else:
            policy.biased_day, policy.day_factor = below(search, search.ledger.days.shape[1]), uniform(search)
    for number in search.queue[:queued]:
        visit = search.instance.visits[number]
        station = search.network.stations[visit.station]
        if station.withdrawn_in != search.counts.iteration and visit.chooses_litres and chance(search, share):
            _withdraw(search, station)
        any_withdrawn |= station.withdrawn_in == search.counts.iteration
    return any_withdrawn


@step
def _withdraw(search: Search, station: Station) -> None:
    station.withdrawn_in = search.counts.iteration
    for visit in range(station.first_visit, station.end_visit):
        if (
            search.shift_of[visit] >= 0
            and search.policy.first_day <= search.instance.visits[visit].day <= search.policy.last_day
        ):
            remove(search, visit)


@step
def serve_station(search: Search, visit: int, ceiling: float) -> bool:
    """Serve the station of a queued visit, and return whether the draft may still be accepted."""
    number, counts = search.instance.visits[visit].station, search.counts
    station = search.network.stations[number]
    is_withdrawn = station.withdrawn_in == counts.iteration
    if station.planned_in == counts.recreation or (not is_withdrawn and search.shift_of[visit] != NONE):
        return True
    search.policy.overload_price *= search.policy.overload_discount
    if not is_withdrawn:
        if may_go_back(search, visit):
            _give_up_top_ups(search, visit)
            if put_back(search, visit, math.inf):
                return spent(search.draft.totals, search.policy.overload_price) < ceiling
        elif not (constraints.is_short(search, number) or station.unmet or search.draft.totals.missing):
            return True
    _withdraw(search, station)
    station.planned_in = counts.recreation
    if station.unmet:
        insert_orders(search, visit, math.inf)
    search.policy.may_upgrade = False
    _plan_station(search, station)
    return True


@inlined
def _give_up_top_ups(search: Search, number: int) -> None:
    """Have a visit that goes back drop the top-ups that it would wait for, or that draw on allowances."""
    visit, is_rationed = search.instance.visits[number], len(search.instance.supply.allowances) > 0
    for index in range(visit.first_delivery, visit.end_delivery):
        delivery = search.instance.deliveries[index]
        waits = delivery.top_up > 0 and delivery.opens > delivery.earliest
        if waits and not chance(search, search.parameters.tanks.keep_top_up):
            sold = constraints.sold_by(search, delivery.tank, delivery.day, delivery.opens)
            sold -= delivery.top_up / max(search.ledger.tanks[delivery.tank].sure_share, SLACK)
            sooner = constraints.time_when_sold(search, delivery.tank, delivery.day, sold)
            delivery.top_up, delivery.opens = 0.0, max(delivery.earliest, min(sooner, delivery.opens))
            evaluator.sum_up(search.instance, number)
        delivery.top_up *= not is_rationed


@inlined
def _plan_station(search: Search, station: Station) -> None:
    """Plan a station's tanks one by one. As a rule the first to run out chooses the stops for them all."""
    parameters, waiting, count = search.parameters.tanks, 0, 0
    for rank in range(station.end_tank - station.first_tank):
        if search.network.coverage[station.first_tank + rank].by_level:
            waiting, count = waiting | 1 << rank, count + 1
    any_order = count > 1 and chance(search, parameters.any_order)
    for planned in range(count):
        first, soonest = 0, math.inf
        for rank in range(station.end_tank - station.first_tank):
            days = (
                uniform(search) if any_order else search.ledger.tanks[station.first_tank + rank].days_of_stock
            )
            if waiting >> rank & 1 and days < soonest:
                first, soonest = rank, days
        waiting &= ~(1 << first)
        _plan_tank(
            search,
            station.first_tank + first,
            count - 1 - planned,
            planned == 0 or chance(search, parameters.own_stops),
        )
    for visit in range(station.first_visit, station.end_visit):
        if search.shift_of[visit] >= 0 and search.instance.visits[visit].litres == 0:
            remove(search, visit)


@inlined
def _plan_tank(search: Search, tank: int, tanks_to_come: int, new_stops: bool) -> None:
    """Choose a tank's deliveries anew. Without `new_stops`, it gets some only if it would be unsafe."""
    coverage, labels = search.network.coverage[tank], search.workspace.labels
    stages = (coverage.end_delivery - coverage.first_delivery - 1) // coverage.stride + 1
    for number in range(coverage.first_delivery, coverage.end_delivery, coverage.stride):
        delivery = search.instance.deliveries[number]
        if delivery.litres > 0 and search.shift_of[delivery.visit] >= 0:
            set_litres(delivery, 0.0)
            _change_stop(search, number)
    for with_new_stops in range(int(new_stops or coverage.unmet > 0), 2):
        list_options(search, tank, tanks_to_come, with_new_stops == 1)
        best = cheapest_label(search, tank)
        if not labels[stages][best].unsafe:
            break
    search.counts.scan += 1
    scan = search.counts.scan
    for stage in range(stages - 1, -1, -1):
        label, number = labels[stage + 1][best], coverage.first_delivery + stage * coverage.stride
        if label.option != NONE:
            _deliver(search, number, label, search.workspace.options[stage][label.option], scan)
        best = label.parent
    set_aside_top_ups(search, tank, len(search.instance.supply.allowances) == 0)


@step
def _deliver(search: Search, number: int, label: Label, option: Option, scan: int) -> None:
    """Make the delivery that a label chose. If another has since changed its duty, seek a place anew."""
    instance, delivery = search.instance, search.instance.deliveries[number]
    visit, insertion = delivery.visit, Insertion(0.0, option.shift, option.position, option.loading)
    if search.shift_of[visit] == NONE:
        bring_only(search, number, label.litres)
    delivery.litres, delivery.top_up, delivery.for_order = label.litres, 0.0, label.for_order
    delivery.opens, delivery.closes = label.opens, label.closes
    if search.shift_of[visit] >= 0:
        search.journal.marks[search.shift_of[visit]].changed_in = scan
        _change_stop(search, number)
        return
    evaluator.sum_up(instance, visit)
    if search.journal.marks[option.shift].changed_in == scan or not _make_time(search, number, insertion):
        insertion = cheapest_insertion(search, visit, ANY_PRICE, 0)
    if insertion.shift != NONE:
        search.journal.marks[insertion.shift].changed_in = scan
        put_in(search, visit, insertion)


@inlined
def _make_time(search: Search, number: int, insertion: Insertion) -> bool:
    """Return whether a delivery suits its place. Its window ends later if the driver's breaks need that."""
    instance, delivery, route = (
        search.instance,
        search.instance.deliveries[number],
        route_of(search, insertion.shift),
    )
    closes, delay = delivery.closes, 15.0
    while evaluator.surcharge(instance, route, delivery.visit, insertion, math.inf) == math.inf:
        is_hopeless = delivery.closes >= delivery.deadline or not route.shift.has_hours
        delivery.closes, delay = (
            closes if is_hopeless else min(delivery.deadline, delivery.closes + delay),
            2 * delay,
        )
        evaluator.sum_up(instance, delivery.visit)
        if is_hopeless:
            return False
    return has_space(search, insertion.shift, 1 + (insertion.loading != evaluator.SAME_TRIP))


@step
def _change_stop(search: Search, number: int) -> None:
    """Bring the draft up to date with a changed delivery of a stop that is made."""
    delivery = search.instance.deliveries[number]
    shift = search.shift_of[delivery.visit]
    touch(search, shift)
    touch_visit(search, delivery.visit)
    evaluator.sum_up(search.instance, delivery.visit)
    constraints.note_tank(search, delivery.tank)
    repair(search, shift, delivery.litres == 0)


@step
def remove_faulty_stops(search: Search) -> None:
    """Take out the stops that overfill a changed tank, or bring less than the station's minimum drop."""
    index = 0
    while index < search.counts.changed_tanks:
        visit = _faulty_stop(search, search.journal.changed_tanks[index])
        if visit == NONE:
            index += 1
        else:
            remove(search, visit)


@inlined
def _faulty_stop(search: Search, number: int) -> int:
    """Return a stop at fault for a tank, or NONE. A tank that is overfilled first loses its top-ups."""
    tank, coverage = search.ledger.tanks[number], search.network.coverage[number]
    constraints.refresh(search, number)
    for index in range(coverage.first_delivery, coverage.end_delivery, coverage.stride):
        delivery = search.instance.deliveries[index]
        if is_made(search, delivery) and search.shift_of[delivery.visit] >= 0:
            if (
                search.instance.visits[delivery.visit].litres
                < search.network.stations[coverage.station].min_drop - SLACK
            ):
                return delivery.visit
            if tank.overfilled_by != NONE and delivery.top_up:
                add_litres(search, index, 0.0, -delivery.top_up)
    constraints.refresh(search, number)
    return tank.overfilled_by
