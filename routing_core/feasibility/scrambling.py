"""Mix the bits of a number (SplitMix64), for hashing and for random numbers."""

import numpy as np

from routing_core.jit import inlined

STRIDE = np.uint64(0x9E3779B97F4A7C15)


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    bits += STRIDE  # without which twice a small number often scrambles to twice as much, and sums collide
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
