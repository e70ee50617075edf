"""The five steps of a run. Each takes and returns ids, and is safe to repeat.

`DatabaseUnavailableError` (store/_database.py) is worth a retry. Any other `FuelrouteError`, such as
`InputError` or `InvalidPlanError`, would only come again: fail at once, with its message.
"""

import datetime as dt
from typing import Literal

from routing_core.model._progress import Progress, silent
from routing_core.store._database import Database

Trigger = Literal["schedule", "change", "manual"]


def snapshot(
    db: Database,
    *,
    trigger: Trigger,
    run_key: str,
    start: dt.date | None = None,
    days: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    now: dt.datetime | None = None,
) -> int | None:
    """Store the horizon's input, and return the run's id, or None if there is nothing new to plan.

    Leave `start`, `days` and `seconds` None unless the user gave them: the horizon is chosen here. The same
    `run_key` (Airflow's run id) gives the same run. `now` is for tests.
    """
    raise NotImplementedError


def allocate(db: Database, run: int, progress: Progress = silent) -> list[int]:
    """Anneal each region over the whole horizon, and return the day tasks, of which there may be none."""
    raise NotImplementedError


def solve_day(db: Database, run: int, task: int) -> None:
    """Anneal the days of one task."""
    raise NotImplementedError


def refine_tasks(db: Database, run: int) -> list[int]:
    """The refinement tasks, of which there may be none. Known once `allocate` is done."""
    raise NotImplementedError


def refine(db: Database, run: int, task: int) -> None:
    """Refine the regions of one task, once the day tasks have ended. A solver's failure becomes a note."""
    raise NotImplementedError


def publish(db: Database, run: int) -> int | None:
    """Publish the best valid plan and return its id, or None if a newer snapshot's plan is current.

    It needs only `allocate` to have succeeded, so call it even when day or refinement tasks have failed.
    """
    raise NotImplementedError
