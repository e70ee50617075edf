"""Fixtures that every test may use."""

import uuid
from contextlib import closing

import psycopg2
import pytest

from routing_core.runtime import EmbeddedPostgres
from routing_core.store import Database


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    """One real embedded Postgres for the whole session."""
    server = EmbeddedPostgres(tmp_path_factory.mktemp("postgres"))
    with server.running():
        yield server


@pytest.fixture
def database_url(postgres):
    """The URL of a new, empty database."""
    name = f"test_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(postgres.url())) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name}")
        yield postgres.url(name)
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def db(database_url):
    """A new database with our tables."""
    with Database(database_url) as database:
        database.upgrade()
        yield database
