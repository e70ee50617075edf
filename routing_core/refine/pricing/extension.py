"""Labelling: grow duties stop by stop, dropping each beginning that is hopeless or dominated."""

from typing import Any

import numpy as np

from routing_core.feasibility import (
    NO_LAYOUT,
    SLACK,
    Clock,
    add,
    after_leg,
    after_work,
    empty,
    fits,
    shift_minutes,
    ways_to_wait,
)
from routing_core.jit import inlined, kernel, step
from routing_core.model import EPS
from routing_core.refine.pricing.completion import Completion, Tolls, units_of_room
from routing_core.refine.pricing.graph import Graph
from routing_core.refine.pricing.labels import Search, Ways, clock_of, holds, offer


@kernel
def advance(search: Search, graph: Graph, tolls: Tolls, completion: Completion, steps: int) -> bool:
    """Work for about so many steps. Returns False if there is no space for more labels."""
    counts = search.counts
    counts[2] = 0
    most_made = 2 * len(graph.visit) * (4 * graph.opens.shape[1] if graph.has_hours else 1)  # from one label
    while counts[0] < counts[1] and counts[2] < steps:
        if counts[1] + most_made >= len(search.labels):
            return False
        if search.labels[counts[0]].alive:
            _extend(search, graph, tolls, completion, counts[0])
        counts[0] += 1
    return True


@step
def _extend(search: Search, graph: Graph, tolls: Tolls, completion: Completion, parent: int) -> None:
    """Try each station as the next stop: as the last of its trip, and as one with more to follow."""
    label = search.labels[parent]
    here, trips, room = label.node, label.trips, label.room_litres
    paid, now = label.toll, label.leave
    if here == 0:
        paid, now = paid + tolls.trip[trips], now + graph.service_min[0]
    ceiling = search.ceiling - completion.later_trips[trips + 1]
    search.counts[2] += graph.first_leg[here + 1] - graph.first_leg[here]
    for leg in range(graph.first_leg[here], graph.first_leg[here + 1]):
        stop = graph.leg_to[leg]
        if holds(search.memory, parent, stop):
            continue
        toll = paid + tolls.cost * graph.leg_cost[leg] + tolls.visit[stop]
        left = room - graph.litres[stop]
        filled = left >= -EPS
        if filled:
            toll += tolls.fill[stop]
        home_toll = toll + tolls.cost * graph.home_cost[stop]
        may_end = home_toll <= ceiling and _may_end(graph, stop, room)
        may_go_on = left > (EPS if graph.full_load else -EPS)
        may_go_on = may_go_on and toll + _onward(search, completion, parent, stop, left) <= ceiling
        if not (may_end or may_go_on):
            continue
        if graph.layout != NO_LAYOUT and not _can_load(search, graph, parent, stop, room):
            continue
        tag = label.tag + graph.tags[0 if filled else 1, stop]
        ways = Ways(parent, stop, tag, left, toll if may_go_on else np.inf, home_toll if may_end else np.inf)
        if graph.has_hours:
            _offer_timetables(search, graph, tolls, ways, graph.leg_minutes[leg], ceiling)
        else:
            _offer_earliest(search, graph, ways, now + graph.leg_minutes[leg])


@inlined
def _offer_earliest(search: Search, graph: Graph, ways: Ways, arrive: float) -> None:
    stop = ways.stop
    leave = _unloading_start(graph, stop, arrive) + graph.service_min[stop]
    if leave == np.inf or leave > graph.leave_by[stop] + 2 * EPS:
        return
    if ways.toll < np.inf:
        offer(search, graph, ways, stop, ways.toll, leave)
    back = leave + graph.home_minutes[stop]
    if ways.home_toll < np.inf and back < np.inf and back <= graph.leave_by[0] + EPS:
        offer(search, graph, ways, 0, ways.home_toll, back)


