"""Find what lies near each visit."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from routing_core.jit import Floats
from routing_core.search.encoding.stations import Slot
from routing_core.search.state import Ints

_NEIGHBOURS = 64
_ROWS_AT_ONCE = 256


def near_visits(km: Floats, km_to: Floats, slots: Sequence[Slot], places: Ints) -> tuple[Ints, Ints]:
    """Return `Network.near` and `Network.turns`."""

    @lru_cache(maxsize=1)  # where stations have tanks, every day has the same ones
    def nearest(own: tuple[int, ...]) -> Ints:
        ranks = []
        for start in range(0, len(own), _ROWS_AT_ONCE):
            rows = own[start : start + _ROWS_AT_ONCE]
            lengths = np.minimum(km[np.ix_(rows, own)], km_to[np.ix_(rows, own)])
            lengths[np.arange(len(rows)), start + np.arange(len(rows))] = -1.0
            few = np.sort(np.argpartition(lengths, min(width, len(own)) - 1, axis=1)[:, :width], axis=1)
            ranks.append(
                np.take_along_axis(
                    few, np.argsort(np.take_along_axis(lengths, few, 1), axis=1, kind="stable"), 1
                )
            )
        return np.concatenate(ranks)

    firsts = np.array([number - slot.turn for number, slot in enumerate(slots)], np.int32)
    days = np.array([-1 if slot.settled or slot.turn else slot.day for slot in slots])
    width = min(_NEIGHBOURS, int(np.bincount(days[days >= 0]).max()))
    near = np.repeat(firsts[:, None], width, axis=1)
    for day in np.unique(days[days >= 0]):
        visits = np.flatnonzero(days == day)
        near[visits, : len(visits)] = visits[nearest(tuple(places[visits].tolist()))]
    return near[firsts], np.maximum(1, np.bincount(firsts, minlength=len(slots))).astype(np.int32)


def hops_from_terminals(km: Floats, terminals: int) -> Ints:
    """Return the fewest legs to each place from one of the first places, which are the terminals."""
    hops = np.full(len(km), np.iinfo(np.int32).max, np.int32)
    frontier, count = np.arange(terminals), 0
    while len(frontier):
        hops[frontier] = count
        unreached = np.flatnonzero(hops > count)
        frontier, count = unreached[np.isfinite(km[np.ix_(frontier, unreached)]).any(axis=0)], count + 1
    return hops
