"""Replay the tills' own history: each night knows what came before it, and each day sells what it did."""

import datetime as dt
from dataclasses import replace

import numpy as np

from routing_core.forecast import Evidence, forecast, hourly_demand
from routing_core.intake import by_tank, forecast_options, with_forecast
from routing_core.model import Problem, Tables, TankKey, TankRow, shares_sold
from routing_core.simulation.scenario import Scenario

LEARNING_DAYS = 14  # of history that the first night needs


class Replay:
    """The nights from `start` on, of which the history covers `nights`."""

    def __init__(self, tables: Tables, evidence: Evidence, start: dt.date, nights: int, zone: str) -> None:
        self.start, self.nights = start, nights
        self._tables, self._evidence, self._options = tables, evidence, forecast_options(zone)
        self._demand = hourly_demand(evidence, start, nights, self._options)

    @classmethod
    def of(cls, tables: Tables, scenario: Scenario, zone: str) -> "Replay | None":
        """Return the replay from the scenario's start, or else of the last weeks. None if there is none."""
        keys = {(row.station_id, row.product or "") for row in tables.tanks}
        tills = {key: rows for key, rows in by_tank(tables.sales_history, keys).items() if key in keys}
        if (dates := Evidence(tills).dates(zone)) is None:
            return None
        earliest, end = dates[0] + dt.timedelta(LEARNING_DAYS), dates[1] + dt.timedelta(1)
        start = scenario.start or max(earliest, end - dt.timedelta(scenario.nights))
        if not dates[0] < start < end or not any((row.date or start) <= start for row in tables.shifts):
            return None
        return cls(tables, Evidence(tills), start, min(scenario.nights, (end - start).days), zone)

    def warnings(self, scenario: Scenario) -> list[str]:
        """Return what makes the replay less than was asked for."""
        warnings = []
        if self.nights < scenario.nights:
            warnings.append(f"From {self.start} the history has only {self.nights} nights to replay.")
        if self._tables.demands and min(row.date for row in self._tables.demands) > self.start:
            warnings.append(
                f"The demands begin after {self.start}, so until then only the stations with tanks get fuel."
            )
        return warnings

    def known_on(self, night: int, days: int) -> Tables:
        """Return the tables with the forecast that a night could have made."""
        first = self.start + dt.timedelta(night)
        made = forecast(self._evidence, first, days, self._options)
        return with_forecast(self._tables, made, first, first + dt.timedelta(days - 1), self._options.zone)

    def sales(self, night: int, problem: Problem) -> dict[TankKey, list[float]]:
        """Return the litres that customers asked of each tank by each hour, where the history has the day."""
        curves = {}
        for key, days in self._demand.items():
            if not np.isnan(total := float(days[night].sum())):
                shares = shares_sold(tuple(days[night].tolist()), problem.start, problem.zone)
                curves[key] = [total * share for share in shares]
        return curves


def with_present_stock(tables: Tables) -> Tables:
    """Return the tables with each tank's latest reading as the stock at any first midnight."""
    latest = {
        (row.station_id, row.product): row for row in sorted(tables.readings, key=lambda row: row.measured_at)
    }

    def stock(row: TankRow) -> float | None:
        reading = latest.get((row.station_id, row.product))
        return reading.litres if reading and row.stock_litres is None else row.stock_litres

    tanks = tuple(replace(row, stock_litres=stock(row), measured_at=None) for row in tables.tanks)
    return replace(tables, tanks=tanks, readings=(), tickets=(), tank_deliveries=())
