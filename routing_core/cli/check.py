"""`fuelroute check`: judge a plan against its input."""

from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import Status, console, warn
from routing_core.cli.overrule import check_against_database
from routing_core.model import Fault, InputError
from routing_core.report import Screen


def check(
    source: Annotated[
        Path,
        typer.Argument(metavar="[INPUT]", help="As for solve. Leave it out to check against the database."),
    ],
    plan_file: Annotated[Path | None, typer.Argument(metavar="PLAN", help="A plan in JSON.")] = None,
    legs: flags.LegsFile = None,
    rounding: flags.Rounding = "round",
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
) -> None:
    """List every rule that a plan breaks, for instance after an edit by hand."""
    from routing_core.api import check as check_plan
    from routing_core.api import read
    from routing_core.files import read_plan
    from routing_core.rules import outcome_of, stale_times

    if plan_file is None and source.suffix.casefold() != ".json":
        raise InputError(
            Fault("the plan is missing", "Give INPUT PLAN.json, or PLAN.json alone for the database.")
        )
    if plan_file is None:
        check_against_database(source)
        return
    plan = read_plan(plan_file)
    spelling = {"encoding": encoding, "decimal": decimal, "date_order": date_order}
    problem = read(source, legs=legs, rounding=rounding, start=plan.start, days=plan.days, **spelling)
    warn(*problem.warnings)
    if violations := check_plan(problem, plan):
        for violation in violations:
            Screen(console()).line(f"{violation} [{violation.code}]", hanging=2)
        raise typer.Exit(Status.FAILED)
    warn(*stale_times(problem, plan))
    outcome = outcome_of(problem, plan)
    short_days = sum(bool(day.short) for days in outcome.levels.values() for day in days)
    shortfalls = f" Shortfalls of tanks: {short_days}." if problem.tanks else ""
    print(
        f"The plan is valid. Cost: {outcome.cost:.3f}. Unmet requirements: {len(outcome.unmet)}. "
        f"Missing trips: {outcome.score.missing_trips}.{shortfalls}"
    )
