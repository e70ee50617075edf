"""Input files in, and plan files out."""

from routing_core.files.export import check_output, write_plan
from routing_core.files.forecast_input import read_forecast_input
from routing_core.files.forecast_tables import FORECAST_ENDINGS, write_backtest, write_forecast
from routing_core.files.history_workbook import write_history
from routing_core.files.legs_input import read_fetched_legs, read_legs_input
from routing_core.files.lone_tables import holds_lone_tables, read_lone_tables
from routing_core.files.plans import plan_frames, read_plan
from routing_core.files.reader import (
    read_deliveries,
    read_tables,
)
from routing_core.files.tables import write_tables

__all__ = [
    "FORECAST_ENDINGS",
    "check_output",
    "holds_lone_tables",
    "plan_frames",
    "read_deliveries",
    "read_fetched_legs",
    "read_forecast_input",
    "read_legs_input",
    "read_lone_tables",
    "read_plan",
    "read_tables",
    "write_backtest",
    "write_forecast",
    "write_history",
    "write_plan",
    "write_tables",
]
