"""Meet a station's requirements: its products together as a rule, and apart or in parts where that pays."""

import math

from routing_core.evaluator import ANY_PRODUCT, NONE, SAME_TRIP, Insertion
from routing_core.jit import inlined, step
from routing_core.search.acceptance import spent
from routing_core.search.draft import (
    ANY_PRICE,
    bring_any,
    bring_wanted,
    cheapest_insertion,
    may_go_back,
    put_in,
    remove,
    wanted_orders,
)
from routing_core.search.operators.split_orders import insert_part, remove_useless_parts
from routing_core.search.operators.vehicles import move_to_cheaper_vehicle
from routing_core.search.state import Search, Station, chance, free_turn


@step
def merge_stops(search: Search) -> None:
    """Take out some stops that waiting orders might join, so that they are put in as one."""
    for index in range(search.counts.queue if search.network.features.varying_visits else 0):
        station = search.network.stations[search.instance.visits[search.queue[index]].station]
        for visit in range(station.first_visit, station.end_visit if station.unmet else 0):
            could_bring_more = search.shift_of[visit] >= 0 and wanted_orders(search, visit, 0)[0]
            if could_bring_more and chance(search, search.parameters.recreate.merge_stops):
                remove(search, visit)


@step
def put_back(search: Search, visit: int, ceiling: float) -> bool:
    """Put a visit that was taken out back in with what it brought. Return False if it finds no place."""
    if not may_go_back(search, visit):
        return True
    limit = min(ANY_PRICE, ceiling - spent(search.draft.totals, search.policy.overload_price))
    insertion = cheapest_insertion(search, visit, limit, 0)
    if insertion.shift != NONE:
        _insert(search, visit, insertion)
    return insertion.shift != NONE


@inlined
def _insert(search: Search, visit: int, insertion: Insertion) -> None:
    put_in(search, visit, insertion)
    if search.policy.may_upgrade and search.draft.duties[insertion.shift].overload:
        move_to_cheaper_vehicle(search, insertion.shift)


@step
def insert_orders(search: Search, queued: int, ceiling: float) -> bool:
    """Meet what can be met at a queued visit's station. With nothing unmet, make that visit only if it pays.

    Return whether the draft may still be accepted.
    """
    station, parameters = (
        search.network.stations[search.instance.visits[queued].station],
        search.parameters.recreate,
    )
    everywhere = search.network.near_terminals.shape[1]
    reach = parameters.near_terminals if chance(search, parameters.wide_scan) else 0
    if search.draft.totals.missing and search.policy.trip_bonus:
        reach = everywhere
    may_separate = station.end_tank - station.first_tank > 1 and station.end_visit - station.first_visit > 1
    left_out = (
        _one_fewer(search, station, 0) if may_separate and chance(search, parameters.separate_product) else 0
    )
    while True:
        limit = ceiling - spent(search.draft.totals, search.acceptance.overload_price)
        may_go_unmet = limit >= search.acceptance.unmet_price * station.priority
        visit, insertion = _best_visit(search, queued, left_out, limit, reach)
        if station.has_split and station.unmet and insert_part(search, visit, insertion, limit, reach):
            left_out = 0
        elif insertion.shift != NONE:
            if station.has_split and station.unmet:
                bring_wanted(search, visit, left_out)  # again, since a part may have been tried in its place
            _insert(search, visit, insertion)
            left_out = 0
        elif station.unmet and may_go_unmet and reach < everywhere:
            reach = everywhere
        elif station.unmet:
            left_out = _one_fewer(search, station, left_out) if may_separate or may_go_unmet else 0
            if left_out == 0:
                remove_useless_parts(search, station)
                return may_go_unmet
        if station.unmet == 0:
            return True


@inlined
def _best_visit(
    search: Search, queued: int, left_out: int, limit: float, reach: int
) -> tuple[int, Insertion]:
    """Return the visit to a queued visit's station that gains most, with its place."""
    station = search.network.stations[search.instance.visits[queued].station]
    best, best_visit, best_gain = Insertion(math.inf, NONE, 0, SAME_TRIP), queued, 0.0
    count = station.end_visit - station.first_visit
    backwards = count > 1 and chance(search, 0.5)  # the first of equally cheap days wins
    for rank in range(count):
        visit, worth = station.end_visit - 1 - rank if backwards else station.first_visit + rank, 0.0
        if search.shift_of[visit] != NONE:
            continue
        if station.unmet == 0:
            is_wanted = visit == queued and bring_any(search, visit, ANY_PRODUCT)
        elif is_wanted := count == 1 or visit == free_turn(search, search.network.near[visit, 0]):
            worth = search.acceptance.unmet_price * station.priority * bring_wanted(search, visit, left_out)
            is_wanted = worth > 0
        if not is_wanted:
            continue
        if best.shift != NONE and chance(search, search.parameters.recreate.day_blink):
            best_gain = 0.0
        insertion = cheapest_insertion(search, visit, min(worth - best_gain, limit), reach)
        if insertion.shift != NONE:
            best, best_visit, best_gain = insertion, visit, worth - insertion.price
    return best_visit, best


@inlined
def _one_fewer(search: Search, station: Station, left_out: int) -> int:
    """Return the products `left_out` with one more that is unmet, or 0 if that would leave none."""
    chosen = found = 0
    for rank in range(station.end_tank - station.first_tank):
        coverage = search.network.coverage[station.first_tank + rank]
        if coverage.unmet and not coverage.by_level and not left_out >> rank & 1:
            found += 1
            chosen = 1 << rank if found == 1 or chance(search, 1 / found) else chosen
    return left_out | chosen if found > 1 else 0
