"""What the ledger made of the standing plans: what became of each delivery, and what does not add up."""

import datetime as dt
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, text

from routing_core.ledger import Doubt
from routing_core.store.copy import copy_rows

DOUBT_SUBJECT = "doubt "  # the subjects of the ledger's alerts begin so


class DeliveryOutcome(NamedTuple):
    delivery_id: str
    status: str
    litres: float
    delivered_at: dt.datetime
    total_litres: float | None  # what `deliveries` says for its date, station and product


def write_outcomes(connection: Connection, outcomes: Iterable[DeliveryOutcome]) -> None:
    connection.exec_driver_sql("CREATE TEMPORARY TABLE incoming (LIKE fuelroute.delivery_outcomes)")
    copy_rows(connection, "incoming", DeliveryOutcome._fields, outcomes)
    connection.exec_driver_sql("""
        INSERT INTO fuelroute.delivery_outcomes AS stored SELECT * FROM incoming ORDER BY delivery_id
        ON CONFLICT (delivery_id) DO UPDATE SET (status, litres, delivered_at, total_litres)
            = (excluded.status, excluded.litres, excluded.delivered_at, excluded.total_litres)
        WHERE stored IS DISTINCT FROM excluded;
        DROP TABLE incoming
    """)


def write_doubts(connection: Connection, doubts: Sequence[Doubt]) -> dict[str, str]:
    """Make these the doubts that are open. Return the details of those with no alert so far, by subject."""
    by_subject = {f"{DOUBT_SUBJECT}{(doubt.kind, *doubt.tank, doubt.about)}": doubt for doubt in doubts}
    connection.exec_driver_sql("LOCK TABLE fuelroute.doubts IN EXCLUSIVE MODE; DELETE FROM fuelroute.doubts")
    rows = ((subject, *one.tank, one.kind, one.at, one.detail) for subject, one in by_subject.items())
    columns = "subject", "station_id", "product", "kind", "found_at", "detail"
    copy_rows(connection, "fuelroute.doubts", columns, rows)
    query = text("""
        SELECT subject, detail FROM fuelroute.doubts
        WHERE NOT EXISTS (SELECT FROM fuelroute.alerts WHERE subject = doubts.subject)
        ORDER BY found_at, subject
    """)
    return {row.subject: row.detail for row in connection.execute(query)}


def open_doubts(connection: Connection) -> list[str]:
    """Return the details of what the last run could not reconcile, the latest first."""
    return list(
        connection.scalars(text("SELECT detail FROM fuelroute.doubts ORDER BY found_at DESC, subject"))
    )


def read_last_ids(connection: Connection, first: dt.date, last: dt.date) -> dict[str, int]:
    """Return the highest number that the trips and the deliveries of some dates have had, by prefix."""
    dates = (first + dt.timedelta(day) for day in range((last - first).days + 1))
    prefixes = [f"{letter}{date:%y%m%d}" for date in dates for letter in "TD"]
    query = text("SELECT prefix, number FROM fuelroute.last_ids WHERE prefix = ANY(:prefixes)")
    return {row.prefix: row.number for row in connection.execute(query, {"prefixes": prefixes})}


def write_last_ids(connection: Connection, numbers: dict[str, int]) -> None:
    statement = text("""
        INSERT INTO fuelroute.last_ids AS stored
        SELECT * FROM unnest(CAST(:prefixes AS text[]), CAST(:numbers AS integer[]))
        ON CONFLICT (prefix) DO UPDATE SET number = greatest(stored.number, excluded.number)
    """)
    connection.execute(statement, {"prefixes": list(numbers), "numbers": list(numbers.values())})
