"""Finds the database that the settings name."""

from collections.abc import Iterator
from contextlib import contextmanager

from routing_core.model import FuelrouteError
from routing_core.runtime.postgres import EmbeddedPostgres
from routing_core.settings import settings
from routing_core.store import Database, ensure_database, set_zone


def database_url() -> str:
    """The user's own URL, or else that of the embedded Postgres, which is started and left running."""
    chosen = settings()
    if chosen.database_url is not None:
        return chosen.database_url.get_secret_value()
    url = embedded_database(EmbeddedPostgres(chosen.home), "fuelroute")
    with Database(url) as database:
        set_zone(database, chosen.timezone)
    return url


def existing_database_url() -> str:
    """As `database_url`, for one who only looks: no server is made or started."""
    chosen = settings()
    if chosen.database_url is not None:
        return chosen.database_url.get_secret_value()
    postgres = EmbeddedPostgres(chosen.home)
    if not postgres.exists():
        raise FuelrouteError("fuelroute has no database here. Set `FUELROUTE_DATABASE_URL` for this server.")
    return postgres.url("fuelroute")


def embedded_database(postgres: EmbeddedPostgres, name: str) -> str:
    """Have the server running with a database of this name, and return its URL."""
    postgres.start()
    ensure_database(postgres.url(), name)
    return postgres.url(name)


@contextmanager
def open_database() -> Iterator[Database]:
    """The database, with its tables brought up to date."""
    with Database(database_url()) as database:
        database.upgrade()
        yield database
