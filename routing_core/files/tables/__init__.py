"""The input tables: their columns, and how they are read from files and written to them."""

from routing_core.files.tables.columns import COLUMNS, OPTIONAL_COLUMNS, OPTIONAL_TABLES
from routing_core.files.tables.deliveries import read_delivery_rows, read_tank_deliveries
from routing_core.files.tables.entries import Entry, open_table
from routing_core.files.tables.legs import legs_of, some_legs, without_repeats
from routing_core.files.tables.legs_file import LegsFile, leg_rows, legs_header, read_stamped, stamp_position
from routing_core.files.tables.own_titles import with_own_titles
from routing_core.files.tables.reader import Spelling, read_five_tables
from routing_core.files.tables.readings import read_reading_rows
from routing_core.files.tables.sales_history import read_history_rows
from routing_core.files.tables.writer import write_tables

__all__ = [
    "COLUMNS",
    "OPTIONAL_COLUMNS",
    "OPTIONAL_TABLES",
    "Entry",
    "LegsFile",
    "Spelling",
    "leg_rows",
    "legs_header",
    "legs_of",
    "open_table",
    "read_delivery_rows",
    "read_five_tables",
    "read_history_rows",
    "read_reading_rows",
    "read_stamped",
    "read_tank_deliveries",
    "some_legs",
    "stamp_position",
    "with_own_titles",
    "without_repeats",
    "write_tables",
]