@step
def _offer_timetables(
    search: Search, graph: Graph, tolls: Tolls, ways: Ways, leg_min: float, ceiling: float
) -> None:
    """Offer a label for each window of the stop, with a break before it and without."""
    hours, stop, before = graph.hours[0], ways.stop, search.drivers[ways.parent]
    clock, loading_min = (
        clock_of(search, ways.parent),
        hours.loading_min * (search.labels[ways.parent].node == 0),
    )
    paid_min = shift_minutes(clock) + loading_min + leg_min + graph.service_min[stop]  # which the tolls hold
    rate, home_min = tolls.cost * hours.cost_per_min, graph.home_minutes[stop]
    driving_min = before.driving_min + leg_min
    search.counts[2] += 4
    for rests_at_home in range(
        ways_to_wait(hours, clock, hours.start) if driving_min <= hours.max_driving_min else 0
    ):
        loaded = after_work(hours, clock, rests_at_home, hours.start, np.inf, loading_min)
        arrived = after_leg(hours, loaded, leg_min)
        for span in range(graph.opens.shape[1]):
            opens, closes = graph.opens[stop, span], graph.closes[stop, span] + SLACK
            for rests in range(ways_to_wait(hours, arrived, opens)):
                left = after_work(hours, arrived, rests, opens, closes, graph.service_min[stop])
                if left.earliest == np.inf or left.earliest > graph.leave_by[stop] + 2 * EPS:
                    continue
                if (
                    ways.toll < np.inf
                    and shift_minutes(left) + graph.homeward_min[stop] <= hours.max_shift_min + EPS
                ):
                    _set_driver(search, graph, left, driving_min, rate)
                    offer(
                        search,
                        graph,
                        ways,
                        stop,
                        ways.toll + rate * (shift_minutes(left) - paid_min),
                        left.earliest,
                    )
                if (
                    ways.home_toll < np.inf
                    and home_min < np.inf
                    and driving_min + home_min <= hours.max_driving_min
                ):
                    back = after_work(hours, after_leg(hours, left, home_min), 0, hours.start, hours.end, 0.0)
                    toll = ways.home_toll + rate * (shift_minutes(back) - paid_min - home_min)
                    if back.earliest < np.inf and toll <= ceiling:
                        _set_driver(search, graph, back, driving_min + home_min, rate)
                        offer(search, graph, ways, 0, toll, back.earliest)


@inlined
def _set_driver(search: Search, graph: Graph, clock: Clock, driving_min: float, rate: float) -> None:
    """That of the label which is offered next. What no rule asks about is left out, so that more dominate."""
    hours, driver = graph.hours[0], search.drivers[search.counts[1]]
    driver.minutes, driver.latest_start, driver.wages = (
        clock.minutes,
        clock.latest_start,
        rate * shift_minutes(clock),
    )
    driver.driven = clock.driven if hours.break_after_min < np.inf else 0.0
    driver.driving_min = driving_min if hours.max_driving_min < np.inf else 0.0


@step
def _can_load(search: Search, graph: Graph, parent: int, stop: int, room_litres: float) -> bool:
    """Whether the trip under way can take one more stop, which on a full load may get only the room left."""
    empty(search.loader)
    share, index = min(1.0, room_litres / graph.litres[stop]), parent
    while stop:
        for rank in range(graph.cargo.shape[1]):
            lot = graph.cargo[stop, rank]
            if lot.litres > 0:
                add(search.loader, graph.layout, lot.product, share * lot.litres)
        share, stop, index = 1.0, search.labels[index].node, search.labels[index].parent
    return fits(search.loader, graph.layout)


@inlined
def _may_end(graph: Graph, stop: int, room_litres: float) -> bool:
    if graph.full_load:
        return bool(graph.least_litres[stop] - EPS <= room_litres <= graph.litres[stop] + EPS)
    return bool(graph.litres[stop] <= room_litres + EPS)


@inlined
def _onward(search: Search, completion: Completion, parent: int, stop: int, room_litres: float) -> Any:
    room = units_of_room(completion.units, room_litres)
    following = completion.best_next[room, stop]
    if holds(search.memory, parent, following) and holds(search.remembered, stop, following):
        return completion.second[room, stop]
    return completion.best[room, stop]


@inlined
def _unloading_start(graph: Graph, stop: int, arrive: float) -> Any:
    for span in range(graph.opens.shape[1]):
        if arrive <= graph.closes[stop, span] + EPS:
            return max(arrive, graph.opens[stop, span])
    return np.inf
