"""Keep the last few forecasts, and tell whether one is still good."""

import datetime as dt
import hashlib
from collections.abc import Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, text

from routing_core.forecast import Forecast, ForecastOptions, TankForecast
from routing_core.model import LearntRow, TankRow
from routing_core.store.copy import copy_rows

_KEPT = 3  # besides the one for the night's plan, which trials for other dates must not push out
_LEARNT = [field.name for field in fields(LearntRow)]
_DAILY = ["litres", "low", "high", "sold"]


class ForecastHeading(NamedTuple):
    """A stored forecast, without its figures."""

    forecast_id: int
    start: dt.date
    days: int
    made_at: dt.datetime
    basis: str | None  # None if the history has changed since


def forecast_basis(options: ForecastOptions, tanks: Sequence[TankRow]) -> str:
    """Return a digest of what a forecast depends on, besides the history."""
    keys = sorted((row.station_id, row.product or "", bool(row.daily_sales)) for row in tanks)
    return hashlib.sha256(repr((options, keys)).encode()).hexdigest()


def history_changes(connection: Connection) -> list[int]:
    """Return the changes to past dates that this transaction sees, and no forecast has."""
    return list(connection.scalars(text("SELECT change_id FROM fuelroute.history_changes")))


def find_forecast(connection: Connection, start: dt.date) -> ForecastHeading | None:
    """Return the latest forecast of those that use nothing from `start` on."""
    query = text(f"""
        SELECT {", ".join(ForecastHeading._fields)} FROM fuelroute.forecasts
        WHERE start <= :start ORDER BY start DESC, forecast_id DESC LIMIT 1
    """)
    row = connection.execute(query, {"start": start}).one_or_none()
    return None if row is None else ForecastHeading(*row)


def read_forecast(connection: Connection, heading: ForecastHeading) -> Forecast:
    """Return a stored forecast's figures."""
    query = text("SELECT * FROM fuelroute.forecast_tanks WHERE forecast_id = :id")
    tanks = {}
    for row in connection.execute(query, {"id": heading.forecast_id}).mappings():
        learnt = {name: row[name] for name in _LEARNT}
        learnt |= {"product": row["product"] or None, "hourly": tuple(row["hourly"])}
        daily = (np.array(row[name]) for name in _DAILY)
        tanks[row["station_id"], row["product"]] = TankForecast(LearntRow(**learnt), *daily)
    return Forecast(heading.start, heading.days, dict(sorted(tanks.items())))


def write_forecast(
    connection: Connection, made: Forecast, basis: str, change_ids: Sequence[int], tomorrow: dt.date
) -> None:
    """Store a forecast that has seen some changes of the history, and drop the oldest."""
    values = {"start": made.start, "days": made.days, "basis": basis, "tomorrow": tomorrow}
    if change_ids:
        connection.execute(text("UPDATE fuelroute.forecasts SET basis = NULL"))
        seen = text("DELETE FROM fuelroute.history_changes WHERE change_id = ANY(:ids)")
        connection.execute(seen, {"ids": list(change_ids)})
    insert = "INSERT INTO fuelroute.forecasts (start, days, basis) VALUES (:start, :days, :basis)"
    forecast_id = connection.execute(text(f"{insert} RETURNING forecast_id"), values).scalar_one()
    rows = ([forecast_id, *_cells(tank)] for tank in made.tanks.values())
    copy_rows(connection, "fuelroute.forecast_tanks", ["forecast_id", *_LEARNT, *_DAILY], rows)
    statement = text(f"""
        DELETE FROM fuelroute.forecasts WHERE forecast_id NOT IN (
            (SELECT forecast_id FROM fuelroute.forecasts ORDER BY forecast_id DESC LIMIT {_KEPT}) UNION
            (SELECT forecast_id FROM fuelroute.forecasts WHERE start <= :tomorrow
             ORDER BY start DESC, forecast_id DESC LIMIT 1))
    """)
    connection.execute(statement, values)


def _cells(tank: TankForecast) -> list[object]:
    learnt = {name: getattr(tank.learnt, name) for name in _LEARNT}
    learnt |= {"product": tank.learnt.product or "", "hourly": _array(tank.learnt.hourly)}
    return [*learnt.values(), *(_array(getattr(tank, name).tolist()) for name in _DAILY)]


def _array(values: Sequence[float]) -> str:
    return "{" + ",".join(map(repr, values)) + "}"
