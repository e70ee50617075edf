"""`fuelroute generate`: a believable network to try things on."""

from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import console
from routing_core.report import Screen


def generate(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Or a name ending in .xlsx, for a workbook.")
    ],
    stations: Annotated[int, typer.Option(metavar="N", help="How many stations.")] = 60,
    terminals: Annotated[int, typer.Option(metavar="N", help="How many terminals.")] = 2,
    days: Annotated[
        int | None, typer.Option(metavar="H", help="How many days of demand [default: 3, or 7 with tanks].")
    ] = None,
    seed: flags.Seed = 0,
    start: flags.Tomorrow = None,
    connected: Annotated[
        bool, typer.Option("--connected", help="One network, in place of regions that share no leg.")
    ] = False,
    hours: Annotated[
        bool, typer.Option("--hours", help="Add night shifts, and stations that only they can serve.")
    ] = False,
    products: Annotated[
        bool, typer.Option("--products", help="Add three products, and tankers with compartments.")
    ] = False,
    tanks: Annotated[
        bool, typer.Option("--tanks", help="Give half of the stations tanks in place of orders.")
    ] = False,
    only_tanks: Annotated[bool, typer.Option("--only-tanks", help="Give every station tanks.")] = False,
    no_limits: Annotated[
        bool,
        typer.Option(
            "--no-limits",
            help="Leave out the limits on drivers' hours, but for those of --hours.",
        ),
    ] = False,
    supply: Annotated[
        bool, typer.Option("--supply", help="Add yards, prices, allowances and a choice of terminals.")
    ] = False,
    history: Annotated[
        int | None,
        typer.Option(
            metavar="DAYS", help="Give the tanks so many days of till history in place of stated sales."
        ),
    ] = None,
) -> None:
    """Write the input tables of a made-up haulier in Poland."""
    from routing_core.examples import generate as generate_tables
    from routing_core.examples import with_history
    from routing_core.files import write_tables
    from routing_core.model import tomorrow
    from routing_core.settings import settings

    first = start.date() if start else tomorrow(settings().timezone)
    tank_share = 1.0 if only_tanks else 0.5 if tanks or history is not None else 0.0
    tables = generate_tables(
        stations=stations,
        terminals=terminals,
        days=(7 if tank_share else 3) if days is None else days,
        seed=seed,
        start=first,
        connected=connected,
        hours=hours,
        supply=supply,
        products=products,
        tank_share=tank_share,
        legal=not no_limits,
    )
    if history is not None:
        tables = with_history(tables, first, history, seed)
    write_tables(tables, folder)
    counts = (
        f"terminals {terminals:,}, stations {stations:,}, legs {len(tables.legs):,}, "
        f"shifts {len(tables.shifts):,}, demands {len(tables.demands):,}"
    )
    counts += f", tanks {len(tables.tanks):,}, sales {len(tables.sales):,}" if tank_share else ""
    if supply:
        counts += f", yards {len(tables.yards):,}, supply {len(tables.supply):,}"
        counts += f", allowances {len(tables.allowances):,}"
    if tables.sales_hours:
        counts += f", sales_hours {len(tables.sales_hours):,}"
    if tables.sales_history:
        counts += f", sales_history {sum(len(rows.day) for rows in tables.sales_history.values()):,}"
    Screen(console()).line(f"Wrote {folder}, starting on {first}. Rows: {counts}.")
