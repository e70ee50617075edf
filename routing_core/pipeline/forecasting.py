"""The step before the snapshot: learn the tanks' sales, unless the stored forecast is still good."""

import datetime as dt
import logging

from routing_core.forecast import Evidence
from routing_core.forecast import forecast as make_forecast
from routing_core.intake import forecast_options, with_forecast
from routing_core.ledger import local_date
from routing_core.model import FuelrouteError, Progress, Tables, moment, silent
from routing_core.settings import settings
from routing_core.store import (
    Connection,
    Database,
    DatabaseUnavailableError,
    Turn,
    find_forecast,
    forecast_basis,
    history_changes,
    raise_alert,
    read_evidence,
    read_forecast,
    read_input,
    read_recent_deliveries,
    read_tanks,
    write_forecast,
)

SPARE_DAYS = (
    7  # beyond the horizon, for the re-plans of the next day and for nights on which forecasting fails
)

_DAY = dt.timedelta(days=1)

log = logging.getLogger(__name__)


def forecast(
    db: Database,
    *,
    nightly: bool = False,
    start: dt.date | None = None,
    days: int | None = None,
    now: dt.datetime | None = None,
    progress: Progress = silent,
) -> bool:
    """Renew the forecast if that is due, and return whether it was. A failure only raises an alert.

    It is due every night, and when the settings, the tanks or the rows of a past date have changed.
    """
    now = now or dt.datetime.now(dt.UTC)
    try:
        return _renew(db, nightly, start, days or settings().days, now, progress)
    except DatabaseUnavailableError:
        raise
    except Exception as error:
        log.debug("The forecast failed", exc_info=True)
        forecast_failed(db, str(error) if isinstance(error, FuelrouteError) else repr(error), start, now)
        return False


def forecast_failed(db: Database, cause: str, start: dt.date | None, now: dt.datetime | None = None) -> None:
    """Raise an alert that says which forecast the run goes on with."""
    today = local_date(now or dt.datetime.now(dt.UTC), settings().timezone)
    with db.writing() as connection:
        last = find_forecast(connection, start or today + _DAY)
        instead = f"the one from {last.start}" if last else "stated sales alone, as there is no earlier one"
        message = f"The sales forecast failed, so plans use {instead}. The cause: {cause}"
        raise_alert(connection, f"forecast failed {today}", message)
    log.warning(message)


def _renew(
    db: Database, nightly: bool, start: dt.date | None, days: int, now: dt.datetime, progress: Progress
) -> bool:
    options = forecast_options()
    tomorrow = local_date(now, options.zone) + _DAY
    first = start or tomorrow
    with db.writing(Turn.FORECAST) as writer, db.reading() as reader:
        tanks, change_ids = read_tanks(reader), history_changes(reader)
        basis, last = forecast_basis(options, tanks), find_forecast(reader, first)
        if not tanks and not change_ids:
            return False
        if last and last.basis == basis and not change_ids and not nightly:
            age = (first - last.start).days  # last night's forecast serves all of today
            if age <= (start is None) and age + days <= last.days:
                return False
        progress("Forecasting the sales", None)
        evidence = read_evidence(reader, tanks, first, options.zone, None if start else now)
        made = make_forecast(evidence, first, days + SPARE_DAYS, options)
        write_forecast(writer, made, basis, change_ids, tomorrow)
    return True


def with_stored_forecast(
    connection: Connection, tables: Tables, start: dt.date | None, days: int, now: dt.datetime
) -> Tables:
    """Return the input with the stored forecast for a run, whose `start` is None unless the user gave one."""
    zone = settings().timezone
    first = start or local_date(now, zone) + _DAY
    if not tables.tanks or (heading := find_forecast(connection, first)) is None:
        return tables
    made = read_forecast(connection, heading)
    if not made.tanks:
        return tables
    until = moment(first + _DAY, 0, zone) if start else now  # a trial may have readings for its own time
    deliveries = read_recent_deliveries(connection, tables.tanks, until + _DAY / 8, zone)
    return with_forecast(tables, made, first, first + (days - 1) * _DAY, zone, until, deliveries)


def forecast_input(
    db: Database, start: dt.date, days: int, now: dt.datetime | None = None
) -> tuple[Tables, Evidence]:
    """Return the tanks with their stated sales from `start` on, and the history before it."""
    with db.reading() as connection:
        tables = read_input(connection, start, start + (days - 1) * _DAY)
        return tables, read_evidence(connection, tables.tanks, start, settings().timezone, now)
