"""Decorators that compile kernels with numba."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from inspect import getfile
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from routing_core.jit.inner import inner

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    config: Any = numba.config
    configured = config.CACHE_DIR
    config.CACHE_DIR = _cache_folder(Path(getfile(function)).parent)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = configured


def step(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, and so counts no references."""
    return cast(Function, inner(function, inline=False))


def inlined(function: Function) -> Function:
    """Like `step`, for a function so small or so hot that a call would cost more than its work."""
    return cast(Function, inner(function, inline=True))


@cache
def _cache_folder(package: Path) -> str:
    """Name the cache after all of a package's source: numba notices changes to a kernel's own file only."""
    digest = hashlib.sha256()
    for source in [*sorted(Path(__file__).parent.glob("_jit*.py")), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or package / "__pycache__")
    return str(root / f"kernels-{digest.hexdigest()[:12]}")
