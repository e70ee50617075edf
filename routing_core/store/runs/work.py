"""What the steps of a run hand to one another: tasks, and the results found for their parts."""

import datetime as dt
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, text

from routing_core.model import Call, Duty, FuelrouteError, Loading, Part, Result, ShiftKey, Step, Task, Trip
from routing_core.store.snapshots import pack, unpack


def hold_run(connection: Connection, run: int) -> None:
    """Make another attempt at the same run wait until this transaction ends."""
    connection.execute(
        text("SELECT FROM fuelroute.snapshots WHERE snapshot_id = :run FOR UPDATE"), {"run": run}
    )


def write_tasks(connection: Connection, run: int, step: Step, tasks: Sequence[Task]) -> None:
    statement = text("""
        INSERT INTO fuelroute.tasks (snapshot_id, step, task, parts, seconds, threads)
        VALUES (:run, :step, :task, :parts, :seconds, :threads)
    """)
    for number, task in enumerate(tasks):
        values = {"parts": json.dumps(task.parts), "seconds": task.seconds, "threads": task.threads}
        connection.execute(statement, {"run": run, "step": step, "task": number, **values})


def task_ids(connection: Connection, run: int, step: Step) -> list[int]:
    query = text("SELECT task FROM fuelroute.tasks WHERE snapshot_id = :run AND step = :step ORDER BY task")
    return list(connection.scalars(query, {"run": run, "step": step}))


def read_task(connection: Connection, run: int, step: Step, task: int) -> Task:
    query = text("SELECT * FROM fuelroute.tasks WHERE snapshot_id = :run AND step = :step AND task = :task")
    row = connection.execute(query, {"run": run, "step": step, "task": task}).one_or_none()
    if row is None:
        raise FuelrouteError(f"Run {run} has no {step} task {task}.")
    return Task(tuple(Part(*part) for part in row.parts), row.seconds, row.threads)


def write_results(connection: Connection, run: int, step: Step, results: Mapping[Part, Result]) -> None:
    """The first result for a part stays, since later steps may already have built on it."""
    statement = text("""
        INSERT INTO fuelroute.results
            (snapshot_id, step, region, day, began_at, ended_at, schedule, findings, pool)
        VALUES (:run, :step, :region, :day, :began_at, :ended_at, :schedule, :findings, :pool)
        ON CONFLICT DO NOTHING
    """)
    for part, result in results.items():
        began_at, ended_at = result.span or 2 * (dt.datetime.now(dt.UTC),)
        values = {
            "began_at": began_at,
            "ended_at": ended_at,
            "schedule": json.dumps(list(result.schedule.items())),
            "findings": json.dumps(result.findings),
            "pool": pack(result.pool),
        }
        connection.execute(statement, {"run": run, "step": step, **part._asdict(), **values})


def read_results(
    connection: Connection, run: int, step: Step, region: int, *, pools: bool = False
) -> dict[int, Result]:
    """A step's results so far for a region, by day."""
    query = text("""
        SELECT day, schedule, findings, began_at, ended_at, CASE WHEN :pools THEN pool END AS pool
        FROM fuelroute.results WHERE snapshot_id = :run AND step = :step AND region = :region ORDER BY day
    """)
    return {
        row.day: Result(
            dict(_duties(row.schedule)),
            _duties(unpack(row.pool)) if pools else [],
            row.findings,
            (row.began_at, row.ended_at),
        )
        for row in connection.execute(query, {"run": run, "step": step, "region": region, "pools": pools})
    }


def _duties(entries: Iterable[Any]) -> list[tuple[ShiftKey, Duty]]:
    return [
        ((day, vehicle_id), tuple(_trip(day, trip) for trip in duty)) for (day, vehicle_id), duty in entries
    ]


def _trip(day: int, calls: Iterable[Any]) -> Trip:
    """A run that the first release began has bare station ids."""
    return tuple(Call(day, call) if isinstance(call, str) else _call(*call) for call in calls)


def _call(*values: Any) -> Call:
    """Return a call from its fields in JSON. An earlier release wrote fewer of them."""
    parts: list[Any] = [tuple(value) if isinstance(value, list) else value for value in values]
    call = Call(*parts)
    return call._replace(loading=call.loading and Loading(*call.loading))
