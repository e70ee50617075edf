"""The entry point: names the commands, and turns errors into messages and exit statuses."""

import gc
import logging
import os
import sys
import threading

import typer

from routing_core.cli.check import check
from routing_core.cli.console import Status, say
from routing_core.cli.db import db
from routing_core.cli.demo import demo
from routing_core.cli.forecast import forecast
from routing_core.cli.generate import generate
from routing_core.cli.history import history
from routing_core.cli.legs import legs
from routing_core.cli.load import load
from routing_core.cli.overrule import down, move, publish, unpin
from routing_core.cli.plan import _Warnings, export, lock, plan, unlock
from routing_core.cli.rename import rename
from routing_core.cli.simulate import simulate
from routing_core.cli.solve import solve
from routing_core.cli.status import status
from routing_core.cli.up import up
from routing_core.cli.upkeep import prune, reader
from routing_core.model import FuelrouteError, InputError

app = typer.Typer(
    help="Plan tanker deliveries to fuel stations.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(solve)
app.command()(check)
app.command()(forecast)
app.command()(simulate)
app.command()(generate)
app.command()(legs)
app.command()(load)
app.command()(plan)
app.command()(export)
app.command()(move)
app.command()(unpin)
app.command()(down)
app.command()(publish)
app.command()(lock)
app.command()(unlock)
app.command()(history)
app.command()(status)
app.command()(rename)
app.command()(demo)
app.command()(up)
db.command()(prune)
db.command()(reader)
app.add_typer(db, name="db")


def main() -> None:
    logging.getLogger("routing_core.roads").handlers = [_Warnings(logging.WARNING)]
    try:
        app(prog_name="fuelroute")
    except SystemExit as end:
        gc.freeze()  # or Python's last collection walks through every route met, for a second or more
        # An interrupted MIP solver may take seconds to notice, and Python would wait for its thread.
        if isinstance(end.code, int) and any(run.name.startswith("mip_") for run in threading.enumerate()):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(end.code)
        raise
    except (FuelrouteError, OSError) as error:
        say(f"error: {error}", "red")
        sys.exit(Status.BAD_INPUT if isinstance(error, InputError) else Status.FAILED)
