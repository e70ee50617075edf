"""Labelling: extend duties leg by leg, and drop each beginning that is too dear or is dominated."""

import math
from typing import NamedTuple

import numpy as np

from routing_core.evaluator import (
    NO_LAYOUT,
    add_cargo,
    add_clocks_after_stop,
    after_leg,
    cargo_fits,
    clear_cargo,
    earliest_start,
    first_clock,
    read_clock,
    shift_minutes,
    write_clock,
)
from routing_core.jit import by_reference, inlined, kernel, step, wide
from routing_core.model import EPS
from routing_core.refine.pricing.completion import units_of_room
from routing_core.refine.pricing.graph import END, FIRST_LOADING, Leg
from routing_core.refine.pricing.labels import Labelling, Mode, add_unless_dominated, contains


class _Extension(NamedTuple):
    """A label after one more leg, but for its times."""

    cost: float
    room_litres: float
    key: int
    trips: int
    least_to_go_on: float  # the least that it can still cost with a further visit on this trip,
    least_to_end: float  # and with none


@kernel
def advance(labelling: Labelling, steps: int) -> None:
    """Extend labels in the order of their making, for about so many steps of work."""
    state, status = by_reference(labelling), labelling.status[0]
    if status.made == 1 and state.priced.graph.needs_timetable:
        write_clock(state.space.clocks, 0, first_clock(state.priced.graph.hours[0]))
    status.steps = 0
    while status.extended < status.made and status.steps < steps and not status.out_of_space:
        if state.space.labels[status.extended].is_open:
            _extend(state, status.extended)
        status.extended += 1


@step
def _extend(state: Labelling, parent: int) -> None:
    """Try each leg from a label's node: those that end its trip, and then those to visits."""
    graph, label, status = state.priced.graph, state.space.labels[parent], state.status[0]
    is_loading = FIRST_LOADING <= label.node < graph.first_visit
    cost = label.cost + (state.priced.trip_costs[label.trips] if is_loading else 0.0)
    for index in range(graph.first_leg[label.node], graph.first_leg[label.node + 1]):
        leg = graph.legs[index]
        status.steps += 1
        if leg.to < graph.first_visit:
            after = _between_trips(state, parent, wide(leg.to), cost + leg.cost)
        elif not label.goes_on:
            break
        elif contains(state.space.memory, parent, graph.nodes[leg.to].bit):
            continue
        else:
            after = _at_visit(state, parent, wide(leg.to), cost + leg.cost)
        if after.cost + min(after.least_to_go_on, after.least_to_end) > status.ceiling:
            continue
        if graph.layout == NO_LAYOUT or leg.to < graph.first_visit or _can_load(state, parent, leg):
            _arrive(state, parent, leg, after)


@inlined
def _between_trips(state: Labelling, parent: int, to: int, cost: float) -> _Extension:
    """Return the label at START, at a loading or at END."""
    graph, label, completion = state.priced.graph, state.space.labels[parent], state.completion
    ends_trip = label.node >= graph.first_visit
    trips, go_on, end = label.trips + ends_trip, math.inf, math.inf
    if not (ends_trip and graph.full_load and label.room_litres > 0):
        if to < FIRST_LOADING:
            end = 0.0 if to == END else -math.inf
        elif trips < graph.max_trips:
            trip = state.priced.trip_costs[trips] + completion.onward[completion.units.tanker][to].best
            go_on = trip + completion.later_trips[trips + 1]
    return _Extension(cost, graph.capacity_litres, label.key + graph.nodes[to].filled_key, trips, go_on, end)


@inlined
def _at_visit(state: Labelling, parent: int, to: int, cost: float) -> _Extension:
    """Return the label after a visit, which on a full load may get only what is left."""
    graph, label, completion = state.priced.graph, state.space.labels[parent], state.completion
    node, costs, room = graph.nodes[to], state.priced.costs[to], label.room_litres - graph.nodes[to].litres
    if label.room_litres < node.least_litres - EPS:
        return _Extension(cost, 0.0, 0, 0, math.inf, math.inf)
    cost += costs.fill if room >= -EPS else costs.litre * label.room_litres
    key = label.key + (node.filled_key if room >= -EPS else node.unfilled_key)
    later = completion.later_trips[label.trips + 1]
    if graph.full_load and room <= EPS:
        return _Extension(cost, 0.0, key, wide(label.trips), math.inf, completion.ending[to] + later)
    onward = completion.onward[units_of_room(completion.units, room)][to]
    bit = graph.nodes[onward.next_node].bit
    is_barred = contains(state.space.memory, parent, bit) and contains(state.neighbourhoods, node.bit, bit)
    go_on = (onward.second if is_barred else onward.best) + later
    end = math.inf if graph.full_load else completion.ending[to] + later
    return _Extension(cost, room, key, wide(label.trips), go_on, end)


