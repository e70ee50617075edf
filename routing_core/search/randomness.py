"""Random numbers (SplitMix64), from a state of each thread's own."""

import numpy as np

from routing_core.feasibility import STRIDE, scramble
from routing_core.jit import inlined
from routing_core.search.arrays import Work


@inlined
def uniform(work: Work) -> float:
    """From 0 up to, but not including, 1."""
    counts = work.counts[0]
    bits = scramble(counts.random)
    counts.random += STRIDE
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(work: Work, end: int) -> int:
    return int(uniform(work) * end)


@inlined
def chance(work: Work, probability: float) -> bool:
    return uniform(work) < probability
