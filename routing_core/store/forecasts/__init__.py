"""The history of sales, and the forecasts that are made from it."""

from routing_core.store.forecasts.evidence import read_evidence, read_recent_deliveries
from routing_core.store.forecasts.stored import (
    ForecastHeading,
    find_forecast,
    forecast_basis,
    history_changes,
    read_forecast,
    write_forecast,
)

__all__ = [
    "ForecastHeading",
    "find_forecast",
    "forecast_basis",
    "history_changes",
    "read_evidence",
    "read_forecast",
    "read_recent_deliveries",
    "write_forecast",
]
