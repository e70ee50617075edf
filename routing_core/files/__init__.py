"""Input files in, and plan files out."""

from routing_core.files.export import check_output, write_plan
from routing_core.files.legs_input import read_fetched_legs, read_legs_input
from routing_core.files.plans import plan_frames, read_plan
from routing_core.files.reader import (
    holds_only_deliveries,
    holds_only_readings,
    read_deliveries,
    read_readings,
    read_tables,
)
from routing_core.files.tables import write_tables

__all__ = [
    "check_output",
    "holds_only_deliveries",
    "holds_only_readings",
    "plan_frames",
    "read_deliveries",
    "read_fetched_legs",
    "read_legs_input",
    "read_plan",
    "read_readings",
    "read_tables",
    "write_plan",
    "write_tables",
]
