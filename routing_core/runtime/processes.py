"""Child processes that end with their parent's work, down to the last grandchild."""

import json
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

import psutil

from routing_core.model import FuelrouteError
from routing_core.runtime.local import last_lines, open_private, write_private

_GRACE_SECONDS = 8


class Processes:
    """Named children, each with its own log in `folder`. One owner at a time may use a folder.

    The family is noted in a file, so that the next owner can end it if this one is killed outright.
    """

    def __init__(self, folder: Path, environment: Mapping[str, str]) -> None:
        self._folder = folder
        self._environment = environment
        self._record = folder / "processes.json"
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._families: dict[str, set[psutil.Process]] = {}
        self._noted: list[tuple[int, float]] = []

    def __enter__(self) -> Self:
        _end(self._left_over())
        return self

    def __exit__(self, *_: object) -> None:
        self._note_families()
        _end(set().union(*self._families.values()))
        for child in self._children.values():
            child.wait()
        self._record.unlink(missing_ok=True)

    def log(self, name: str) -> Path:
        return self._folder / f"{name}.log"

    def start(self, name: str, command: Sequence[str]) -> None:
        """Start a child, after ending whatever an earlier one of this name has left."""
        _end(self._families.pop(name, set()))
        with open(self.log(name), "ab", opener=open_private) as log:
            # In its own session Ctrl-C does not reach it, so that things are stopped in order.
            self._children[name] = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=self._folder,
                env=self._environment,
                start_new_session=True,
            )
        self._note_families()

    def has_ended(self, name: str) -> bool:
        self._note_families()
        return self._children[name].poll() is not None

    def finish(self, name: str, meanwhile: Callable[[], None] = lambda: None) -> None:
        """Wait for a child, which has to succeed."""
        while not self.has_ended(name):
            meanwhile()
            time.sleep(0.2)
        if self._children[name].returncode != 0:
            raise self.failure(name)

    def failure(self, name: str) -> FuelrouteError:
        return FuelrouteError(f"{name} failed. {self.log(name)} ends:\n{last_lines(self.log(name))}")

    def _note_families(self) -> None:
        """Remember descendants while they can be found: an orphan is nobody's child."""
        for name, child in self._children.items():
            family = set(filter(_lives, self._families.get(name, ())))
            if child.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    head = psutil.Process(child.pid)
                    family |= {head, *head.children(recursive=True)}
            self._families[name] = family
        everyone = sorted(
            (one.pid, one.create_time()) for family in self._families.values() for one in family
        )
        if everyone != self._noted:
            self._noted = everyone
            write_private(self._record, json.dumps(everyone))

    def _left_over(self) -> set[psutil.Process]:
        found = set()
        for pid, created in json.loads(self._record.read_text()) if self._record.exists() else ():
            with suppress(psutil.Error):
                process = psutil.Process(pid)
                if process.create_time() == created:  # else the id has gone to a stranger
                    found |= {process, *process.children(recursive=True)}
        return found


@contextmanager
def interruptible() -> Iterator[None]:
    """Treat every request to stop as Ctrl-C, and let no second one break off the tidying up."""
    asked = False

    def interrupt(*_: object) -> None:
        nonlocal asked
        if not asked:
            asked = True
            raise KeyboardInterrupt

    requests = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # respect nohup
        requests.append(signal.SIGHUP)
    before = {request: signal.signal(request, interrupt) for request in requests}
    try:
        yield
    finally:
        for request, handler in before.items():
            signal.signal(request, handler)


def _end(processes: set[psutil.Process]) -> None:
    for request in (signal.SIGTERM, signal.SIGKILL):
        for process in list(filter(_lives, processes)):
            with suppress(psutil.NoSuchProcess):
                processes |= set(process.children(recursive=True))
                process.send_signal(request)
        give_up = time.monotonic() + _GRACE_SECONDS
        while any(map(_lives, processes)) and time.monotonic() < give_up:
            time.sleep(0.05)


def _lives(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
