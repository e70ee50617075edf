"""The servers of one machine: the embedded Postgres, and an Airflow of our own."""

from routing_core.runtime.airflow import ALERTS, DAG_ID, USER, Airflow
from routing_core.runtime.connect import database_url, embedded_database, existing_database_url, open_database
from routing_core.runtime.demo import run_demo
from routing_core.runtime.postgres import EmbeddedPostgres
from routing_core.runtime.processes import interruptible
from routing_core.runtime.services import service

__all__ = [
    "ALERTS",
    "DAG_ID",
    "USER",
    "Airflow",
    "EmbeddedPostgres",
    "database_url",
    "embedded_database",
    "existing_database_url",
    "interruptible",
    "open_database",
    "run_demo",
    "service",
]