@step
def _can_load(state: Labelling, parent: int, leg: Leg) -> bool:
    """Return whether the trip under way can also carry what the visit at the end of a leg gets."""
    graph, labels, loader = state.priced.graph, state.space.labels, state.space.loader
    clear_cargo(loader)
    node, index = wide(leg.to), parent
    while node >= graph.first_visit:
        for lot in state.cargo[graph.nodes[node].stop]:
            if lot.litres > 0:
                add_cargo(loader, graph.layout, lot.product, min(lot.litres, labels[index].room_litres))
        node, index = wide(labels[index].node), wide(labels[index].parent)
    return cargo_fits(loader, graph.layout)


@step
def _arrive(state: Labelling, parent: int, leg: Leg, after: _Extension) -> None:
    """Offer a label at the earliest time, or with drivers' hours one for each undominated clock."""
    graph, space, before = state.priced.graph, state.space, state.space.labels[parent]
    hours, node = graph.hours[0], graph.nodes[leg.to]
    if not graph.needs_timetable:
        leave = earliest_start(state.closures, node, before.leave + leg.minutes) + node.service_min
        if leave < math.inf and leave + node.homeward_min <= hours.end + EPS * (leg.to != END):
            _offer(state, parent, leg, after, after.cost, min(leave, graph.last_closing))
        return
    state.status[0].steps += 4
    if before.driving_min + leg.minutes > hours.max_driving_min:
        return
    clock = read_clock(space.clocks, parent)
    paid_min = shift_minutes(clock) + leg.minutes + node.service_min  # which the legs' costs hold
    arrived = after_leg(hours, clock, leg.minutes)
    for index in range(add_clocks_after_stop(hours, arrived, node, state.closures, space.new_clocks, 0)):
        clock = read_clock(space.new_clocks, index)
        spare_min = min(hours.end - clock.earliest, hours.max_shift_min - shift_minutes(clock))
        if node.homeward_min <= spare_min + EPS:
            write_clock(space.clocks, state.status[0].made, clock)
            cost = after.cost + state.priced.wage * (shift_minutes(clock) - paid_min)
            _offer(state, parent, leg, after, cost, clock.earliest)


@step
def _offer(state: Labelling, parent: int, leg: Leg, after: _Extension, cost: float, leave: float) -> None:
    """Keep a new label if it is worth extending, or is a finished duty under the ceiling."""
    graph, space, status = state.priced.graph, state.space, state.status[0]
    index, bit, is_visit = status.made, graph.nodes[leg.to].bit, leg.to >= graph.first_visit
    label, before = space.labels[index], space.labels[parent]
    label.parent, label.node, label.trips, label.key = parent, leg.to, after.trips, after.key
    label.cost, label.leave, label.room_litres = cost, leave, after.room_litres
    label.trip_key = (before.trip_key + after.key - before.key) * is_visit
    label.driving_min = (before.driving_min + leg.minutes) * (graph.hours[0].max_driving_min < math.inf)
    label.is_open, label.goes_on = leg.to != END, after.cost + after.least_to_go_on <= status.ceiling
    for word in range(space.memory.shape[1]):
        own = np.uint64(is_visit and word == bit >> 6) << np.uint64(bit & 63)
        space.memory[index, word] = (space.memory[parent, word] & state.neighbourhoods[bit, word]) | own
    if leg.to == END and cost > status.ceiling:
        return
    # A label that can only end its trip has so few extensions that comparing it would not pay.
    if not label.goes_on or status.mode == Mode.EVERY_ORDER or add_unless_dominated(state, index):
        status.out_of_space |= index + 1 == len(space.labels)
        status.made += not status.out_of_space
