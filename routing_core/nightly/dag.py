"""Airflow's DAG, mended so that it can be run without a scheduler."""

from typing import Any

from airflow.sdk import DAG


class Dag(DAG):
    """A DAG that may have a deadline and still be run by `airflow dags test`.

    In Airflow 3.3 such a run crashes as it succeeds, when it looks up a deadline that was never stored.
    It is never queued, so it could not be late anyway.
    """

    def test(self, *arguments: Any, **options: Any) -> Any:
        deadline, self.deadline = self.deadline, None
        try:
            return super().test(*arguments, **options)
        finally:
            self.deadline = deadline
