"""`fuelroute history`: what was delivered, and what it cost."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from routing_core.cli import flags
from routing_core.cli.console import warn
from routing_core.model import Fault, InputError
from routing_core.report import printable


def history(
    first: Annotated[dt.datetime, flags.date_option("The first date.", "--from")],
    last: Annotated[dt.datetime, flags.date_option("The last date.", "--to")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .xlsx.")],
) -> None:
    """Write the litres, km, hours and costs of some dates by station, product, vehicle and terminal."""
    from routing_core.files import check_output, write_history
    from routing_core.runtime import open_database
    from routing_core.store import read_history

    if last < first:
        raise InputError(Fault("--to is before --from", "Give the earlier date first."))
    check_output(out, (".xlsx",))
    with open_database() as database:
        sheets = read_history(database, first.date(), last.date())
    write_history(out, sheets)
    deliveries, run_outs = (len(sheets[name][1]) for name in ("deliveries", "run_outs"))
    if not deliveries:
        warn(f"No trip has loaded from {first:%Y-%m-%d} to {last:%Y-%m-%d}.")
    print(printable(f"Wrote {out}. Deliveries: {deliveries:,}. Run-outs: {run_outs:,}."))
