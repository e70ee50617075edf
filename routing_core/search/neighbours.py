"""What lies near each visit."""

import math

import numpy as np

from routing_core.feasibility import Records
from routing_core.jit import kernel
from routing_core.search.arrays import Floats, Ints

NEIGHBOURS = 64


@kernel
def nearest_visits(km: Floats, km_to: Floats, visits: Records, width: int) -> Ints:
    """For each visit: itself, then the nearest of its day, with those that have no leg last."""
    near = np.empty((len(visits), width), np.int32)
    lengths = np.empty(width)
    first = 0
    for visit in range(len(visits)):
        facts = visits[visit]
        while visits[first].day != facts.day:
            first += 1
        near[visit], lengths[:], lengths[0] = visit, math.inf, -1.0
        for other in range(first, len(visits)):
            if visits[other].day != facts.day:
                break
            place = visits[other].place
            length = min(km[facts.place, place], km_to[facts.place, place], 1e30)
            length = 0.0 if place == facts.place else length
            if length < lengths[-1] and other != visit:
                rank = width - 1
                while lengths[rank - 1] > length:
                    near[visit, rank], lengths[rank] = near[visit, rank - 1], lengths[rank - 1]
                    rank -= 1
                near[visit, rank], lengths[rank] = other, length
    return near


def hops_to_terminals(km: Floats, terminals: int) -> Ints:
    """The fewest legs from a terminal to each place."""
    hops = np.full(len(km), np.iinfo(np.int16).max, np.int32)
    frontier, count = np.arange(terminals), 0
    while len(frontier):
        hops[frontier] = count
        unreached = np.flatnonzero(hops > count)
        frontier, count = unreached[np.isfinite(km[np.ix_(frontier, unreached)]).any(axis=0)], count + 1
    return hops
