"""Changes to the input that no plan reflects yet.

Triggers add a row for each statement. A snapshot claims the rows that it saw, and publishing removes
them. The claim of a run that dies lapses, so that its changes wait again.
"""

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


def release_changes(connection: Connection, snapshot_id: int) -> None:
    """Let the changes of a run that gave up wait again."""
    statement = "UPDATE fuelroute.outbox SET claimed_by = NULL, claimed_until = NULL WHERE claimed_by = :id"
    connection.execute(text(statement), {"id": snapshot_id})


def discard_changes(connection: Connection, change_ids: Sequence[int]) -> None:
    """Forget changes that call for no plan."""
    statement = text("DELETE FROM fuelroute.outbox WHERE change_id = ANY(:change_ids)")
    connection.execute(statement, {"change_ids": list(change_ids)})


def settle_changes(connection: Connection, snapshot_id: int) -> None:
    """Forget the changes that a published snapshot includes."""
    connection.execute(text("DELETE FROM fuelroute.outbox WHERE claimed_by <= :id"), {"id": snapshot_id})
