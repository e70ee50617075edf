"""Floors on what the rest of a duty can cost, by which labelling drops hopeless beginnings early.

They relax the rules: times are ignored, litres are counted in coarse units, and a station may be visited
again unless the tanker has only just left it.
"""

from typing import NamedTuple

import numpy as np

from routing_core._jit import inlined, kernel
from routing_core.model._problem import EPS
from routing_core.refine._linear import Floats, Ints
from routing_core.refine.pricing._graph import Graph

_UNITS_RANGE = 48, 400  # into how many units a tanker is divided


class Tolls(NamedTuple):
    """The parts of a duty's reduced cost."""

    leg: Floats  # (nodes, nodes), less the prize for visiting the leg's end
    fill: Floats  # (nodes,)
    trip: Floats  # (trips,), for each trip in turn; the first also pays for the shift


class Completion(NamedTuple):
    unit_litres: float
    spare_units: int  # one for each station that takes less than a unit, and yet is counted as a whole one
    best: Floats  # (units of room, nodes): the least toll for one or more further stops and the way home
    best_next: Ints  # the stop that comes next on that way
    second: Floats  # the least toll with any other stop next
    later_trips: Floats  # (trips + 1,): the least toll for the trips that follow so many


def table_size(graph: Graph) -> int:
    return _units(graph) * len(graph.visit) ** 2


def completion_of(graph: Graph, tolls: Tolls) -> Completion:
    unit_litres = graph.capacity_litres / _units(graph)
    units = (graph.litres / unit_litres).astype(np.int64)
    spare_units = int(np.count_nonzero(units[1:] == 0))
    # Each stop rounds its litres down by less than a unit, so room is overstated by at most this.
    most_stops = int(np.searchsorted(np.cumsum(np.sort(graph.litres[1:])), graph.capacity_litres + EPS))
    last_within = units + 1 + spare_units + most_stops if graph.full_load else units * 0 + 2**31
    shape = _units(graph) + spare_units + 1, len(units)
    tables = np.empty(shape), np.empty(shape, np.int64), np.empty(shape)
    completion = Completion(unit_litres, spare_units, *tables, np.zeros(graph.max_trips + 1))
    _tabulate(completion, tolls, np.maximum(units, 1), last_within, graph.full_load)
    for trip in reversed(range(graph.max_trips)):
        one_more = tolls.trip[trip] + completion.best[-1, 0] + completion.later_trips[trip + 1]
        completion.later_trips[trip] = min(0.0, one_more)
    return completion


@inlined
def units_of_room(completion: Completion, room_litres: float) -> int:
    units = int((room_litres + 2 * EPS) / completion.unit_litres) + completion.spare_units
    return min(units, len(completion.best) - 1)


def _units(graph: Graph) -> int:
    smallest = graph.litres[1:].min(initial=graph.capacity_litres)
    return int(np.clip(graph.capacity_litres / smallest + 1, *_UNITS_RANGE))


@kernel
def _tabulate(completion: Completion, tolls: Tolls, units: Ints, last_within: Ints, full_load: bool) -> None:
    best, best_next, second = completion.best, completion.best_next, completion.second
    for room in range(len(best)):
        for here in range(len(units)):
            best[room, here], best_next[room, here], second[room, here] = np.inf, 0, np.inf
        for stop in range(1, len(units)):
            left, fill = room - units[stop], tolls.fill[stop]
            rest = rest_without_return = np.inf
            if room <= last_within[stop] and (left >= 0 or full_load):
                rest = rest_without_return = tolls.leg[stop, 0] + (min(0.0, fill) if left >= 0 else 0.0)
            after = -1
            if left >= 0:
                after = best_next[left, stop]
                rest = min(rest, fill + best[left, stop])
                rest_without_return = min(rest_without_return, fill + second[left, stop])
            for here in range(len(units)):
                toll = tolls.leg[here, stop] + (rest_without_return if here == after else rest)
                if toll < best[room, here]:
                    second[room, here] = best[room, here]
                    best[room, here], best_next[room, here] = toll, stop
                elif toll < second[room, here]:
                    second[room, here] = toll
