"""All that runs inside Airflow, and all that the DAG file may import.

Users copy that file into their own Airflow, which also stores the import paths of the trigger and the
alerts. So these names keep working in every release. Importing them loads no solver and no database driver.
"""

from routing_core.model import MAX_DAYS
from routing_core.nightly.alerts import LATE_RUN, LateRun, failed_run
from routing_core.nightly.dag import Dag
from routing_core.nightly.tasks import (
    allocate,
    forecast,
    list_allocations,
    list_days,
    list_regions,
    publish,
    refine,
    snapshot,
    solve_day,
)
from routing_core.nightly.watcher import InputChanged
from routing_core.settings import MAX_SECONDS, settings

__all__ = [
    "LATE_RUN",
    "MAX_DAYS",
    "MAX_SECONDS",
    "Dag",
    "InputChanged",
    "LateRun",
    "allocate",
    "failed_run",
    "forecast",
    "list_allocations",
    "list_days",
    "list_regions",
    "publish",
    "refine",
    "settings",
    "snapshot",
    "solve_day",
]
