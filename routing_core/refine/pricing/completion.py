"""Completion bounds: the least that the rest of a duty can cost, by which labelling prunes early.

They relax the rules: waits and breaks are ignored, litres are counted in coarse units, and a station may be
visited again unless the tanker has only just left it.
"""

from typing import NamedTuple

import numpy as np

from routing_core.jit import Record, Table, by_reference, inlined, kernel, new_table, step
from routing_core.mip import Floats, Ints
from routing_core.model import EPS
from routing_core.refine.pricing.graph import FIRST_LOADING, Graph
from routing_core.refine.pricing.reduced_costs import PricedGraph


class Units(NamedTuple):
    """Litres, counted coarsely."""

    litres: float  # in one unit
    spare: int  # one for each visit that takes less than a unit, and yet is counted as a whole one
    tanker: int  # with the spare ones
    taken: Ints  # by node
    last_within: Ints  # by node: the most room with which a trip can end there


class Bound(Record):
    """The least reduced cost of the rest of a trip."""

    best: float
    next_node: int  # on that way
    second: float  # with any other node next


class Completion(NamedTuple):
    units: Units
    onward: Table[Table[Bound]]  # by units of room and node: for one or more further visits, and the way back
    ending: Floats  # by node: for the way back alone, which is to a loading or home
    later_trips: Floats  # for the trips that follow so many


def units_of(graph: Graph, fewest: int, most: int) -> Units:
    """Return a division of the tanker. More units give better bounds, and take longer."""
    litres, capacity = graph.nodes["litres"], graph.capacity_litres
    rising = np.sort(litres[graph.first_visit :])
    count = int(min(max(capacity / rising[0] + 1, fewest), most))
    amounts = np.append(capacity, rising)
    divisor = int(np.gcd.reduce(amounts.astype(np.int64))) if np.all(amounts % 1 == 0) else 0
    if capacity <= count * divisor:
        unit, count, spare, excess = float(divisor), int(capacity // divisor), 0, 0
    else:
        unit = capacity / count
        spare = int(np.count_nonzero(rising < unit))
        # Each stop rounds its litres down by less than a unit, so room is overstated by at most this.
        excess = spare + 1 + int(np.searchsorted(np.cumsum(rising), capacity + EPS))
    taken = np.minimum(litres / unit, 2**30).astype(np.int64)
    last_within = taken + excess if graph.full_load else np.full(len(taken), count + spare)
    return Units(unit, spare, count + spare, np.maximum(taken, litres > 0), last_within)


def completion_of(priced: PricedGraph, units: Units) -> Completion:
    """Return the bounds for a priced graph."""
    nodes = len(priced.graph.nodes)
    onward, later_trips = new_table(Bound, units.tanker + 1, nodes), np.zeros(priced.graph.max_trips + 1)
    completion = Completion(units, onward, np.full(nodes, np.inf), later_trips)
    _tabulate(completion, priced, new_table(Bound, nodes))
    return completion


@inlined
def units_of_room(units: Units, room_litres: float) -> int:
    """Return the room in units, rounded so that no visit which fits is ruled out."""
    return min(int((room_litres + 2 * EPS) / units.litres) + units.spare, units.tanker)


@kernel
def _tabulate(completion: Completion, priced: PricedGraph, arrivals: Table[Bound]) -> None:
    graph, units = priced.graph, completion.units
    for here in range(graph.first_visit, len(graph.nodes)):
        for index in range(graph.first_leg[here], graph.first_leg[here + 1]):
            if graph.legs[index].to >= graph.first_visit:
                break
            completion.ending[here] = min(completion.ending[here], graph.legs[index].cost)
    for room in range(units.tanker + 1):
        _bound_arrivals(by_reference(completion), by_reference(priced), room, arrivals)
        for here in range(len(graph.nodes)):
            best, next_node, second = np.inf, 0, np.inf
            is_possible = room + units.taken[here] <= units.tanker + units.spare
            for index in range(graph.first_leg[here], graph.first_leg[here + 1] if is_possible else 0):
                leg = graph.legs[index]
                arrival = arrivals[leg.to]
                cost = leg.cost + (arrival.second if arrival.next_node == here else arrival.best)
                if cost < best:
                    best, next_node, second = cost, leg.to + 0, best
                elif cost < second:
                    second = cost
            bound = completion.onward[room][here]
            bound.best, bound.next_node, bound.second = best, next_node, second
    best_trip = np.inf
    for loading in range(FIRST_LOADING, graph.first_visit):
        best_trip = min(best_trip, completion.onward[units.tanker][loading].best)
    for trip in range(graph.max_trips - 1, -1, -1):
        one_more = priced.trip_costs[trip] + best_trip + completion.later_trips[trip + 1]
        completion.later_trips[trip] = min(0.0, one_more)


@step
def _bound_arrivals(completion: Completion, priced: PricedGraph, room: int, arrivals: Table[Bound]) -> None:
    """Work out the bound from arriving at each visit with so much room. It is infinite at other nodes."""
    for at in range(len(arrivals)):
        node, costs, arrival = priced.graph.nodes[at], priced.costs[at], arrivals[at]
        arrival.best, arrival.next_node, arrival.second = np.inf, -1, np.inf
        if at < priced.graph.first_visit:
            continue
        left, last = room - completion.units.taken[at], np.inf
        if node.least_litres < node.litres:
            last = min(costs.litre * node.least_litres, costs.litre * node.litres)
        if left >= 0:
            onward, last = completion.onward[left][at], min(last, costs.fill)
            arrival.best, arrival.second = costs.fill + onward.best, costs.fill + onward.second
            arrival.next_node = onward.next_node
        if room <= completion.units.last_within[at]:
            last += completion.ending[at]
            arrival.best, arrival.second = min(arrival.best, last), min(arrival.second, last)
