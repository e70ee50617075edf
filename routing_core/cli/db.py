"""`fuelroute db`: the database itself."""

import typer

from routing_core.cli.console import say

db = typer.Typer(help="Manage the database.", no_args_is_help=True, rich_markup_mode=None)


@db.command()
def url() -> None:
    """Print the database's URL, password included.

    The embedded Postgres is started for it, and runs until `fuelroute db stop`.
    """
    from routing_core.runtime import database_url, open_database
    from routing_core.settings import settings

    if settings().database_url is None:
        with open_database():  # so that whoever is given the URL finds the tables
            pass
    print(database_url())


@db.command()
def upgrade() -> None:
    """Create the tables, or bring them up to date."""
    from routing_core.runtime import open_database

    with open_database() as database:
        say(f"The tables at {database} are up to date.")


@db.command()
def stop() -> None:
    """Stop the embedded Postgres. Its data stays."""
    from routing_core.runtime import EmbeddedPostgres
    from routing_core.settings import settings

    stopped = EmbeddedPostgres(settings().home).stop()
    say("Stopped the embedded Postgres." if stopped else "The embedded Postgres was not running.")
