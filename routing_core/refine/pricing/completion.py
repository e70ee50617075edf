"""Floors on what the rest of a duty can cost, by which labelling drops hopeless beginnings early.

They relax the rules: waits and breaks are ignored, litres are counted in coarse units, and a station may be
visited again unless the tanker has only just left it.
"""

from typing import NamedTuple

import numpy as np

from routing_core.jit import inlined, kernel, step
from routing_core.mip import Floats, Ints
from routing_core.model import EPS
from routing_core.refine.pricing.graph import Graph

COARSE, FINE = 32, 400  # into how many units a tanker is divided, at least and at most


class Tolls(NamedTuple):
    """The parts of a duty's reduced cost."""

    cost: float  # the weight of the graph's costs
    visit: Floats  # (nodes,)
    fill: Floats  # (nodes,)
    trip: Floats  # (trips,), for each trip in turn; the first also pays for the shift


class Units(NamedTuple):
    """Litres, coarsely."""

    litres: float  # in one unit
    spare: int  # one for each station that takes less than a unit, and yet is counted as a whole one
    tanker: int  # with the spare ones
    taken: Ints  # (nodes,)
    last_within: Ints  # (nodes,): the most room with which a trip can end at each


class Completion(NamedTuple):
    units: Units
    best: Floats  # (units of room, nodes): the least toll for one or more further stops and the way home
    best_next: Ints  # the stop that comes next on that way
    second: Floats  # the least toll with any other stop next
    later_trips: Floats  # (trips + 1,): the least toll for the trips that follow so many


def units_of(graph: Graph, fewest: int) -> Units:
    """More units give better floors, and take longer."""
    litres = np.sort(graph.litres[1:])
    count = int(np.clip(graph.capacity_litres / litres.min(initial=np.inf) + 1, fewest, FINE))
    amounts = np.append(graph.capacity_litres, graph.litres[1:])
    if np.all(amounts % 1 == 0):
        divisor = int(np.gcd.reduce(amounts.astype(np.int64)))
        if graph.capacity_litres <= count * divisor:
            taken = (amounts // divisor).astype(np.int64)
            last_within = taken if graph.full_load else np.full(len(taken), taken[0])
            return Units(float(divisor), 0, int(taken[0]), taken, last_within)
    unit_litres = graph.capacity_litres / count
    taken = np.minimum(graph.litres / unit_litres, 2**30).astype(np.int64)
    spare = int(np.count_nonzero(taken[1:] == 0))
    # Each stop rounds its litres down by less than a unit, so room is overstated by at most this.
    excess = spare + 1 + np.searchsorted(np.cumsum(litres), graph.capacity_litres + EPS)
    last_within = taken + excess if graph.full_load else np.full(len(taken), count + spare)
    return Units(unit_litres, spare, count + spare, np.maximum(taken, 1), last_within)


def completion_of(graph: Graph, units: Units, tolls: Tolls) -> Completion:
    shape = units.tanker + 1, len(graph.visit)
    tables = np.full(shape, np.inf), np.zeros(shape, np.int64), np.full(shape, np.inf)
    completion = Completion(units, *tables, np.zeros(graph.max_trips + 1))
    _tabulate(completion, graph, tolls, np.empty((3, len(graph.visit))))
    return completion


@inlined
def units_of_room(units: Units, room_litres: float) -> int:
    return min(int((room_litres + 2 * EPS) / units.litres) + units.spare, units.tanker)


@kernel
def _tabulate(completion: Completion, graph: Graph, tolls: Tolls, rests: Floats) -> None:
    for room in range(len(completion.best)):
        _rests_from_arrival(completion, graph, tolls, room, rests)
        for here in range(len(graph.visit)):
            if (
                room + completion.units.taken[here] * (here > 0)
                > completion.units.tanker + completion.units.spare
            ):
                continue  # no tanker has so much room on leaving here
            best, best_next, second = np.inf, 0, np.inf
            for leg in range(graph.first_leg[here], graph.first_leg[here + 1]):
                stop = graph.leg_to[leg]
                toll = tolls.cost * graph.leg_cost[leg] + rests[int(rests[2, stop] == here), stop]
                if toll < best:
                    best, best_next, second = toll, stop, best
                elif toll < second:
                    second = toll
            completion.best[room, here], completion.second[room, here] = best, second
            completion.best_next[room, here] = best_next
    for trip in range(graph.max_trips - 1, -1, -1):
        one_more = tolls.trip[trip] + completion.best[-1, 0] + completion.later_trips[trip + 1]
        completion.later_trips[trip] = min(0.0, one_more)


@step
def _rests_from_arrival(completion: Completion, graph: Graph, tolls: Tolls, room: int, rests: Floats) -> None:
    """For each stop: the least toll from arriving on, the same with a next stop ruled out, and that stop."""
    for stop in range(1, len(graph.visit)):
        left, fill = room - completion.units.taken[stop], tolls.fill[stop]
        ending = best = second = np.inf
        may_end = room <= completion.units.last_within[stop] and graph.home_minutes[stop] < np.inf
        if may_end and (left >= 0 or (graph.full_load and graph.least_litres[stop] < graph.litres[stop])):
            ending = tolls.cost * graph.home_cost[stop] + (min(0.0, fill) if left >= 0 else 0.0)
        rests[2, stop] = -1
        if left >= 0:
            best, second = fill + completion.best[left, stop], fill + completion.second[left, stop]
            rests[2, stop] = completion.best_next[left, stop]
        rests[0, stop] = tolls.visit[stop] + min(ending, best)
        rests[1, stop] = tolls.visit[stop] + min(ending, second)
