"""The arithmetic that all kernels share: a tolerance, rounding of litres, and hashing."""

import numpy as np

from routing_core.jit import inlined
from routing_core.model import EPS

SLACK = EPS / 2  # allowed on litres and minutes: less than the checker allows, more than rounding adds
GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)  # the increment of SplitMix64


@inlined
def round_down(litres: float, step: float) -> float:
    """Return the largest multiple of `step` that is no more than `litres`."""
    return step * float(np.floor(min(litres, 1e15) / step + 1e-7))


@inlined
def round_up(litres: float, step: float) -> float:
    """Return the least multiple of `step` that is no less than `litres`, give or take a millilitre."""
    return step * float(np.ceil((litres - 1e-3) / step))


@inlined
def hash_of(bits: np.uint64) -> np.uint64:
    """Return the bits mixed by SplitMix64, for hash tables and for random numbers."""
    bits += GOLDEN_GAMMA  # without which twice a small number often hashes to twice as much, and sums collide
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))
