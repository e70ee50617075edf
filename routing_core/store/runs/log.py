"""The log of runs, and the alerts that they raise without failing."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import Connection, text

from routing_core.store.snapshots import GRACE
from routing_core.store.standing import DOUBT_SUBJECT

Outcome = Literal["published", "unchanged", "waiting", "superseded", "failed"]


@dataclass(frozen=True, slots=True)
class LoggedRun:
    trigger: str
    as_of: dt.datetime
    due_by: dt.datetime  # from then on a run with no outcome is taken for dead
    outcome: Outcome | None
    detail: str
    key: str  # Airflow's run id, for a run of the DAG
    first: dt.date | None  # the dates that it was asked to plan, if they are known
    last: dt.date | None
    follows_up: bool  # whether it began by itself, with no input that is new to the plans


Dates = tuple[dt.date, dt.date]  # the first and the last

_RUNS = """
    SELECT runs.trigger, runs.as_of, runs.as_of + coalesce(expires_at - taken_at, :grace), outcome, detail,
           runs.run_key, first_date, last_date, follows_up
    FROM fuelroute.runs LEFT JOIN fuelroute.snapshots USING (snapshot_id)
"""
_BEGIN = """
    INSERT INTO fuelroute.runs (run_key, trigger, as_of, first_date, last_date)
    VALUES (:run_key, :trigger, :as_of, :first, :last) ON CONFLICT (run_key) DO NOTHING
"""


def begin_run(connection: Connection, run_key: str, trigger: str, as_of: dt.datetime, dates: Dates) -> None:
    """Add a run to the log. A step that is repeated begins its run anew."""
    connection.execute(text("DELETE FROM fuelroute.runs WHERE run_key = :run_key"), {"run_key": run_key})
    values = {"run_key": run_key, "trigger": trigger, "as_of": as_of, "first": dates[0], "last": dates[1]}
    connection.execute(text(_BEGIN), values)


def fail_run(
    connection: Connection, run_key: str, trigger: str, as_of: dt.datetime, dates: Dates | None, detail: str
) -> None:
    """Log a run as failed, even one that never got as far as the log. One that has an outcome keeps it."""
    first, last = dates or (None, None)
    values = {"run_key": run_key, "trigger": trigger, "as_of": as_of, "first": first, "last": last}
    connection.execute(text(_BEGIN), values)
    statement = text("""
        UPDATE fuelroute.runs SET outcome = 'failed', detail = :detail
        WHERE run_key = :key AND outcome IS NULL
    """)
    connection.execute(statement, {"key": run_key, "detail": detail})


def mark_follow_up(connection: Connection, run_key: str) -> None:
    statement = text("UPDATE fuelroute.runs SET follows_up = true WHERE run_key = :run_key")
    connection.execute(statement, {"run_key": run_key})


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
    """Return the last runs, the newest first."""
    query = text(f"{_RUNS} ORDER BY run_id DESC LIMIT :count")
    return [LoggedRun(*row) for row in connection.execute(query, {"count": count, "grace": GRACE})]


def open_failures(connection: Connection, now: dt.datetime) -> list[LoggedRun]:
    """Return the runs that failed or have no outcome, and that nothing has made up for, newest first.

    Later plans make up for a run once they cover all its dates from today on. If it has no such dates, any
    later plan by hand does. An automatic run is also made up for by the next that ends well, and a run by
    hand is forgotten after a day. `now` is in the planning zone.
    """
    query = text(f"""
        {_RUNS}
        WHERE (outcome IS NULL OR outcome = 'failed')
          AND CASE WHEN runs.trigger = 'manual' THEN runs.as_of > :day_ago ELSE run_id > (
                  SELECT coalesce(max(run_id), 0) FROM fuelroute.runs
                  WHERE trigger <> 'manual' AND outcome IN ('published', 'unchanged')) END
          AND CASE WHEN last_date >= :today THEN EXISTS (
                  SELECT FROM generate_series(greatest(0, :today - first_date), last_date - first_date) AS day
                  WHERE NOT EXISTS (
                      SELECT FROM fuelroute.runs later JOIN fuelroute.plans p USING (snapshot_id)
                      WHERE later.run_id > runs.run_id
                        AND runs.first_date + day BETWEEN p.start - p.lead_days AND p.start + p.days - 1))
              ELSE NOT EXISTS (
                  SELECT FROM fuelroute.runs later
                  WHERE later.run_id > runs.run_id
                    AND later.trigger = 'manual' AND later.outcome = 'published') END
        ORDER BY run_id DESC
    """)
    values = {"grace": GRACE, "today": now.date(), "day_ago": now - dt.timedelta(days=1)}
    return [LoggedRun(*row) for row in connection.execute(query, values)]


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
    """Return those raised with the current plan, or since. The ledger's are open while it has the doubt."""
    query = text("""
        SELECT message FROM fuelroute.alerts
        WHERE raised_at >= coalesce((SELECT published_at FROM fuelroute.current_plan), '-infinity')
          AND NOT starts_with(subject, :doubt)
        ORDER BY raised_at
    """)
    return list(dict.fromkeys(connection.scalars(query, {"doubt": DOUBT_SUBJECT})))
