"""Labelling: grow duties stop by stop, and drop each beginning that another does at least as well as.

A label is the beginning of a duty. One label dominates another at the same node if it has cost no more,
leaves no later, has used no more trips, has room for the same stops, and remembers no station that the
other may still visit. Nothing is assumed of the roads, so detours and missing legs need no special care.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.jit import inlined, kernel, step
from routing_core.mip import Ints
from routing_core.model import EPS
from routing_core.refine.pricing.completion import Completion, Tolls, units_of_room
from routing_core.refine.pricing.graph import Graph

QUICK = 0  # memory is ignored and loads are compared coarsely, which may miss the cheapest duty
EXACT = 1  # the cheapest duty is found
EVERY = 2  # for every set of stops, the cheapest duty is found

_QUICK_LOAD_CLASSES = 24

LABEL = np.dtype(
    [
        ("toll", "f8"),
        ("leave", "f8"),
        ("room_litres", "f8"),
        ("tag", "i8"),  # the sum of the tags of the stops
        ("parent", "i4"),
        ("rival", "i4"),  # the next label in the same chain
        ("stop", "i4"),  # the last station visited
        ("node", "i4"),  # that station, or 0 if the tanker has driven home from it
        ("trips", "i4"),  # how many are finished
        ("alive", "?"),  # whether it is still to be extended
    ],
    align=True,
)
Label = Any  # one record of LABEL
Sets = NDArray[np.uint64]  # (count, words): sets of nodes, a bit for each


class Search(NamedTuple):
    """The state of one labelling, which can be paused."""

    labels: NDArray[np.void]  # in the order of their making, which is also the queue
    memory: Sets  # for each label, the stations that it may not visit next
    chains: NDArray[np.int32]  # a hash table: the newest of the labels that may dominate one another
    counts: Ints  # labels extended, labels made, and steps of work
    remembered: Sets  # for each node, the stations that a label still remembers on leaving it
    mode: int
    ceiling: float  # only duties with a toll up to this are wanted


@kernel
def advance(search: Search, graph: Graph, tolls: Tolls, completion: Completion, steps: int) -> bool:
    """Work for about so many steps. Returns False if there is no space for more labels."""
    counts = search.counts
    counts[2] = 0
    while counts[0] < counts[1] and counts[2] < steps:
        if counts[1] + 2 * len(graph.visit) >= len(search.labels):
            return False
        if search.labels[counts[0]].alive:
            _extend(search, graph, tolls, completion, counts[0])
        counts[0] += 1
    return True


@kernel
def trace(labels: NDArray[np.void], visit: Ints, finished: Ints, stops: Ints) -> int:
    """Write the duties that end in `finished` into the rows of `stops`. Returns the width they need."""
    width = 1
    for row in range(len(finished)):
        length, index = 0, finished[row]
        while index > 0:
            length += 1 + (labels[index].node == 0)
            index = labels[index].parent
        width, index = max(width, length), finished[row]
        while index > 0 and width <= stops.shape[1]:
            length -= 1 + (labels[index].node == 0)
            stops[row, length] = visit[labels[index].stop]
            index = labels[index].parent
    return width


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
        if _holds(search.memory, parent, stop):
            continue
        toll = paid + tolls.km * graph.leg_km[leg] + tolls.visit[stop]
        left = room - graph.litres[stop]
        filled = left >= -EPS
        if filled:
            toll += tolls.fill[stop]
        home_toll = toll + tolls.km * graph.home_km[stop]
        may_end = home_toll <= ceiling and _may_end(graph, stop, room)
        may_go_on = left > (EPS if graph.full_load else -EPS)
        may_go_on = may_go_on and toll + _onward(search, completion, parent, stop, left) <= ceiling
        if not (may_end or may_go_on):
            continue
        leave = _unloading_start(graph, stop, now + graph.leg_minutes[leg]) + graph.service_min[stop]
        if leave == np.inf or leave > graph.leave_by[stop] + 2 * EPS:
            continue
        tag = label.tag + graph.tags[0 if filled else 1, stop]
        if may_go_on:
            _offer(search, graph, parent, stop, stop, toll, leave, left, tag)
        back = leave + graph.home_minutes[stop]
        if may_end and back < np.inf and back <= graph.leave_by[0] + EPS:
            _offer(search, graph, parent, stop, 0, home_toll, back, graph.capacity_litres, tag + 1)


@inlined
def _may_end(graph: Graph, stop: int, room_litres: float) -> bool:
    if graph.full_load:
        return bool(graph.least_litres[stop] - EPS <= room_litres <= graph.litres[stop] + EPS)
    return bool(graph.litres[stop] <= room_litres + EPS)


@inlined
def _onward(search: Search, completion: Completion, parent: int, stop: int, room_litres: float) -> Any:
    room = units_of_room(completion.units, room_litres)
    following = completion.best_next[room, stop]
    if _holds(search.memory, parent, following) and _holds(search.remembered, stop, following):
        return completion.second[room, stop]
    return completion.best[room, stop]


@inlined
def _unloading_start(graph: Graph, stop: int, arrive: float) -> Any:
    for span in range(graph.opens.shape[1]):
        if arrive <= graph.closes[stop, span] + EPS:
            return max(arrive, graph.opens[stop, span])
    return np.inf


@step
def _offer(
    search: Search,
    graph: Graph,
    parent: int,
    stop: int,
    node: int,
    toll: float,
    leave: float,
    room_litres: float,
    tag: int,
) -> None:
    """Keep a new label if it is worth extending, or is a finished duty under the ceiling."""
    index, memory = search.counts[1], search.memory
    label = search.labels[index]
    label.parent, label.stop, label.node, label.tag = parent, stop, node, tag
    label.toll, label.leave, label.room_litres = toll, min(leave, graph.carefree), room_litres
    label.trips = search.labels[parent].trips + (node == 0)
    for word in range(memory.shape[1]):
        own = np.uint64(word == stop >> 6) << np.uint64(stop & 63)
        memory[index, word] = (memory[parent, word] & search.remembered[stop, word]) | own
        memory[index, word] &= search.remembered[node, word]
    label.alive = label.trips < graph.max_trips and _prevails(search, graph, index)
    if label.alive or (node == 0 and toll <= search.ceiling):
        search.counts[1] += 1


@inlined
def _prevails(search: Search, graph: Graph, index: int) -> bool:
    """Unless a rival dominates the label, add it to its chain and remove those that it dominates."""
    labels = search.labels
    label = labels[index]
    group = _group(search, graph, label)
    chain = ((group + label.node * 0x2545F4914F6CDD1D) * 0x1E3779B97F4A7C15 >> 40) & (len(search.chains) - 1)
    previous, other = -1, search.chains[chain]
    while other >= 0:
        search.counts[2] += 1
        rival = labels[other]
        if _dominates(search, graph, other, index):
            return False
        if _dominates(search, graph, index, other):
            rival.alive = False
            if previous < 0:
                search.chains[chain] = rival.rival
            else:
                labels[previous].rival = rival.rival
        else:
            previous = other
        other = rival.rival
    label.rival, search.chains[chain] = search.chains[chain], index
    return True


@inlined
def _group(search: Search, graph: Graph, label: Label) -> int:
    """What two labels at one node must share, for either to dominate."""
    if search.mode == EVERY:
        return int(label.tag)
    if not graph.full_load:
        return 0
    if search.mode == QUICK:
        return int(label.room_litres / graph.capacity_litres * _QUICK_LOAD_CLASSES)
    return int(label.room_litres * 1024)


@inlined
def _dominates(search: Search, graph: Graph, winner: int, loser: int) -> bool:
    one, other = search.labels[winner], search.labels[loser]
    if (one.toll > other.toll) | (one.leave > other.leave) | (one.trips > other.trips):
        return False
    if one.node != other.node or _group(search, graph, one) != _group(search, graph, other):
        return False
    if search.mode == QUICK:
        return bool(graph.full_load or one.room_litres >= other.room_litres)
    # More room is no advantage to a full load, which has to be got rid of.
    if one.room_litres < other.room_litres or (graph.full_load and one.room_litres > other.room_litres):
        return False
    extra = np.uint64(0)
    for word in range(search.memory.shape[1]):
        extra |= search.memory[winner, word] & ~search.memory[loser, word]
    return bool(extra == 0)


@inlined
def _holds(sets: Sets, index: int, node: int) -> bool:
    return bool((sets[index, node >> 6] >> np.uint64(node & 63)) & np.uint64(1))
