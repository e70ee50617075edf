"""`fuelroute simulate`: what planning from tank levels saves on a haulier's own network."""

import datetime as dt
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import Status, console, progress, stopped_by_ctrl_c, warn
from routing_core.planning import Method, Options, prepare
from routing_core.report import Screen

_SECONDS = 4.0


def simulate(
    source: flags.Input,
    nights: Annotated[
        int, typer.Option(metavar="N", help="How many nights to plan, and days to drive.")
    ] = 28,
    days: Annotated[int, typer.Option(metavar="H", help="How many days each night's plan looks ahead.")] = 7,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help=f"The time for each plan [default: {_SECONDS:g}].")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="In place of --seconds, for a run that can be repeated.")
    ] = None,
    stray: Annotated[
        float, typer.Option(metavar="PERCENT", help="How far a day's sales may be from their forecast.")
    ] = 25,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="A vehicle or tanker to leave out. May be given several times."),
    ] = None,
    start: Annotated[
        dt.datetime | None, flags.date_option("The first day [default: by the history, else as for solve].")
    ] = None,
    seed: flags.Seed = 0,
    legs: flags.LegsFile = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
) -> None:
    """Plan tanks night after night beside a reorder point, to see the saving.

    The last weeks of a sales_history are replayed. With none, sales stray from their forecast at random.
    Ctrl-C gives the figures of the nights so far.
    """
    from routing_core.files import read_tables
    from routing_core.model import tomorrow
    from routing_core.settings import settings
    from routing_core.simulation import Scenario, Simulation, print_comparison

    zone, first = settings().timezone, start.date() if start else None
    scenario = Scenario(nights=nights, days=days, stray=stray, without=tuple(without or ()), start=first)
    seconds = _SECONDS if seconds is None and iterations is None else seconds
    options = Options(seconds=seconds, iterations=iterations, seed=seed)
    with progress() as show:
        show("Reading the input", None)
        tables = read_tables(
            source,
            legs=legs,
            start=first or tomorrow(zone),
            encoding=encoding,
            decimal=decimal,
            date_order=date_order,
        )
        simulation = Simulation(tables, scenario, zone)
    warn(*simulation.warnings)

    with progress() as show:
        prepare(Method.AUTO, show)
        with stopped_by_ctrl_c() as stop:
            result = simulation.run(options, show, stop)
    if result.nights < simulation.nights:
        warn(f"The simulation was interrupted after {result.nights} of its {simulation.nights} nights.")
    if not result.nights:
        raise typer.Exit(Status.FAILED)
    print_comparison(Screen(console()), result, scenario)
