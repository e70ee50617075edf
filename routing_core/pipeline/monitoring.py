"""Whether the nightly loop is doing its job, from what the database holds."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from routing_core.dispatch import ROLLS_AT
from routing_core.model import InputError, Shortfall, Unserved
from routing_core.pipeline.reconciling import first_few
from routing_core.pipeline.snapshotting import Request, Trigger
from routing_core.settings import settings
from routing_core.store import (
    Connection,
    Database,
    ListedPlan,
    LoggedRun,
    fail_run,
    last_runs,
    open_alerts,
    open_doubts,
    open_failures,
    read_heading,
    read_shortfalls,
    read_unserved,
    server_zone,
    standing_plans,
    unplanned_changes,
)

_DAY = dt.timedelta(days=1)
_MOST_FAILURES = 3
_TRIGGERS = {"schedule": "nightly", "change": "after a change", "manual": "by hand"}


@dataclass(frozen=True, slots=True)
class Health:
    now: dt.datetime  # in the planning zone
    plan_ids: dict[dt.date, int]  # from today on
    horizon_start: dt.date | None  # of the plan that stands for tomorrow
    changes: tuple[list[str], dt.datetime] | None  # the tables, and since when
    runs: list[LoggedRun]  # the last few, newest first
    failures: list[LoggedRun]  # the failed and unfinished runs that nothing has made up for
    alerts: list[str]
    unserved: list[Unserved]  # due today or tomorrow
    shortfalls: list[Shortfall]  # likewise

    def has_died(self, run: LoggedRun) -> bool:
        return run.outcome is None and run.due_by < self.now

    def faults(self) -> Iterator[str]:
        """Yield what someone has to act on."""
        late = dt.timedelta(minutes=settings().late_minutes)
        then = self.now - late
        owed = then.date() + _DAY if then.time() >= ROLLS_AT else then.date()  # by the last nightly run
        tomorrow = self.now.date() + _DAY
        if tomorrow not in self.plan_ids and (settings().days > 1 or owed == tomorrow or not self.plan_ids):
            yield f"Tomorrow, {tomorrow}, has no plan. Load the forecast, or run `fuelroute plan`."
        elif self.horizon_start and self.horizon_start < owed:
            yield f"No nightly run has planned from {owed} on. See that Airflow runs, and has a forecast."
        if self.changes and self.changes[1] < then:
            yield "Changes have waited too long. See that Airflow runs, and that the DAG is not paused."
        yield from self._failure_texts()
        yield from self.alerts

    def _failure_texts(self) -> list[str]:
        """Return a sentence for each cause of failure, which names the newest run that it stopped."""
        newest: dict[str, LoggedRun] = {}
        for run in self.failures:
            if run.outcome or self.has_died(run):
                cause = (
                    f"failed: {run.detail}"
                    if run.outcome
                    else "never ended. The logs of its tasks give the cause."
                )
                newest.setdefault(cause, run)
        return [f"{self.run_name(run)} {cause}" for cause, run in newest.items()][:_MOST_FAILURES]

    def run_name(self, run: LoggedRun) -> str:
        """Return the start of a sentence about a run, with its time and, for a run by hand, its dates."""
        dates = "" if run.trigger != "manual" or not run.first else f", for {run.first}"
        dates += f" to {run.last}" if dates and run.last != run.first else ""
        return f"The run of {self.time_text(run.as_of)} ({why_run(run)}{dates})"

    def time_text(self, instant: dt.datetime) -> str:
        return f"{instant.astimezone(self.now.tzinfo):%Y-%m-%d %H:%M}"


def health(db: Database, now: dt.datetime | None = None) -> Health:
    with db.reading() as connection:
        return read_health(connection, now)


def read_health(connection: Connection, now: dt.datetime | None = None) -> Health:
    now = (now or dt.datetime.now(dt.UTC)).astimezone(ZoneInfo(settings().timezone))
    tomorrow = now.date() + _DAY
    plan_ids = standing_plans(connection, now.date())
    near = {date: plan_ids[date] for date in plan_ids if date <= tomorrow}
    return Health(
        now=now,
        plan_ids=plan_ids,
        horizon_start=read_heading(connection, plan_ids[tomorrow]).start if tomorrow in plan_ids else None,
        changes=unplanned_changes(connection),
        runs=last_runs(connection, 5),
        failures=open_failures(connection, now),
        alerts=[*open_alerts(connection), *first_few(open_doubts(connection))],
        unserved=read_unserved(connection, near),
        shortfalls=read_shortfalls(connection, near),
    )


def zone_warnings(db: Database) -> list[str]:
    """Return a warning if the server would read a time with no offset otherwise than a file's is read."""
    zone = settings().timezone
    if (other := server_zone(db, zone)) is None:
        return []
    return [
        f"The database reads a time with no offset in {other}, not in {zone}, so a reading or a "
        "ticket from SQL may be hours off. Give each its offset, or run: "
        f"ALTER DATABASE \"{db.url.database}\" SET timezone = '{zone}'"
    ]


def why_run(run: LoggedRun | ListedPlan) -> str:
    """Return what set off a run, or the run of a plan, in a few words."""
    return "as a follow-up" if run.follows_up else _TRIGGERS[run.trigger]


def log_failure(
    db: Database, run_key: str, trigger: Trigger, cause: str, start: object, days: object
) -> None:
    """Log a run that has ended with no plan and could not say so itself. `start` and `days` are as typed."""
    now = dt.datetime.now(dt.UTC)
    try:
        first = dt.date.fromisoformat(str(start)) if start else None
        dates = Request(trigger, first, int(str(days)) if days else None, None, 0, now).dates
    except (InputError, ValueError):
        dates = None
    with db.writing() as connection:
        fail_run(connection, run_key, trigger, now, dates, cause)
