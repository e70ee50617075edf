"""Tells fuelroute's log of runs about the ends that only Airflow sees."""

import logging
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from routing_core.pipeline import Trigger

_TRIGGERS: dict[str, "Trigger"] = {"scheduled": "schedule", "asset_triggered": "change"}


def trigger_of(dag_run: Any) -> "Trigger":
    """Return fuelroute's name for what started one of Airflow's runs."""
    return _TRIGGERS.get(dag_run.run_type, "manual")


def log_end(dag_run: Any, cause: str) -> None:
    """Log a run as failed, unless it has logged an outcome itself. The database may well be what failed."""
    from routing_core.model import FuelrouteError
    from routing_core.pipeline import log_failure
    from routing_core.runtime import existing_database_url
    from routing_core.store import Database

    params: Mapping[str, object] = dag_run.conf or {}
    try:
        with Database(existing_database_url()) as database:
            log_failure(
                database, dag_run.run_id, trigger_of(dag_run), cause, params.get("start"), params.get("days")
            )
    except FuelrouteError as error:
        logging.getLogger(__name__).warning("Could not log the end of run %s: %s", dag_run.run_id, error)
