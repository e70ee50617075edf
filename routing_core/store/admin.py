"""Work on the server as a whole: databases and logins."""

import secrets

from psycopg2.extensions import encrypt_password
from sqlalchemy import URL, text

from routing_core.store.database import Database

_READER = "fuelroute_reader"


def ensure_database(url: str, name: str) -> str:
    """Create the database `name` on the server of `url` unless it is there, and return its URL."""
    with Database(url) as server, server.connect("AUTOCOMMIT") as connection:
        connection.execute(text("SELECT pg_advisory_lock(hashtext(:name))"), {"name": name})
        if not connection.scalar(text("SELECT 1 FROM pg_database WHERE datname = :name"), {"name": name}):
            quoted = connection.dialect.identifier_preparer.quote_identifier(name)
            connection.exec_driver_sql(f"CREATE DATABASE {quoted}", ())
        return _spelt_out(server.url.set(database=name))


def renew_reader(db: Database) -> str:
    """Let the read-only role log in with a new password, and return its URL."""
    password = secrets.token_urlsafe(24)
    with db.writing() as connection:
        # Only the hash is sent, since the server may log the statement.
        hashed = encrypt_password(password, _READER, connection.connection.dbapi_connection, "scram-sha-256")
        connection.execute(text(f"ALTER ROLE {_READER} LOGIN PASSWORD :hashed"), {"hashed": hashed})
    url = db.url.difference_update_query(["user", "password"])
    return _spelt_out(url.set(username=_READER, password=password))


def _spelt_out(url: URL) -> str:
    return url.set(drivername="postgresql").render_as_string(hide_password=False)
