"""What Airflow's own database says of the DAG. The API server, which serves the page, may read that."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

from airflow.models import DagModel, DagRun
from airflow.utils.session import create_session

from routing_core.runtime import DAG_ID

_RUNS_READ = 20


class AirflowRun(NamedTuple):
    run_id: str
    state: str
    ended_at: dt.datetime | None

    @property
    def has_ended(self) -> bool:
        return self.state in ("success", "failed")


@dataclass(frozen=True, slots=True)
class DagState:
    paused: bool
    runs: list[AirflowRun]  # the last few, newest first


def dag_state() -> DagState:
    """Return the state of the DAG. One that Airflow does not know is not paused, and has no runs."""
    with create_session(scoped=False) as session:
        paused = session.query(DagModel.is_paused).filter(DagModel.dag_id == DAG_ID).scalar()
        runs = session.query(DagRun.run_id, DagRun.state, DagRun.end_date).filter(DagRun.dag_id == DAG_ID)
        newest = runs.order_by(DagRun.id.desc()).limit(_RUNS_READ)
        return DagState(bool(paused), [AirflowRun(*row) for row in newest])
