"""Compiling kernels with numba: the decorators, and their cache on disk."""

from routing_core.jit.decorators import inlined, kernel, step, wide
from routing_core.jit.reference import by_reference

__all__ = ["by_reference", "inlined", "kernel", "step", "wide"]
