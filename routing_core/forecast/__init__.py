"""Learn each tank's sales, and how far to trust them. Nothing here knows of roads or tankers."""

from routing_core.forecast.backtesting import LEAST_HISTORY_DAYS, Accuracy, Backtest, backtest
from routing_core.forecast.correction import corrected
from routing_core.forecast.demand import hourly_demand
from routing_core.forecast.evidence import DRY_LITRES, GAUGE_DAYS, NOTHING, TILL_DAYS, Evidence, Timed
from routing_core.forecast.learning import forecast
from routing_core.forecast.result import PAST_DAYS, Forecast, ForecastOptions, TankForecast

__all__ = [
    "DRY_LITRES",
    "GAUGE_DAYS",
    "LEAST_HISTORY_DAYS",
    "NOTHING",
    "PAST_DAYS",
    "TILL_DAYS",
    "Accuracy",
    "Backtest",
    "Evidence",
    "Forecast",
    "ForecastOptions",
    "TankForecast",
    "Timed",
    "backtest",
    "corrected",
    "forecast",
    "hourly_demand",
]
