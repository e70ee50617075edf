"""Bring the schema up to date. Each folder of sql/ is one Alembic revision."""

from pathlib import Path

from sqlalchemy import Connection, text

from routing_core.model import FuelrouteError

_PACKAGE = Path(__file__).resolve().parents[2]


def upgrade(connection: Connection) -> None:
    revisions = sorted(script.parent.name for script in _sql_folder().glob("*/*.sql"))
    revision = _revision(connection)
    if revision == revisions[-1]:
        return  # so everyday commands need neither Alembic's start-up nor the right to create tables
    if revision is not None and revision not in revisions:
        message = f"The database has schema revision {revision}, from a later release. Upgrade fuelroute."
        raise FuelrouteError(message)

    from alembic import command
    from alembic.config import Config

    if not connection.scalar(text("SELECT to_regnamespace('fuelroute')")):
        connection.execute(text("CREATE SCHEMA fuelroute"))
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def apply_scripts(connection: Connection, revision: str) -> None:
    for script in sorted((_sql_folder() / revision).glob("*.sql")):
        connection.exec_driver_sql(script.read_text("utf-8"), execution_options={"no_parameters": True})


def _revision(connection: Connection) -> str | None:
    if not connection.scalar(text("SELECT to_regclass('fuelroute.alembic_version')")):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM fuelroute.alembic_version"))
    return revision


def _sql_folder() -> Path:
    """The checkout's own when we run from one, and otherwise the copy in the wheel."""
    checkout = _PACKAGE.parent / "sql"
    return checkout if (checkout / "0001" / "1_input.sql").is_file() else _PACKAGE / "_bundled" / "sql"
