"""Chooses the programs that run the embedded Postgres: the machine's own, which get its security fixes."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from routing_core.runtime import postgres_fallback
from routing_core.runtime.postgres_programs import Folder

_OLDEST = 15
_NEEDED = ("postgres", "initdb", "pg_ctl", "dropdb")
_DEBIAN = Path("/usr/lib/postgresql")  # which keeps a server's programs off the PATH


def for_new_data(folder: Folder) -> Path:
    """The folder of the first installed Postgres that is new enough, or else of the fallback."""
    suitable = (programs for programs in _installed() if _major(programs, folder) >= _OLDEST)
    return next(suitable, None) or postgres_fallback.programs(folder)


def for_existing_data(folder: Folder, major: int, last_used: Path | None) -> Path | None:
    """Data opens only with its own major version. `last_used` serves where the PATH has since changed."""
    if last_used and postgres_fallback.holds(last_used):
        last_used = None  # an upgrade may have brought a newer one
    for programs in filter(None, (*_installed(), last_used)):
        if _major(programs, folder) == major:
            return programs
    return postgres_fallback.programs(folder) if major == postgres_fallback.MAJOR else None


def _installed() -> Iterator[Path]:
    """On the PATH, in our conda environment, and then Debian's from the newest down."""
    conda = filter(None, (sys.prefix, sys.base_prefix, os.environ.get("CONDA_PREFIX")))
    debian = sorted(_DEBIAN.glob("[0-9][0-9]/bin"), reverse=True)
    for place in *map(Path, os.get_exec_path()), *(Path(prefix, "bin") for prefix in conda), *debian:
        if place.is_absolute() and os.access(place / "postgres", os.X_OK):
            yield (place / "postgres").resolve().parent


def _major(programs: Path, folder: Folder) -> int:
    """Zero unless these are a whole server that the folder's owner can run."""
    if not all(os.access(programs / name, os.X_OK) for name in _NEEDED):
        return 0
    found = re.search(r"\(PostgreSQL\) (\d+)", folder.version_of(programs / "postgres"))
    return int(found[1]) if found else 0
