"""A published plan, with all that its summary and its files need."""

from typing import NamedTuple

from routing_core.intake import build_problem, with_loads_counted
from routing_core.model import Plan, Problem, Tables, horizon
from routing_core.store import (
    Connection,
    Database,
    existing_plan_id,
    read_loaded,
    read_plan,
    read_plan_input,
    read_replaced,
)


class Published(NamedTuple):
    plan_id: int
    plan: Plan
    problem: Problem  # for its names, coordinates and shifts: the legs are not kept
    previous: Plan | None  # the trips that stood for its dates before it


def published(db: Database, plan_id: int | None = None) -> Published:
    """Read a plan, by default the current one. Its snapshot may have been pruned."""
    with db.reading() as connection:
        return read_published(connection, existing_plan_id(connection, plan_id))


def read_published(connection: Connection, plan_id: int) -> Published:
    plan, tables = read_plan(connection, plan_id), read_plan_input(connection, plan_id)
    tables = with_earlier_loads(connection, tables, plan)
    previous = read_replaced(connection, plan, dict.fromkeys(horizon(plan), plan_id))
    return Published(plan_id, plan, build_problem(tables, plan.start, plan.days, plan.zone), previous)


def with_earlier_loads(connection: Connection, tables: Tables, plan: Plan) -> Tables:
    """Return the tables with the standing trips before a plan counted against the allowances."""
    if not tables.allowances:
        return tables
    first = min([plan.start, *(route.date for route in plan.routes)])
    since = min(row.first_date for row in tables.allowances)
    return with_loads_counted(tables, read_loaded(connection, first, since))
