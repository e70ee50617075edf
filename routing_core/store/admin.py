"""Work on the server as a whole: databases and logins."""

import secrets

from psycopg2.extensions import encrypt_password
from sqlalchemy import URL, Connection, text

from routing_core.model import FuelrouteError
from routing_core.store.database import Database, Turn

_READER = "fuelroute_reader"


def ensure_database(url: str, name: str) -> str:
    """Create the database `name` on the server of `url` unless it is there, and return its URL."""
    with Database(url) as server, server.connect("AUTOCOMMIT") as connection:
        connection.execute(text("SELECT pg_advisory_lock(hashtext(:name))"), {"name": name})
        if not connection.scalar(text("SELECT 1 FROM pg_database WHERE datname = :name"), {"name": name}):
            quoted = connection.dialect.identifier_preparer.quote_identifier(name)
            connection.exec_driver_sql(f"CREATE DATABASE {quoted}", ())
        return _spelt_out(server.url.set(database=name))


def set_zone(db: Database, zone: str) -> None:
    """Have a database of ours read a time with no offset in this zone, as files are read."""
    with db.writing(Turn.UPGRADE) as connection:
        if connection.scalar(text("SHOW timezone")) != zone:
            name = connection.dialect.identifier_preparer.quote_identifier(db.url.database or "")
            connection.exec_driver_sql(f"ALTER DATABASE {name} SET timezone = %s", (zone,))


def server_zone(db: Database, zone: str) -> str | None:
    """Return the zone in which the server reads a time with no offset, if that is not as `zone` would.

    It is None too while no table has such times.
    """
    query = text("""
        SELECT current_setting('timezone') FROM generate_series(0, 52) AS week, LATERAL (
            SELECT now() + week * interval '7 days') AS weeks (at)
        WHERE at AT TIME ZONE :zone <> CAST(at AS timestamp)
          AND (EXISTS (SELECT FROM fuelroute.tanks) OR EXISTS (SELECT FROM fuelroute.tickets)
               OR EXISTS (SELECT FROM fuelroute.deliveries WHERE delivered_at IS NOT NULL))
        LIMIT 1
    """)
    with db.reading() as connection:
        name: str | None = connection.scalar(query, {"zone": zone})
    return name


def renew_reader(db: Database) -> str:
    """Let the read-only role log in with a new password, and return its URL."""
    password = secrets.token_urlsafe(24)
    with db.writing() as connection:
        _check_may_alter_reader(connection)
        # Only the hash is sent, since the server may log the statement.
        hashed = encrypt_password(password, _READER, connection.connection.dbapi_connection, "scram-sha-256")
        connection.execute(text(f"ALTER ROLE {_READER} LOGIN PASSWORD :hashed"), {"hashed": hashed})
    url = db.url.difference_update_query(["user", "password"])
    return _spelt_out(url.set(username=_READER, password=password))


def _check_may_alter_reader(connection: Connection) -> None:
    """From Postgres 16 on, CREATEROLE reaches only the roles on which one also has ADMIN OPTION."""
    query = text("""
        SELECT quote_ident(current_user) AS name, to_regrole(:reader) IS NOT NULL AS reader_exists,
               rolsuper, rolcreaterole,
               current_setting('server_version_num')::int < 160000
               OR pg_has_role(to_regrole(:reader)::oid, 'MEMBER WITH ADMIN OPTION') AS is_admin
        FROM pg_roles WHERE rolname = current_user
    """)
    user = connection.execute(query, {"reader": _READER}).one()
    if not user.reader_exists:
        raise FuelrouteError(
            f"There is no role {_READER}, since the schema's owner may not create roles. "
            "docs/database.md says how an administrator adds it."
        )
    needed = {
        f"ALTER ROLE {user.name} CREATEROLE;": user.rolcreaterole,
        f"GRANT {_READER} TO {user.name} WITH ADMIN OPTION;": user.is_admin,
    }
    if not user.rolsuper and (lacking := [grant for grant, has_it in needed.items() if not has_it]):
        raise FuelrouteError(
            f"The role {user.name} may not set the password of {_READER}. "
            f"Have an administrator run: {' '.join(lacking)}"
        )


def _spelt_out(url: URL) -> str:
    return url.set(drivername="postgresql").render_as_string(hide_password=False)
