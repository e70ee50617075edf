"""`fuelroute generate`: a believable network to try things on."""

from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import _flags as flags
from routing_core.cli._console import console
from routing_core.report._terminal import Terminal


def generate(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Or a name ending in .xlsx, for a workbook.")
    ],
    stations: Annotated[int, typer.Option(metavar="N", help="How many stations.")] = 60,
    terminals: Annotated[int, typer.Option(metavar="N", help="How many terminals.")] = 2,
    days: Annotated[int, typer.Option(metavar="H", help="How many days of demand.")] = 3,
    seed: flags.Seed = 0,
    start: flags.Tomorrow = None,
    connected: Annotated[
        bool, typer.Option("--connected", help="One network, in place of regions that share no leg.")
    ] = False,
) -> None:
    """Write the five input tables of a made-up haulier in Poland."""
    from routing_core._settings import settings
    from routing_core.files import _generate
    from routing_core.files._write_tables import write_tables
    from routing_core.model._clock import tomorrow

    first = start.date() if start else tomorrow(settings().timezone)
    tables = _generate.generate(
        stations=stations, terminals=terminals, days=days, seed=seed, start=first, connected=connected
    )
    write_tables(tables, folder)
    counts = (
        f"terminals {terminals:,}, stations {stations:,}, legs {len(tables.legs):,}, "
        f"shifts {len(tables.shifts):,}, demands {len(tables.demands):,}"
    )
    Terminal(console()).line(f"Wrote {folder}, starting on {first}. Rows: {counts}.")
