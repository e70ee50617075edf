"""Whether the nightly loop is doing its job, from what the database holds."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from routing_core.dispatch import ROLLS_AT
from routing_core.model import Shortfall, Unserved
from routing_core.settings import settings
from routing_core.store import (
    Database,
    LoggedRun,
    last_runs,
    open_alerts,
    read_heading,
    read_shortfalls,
    read_unserved,
    standing_plans,
    unplanned_changes,
)

_DAY = dt.timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Health:
    now: dt.datetime  # in the planning zone
    plan_ids: dict[dt.date, int]  # from today on
    horizon_start: dt.date | None  # of the plan that stands for tomorrow
    changes: tuple[list[str], dt.datetime] | None  # the tables, and since when
    runs: list[LoggedRun]  # the last few, newest first
    alerts: list[str]
    unserved: list[Unserved]  # due today or tomorrow
    shortfalls: list[Shortfall]  # likewise

    def has_died(self, run: LoggedRun) -> bool:
        return run.outcome is None and run.due_by < self.now

    def faults(self) -> Iterator[str]:
        """What someone has to act on."""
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
        ended = next((run for run in self.runs if run.outcome or self.has_died(run)), None)
        if ended and ended.outcome == "failed":
            yield f"The last run failed: {ended.detail}"
        elif ended and ended.outcome is None:
            yield "The last run never ended. The logs of its tasks give the cause."
        yield from self.alerts


def health(db: Database, now: dt.datetime | None = None) -> Health:
    now = (now or dt.datetime.now(dt.UTC)).astimezone(ZoneInfo(settings().timezone))
    tomorrow = now.date() + _DAY
    with db.reading() as connection:
        plan_ids = standing_plans(connection, now.date())
        near = {date: plan_ids[date] for date in plan_ids if date <= tomorrow}
        return Health(
            now=now,
            plan_ids=plan_ids,
            horizon_start=read_heading(connection, plan_ids[tomorrow]).start
            if tomorrow in plan_ids
            else None,
            changes=unplanned_changes(connection),
            runs=last_runs(connection, 5),
            alerts=open_alerts(connection),
            unserved=read_unserved(connection, near),
            shortfalls=read_shortfalls(connection, near),
        )
