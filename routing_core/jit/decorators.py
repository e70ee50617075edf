"""Decorators that compile kernels with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from routing_core.jit.cache import cache_folder
from routing_core.jit.inner import inner

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk where that can be."""
    config: Any = numba.config
    configured, folder = config.CACHE_DIR, cache_folder(function.__module__)
    config.CACHE_DIR = str(folder)
    try:
        return cast(Function, numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = configured


def step(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, and so counts no references."""
    return cast(Function, inner(function, inline=False))


def inlined(function: Function) -> Function:
    """Compile a `step` that is so small or so hot that a call would cost more than its work."""
    return cast(Function, inner(function, inline=True))


def expanded(function: Function) -> Function:
    """Have numba write a function out at each call. One that returns records in a tuple cannot be called."""
    return cast(Function, numba.njit(inline="always")(function))


@inlined
def natural(number: int) -> int:
    """Return a number that is never negative, in a way that tells the compiler so. It then indexes faster."""
    return number & 0x7FFFFFFF


@inlined
def wide(number: int) -> int:
    """Return an integer of any width as one of 64 bits, which `int` does not do.

    Two tuples can be put in one variable only if their integers have the same width.
    """
    return number
