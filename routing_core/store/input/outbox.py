"""Changes to the input that no plan reflects yet.

Triggers add a row for each statement. A snapshot claims the rows that it saw, and publishing removes
them. The claim of a run that dies lapses, so that its changes wait again.
"""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import Connection, text

from routing_core.store.database import Database


def waiting_changes(db: Database) -> tuple[int, int] | None:
    """A mark of the changes that wait for a run, or None if none does. It differs when they do.

    Raises DatabaseUnavailableError while Postgres is away.
    """
    query = text("""
        SELECT count(*), max(change_id) FROM fuelroute.outbox
        WHERE claimed_until IS NULL OR claimed_until < now()
    """)
    with db.reading() as connection:
        count, newest = connection.execute(query).one()
    return (count, newest) if count else None


def visible_changes(connection: Connection) -> list[int]:
    """The changes that this transaction's view of the input includes."""
    return list(connection.scalars(text("SELECT change_id FROM fuelroute.outbox")))


def claim_changes(connection: Connection, change_ids: Sequence[int], snapshot_id: int) -> None:
    statement = text("""
        UPDATE fuelroute.outbox SET claimed_by = snapshot_id, claimed_until = expires_at
        FROM fuelroute.snapshots WHERE snapshot_id = :snapshot_id AND change_id = ANY(:change_ids)
    """)
    connection.execute(statement, {"snapshot_id": snapshot_id, "change_ids": list(change_ids)})


def mark_seen(connection: Connection, change_ids: Sequence[int], snapshot_id: int) -> None:
    """Note that a run by hand has seen some changes. They go on waiting, for the sake of other dates."""
    statement = text("""
        UPDATE fuelroute.outbox SET seen_by = :snapshot_id
        WHERE change_id = ANY(:change_ids)
          AND NOT EXISTS (SELECT FROM fuelroute.plans WHERE snapshot_id = seen_by)
    """)
    connection.execute(statement, {"snapshot_id": snapshot_id, "change_ids": list(change_ids)})


def has_new_input(connection: Connection) -> bool:
    """Return whether the input has a change that no published plan has seen."""
    query = text("""
        SELECT EXISTS (
            SELECT FROM fuelroute.outbox
            WHERE table_name <> 'plans'
              AND NOT EXISTS (SELECT FROM fuelroute.plans WHERE snapshot_id = seen_by))
    """)
    return bool(connection.scalar(query))


def release_changes(connection: Connection, snapshot_id: int) -> None:
    """Let the changes of a run that gave up wait again."""
    statement = "UPDATE fuelroute.outbox SET claimed_by = NULL, claimed_until = NULL WHERE claimed_by = :id"
    connection.execute(text(statement), {"id": snapshot_id})


def put_off_changes(connection: Connection, change_ids: Sequence[int], delay: dt.timedelta | None) -> None:
    """Let changes start no run for a while, or with no `delay` until another change does."""
    statement = text("""
        UPDATE fuelroute.outbox
        SET claimed_by = NULL, claimed_until = coalesce(now() + CAST(:delay AS interval), 'infinity')
        WHERE change_id = ANY(:change_ids)
    """)
    connection.execute(statement, {"change_ids": list(change_ids), "delay": delay})


def call_for_run(connection: Connection, delay: dt.timedelta = dt.timedelta()) -> None:
    """Have a run look at the plans again, as a change would, unless another has done so by then."""
    statement = "INSERT INTO fuelroute.outbox (table_name, claimed_until) VALUES ('plans', now() + :delay)"
    connection.execute(text(statement), {"delay": delay})


def unplanned_changes(connection: Connection) -> tuple[list[str], dt.datetime] | None:
    """The tables with changes that no plan reflects, claimed or not, and the time of the oldest."""
    query = text("SELECT array_agg(DISTINCT table_name), min(changed_at) FROM fuelroute.outbox")
    tables, since = connection.execute(query).one()
    return tables and (tables, since)


def discard_changes(connection: Connection, change_ids: Sequence[int]) -> None:
    """Forget changes that call for no plan."""
    statement = text("DELETE FROM fuelroute.outbox WHERE change_id = ANY(:change_ids)")
    connection.execute(statement, {"change_ids": list(change_ids)})


def settle_changes(connection: Connection, snapshot_id: int) -> None:
    """Forget the changes that a run claimed, once it has published."""
    connection.execute(text("DELETE FROM fuelroute.outbox WHERE claimed_by = :id"), {"id": snapshot_id})
