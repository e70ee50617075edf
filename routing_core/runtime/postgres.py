"""A real Postgres server of our own, on loopback, with its files under a home folder."""

import fcntl
import os
import secrets
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from filelock import FileLock

from routing_core.model import FuelrouteError
from routing_core.runtime.local import (
    LOOPBACK,
    free_port,
    last_lines,
    private_folder,
    remembered,
    write_private,
)
from routing_core.runtime.postgres_choice import for_existing_data, for_new_data
from routing_core.runtime.postgres_programs import Folder, disown, opened

_USER = "fuelroute"
_PORTS = range(20_000, 30_000)  # below those that the system hands to outgoing connections
_PATIENCE_SECONDS = 300  # recovery after a crash can take this long
_START_ATTEMPTS = 3
_SETTINGS = "-c unix_socket_directories= -c jit=off"  # Debian's has a JIT, which only delays short queries


class _Postmaster(NamedTuple):
    pid: int
    port: int
    ready: bool


class EmbeddedPostgres:
    """The server under `home`. Any number of processes may start and stop it at once.

    Every process of the server inherits a lock on the data folder. That lock says whether the server lives:
    a process id could be left from a crash, and belong to anyone by now.
    """

    def __init__(self, home: Path) -> None:
        self._folder = home / "postgres"
        self._data = self._folder / "data"
        self._last_used = self._folder / "programs.txt"
        self.log = self._folder / "postgres.log"

    def exists(self) -> bool:
        """Whether it has ever been set up, in a place that this process can look into."""
        return os.access(self._data, os.F_OK)

    def start(self) -> bool:
        """Have the server running, and say whether this call started it. It outlives this process."""
        with self._turn():
            if not self._data.exists():
                self._create()
            self._wait_until(lambda: not self._lives() or self._is_ready(), "is neither up nor down")
            if self._lives():
                return False
            self._launch()
            return True

    def stop(self) -> bool:
        """End all sessions and stop the server. Say whether it was running."""
        if not self._folder.exists():
            return False
        with self._turn():
            if not self._lives():
                return False
            self._wait_until(self._ask_to_stop, "does not stop")
            return True

    @contextmanager
    def running(self) -> Iterator[None]:
        """Have the server running, and leave it as it was found."""
        with self._turn():
            found_running = self._lives()
        try:
            self.start()
            yield
        finally:
            if not found_running:
                self.stop()

    def url(self, database: str = "postgres") -> str:
        """The URL of a database on the running server, password included."""
        return f"postgresql://{_USER}:{self._login()['password']}@{LOOPBACK}:{self._port()}/{database}"

    def programs(self) -> Path:
        """The folder of the programs that can open the data, which has to exist."""
        try:
            major = int((self._data / "PG_VERSION").read_text())
        except (FileNotFoundError, ValueError):
            raise FuelrouteError(f"{self._data} is damaged. Restore it from a backup.") from None
        with opened(self._data) as folder:
            last_used = Path(self._last_used.read_text("utf-8").strip()) if self._last_used.exists() else None
            if programs := for_existing_data(folder, major, last_used):
                return programs
            reach = (
                " For root they run as 'nobody', who has to be able to read them." if folder.account else ""
            )
        raise FuelrouteError(
            f"The data in {self._data} opens only with Postgres {major}, and its programs were not found. "
            f"Install it (postgresql-{major} on Debian, postgresql={major} from conda-forge), "
            f"or put its bin folder on the PATH.{reach} The data has not been touched."
        )

    def drop(self, database: str) -> None:
        """Delete a database of the running server, if it is there."""
        finished = subprocess.run(
            [self.programs() / "dropdb", "--if-exists", "--force", database],
            env={
                "PGHOST": LOOPBACK,
                "PGPORT": str(self._port()),
                "PGUSER": _USER,
                "PGPASSWORD": self._login()["password"],
            },
            capture_output=True,
        )
        if finished.returncode != 0:
            raise self._failure(f"could not drop {database}")

    def _port(self) -> int:
        postmaster = self._postmaster()
        if postmaster is None:
            raise FuelrouteError(f"The embedded Postgres has stopped. See {self.log}.")
        return postmaster.port

    def _turn(self) -> FileLock:
        return FileLock(private_folder(self._folder) / "lock", mode=0o600)

    def _login(self) -> dict[str, Any]:
        path = self._folder / "server.json"
        if self._data.exists() and not path.exists():
            raise FuelrouteError(f"{path}, which holds the password, is missing. Restore it from a backup.")
        return remembered(
            path, lambda: {"port": free_port(secrets.choice(_PORTS)), "password": secrets.token_hex(24)}
        )

    def _create(self) -> None:
        """Make the data folder beside its place and then move it there, so that it is never half made."""
        draft = self._folder / f"draft-{os.getpid()}"
        for abandoned in self._folder.glob("draft-*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        write_private(private_folder(draft) / "password", self._login()["password"])
        disown(draft)
        with opened(draft) as folder:
            made = folder.run(
                for_new_data(folder) / "initdb",
                f"--pgdata={folder.path}/data",
                f"--pwfile={folder.path}/password",
                f"--username={_USER}",
                "--auth=scram-sha-256",
                "--encoding=UTF8",
                "--locale=C",
                "--no-instructions",
                log=self.log,
            )
        if made:
            (draft / "data").rename(self._data)
        shutil.rmtree(draft)
        if not made:
            raise self._failure("could not be set up")

    def _launch(self) -> None:
        disown(self._data)
        programs = self.programs()
        write_private(self._last_used, f"{programs}\n")
        for _ in range(_START_ATTEMPTS):  # a port can be taken between our look and the server's
            (self._data / "postmaster.pid").unlink(missing_ok=True)
            options = f"-h {LOOPBACK} -p {free_port(self._login()['port'])} {_SETTINGS}"
            with opened(self._data) as folder:
                if not _take_lock(folder):
                    break
                arguments = (f"--pgdata={folder.path}", f"--timeout={_PATIENCE_SECONDS}", "-o", options)
                if folder.run(programs / "pg_ctl", "start", "--silent", *arguments, log=self.log):
                    return
        raise self._failure("did not start")

    def _lives(self) -> bool:
        if not self._data.exists():
            return False
        with opened(self._data) as folder:
            return not _take_lock(folder)

    def _postmaster(self) -> _Postmaster | None:
        """The server's main process, if it is there. Its children can outlast it for a moment."""
        try:
            pid, _, _, port, _, _, _, status = (self._data / "postmaster.pid").read_text().splitlines()
            process = psutil.Process(int(pid))
            if process.name() == "postgres" and process.status() != psutil.STATUS_ZOMBIE:
                return _Postmaster(int(pid), int(port), status.strip() == "ready")
        except (FileNotFoundError, ValueError, psutil.NoSuchProcess):
            pass
        return None

    def _is_ready(self) -> bool:
        postmaster = self._postmaster()
        return postmaster is not None and postmaster.ready

    def _ask_to_stop(self) -> bool:
        if not self._lives():
            return True
        if postmaster := self._postmaster():
            with suppress(ProcessLookupError):
                os.kill(postmaster.pid, signal.SIGINT)  # Postgres's "fast" shutdown
        return False

    def _wait_until(self, condition: Callable[[], bool], complaint: str) -> None:
        give_up = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            if time.monotonic() > give_up:
                raise self._failure(complaint)
            time.sleep(0.05)

    def _failure(self, what: str) -> FuelrouteError:
        return FuelrouteError(f"The embedded Postgres {what}. {self.log} ends:\n{last_lines(self.log)}")


def _take_lock(folder: Folder) -> bool:
    try:
        fcntl.flock(folder.descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
