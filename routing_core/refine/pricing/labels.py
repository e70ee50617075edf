"""Labels, each the beginning of a duty, and which of them are kept.

One label dominates another at the same node if it has cost no more, leaves no later, has used no more trips,
has room for the same stops, and remembers no station that the other may still visit. With drivers' hours, its
clock must be as good too. Nothing is assumed of the roads, so detours and missing legs need no special care.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.feasibility import NO_LAYOUT, Clock, Loader, is_as_good, record
from routing_core.jit import inlined, kernel, step
from routing_core.mip import Ints
from routing_core.refine.pricing.graph import Graph

QUICK = 0  # memory is ignored and loads are compared coarsely, which may miss the cheapest duty
EXACT = 1  # the cheapest duty is found
EVERY = 2  # for every set of stops, the cheapest duty is found
EVERY_ORDER = 3  # no label dominates another

_QUICK_LOAD_CLASSES = 24

LABEL = np.dtype(
    [
        ("toll", "f8"),
        ("leave", "f8"),
        ("room_litres", "f8"),
        ("tag", "i8"),  # the sum of the tags of the stops
        ("trip_tag", "i8"),  # the same for those of the trip under way
        ("parent", "i4"),
        ("rival", "i4"),  # the next label in the same chain
        ("stop", "i4"),  # the last station visited
        ("node", "i4"),  # that station, or 0 if the tanker has driven home from it
        ("trips", "i4"),  # how many are finished
        ("alive", "?"),  # whether it is still to be extended
    ],
    align=True,
)
DRIVER = (
    record(  # what else a label needs, if the shift has hours. With `leave`, the first three are its Clock
        minutes="f8", latest_start="f8", driven="f8", driving_min="f8", wages="f8"
    )
)
Label = Any  # one record of LABEL
Sets = NDArray[np.uint64]  # (count, words): sets of nodes, a bit for each


class Search(NamedTuple):
    """The state of one labelling, which can be paused."""

    labels: NDArray[np.void]  # in the order of their making, which is also the queue
    memory: Sets  # for each label, the stations that it may not visit next
    drivers: NDArray[np.void]  # for each label, if the shift has hours
    chains: NDArray[np.int32]  # a hash table: the newest of the labels that may dominate one another
    counts: Ints  # labels extended, labels made, and steps of work
    remembered: Sets  # for each node, the stations that a label still remembers on leaving it
    loader: Loader
    mode: int
    ceiling: float  # only duties with a toll up to this are wanted


class Ways(NamedTuple):
    """How a label may go on to a stop. A toll is infinite where that is of no use."""

    parent: int
    stop: int
    tag: int
    room_litres: float
    toll: float  # with more stops to follow
    home_toll: float  # as the last of its trip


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


@inlined
def clock_of(search: Search, index: int) -> Clock:
    driver = search.drivers[index]
    return Clock(search.labels[index].leave, driver.minutes, driver.latest_start, driver.driven)


@step
def offer(search: Search, graph: Graph, ways: Ways, node: int, toll: float, leave: float) -> None:
    """Keep a new label if it is worth extending, or is a finished duty under the ceiling."""
    index, memory, parent, stop = search.counts[1], search.memory, ways.parent, ways.stop
    label = search.labels[index]
    label.parent, label.stop, label.node, label.tag = parent, stop, node, ways.tag + (node == 0)
    label.toll, label.leave = toll, min(leave, graph.carefree)
    label.room_litres = ways.room_litres if node else graph.capacity_litres
    before = search.labels[parent]
    label.trip_tag = before.trip_tag + ways.tag - before.tag if node else 0
    label.trips = before.trips + (node == 0)
    for word in range(memory.shape[1]):
        own = np.uint64(word == stop >> 6) << np.uint64(stop & 63)
        memory[index, word] = (memory[parent, word] & search.remembered[stop, word]) | own
        memory[index, word] &= search.remembered[node, word]
    label.alive = label.trips < graph.max_trips and (
        search.mode == EVERY_ORDER or _prevails(search, graph, index)
    )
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
    if search.mode != QUICK and graph.layout != NO_LAYOUT:  # only the same cargo leaves the same room
        return int(label.trip_tag + 3 * label.tag * (search.mode == EVERY))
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
    if graph.has_hours and not _is_as_fresh(search, winner, loser):
        return False
    extra = np.uint64(0)
    for word in range(search.memory.shape[1]):
        extra |= search.memory[winner, word] & ~search.memory[loser, word]
    return bool(extra == 0)


@inlined
def _is_as_fresh(search: Search, winner: int, loser: int) -> bool:
    """Wages so far may be for a wait that later work would fill, so the tolls are compared without them."""
    one, other = search.drivers[winner], search.drivers[loser]
    return bool(
        one.driving_min <= other.driving_min
        and search.labels[winner].toll - one.wages <= search.labels[loser].toll - other.wages + 1e-9
        and is_as_good(clock_of(search, winner), clock_of(search, loser))
    )


@inlined
def holds(sets: Sets, index: int, node: int) -> bool:
    return bool((sets[index, node >> 6] >> np.uint64(node & 63)) & np.uint64(1))
