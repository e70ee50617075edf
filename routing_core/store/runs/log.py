"""The log of runs, and the alerts that they raise without failing."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, text

from routing_core.store.snapshots import GRACE

Outcome = Literal["published", "unchanged", "waiting", "superseded", "failed"]


@dataclass(frozen=True, slots=True)
class LoggedRun:
    trigger: str
    as_of: dt.datetime
    due_by: dt.datetime  # from then on a run with no outcome is taken for dead
    outcome: Outcome | None
    detail: str


def begin_run(connection: Connection, run_key: str, trigger: str, as_of: dt.datetime) -> None:
    """A step that is repeated begins its run anew."""
    connection.execute(text("DELETE FROM fuelroute.runs WHERE run_key = :run_key"), {"run_key": run_key})
    statement = "INSERT INTO fuelroute.runs (run_key, trigger, as_of) VALUES (:run_key, :trigger, :as_of)"
    connection.execute(text(statement), {"run_key": run_key, "trigger": trigger, "as_of": as_of})


def end_run(connection: Connection, run: str | int, outcome: Outcome, detail: str = "") -> None:
    """`run` is its key, or the id of its snapshot. A run that has published stays so."""
    statement = text(f"""
        UPDATE fuelroute.runs SET outcome = :outcome, detail = :detail
        WHERE {"run_key" if isinstance(run, str) else "snapshot_id"} = :run
          AND outcome IS DISTINCT FROM 'published'
    """)
    connection.execute(statement, {"run": run, "outcome": outcome, "detail": detail})


def attach_snapshot(connection: Connection, run_key: str, snapshot_id: int) -> None:
    statement = text("UPDATE fuelroute.runs SET snapshot_id = :id WHERE run_key = :run_key")
    connection.execute(statement, {"run_key": run_key, "id": snapshot_id})


def is_latest_run(connection: Connection, snapshot_id: int) -> bool:
    latest = connection.scalar(text("SELECT snapshot_id FROM fuelroute.runs ORDER BY run_id DESC LIMIT 1"))
    return bool(latest == snapshot_id)


def waiting_since(connection: Connection) -> dt.datetime | None:
    """When runs began to wait for a reload, unless one has since found it whole or planned."""
    query = text("""
        SELECT min(as_of) FROM fuelroute.runs WHERE outcome = 'waiting' AND run_id > (
            SELECT coalesce(max(run_id), 0) FROM fuelroute.runs
            WHERE outcome = 'unchanged' OR outcome = 'published')
    """)
    since: dt.datetime | None = connection.scalar(query)
    return since


def last_runs(connection: Connection, count: int) -> list[LoggedRun]:
    """The newest first."""
    query = text("""
        SELECT runs.trigger, runs.as_of, runs.as_of + coalesce(expires_at - taken_at, :grace),
               outcome, detail
        FROM fuelroute.runs LEFT JOIN fuelroute.snapshots USING (snapshot_id)
        ORDER BY run_id DESC LIMIT :count
    """)
    return [LoggedRun(*row) for row in connection.execute(query, {"count": count, "grace": GRACE})]


def raise_alert(connection: Connection, subject: str, message: str) -> None:
    """Nothing happens if the subject has had its alert."""
    statement = (
        "INSERT INTO fuelroute.alerts (subject, message) VALUES (:subject, :message) ON CONFLICT DO NOTHING"
    )
    connection.execute(text(statement), {"subject": subject, "message": message})


def take_alerts(connection: Connection) -> list[str]:
    """Those not yet sent. They count as sent once the transaction commits."""
    statement = text("UPDATE fuelroute.alerts SET sent = true WHERE NOT sent RETURNING raised_at, message")
    return list(dict.fromkeys(row.message for row in sorted(connection.execute(statement))))


def open_alerts(connection: Connection) -> list[str]:
    """Those raised with the current plan, or since."""
    query = text("""
        SELECT message FROM fuelroute.alerts
        WHERE raised_at >= coalesce((SELECT published_at FROM fuelroute.current_plan), '-infinity')
        ORDER BY raised_at
    """)
    return list(dict.fromkeys(connection.scalars(query)))
