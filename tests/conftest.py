"""Fixtures that every test may use."""

import uuid
from contextlib import closing, contextmanager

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


@contextmanager
def new_database(postgres, template="template1"):
    """Yield the URL of a copy of a database, and drop it afterwards."""
    name = f"test_{uuid.uuid4().hex}"
    with closing(psycopg2.connect(postgres.url())) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        yield postgres.url(name)
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session")
def upgraded(postgres):
    """The name of a database with our tables. Copying it is quicker than running the migrations again."""
    with new_database(postgres) as url, Database(url) as database:
        database.upgrade()
        yield database.url.database


@pytest.fixture
def database_url(request, postgres):
    """The URL of a new database, which is empty unless the test uses `db` too."""
    template = request.getfixturevalue("upgraded") if "db" in request.fixturenames else "template1"
    with new_database(postgres, template) as url:
        yield url


@pytest.fixture
def db(database_url):
    """A new database with our tables."""
    with Database(database_url) as database:
        database.upgrade()
        yield database
