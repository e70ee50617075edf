"""What each kind of file means: our tables, Samat, VRPLIB, and plans."""

from routing_core.files.formats.columns import COLUMNS, OPTIONAL_COLUMNS, OPTIONAL_TABLES
from routing_core.files.formats.deliveries import read_delivery_rows, read_tank_deliveries
from routing_core.files.formats.entries import Entry, open_table
from routing_core.files.formats.frames import plan_frames
from routing_core.files.formats.instance import is_instance
from routing_core.files.formats.legs import without_repeats
from routing_core.files.formats.legs_file import LegsFile, leg_rows, legs_header, read_stamped, stamp_position
from routing_core.files.formats.own_titles import with_own_titles
from routing_core.files.formats.plan_files import (
    write_plan_csv,
    write_plan_geojson,
    write_plan_json,
    write_plan_xlsx,
)
from routing_core.files.formats.plan_json import read_plan
from routing_core.files.formats.readings import read_reading_rows
from routing_core.files.formats.samat import read_samat, samat_days
from routing_core.files.formats.table_files import write_tables
from routing_core.files.formats.tables import Spelling, read_five_tables
from routing_core.files.formats.vrplib_file import ROUNDINGS, read_vrplib

__all__ = [
    "COLUMNS",
    "OPTIONAL_COLUMNS",
    "OPTIONAL_TABLES",
    "ROUNDINGS",
    "Entry",
    "LegsFile",
    "Spelling",
    "is_instance",
    "leg_rows",
    "legs_header",
    "open_table",
    "plan_frames",
    "read_delivery_rows",
    "read_five_tables",
    "read_plan",
    "read_reading_rows",
    "read_samat",
    "read_stamped",
    "read_tank_deliveries",
    "read_vrplib",
    "samat_days",
    "stamp_position",
    "with_own_titles",
    "without_repeats",
    "write_plan_csv",
    "write_plan_geojson",
    "write_plan_json",
    "write_plan_xlsx",
    "write_tables",
]
