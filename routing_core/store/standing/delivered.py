"""What was delivered between two dates and what it cost, from the views."""

import datetime as dt
from typing import Any

from sqlalchemy import text

from routing_core.store.database import Database

Rows = tuple[list[str], list[tuple[Any, ...]]]  # the names of the columns, and the rows

_LITRES = "litres", "confirmed_litres", "seen_litres", "assumed_litres", "planned_litres"
_FIGURES = *_LITRES, "km", "hours", "transport_cost", "fuel_bill"
_GROUPS = {  # the columns that name a sheet's rows, and what they are grouped by
    "total": ("CAST(:first AS date) AS first_date, CAST(:last AS date) AS last_date", "1"),
    "stations": ("station_id, max(name) AS name", "station_id"),
    "products": ("min(product) AS product", "fuelroute.folded(product)"),
    "vehicles": ("vehicle_id", "vehicle_id"),
    "terminals": ("terminal_id", "terminal_id"),
    "days": ("date", "date"),
}


def read_history(db: Database, first: dt.date, last: dt.date) -> dict[str, Rows]:
    """Return the sums by station, product, vehicle, terminal and day, the deliveries, and the run-outs."""
    sums = ", ".join(f"CAST(round(CAST(sum({name}) AS numeric), 3) AS float8) AS {name}" for name in _FIGURES)
    queries = {
        sheet: f"SELECT {names}, count(*) AS deliveries, {sums} FROM history GROUP BY {key} ORDER BY 1"
        for sheet, (names, key) in _GROUPS.items()
    }
    queries["deliveries"] = "SELECT * FROM history ORDER BY date, vehicle_id, trip, delivery_id"
    queries["run_outs"] = (
        "SELECT * FROM fuelroute.daily_run_outs WHERE date BETWEEN :first AND :last ORDER BY 1, 2, 4"
    )
    dates = {"first": first, "last": last}
    with db.reading() as connection:
        copy = """
            CREATE TEMPORARY TABLE history ON COMMIT DROP AS
            SELECT * FROM fuelroute.daily_history WHERE date BETWEEN :first AND :last
        """
        connection.execute(text(copy), dates)  # the view is costly, so it is read once
        results = {sheet: connection.execute(text(query), dates) for sheet, query in queries.items()}
        return {sheet: (list(rows.keys()), list(map(tuple, rows))) for sheet, rows in results.items()}
