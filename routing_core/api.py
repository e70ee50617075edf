"""The public functions. Each imports what it needs, so that importing the package is quick."""

import datetime as dt
import os
from typing import TYPE_CHECKING

from routing_core.intake import build_problem, horizon_of, with_own_forecast
from routing_core.model import Fault, InputError, Plan, Problem, tomorrow
from routing_core.rules import Violation
from routing_core.rules import check as check_plan

if TYPE_CHECKING:
    import pandas as pd

_Path = str | os.PathLike[str]


def read(
    path: _Path,
    *,
    legs: _Path | None = None,
    rounding: str = "round",
    start: dt.date | str | None = None,
    days: int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Problem:
    """Read a folder of CSV files, a workbook, a Samat station file (with `legs`) or a VRPLIB file.

    The horizon covers the dates of the input unless `start` and `days` say otherwise; undated input starts
    tomorrow. `encoding`, `decimal` and `date_order` settle what a file leaves open. Raises `InputError`,
    which lists every fault. Doubts that are no error are in the result's `warnings`.
    """
    from routing_core.files import read_tables
    from routing_core.settings import settings

    zone, first = settings().timezone, _date(start)
    tables = read_tables(
        path,
        legs=legs,
        rounding=rounding,
        start=first or tomorrow(zone),
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
    )
    first, days = horizon_of(tables, first, days, tables.zone or zone)
    return build_problem(with_own_forecast(tables, first, days, zone), first, days, zone)


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    solver: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    trials: int = 1000,
    seed: int = 0,
    threads: int | None = None,
) -> Plan:
    """Plan a problem. The options are those of `fuelroute solve`, and the plan has passed `check`.

    A shortage is no error: what cannot be served is in the plan's `unserved`.
    """
    from routing_core.planning import Options
    from routing_core.planning import solve as solve_problem

    options = Options(
        method=method,
        solver=solver,
        seconds=seconds,
        iterations=iterations,
        trials=trials,
        seed=seed,
        threads=threads,
    )
    return solve_problem(problem, options)


def check(problem: Problem, plan: Plan | _Path) -> list[Violation]:
    """Every rule that a plan, or a plan's JSON file, breaks. The list is empty if it is valid."""
    from routing_core.files import read_plan

    return check_plan(problem, plan if isinstance(plan, Plan) else read_plan(plan))


def write(problem: Problem, plan: Plan, path: _Path) -> None:
    """Write a plan, whole or not at all, as `.json`, `.html`, `.xlsx`, `.csv` or `.geojson`."""
    from routing_core.files import write_plan

    write_plan(path, plan, problem)


def frames(problem: Problem, plan: Plan) -> dict[str, "pd.DataFrame"]:
    """A plan's tables as pandas frames, by name."""
    from routing_core.files import plan_frames

    return plan_frames(plan, problem)


def _date(value: dt.date | str | None) -> dt.date | None:
    if isinstance(value, str):
        try:
            return dt.date.fromisoformat(value)
        except ValueError:
            raise InputError(Fault(f"start cannot be {value!r}", "Give a date such as 2027-01-11.")) from None
    return value.date() if isinstance(value, dt.datetime) else value
