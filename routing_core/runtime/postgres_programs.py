"""Runs Postgres's own programs, which refuse to run as root.

For root they run as the owner of the data folder, who cannot enter a home such as /root. No permission is
loosened for that. The data is reached through an inherited descriptor, which needs no right to the folders
above it.
"""

import os
import pwd
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from routing_core.model import FuelrouteError
from routing_core.runtime.local import open_private

_ENVIRONMENT = {"PATH": os.defpath, "LC_ALL": "C"}  # a stray PGPORT or PGDATA is not meant for us


@dataclass(frozen=True, slots=True)
class Folder:
    """An open folder, in which programs run as its owner. They inherit `descriptor`."""

    descriptor: int
    path: str  # as those programs can reach it
    account: dict[str, Any]  # arguments of subprocess.run

    def run(self, program: Path, *arguments: str, log: Path) -> bool:
        """Say whether the program succeeded."""
        with open(log, "ab", opener=open_private) as output:
            finished = subprocess.run(
                [program, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd="/",
                env=_ENVIRONMENT,
                pass_fds=[self.descriptor],
                start_new_session=True,
                **self.account,
            )
        return finished.returncode == 0

    def version_of(self, program: Path) -> str:
        """What the program says of its version. Nothing if the owner cannot run it."""
        try:
            finished = subprocess.run(
                [program, "--version"],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                cwd="/",
                env=_ENVIRONMENT,
                **self.account,
            )
        except OSError:
            return ""
        return os.fsdecode(finished.stdout)


@contextmanager
def opened(path: Path) -> Iterator[Folder]:
    descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
    try:
        if os.geteuid() != 0:
            yield Folder(descriptor, str(path), {})
        else:
            owner = os.fstat(descriptor)
            reachable = f"/proc/self/fd/{descriptor}" if sys.platform == "linux" else str(path)
            yield Folder(
                descriptor, reachable, {"user": owner.st_uid, "group": owner.st_gid, "extra_groups": []}
            )
    finally:
        os.close(descriptor)


def disown(folder: Path) -> None:
    """If we are root and the folder is root's, give it and its contents to an unprivileged user."""
    if os.geteuid() != 0 or folder.stat().st_uid != 0:
        return
    try:
        nobody = pwd.getpwnam("nobody")
    except KeyError:
        raise FuelrouteError(
            "Postgres cannot run as root, and there is no user 'nobody' to run it. "
            "Run fuelroute as an ordinary user, or set FUELROUTE_DATABASE_URL."
        ) from None
    for path in [*folder.rglob("*"), folder]:
        os.lchown(path, nobody.pw_uid, nobody.pw_gid)
