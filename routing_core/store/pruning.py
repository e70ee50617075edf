"""Delete what has grown old. Published plans and deliveries are the record, and always stay."""

import datetime as dt

from sqlalchemy import text

from routing_core.store.database import Database
from routing_core.store.input import DEMAND_TABLES


def prune(db: Database, keep_days: int) -> int:
    """Delete older snapshots with their route pools, but none of a run under way. Return how many."""
    snapshots = text("""
        DELETE FROM fuelroute.snapshots
        WHERE taken_at < now() - :age
          AND (expires_at < now() OR snapshot_id IN (SELECT snapshot_id FROM fuelroute.plans))
    """)
    runs = text("""
        DELETE FROM fuelroute.runs
        WHERE as_of < now() - :age AND outcome IS NOT NULL
          AND NOT (follows_up AND outcome = 'published')  -- it alone says why its plan was made
          AND run_id < (SELECT max(run_id) FROM fuelroute.runs)
    """)
    age = {"age": dt.timedelta(days=keep_days)}
    with db.writing() as connection:
        connection.execute(runs, age)
        return connection.execute(snapshots, age).rowcount


def prune_input(db: Database, before: dt.date) -> int:
    """Delete the demands, sales, dated shifts, locks and pins that were over before a date.

    Return how many rows.
    """
    over = {
        **dict.fromkeys(DEMAND_TABLES, "greatest(date, due)"),
        **dict.fromkeys(("shifts", "locks", "pins"), "date"),
    }
    # A level is followed from its readings, through the sales since.
    over["sales"] = """greatest(date, (
        SELECT CAST('infinity' AS date) FROM fuelroute.tanks tank
        WHERE station_id = sales.station_id AND NOT EXISTS (
            SELECT FROM fuelroute.readings
            WHERE station_id = tank.station_id AND fuelroute.folded(product) = fuelroute.folded(tank.product)
              AND measured_at >= sales.date + 2)
        LIMIT 1))"""
    with db.writing() as connection:
        statements = (f"DELETE FROM fuelroute.{table} WHERE {last} < :before" for table, last in over.items())
        return sum(
            connection.execute(text(statement), {"before": before}).rowcount for statement in statements
        )
