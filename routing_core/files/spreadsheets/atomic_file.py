"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from routing_core.model import FuelrouteError


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` only if the block ends without an error."""
    target = Path(os.path.realpath(path))  # a link keeps pointing at the new content
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, draft)
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        cure = "Check the folder and its free space, and close the file in other programs."
        raise FuelrouteError(f"{path} cannot be written ({error.strerror or error}). {cure}") from None
    finally:
        draft.unlink(missing_ok=True)
