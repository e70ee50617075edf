"""The sales that a plan would take for each tank and date, stated or learnt."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from routing_core.forecast import Forecast
from routing_core.intake.learning import with_forecast
from routing_core.intake.learnt import forecast_warnings, in_use, unknown_sales, with_learnt
from routing_core.intake.lookahead import SAFETY_SHARE
from routing_core.model import MAX_AMOUNT, ForecastRow, LearntRow, Tables, TankKey, TankRow, moment


class ForecastTable(NamedTuple):
    """A forecast as the user sees it."""

    rows: list[ForecastRow]  # by date and tank
    learnt: Mapping[TankKey, LearntRow]  # of the tanks whose sales are learnt, with the figures that count
    warnings: list[str]


def forecast_table(tables: Tables, made: Forecast, zone: str) -> ForecastTable:
    """Return the rows of the input's tanks, or with no tanks of all that have a history."""
    if not tables.tanks:
        tanks = (TankRow(station_id, MAX_AMOUNT, 0.0, product or None) for station_id, product in made.tanks)
        tables = replace(tables, tanks=tuple(tanks), sales_history={})
    dates = [made.start + dt.timedelta(day) for day in range(made.days)]
    before = moment(made.start, 0, zone) - dt.timedelta(seconds=2)
    tables = with_forecast(tables, made, dates[0], dates[-1], zone, before)
    learnt_rows = {(row.date, row.station_id, row.product or ""): row for row in tables.forecast}
    stated = {(row.date, row.station_id, row.product or ""): row.litres for row in tables.sales}
    tanks_by_key = {(row.station_id, row.product or ""): row for row in with_learnt(tables).tanks}
    unknown = set(unknown_sales(tables, made.start, made.days))

    def row_of(date: dt.date, key: TankKey) -> ForecastRow:
        if row := learnt_rows.get((date, *key)):
            return row
        litres = stated.get((date, *key), tanks_by_key[key].daily_sales)
        low, high = (float(round(litres * (1 + side * SAFETY_SHARE))) for side in (-1, 1))
        return ForecastRow(date, key[0], litres, min(low, litres), max(high, litres), key[1] or None)

    learnt = {
        key: replace(row, sure_share=tank.sure_share or 0.0, safety_litres=tank.safety_litres or 0.0)
        for key, row in in_use(tables).items()
        for tank in [tanks_by_key[key]]
    }
    keys = sorted(tanks_by_key.keys() - unknown)
    rows = [row_of(date, key) for date in dates for key in keys]
    return ForecastTable(rows, learnt, list(forecast_warnings(tables, made.start, made.days)))
