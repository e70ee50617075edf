"""Runs: their log, their alerts, and what their steps hand to one another."""

from routing_core.store.runs.log import (
    LoggedRun,
    attach_snapshot,
    begin_run,
    end_run,
    fail_run,
    is_latest_run,
    last_runs,
    mark_follow_up,
    open_alerts,
    open_failures,
    raise_alert,
    take_alerts,
    waiting_since,
)
from routing_core.store.runs.work import (
    hold_run,
    read_results,
    read_task,
    task_ids,
    write_results,
    write_tasks,
)

__all__ = [
    "LoggedRun",
    "attach_snapshot",
    "begin_run",
    "end_run",
    "fail_run",
    "hold_run",
    "is_latest_run",
    "last_runs",
    "mark_follow_up",
    "open_alerts",
    "open_failures",
    "raise_alert",
    "read_results",
    "read_task",
    "take_alerts",
    "task_ids",
    "waiting_since",
    "write_results",
    "write_tasks",
]
