"""Airflow's DAG, with a link to each run's plan, and mended so that it can be run without a scheduler."""

from typing import Any

from airflow.sdk import DAG, BaseOperator

from routing_core.nightly.links import PlanLink


class Dag(DAG):
    """A DAG that may have a deadline and still be run by `airflow dags test`.

    In Airflow 3.3 such a run crashes as it succeeds, when it looks up a deadline that was never stored.
    It is never queued, so it could not be late anyway.
    """

    def __exit__(self, *error: Any) -> None:
        # Here and not in the DAG file, so that users' older copies of it get the link too.
        if isinstance(publish := self.task_dict.get("publish"), BaseOperator):
            publish.operator_extra_links = (*publish.operator_extra_links, PlanLink())
        super().__exit__(*error)  # type: ignore[no-untyped-call]

    def test(self, *arguments: Any, **options: Any) -> Any:
        deadline, self.deadline = self.deadline, None
        try:
            return super().test(*arguments, **options)
        finally:
            self.deadline = deadline
