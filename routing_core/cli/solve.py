"""`fuelroute solve`: files in, plan out."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import Status, console, progress, say, stopped_by_ctrl_c, warn
from routing_core.planning import Method, Options, prepare
from routing_core.planning import solve as solve_problem
from routing_core.settings import Solver


def solve(
    source: flags.Input,
    legs: flags.LegsFile = None,
    rounding: flags.Rounding = "round",
    start: Annotated[
        dt.datetime | None, flags.date_option("The first day [default: the input's first, or tomorrow].")
    ] = None,
    days: Annotated[
        int | None,
        typer.Option(metavar="H", help="How many days [default: to the input's last; 7 for undated tanks]."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Ends in .json, .html, .xlsx, .csv or .geojson.")
    ] = None,
    method: Annotated[Method, typer.Option(help="auto is annealing, then refinement.")] = Method.AUTO,
    solver: Annotated[
        Solver | None,
        typer.Option(help="The MIP solver [default: FUELROUTE_SOLVER, or auto]."),
    ] = None,
    seconds: flags.Seconds = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="In place of --seconds, for a plan that can be repeated.")
    ] = None,
    trials: Annotated[int, typer.Option(metavar="R", help="Monte Carlo trials of --method paper.")] = 1000,
    seed: flags.Seed = 0,
    threads: Annotated[int | None, typer.Option(metavar="N", help="[default: all cores]")] = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
) -> None:
    """Plan from files, with no database. Ctrl-C gives the best plan so far."""
    from routing_core.api import read
    from routing_core.files import check_output, write_plan
    from routing_core.report import print_summary

    options = Options(
        method=method,
        solver=solver,
        seconds=seconds,
        iterations=iterations,
        trials=trials,
        seed=seed,
        threads=threads,
    )
    if out:
        check_output(out)
    with progress() as show:
        show("Reading the input", None)
        spelling = {"encoding": encoding, "decimal": decimal, "date_order": date_order}
        problem = read(source, legs=legs, rounding=rounding, start=start, days=days, **spelling)
    warn(*problem.warnings)

    with progress() as show:
        prepare(method, show)
        with stopped_by_ctrl_c() as stop:
            plan = solve_problem(problem, options, show, stop)
    if out:
        write_plan(out, plan, problem)
    print_summary(console(), plan, problem)
    if out:
        say(f"Wrote {out}.")
    raise typer.Exit(Status.DONE if plan.complete else Status.INCOMPLETE)
