"""Plans as JSON, CSV, workbooks, GeoJSON and data frames."""

from routing_core.files.plans.frames import plan_frames
from routing_core.files.plans.plan_json import read_plan
from routing_core.files.plans.writers import (
    write_plan_csv,
    write_plan_geojson,
    write_plan_json,
    write_plan_xlsx,
)

__all__ = [
    "plan_frames",
    "read_plan",
    "write_plan_csv",
    "write_plan_geojson",
    "write_plan_json",
    "write_plan_xlsx",
]
