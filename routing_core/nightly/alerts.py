"""Alerts for a failed or late run, and for what a run has found.

Each goes to Airflow's log, to `alerts.log` beside it, and to the notifier in `FUELROUTE_NOTIFIER`.
"""

import asyncio
import datetime as dt
import logging
import pkgutil
from pathlib import Path
from typing import Any, cast

from airflow.sdk import BaseNotifier, Context, conf

from routing_core.nightly.run_log import log_end
from routing_core.settings import settings

CAUSE = "cause"  # the XCom in which a task leaves the reason for its failure
LATE_RUN = "routing_core.nightly.LateRun"  # the path that Airflow stores

log = logging.getLogger(__name__)


def failed_run(context: Context) -> None:
    """Say that a run has ended without a plan, and why."""
    step, cause = _cause(context)
    try:
        where = f"{step}: " if step else ""
        alert(context, f"Run {context['run_id']} failed, and the current plan stays in place. {where}{cause}")
    finally:
        log_end(context["dag_run"], cause)


def alert(context: Context, message: str) -> None:
    _record(message)
    if notifier := _chosen_notifier():
        notifier({**context, "alert": message})


def _cause(context: Context) -> tuple[str | None, str]:
    """Return the step that failed first, and why. Later steps fail only because of it."""
    try:
        for step in ("snapshot", "list_allocations", "allocate", "list_days", "publish"):
            # In a list, so that the answer is one too, whether the task is mapped or not.
            if cause := next(filter(None, context["ti"].xcom_pull(task_ids=[step], key=CAUSE)), None):
                return step, cause
    except Exception as error:  # an alert without its cause is better than none
        log.warning("Could not look up the cause: %r", error)
    return None, "The logs of its tasks give the cause."


class LateRun(BaseNotifier):
    """Says that a run has not ended in time."""

    async def async_notify(self, context: Context) -> None:
        run = cast(dict[str, Any], context["dag_run"])  # a deadline is given the run as JSON
        if run["state"] == "failed":  # it has had its own alert
            return
        alert = f"Run {run['dag_run_id']} is late: it has no plan after {settings().late_minutes:g} minutes."
        _record(alert)
        if notifier := _chosen_notifier():
            notifier.context = cast(Context, {**context, "alert": alert})
            try:
                await notifier
            except NotImplementedError:
                await asyncio.to_thread(notifier.notify, notifier.context)


def _record(alert: str) -> None:
    from routing_core.runtime import ALERTS

    log.error("%s", alert)
    try:
        with (Path(conf.get("logging", "base_log_folder")) / ALERTS).open("a", encoding="utf-8") as file:
            file.write(f"{dt.datetime.now().astimezone().isoformat(timespec='seconds')} {alert}\n")
    except OSError:  # a full disk may be the very thing that the notifier has to tell of
        log.exception("Could not write to %s", ALERTS)


def _chosen_notifier() -> BaseNotifier | None:
    arguments = dict(settings().notifier)
    return pkgutil.resolve_name(arguments.pop("class"))(**arguments) if arguments else None
