"""`fuelroute forecast`: each tank's sales for the coming days, or how well past weeks were forecast."""

import datetime as dt
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from routing_core.cli import flags
from routing_core.cli.console import console, progress, say, warn
from routing_core.model import MAX_DAYS, Fault, InputError, Tables, tomorrow
from routing_core.report import Screen, print_backtest, print_forecast
from routing_core.settings import settings

if TYPE_CHECKING:
    from routing_core.forecast import Evidence


def forecast(
    source: Annotated[
        Path | None,
        typer.Argument(
            metavar="[INPUT]", help="A folder, a workbook or a sales_history file [default: the database]."
        ),
    ] = None,
    start: Annotated[
        dt.datetime | None,
        flags.date_option("The first day [default: tomorrow, or the day after a history on its own]."),
    ] = None,
    days: Annotated[int | None, typer.Option(metavar="H", help="How many days [default: 7].")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Ends in .csv, .xlsx or .json.")] = None,
    backtest: Annotated[
        bool, typer.Option("--backtest", help="Forecast past weeks instead, and compare with their sales.")
    ] = False,
    weeks: Annotated[int, typer.Option(metavar="N", min=1, max=52, help="How many weeks to backtest.")] = 8,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    date_order: flags.DateOrder = None,
) -> None:
    """Forecast each tank's sales from its tills, or from its readings and deliveries.

    Eight days in ten fall between low and high. Nothing from --start on is used, and nothing is stored.
    """
    from routing_core.files import FORECAST_ENDINGS, check_output

    days, first = settings().days if days is None else days, start.date() if start else None
    if not 1 <= days <= MAX_DAYS:
        raise InputError(Fault(f"--days cannot be {days}", f"Give 1 to {MAX_DAYS} days."))
    if first and not 1971 <= first.year <= 2998:
        raise InputError(Fault(f"{first} is not a date to forecast", "Correct the year of --start."))
    if out:
        check_output(out, FORECAST_ENDINGS)
    with progress() as show:
        show("Reading the history", None)
        spelling = {"encoding": encoding, "decimal": decimal, "date_order": date_order}
        tables, evidence, first = (
            _from_files(source, first, spelling) if source else _from_database(first, days)
        )
    warn(*tables.warnings)
    if backtest:
        _backtest(evidence, first, days, weeks, out)
    else:
        _forecast(tables, evidence, first, days, out)
    if out:
        say(f"Wrote {out}.")


def _from_files(
    source: Path, start: dt.date | None, spelling: dict[str, Any]
) -> tuple[Tables, "Evidence", dt.date]:
    from routing_core.files import read_forecast_input
    from routing_core.intake import evidence_of

    zone = settings().timezone
    tables = read_forecast_input(source, **spelling)
    evidence = evidence_of(tables, zone)
    if start is None and not tables.tanks and (dates := evidence.dates(zone)):
        start = dates[1] + dt.timedelta(1)
    return tables, evidence, start or tomorrow(zone)


def _from_database(start: dt.date | None, days: int) -> tuple[Tables, "Evidence", dt.date]:
    from routing_core.pipeline import forecast_input
    from routing_core.runtime import open_database

    first = start or tomorrow(settings().timezone)
    with open_database() as database:
        return *forecast_input(database, first, days, None if start else dt.datetime.now(dt.UTC)), first


def _forecast(tables: Tables, evidence: "Evidence", start: dt.date, days: int, out: Path | None) -> None:
    from routing_core.files import write_forecast
    from routing_core.forecast import forecast as make_forecast
    from routing_core.intake import forecast_options, forecast_table

    with progress() as show:
        show("Forecasting the sales", None)
        table = forecast_table(
            tables, make_forecast(evidence, start, days, forecast_options()), settings().timezone
        )
    if not table.rows:
        cure = "Give a sales_history, or readings and tickets, with rows before that date. Check --start."
        raise InputError(Fault(f"there is nothing from before {start} to learn sales from", cure))
    warn(*table.warnings)
    if out:
        write_forecast(out, table.rows)
    print_forecast(Screen(console()), table.rows, table.learnt)


def _backtest(evidence: "Evidence", end: dt.date, days: int, weeks: int, out: Path | None) -> None:
    from routing_core.files import write_backtest
    from routing_core.forecast import LEAST_HISTORY_DAYS, backtest
    from routing_core.intake import forecast_options

    with progress() as show:
        result = backtest(evidence, end, days, forecast_options(), weeks, show)
    if not result.tanks:
        message = (
            f"no tank has the {LEAST_HISTORY_DAYS + days} days of history before {end} that a backtest needs"
        )
        raise InputError(Fault(message, "Give a longer history, a later --start or fewer --days."))
    if out:
        write_backtest(out, result)
    print_backtest(Screen(console()), result)
