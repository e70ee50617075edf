"""Runs the real DAG once for each line of JSON on standard input, so that Airflow is imported only once.

A request can name a sabotage, which spoils one of our solvers for that run. The reply goes to the descriptor
given as the argument.
"""

import json
import os
import sys
import threading
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import routing_core.refine
import routing_core.search
from routing_core import pipeline
from routing_core.model import Budget, Call
from routing_core.nightly.alerts import CAUSE
from routing_core.runtime.airflow import DAGS
from routing_core.store import DatabaseUnavailableError

anneal, refine, allocate = routing_core.search.anneal, routing_core.refine.refine, pipeline.allocate_task


def overloaded(problem):
    """Short, and against the rules: one tanker takes all of a day's stations in one trip."""
    day, _ = key = next(iter(problem.shifts))
    return {
        key: (
            tuple(
                Call(*visit, products) for visit, products in problem.products_at.items() if visit[0] == day
            ),
        )
    }


def hasty_annealing(problem, budget, **options):
    return anneal(problem, Budget(iterations=1), **options)


def cheating_annealing(problem, budget, **options):
    return replace(anneal(problem, budget, **options), schedule=overloaded(problem))


def failing_refinement(*_, **__):
    raise RuntimeError("the solver broke")


def hanging_refinement(*_, **__):
    threading.Event().wait()


def cheating_refinement(problem, *arguments, **options):
    return replace(refine(problem, *arguments, **options), schedule=overloaded(problem))


def failing_forecast(*_, **__):
    raise MemoryError


def allocate_on_second_try(*arguments):
    pipeline.allocate_task = allocate
    raise DatabaseUnavailableError("The database is not available")


SABOTAGE = {
    "hasty annealing": (routing_core.search, "anneal", hasty_annealing),
    "cheating annealing": (routing_core.search, "anneal", cheating_annealing),
    "failing refinement": (routing_core.refine, "refine", failing_refinement),
    "hanging refinement": (routing_core.refine, "refine", hanging_refinement),
    "cheating refinement": (routing_core.refine, "refine", cheating_refinement),
    "failing forecast": (pipeline, "forecast", failing_forecast),
    "lost connection": (pipeline, "allocate_task", allocate_on_second_try),
}


def run(params, variables, sabotage):
    from airflow.dag_processing.dagbag import DagBag

    dag = DagBag(DAGS).dags["nightly_plan"]  # anew, since a test run leaves its params in the DAG
    with patch.dict(os.environ, variables), ExitStack() as stack:
        for name in sabotage:
            stack.enter_context(patch.object(*SABOTAGE[name]))
        dag_run = dag.test(run_conf=params)
    tasks = dag_run.get_task_instances()
    return {
        "state": dag_run.state,
        "tasks": {task.task_id: task.state for task in tasks},
        "tries": {task.task_id: task.try_number for task in tasks},
        "causes": {
            task.task_id: task.xcom_pull(task.task_id, key=CAUSE) for task in tasks if task.map_index < 0
        },
        "link": next(task.xcom_pull("publish", key="_link_PlanLink") for task in tasks),
        "day_tasks": sum(task.task_id == "solve_day" for task in tasks),
    }


def main():
    with os.fdopen(int(sys.argv[1]), "w") as replies:
        for line in sys.stdin:
            print(json.dumps(run(**json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
