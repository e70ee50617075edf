"""Labels, each the beginning of a duty, and which of them are kept.

One label dominates another at the same node if it has cost no more, leaves no later, has used no more trips,
has room for the same stops, and remembers no visit that the other may still make. With drivers' hours, its
clock must be as good too. Nothing is assumed of the roads, so detours and missing legs need no special care.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing_core.evaluator import NO_LAYOUT, Loader, dominates, read_clock, shift_minutes
from routing_core.jit import Floats, Int32, Record, Table, inlined
from routing_core.refine.columns import Lot
from routing_core.refine.pricing.completion import Completion
from routing_core.refine.pricing.reduced_costs import PricedGraph

Sets = NDArray[np.uint64]  # a row of words for each set of stops, with a bit for each stop


class Mode(IntEnum):
    HEURISTIC = 0  # memory is ignored and loads are compared coarsely, which may miss the cheapest duty
    EXACT = 1  # the cheapest duty is found
    EVERY_SET = 2  # for every set of stops, the cheapest duty is found
    EVERY_ORDER = 3  # no label dominates another


class Label(Record):
    cost: float  # reduced
    leave: float  # the earliest time
    room_litres: float
    driving_min: float  # or 0 if that has no limit
    key: int  # the sum of the keys of the stops
    trip_key: int  # the same for those of the trip under way
    parent: Int32
    next_in_bucket: Int32
    node: Int32
    trips: Int32  # how many are finished
    is_open: bool  # whether it is still to be extended
    goes_on: bool  # whether a further visit on this trip could pay


class Status(Record):
    """What a labelling looks for, and how far it has got."""

    mode: int
    ceiling: float  # only duties with a reduced cost up to this are wanted
    load_classes: int
    made: int  # labels
    extended: int
    steps: int  # of work, since the last pause
    out_of_space: bool


class Space(NamedTuple):
    """The memory in which a labelling works."""

    labels: Table[Label]  # in the order of their making, which is also the queue
    memory: Sets  # by label: the visits that it may not make next
    clocks: Floats  # by label, if the shift needs a timetable
    new_clocks: Floats  # those at the end of one leg
    buckets: NDArray[np.int32]  # a hash table: the newest of the labels that may dominate one another
    loader: Loader


class Labelling(NamedTuple):
    """The state of one labelling, which can be paused."""

    priced: PricedGraph
    completion: Completion
    neighbourhoods: Sets  # by stop: the visits that a label still remembers on leaving it
    cargo: Table[Table[Lot]]
    closures: Floats
    space: Space
    status: Table[Status]  # one row


@inlined
def contains(sets: Sets, index: int, bit: int) -> bool:
    """Return whether one of the sets has a stop."""
    return bool((sets[index, bit >> 6] >> np.uint64(bit & 63)) & np.uint64(1))


@inlined
def add_unless_dominated(state: Labelling, index: int) -> bool:
    """Put a label into its bucket, remove those that it dominates, and return True; or return False."""
    labels, buckets, label = state.space.labels, state.space.buckets, state.space.labels[index]
    mixed = (_group(state, label) + label.node * 0x2545F4914F6CDD1D) * 0x1E3779B97F4A7C15
    bucket = (mixed >> 40) & (len(buckets) - 1)
    previous, other = -1, buckets[bucket]
    while other >= 0:
        state.status[0].steps += 1
        if _dominates(state, other, index):
            return False
        if not _dominates(state, index, other):
            previous = other
        elif previous < 0:
            labels[other].is_open, buckets[bucket] = False, labels[other].next_in_bucket
        else:
            labels[other].is_open, labels[previous].next_in_bucket = False, labels[other].next_in_bucket
        other = labels[other].next_in_bucket
    label.next_in_bucket, buckets[bucket] = buckets[bucket], index
    return True


@inlined
def _group(state: Labelling, label: Label) -> int:
    """Return what two labels at one node must share, for either to dominate."""
    graph, status = state.priced.graph, state.status[0]
    if status.mode == Mode.HEURISTIC:
        return math.ceil(label.room_litres / graph.capacity_litres * status.load_classes) * graph.full_load
    every_set = status.mode == Mode.EVERY_SET
    if graph.layout != NO_LAYOUT:  # only the same cargo leaves the same room
        return label.trip_key + 3 * label.key * every_set
    return label.key if every_set else int(label.room_litres * 1024) * graph.full_load


@inlined
def _dominates(state: Labelling, winner: int, loser: int) -> bool:
    graph, space = state.priced.graph, state.space
    one, other = space.labels[winner], space.labels[loser]
    if (one.cost > other.cost) | (one.leave > other.leave) | (one.trips > other.trips):
        return False
    if one.node != other.node or _group(state, one) != _group(state, other):
        return False
    if state.status[0].mode == Mode.HEURISTIC:
        return graph.full_load or one.room_litres >= other.room_litres
    # More room is no advantage to a full load, which has to be got rid of.
    if one.room_litres < other.room_litres or (graph.full_load and one.room_litres > other.room_litres):
        return False
    if graph.needs_timetable:
        clock, other_clock = read_clock(space.clocks, winner), read_clock(space.clocks, loser)
        if one.driving_min > other.driving_min or not dominates(graph.hours[0], clock, other_clock):
            return False
        # Wages so far may be for a wait that later work would fill, so the costs are compared without them.
        extra_wages = state.priced.wage * (shift_minutes(clock) - shift_minutes(other_clock))
        if one.cost - extra_wages > other.cost + 1e-9:
            return False
    extra = np.uint64(0)
    for word in range(space.memory.shape[1]):
        extra |= space.memory[winner, word] & ~space.memory[loser, word]
    return bool(extra == 0)
