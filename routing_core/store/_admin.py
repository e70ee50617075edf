"""Work on the server as a whole: databases and logins."""

from sqlalchemy import URL, text

from routing_core.store._database import Database


def ensure_database(url: str, name: str) -> str:
    """Create the database `name` on the server of `url` unless it is there, and return its URL."""
    with Database(url) as server, server.connect("AUTOCOMMIT") as connection:
        connection.execute(text("SELECT pg_advisory_lock(hashtext(:name))"), {"name": name})
        if not connection.scalar(text("SELECT 1 FROM pg_database WHERE datname = :name"), {"name": name}):
            quoted = connection.dialect.identifier_preparer.quote_identifier(name)
            connection.exec_driver_sql(f"CREATE DATABASE {quoted}", ())
        return _spelt_out(server.url.set(database=name))


def _spelt_out(url: URL) -> str:
    return url.set(drivername="postgresql").render_as_string(hide_password=False)
