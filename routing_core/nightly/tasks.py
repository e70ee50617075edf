"""The pipeline's steps as Airflow's tasks: which failures are retried, and how long a solver may hang.

The DAG file is parsed twice a minute, so nothing heavy is imported until a task runs.
"""

import datetime as dt
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING

from airflow.sdk import get_current_context
from airflow.sdk.exceptions import AirflowFailException

from fuelroute_plugin import page_url
from routing_core.model import Fault, FuelrouteError, InputError
from routing_core.nightly.alerts import CAUSE, alert
from routing_core.nightly.run_log import log_end, trigger_of
from routing_core.settings import settings

if TYPE_CHECKING:
    from routing_core.store import Database


def forecast() -> bool:
    """Learn each tank's sales, unless the last forecast is still good. If this fails, that one is used."""
    from routing_core.pipeline import forecast as step

    context = get_current_context()
    params, is_nightly = context["params"], trigger_of(context["dag_run"]) == "schedule"
    with _database() as database, suppress(InputError):  # `snapshot` refuses a wrong value of the form
        step(database, nightly=is_nightly, start=_start(params["start"]), days=params["days"])
    return True


def snapshot() -> int | None:
    """Store the horizon's input. With nothing new to plan, the other tasks are skipped."""
    from routing_core.pipeline import forecast_failed
    from routing_core.pipeline import snapshot as step

    context = get_current_context()
    params, dag_run = context["params"], context["dag_run"]
    after_forecast = "forecast" in context["task"].upstream_task_ids  # older DAG files have no such task
    with _database() as database:
        try:
            if after_forecast and not context["ti"].xcom_pull(task_ids="forecast"):
                forecast_failed(database, "its task did not finish. See its log.", _start(params["start"]))
            run = step(
                database,
                trigger=trigger_of(dag_run),
                run_key=dag_run.run_id,
                start=_start(params["start"]),
                days=params["days"],
                seconds=params["seconds"],
                seed=params["seed"],
                after_forecast=after_forecast,
            )
        except InputError as error:
            log_end(dag_run, str(error))  # a value of the form is refused before the run is in the log
            raise
        _send_alerts(database)
        return run


def _start(typed: str | None) -> dt.date | None:
    try:
        return dt.date.fromisoformat(typed) if typed else None
    except ValueError:
        raise InputError(Fault(f"start cannot be {typed!r}", "Give a date such as 2027-01-11.")) from None


def list_allocations(run: int) -> list[int]:
    """Name the tasks of `allocate`."""
    from routing_core.pipeline import allocate_tasks as step

    with _database() as database:
        return step(database, run)


def allocate(run: int, part: int | None = None) -> list[int] | None:
    """Anneal one region over the whole horizon, or several when there are many.

    The DAG file of release 0.1.0 gives no `part`. Its one task anneals them all, and names the day tasks.
    """
    from routing_core.pipeline import allocate_task as step

    if part is None:
        return list_days(run)
    with _database() as database:
        step(database, run, part)
    return None


def list_days(run: int) -> list[int]:
    """Name the day tasks, after annealing any region that is still to do."""
    from routing_core.pipeline import allocate as step

    with _database() as database:
        return step(database, run)


def list_regions(run: int) -> list[int]:
    """Name the refinement tasks. Airflow maps over a task's whole result only, so `list_days` cannot."""
    from routing_core.pipeline import refine_tasks as step

    with _database() as database:
        return step(database, run)


def solve_day(run: int, part: int) -> None:
    """Anneal one day of one region, or several when there are very many."""
    from routing_core.pipeline import solve_day as step

    with _database() as database:
        _unless_hung(lambda: step(database, run, part))


def refine(run: int, part: int) -> None:
    """Solve the route-based MIP of one region, or of several when there are very many."""
    from routing_core.pipeline import refine as step

    with _database() as database:
        _unless_hung(lambda: step(database, run, part))


def publish(run: int | None) -> int | None:
    """Publish the better valid plan. The run succeeds or fails with this task."""
    from routing_core.pipeline import publish as step

    if run is None:
        raise AirflowFailException("There is nothing to publish, because the snapshot failed.")
    with _database() as database:
        plan_id = step(database, run)
        if plan_id is not None:
            logging.getLogger(__name__).info("Published plan %d: %s", plan_id, page_url(plan_id))
        _send_alerts(database)
        return plan_id


def _send_alerts(database: "Database") -> None:
    """A notifier that fails must not hold up a plan. Its alerts wait for the next run."""
    from routing_core.pipeline import send_alerts

    try:
        send_alerts(database, partial(alert, get_current_context()))
    except Exception:
        logging.getLogger(__name__).exception("Could not send an alert")


@contextmanager
def _database() -> Iterator["Database"]:
    """Open the database. A known fault other than a lost connection would only recur, and is not retried."""
    from routing_core.runtime import open_database
    from routing_core.store import DatabaseUnavailableError

    try:
        with open_database() as database:
            yield database
    except Exception as error:
        known = isinstance(error, FuelrouteError)
        get_current_context()["ti"].xcom_push(CAUSE, str(error) if known else repr(error))
        if known and not isinstance(error, DatabaseUnavailableError):
            raise AirflowFailException(str(error)) from None
        raise


def _unless_hung(work: Callable[[], None]) -> None:
    """Give up on a solver that overruns its budget by far, so that the plan at hand can go out.

    Airflow's `execution_timeout` cannot interrupt compiled code. So the solver gets a thread, which is
    left behind when the task's process ends.
    """
    limit_seconds = (get_current_context()["params"]["seconds"] or 0) + 60 * settings().late_minutes
    outcome: Future[None] = Future()

    def attempt() -> None:
        try:
            work()
            outcome.set_result(None)
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    if not wait([outcome], limit_seconds).done:
        raise FuelrouteError(f"The solver was given up after {limit_seconds:.0f} s.")
    outcome.result()
