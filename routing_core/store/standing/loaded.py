"""What the standing plans have loaded, for the allowances."""

import datetime as dt

from sqlalchemy import Connection, text

from routing_core.intake import LoadedFuel


def read_loaded(connection: Connection, before: dt.date, since: dt.date) -> tuple[LoadedFuel, ...]:
    """Return what the shifts before one date load since another, by date, terminal and product."""
    query = text("""
        SELECT load_date, terminal_id, coalesce(product, '') AS product, sum(litres::numeric)::float8
        FROM fuelroute.schedule_purchases WHERE date >= :eve AND date < :before AND load_date >= :since
        GROUP BY 1, 2, 3 ORDER BY 1, 2, 3
    """)
    values = {"before": before, "since": since, "eve": since - dt.timedelta(2)}
    return tuple(LoadedFuel(*row) for row in connection.execute(query, values)) if since <= before else ()


def read_loaded_for_allowances(connection: Connection, before: dt.date) -> tuple[LoadedFuel, ...]:
    """Return the same since the start of the allowances that hold on that date or later."""
    query = text("SELECT min(first_date) FROM fuelroute.allowances WHERE last_date >= :before")
    since = connection.scalar(query, {"before": before})
    return read_loaded(connection, before, since) if since else ()
