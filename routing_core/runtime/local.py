"""What our servers need from this machine: private files and loopback ports."""

import json
import os
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from routing_core.model import FuelrouteError

LOOPBACK = "127.0.0.1"
_FORMAT = 1


def private_folder(path: Path) -> Path:
    """Make a folder that only its owner can enter."""
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def open_private(path: str | Path, flags: int) -> int:
    """An `opener` for files that only their owner can read."""
    return os.open(path, flags, 0o600)


def write_private(path: Path, text: str) -> None:
    """Write a file that only its owner can read, whole or not at all."""
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    with open(draft, "w", encoding="utf-8", opener=open_private) as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def remembered(path: Path, invent: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """Values, such as passwords, that are made up once and then read from a private file."""
    if not path.exists():
        write_private(path, json.dumps({"format": _FORMAT, **invent()}, indent=2) + "\n")
    try:
        return dict(json.loads(path.read_text(encoding="utf-8")))
    except (ValueError, TypeError):
        raise FuelrouteError(f"{path} is damaged. Restore it from a backup.") from None


def free_port(preferred: int) -> int:
    """The first free loopback port from `preferred` up, so that the same one is found next time."""
    for port in range(preferred, 2**16):
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((LOOPBACK, port))
            except OSError:
                continue
            return port
    raise FuelrouteError(f"No port from {preferred} up is free on {LOOPBACK}.")


def last_lines(log: Path, count: int = 8) -> str:
    """The end of a log, for an error message."""
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 4096))
        return "\n".join(file.read().decode(errors="replace").splitlines()[-count:])
