"""Where compiled kernels are kept, so that none is ever run after its source has changed.

numba notices changes to a kernel's own file only. So the folder is named after all that goes into the
kernel, and is one that can be written: numba would pass over any other for a folder with no such name.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from enum import EnumType
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np
from numba.extending import is_jitted
from platformdirs import user_cache_path

_CONSTANTS = (bool, int, float, str, tuple, np.dtype, np.number)


@cache
def cache_folder(module: str) -> Path | None:
    """For the kernels of a module whose imports have been made. None if no folder can be written."""
    name = f"kernels-{_digest(module).hex()[:12]}"
    roots = (
        os.environ.get("NUMBA_CACHE_DIR"),
        _file(module).parent / "__pycache__",
        user_cache_path("fuelroute"),
    )
    return next((Path(root, name) for root in roots if root and _writable(Path(root, name))), None)


@cache
def _digest(module: str) -> bytes:
    digest = hashlib.sha256(_compiler_digest() + _file(module).read_bytes())
    for ingredient in sorted(set(_ingredients(module))):
        digest.update(ingredient)
    return digest.digest()


def _ingredients(module: str) -> Iterator[bytes]:
    """What a module's kernels can take from other files: kernels, constants and classes of them."""
    for name, value in vars(sys.modules[module]).items():
        if is_jitted(value):
            if value.__module__ != module:
                yield _digest(value.__module__)
        elif isinstance(value, _CONSTANTS) and not name.startswith("__"):
            yield f"{name} = {value!r}".encode()
        elif isinstance(value, np.ndarray):
            yield f"{name} {value.dtype} {value.shape}".encode() + value.tobytes()
        elif isinstance(value, EnumType):
            yield f"{name} {list(value)}".encode()
        elif isinstance(value, ModuleType) and value.__name__.partition(".")[0] == module.partition(".")[0]:
            yield from _ingredients(value.__name__)
        elif isinstance(value, type) and hasattr(value, "_fields"):
            yield f"{name}{value._fields} {getattr(value, '_field_defaults', '')}".encode()


@cache
def _compiler_digest() -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))).digest()


def _file(module: str) -> Path:
    return Path(str(sys.modules[module].__file__))


def _writable(folder: Path) -> bool:
    """Tried as numba will try it, which is in every folder that it has made there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for place in folder, *filter(Path.is_dir, folder.iterdir()):
            tempfile.TemporaryFile(dir=place).close()
    except OSError:
        return False
    return True
