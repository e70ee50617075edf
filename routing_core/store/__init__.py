"""Postgres, through SQLAlchemy. No other package knows SQL."""

from routing_core.store.admin import ensure_database, renew_reader
from routing_core.store.database import Connection, Database, DatabaseUnavailableError, Turn
from routing_core.store.input import demand_dates, read_input
from routing_core.store.loading import Loaded, load
from routing_core.store.outbox import (
    claim_changes,
    discard_changes,
    release_changes,
    settle_changes,
    visible_changes,
    waiting_changes,
)
from routing_core.store.plans import (
    current_plan_id,
    existing_plan_id,
    is_superseded,
    plan_of_snapshot,
    read_heading,
    read_plan,
    read_plan_input,
    read_previous,
    write_plan,
)
from routing_core.store.snapshots import (
    Heading,
    HorizonInput,
    Snapshot,
    delete_unpublished,
    find_snapshot,
    prune,
    read_snapshot,
    running,
    snapshot_age,
    write_snapshot,
)
from routing_core.store.standing import lock, read_dispatch, unlock
from routing_core.store.work import hold_run, read_results, read_task, task_ids, write_results, write_tasks

__all__ = [
    "Connection",
    "Database",
    "DatabaseUnavailableError",
    "Heading",
    "HorizonInput",
    "Loaded",
    "Snapshot",
    "Turn",
    "claim_changes",
    "current_plan_id",
    "delete_unpublished",
    "demand_dates",
    "discard_changes",
    "ensure_database",
    "existing_plan_id",
    "find_snapshot",
    "hold_run",
    "is_superseded",
    "load",
    "lock",
    "plan_of_snapshot",
    "prune",
    "read_dispatch",
    "read_heading",
    "read_input",
    "read_plan",
    "read_plan_input",
    "read_previous",
    "read_results",
    "read_snapshot",
    "read_task",
    "release_changes",
    "renew_reader",
    "running",
    "settle_changes",
    "snapshot_age",
    "task_ids",
    "unlock",
    "visible_changes",
    "waiting_changes",
    "write_plan",
    "write_results",
    "write_snapshot",
    "write_tasks",
]
