"""The steps of a run. Each fetches by id, calls `planning`, and stores what it found."""

from routing_core.pipeline.allocating import allocate_task, allocate_tasks
from routing_core.pipeline.breakdowns import take_off_road
from routing_core.pipeline.drafts import draft_of_file, open_draft, publish_draft
from routing_core.pipeline.forecasting import forecast, forecast_failed, forecast_input
from routing_core.pipeline.monitoring import Health, health, log_failure, read_health, why_run, zone_warnings
from routing_core.pipeline.schedule import read_schedule, schedule_dates
from routing_core.pipeline.snapshotting import Trigger
from routing_core.pipeline.steps import (
    allocate,
    publish,
    refine,
    refine_tasks,
    run_all,
    send_alerts,
    snapshot,
    solve_day,
)
from routing_core.pipeline.stored_plan import Published, published

__all__ = [
    "Health",
    "Published",
    "Trigger",
    "allocate",
    "allocate_task",
    "allocate_tasks",
    "draft_of_file",
    "forecast",
    "forecast_failed",
    "forecast_input",
    "health",
    "log_failure",
    "open_draft",
    "publish",
    "publish_draft",
    "published",
    "read_health",
    "read_schedule",
    "refine",
    "refine_tasks",
    "run_all",
    "schedule_dates",
    "send_alerts",
    "snapshot",
    "solve_day",
    "take_off_road",
    "why_run",
    "zone_warnings",
]
