"""The connection to Postgres, and its failures as errors that a user can act on."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Self

import psycopg2
from sqlalchemy import URL, NullPool, create_engine, make_url, text
from sqlalchemy import Connection as Connection  # the pipeline passes one along, and knows no SQL
from sqlalchemy.exc import ArgumentError, DBAPIError

from routing_core.model import Fault, FuelrouteError, InputError

# A peer that vanishes must end in an error that can be retried, not in a task that waits for ever.
_CONNECTION_DEFAULTS = {
    "application_name": "fuelroute",
    "client_encoding": "utf8",
    "connect_timeout": "10",
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
}
_SESSION = (
    "SET LOCAL datestyle = 'ISO, YMD'; SET LOCAL intervalstyle = postgres; SET LOCAL extra_float_digits = 3"
)
# A lost connection, a server that a failover left read-only, deadlock, resources, a lock, shutdown.
_PASSING_STATES = ("08", "25006", "40", "53", "55P03", "57")
_MISSING_STATES = ("3F000", "42P01")  # no such schema, no such table
_LOCK_SPACE = 0x6675656C  # "fuel": keeps our advisory locks apart from those of others, such as Airflow


class DatabaseUnavailableError(FuelrouteError):
    """Postgres could not be reached, or broke off the work. Unlike other errors, it is worth a retry."""


class Turn(IntEnum):
    """Work that only one transaction may do at a time. Readers never take a turn."""

    UPGRADE = 1
    SNAPSHOT = 2
    PUBLISH = 3
    FORECAST = 4


class Database:
    """One Postgres database. It holds no connection between transactions, so it outlives a restart."""

    def __init__(self, url: str) -> None:
        self.url = parse_url(url)
        defaults = {name: value for name, value in _CONNECTION_DEFAULTS.items() if name not in self.url.query}
        self._engine = create_engine(
            self.url, poolclass=NullPool, connect_args=defaults, hide_parameters=True
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    def __str__(self) -> str:
        host = self.url.host or self.url.query.get("host") or "localhost"
        return f"{host}:{self.url.port or 5432}/{self.url.database or ''}"

    def upgrade(self) -> None:
        """Create the schema, or bring it up to date. Quick if there is nothing to do."""
        from routing_core.store.schema import upgrade

        with self.writing(Turn.UPGRADE) as connection:
            upgrade(connection)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A transaction that sees the database as it was at one moment."""
        with self.connect("REPEATABLE READ") as connection, connection.begin():
            connection.exec_driver_sql(_SESSION)
            yield connection

    @contextmanager
    def writing(self, turn: Turn | None = None) -> Iterator[Connection]:
        """A transaction that commits whole or not at all, after waiting for its `turn`."""
        with self.connect("READ COMMITTED") as connection, connection.begin():
            connection.exec_driver_sql(_SESSION)
            if turn is not None:
                wait = text("SELECT pg_advisory_xact_lock(:space, :turn)")
                connection.execute(wait, {"space": _LOCK_SPACE, "turn": turn.value})
            yield connection

    @contextmanager
    def connect(self, isolation: str) -> Iterator[Connection]:
        """A connection whose errors are ours, and show no password."""
        try:
            with self._engine.connect() as connection:
                yield connection.execution_options(isolation_level=isolation)
        except DBAPIError as error:
            raise self._explained(error.orig) from None
        except psycopg2.Error as error:
            raise self._explained(error) from None

    def _explained(self, error: psycopg2.Error) -> FuelrouteError:
        cause = " ".join((error.diag.message_primary or str(error)).split())
        for password in self.url.password, *self.url.normalized_query.get("password", ()):
            if password:
                cause = re.sub(rf"(?<!\w){re.escape(password)}(?!\w)", "***", cause)
        state = error.pgcode or ""
        broken = not state and isinstance(error, psycopg2.OperationalError | psycopg2.InterfaceError)
        if broken or state.startswith(_PASSING_STATES):
            return DatabaseUnavailableError(f"The database at {self} is not available: {cause}")
        if state.startswith(("22", "23")):  # a value that a column or a constraint does not take
            message = f"{cause}. {error.diag.message_detail or ''}".strip()
            return InputError(Fault(message, "Correct the value.", file=error.diag.table_name))
        cure = " Run `fuelroute db upgrade`." if state in _MISSING_STATES else ""
        return FuelrouteError(f"The database at {self} refused: {cause}.{cure}")


def parse_url(url: str) -> URL:
    """Read any spelling of a Postgres URL as one for psycopg2. An error never repeats the URL."""
    try:
        parsed = make_url(url.strip())
    except (ArgumentError, ValueError):
        parsed = None
    # A bare @ in the password would put the rest of it into the host's name, which errors show.
    if (
        not parsed
        or parsed.get_backend_name() not in ("postgres", "postgresql")
        or "@" in (parsed.host or "")
    ):
        cure = "Write it as postgresql://user:password@host:5432/name, with %40 for an @ in the password."
        raise InputError(Fault("this is not a Postgres URL", cure, file="FUELROUTE_DATABASE_URL"))
    return parsed.set(drivername="postgresql+psycopg2")
