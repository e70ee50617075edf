"""The mechanics of CSV files and workbooks: encodings, headers, numbers and dates as people type them."""

from routing_core.files.spreadsheets.atomic_file import atomic
from routing_core.files.spreadsheets.column import (
    COUNT,
    DATE,
    DEGREES,
    DUTY_MINUTES,
    HOURS,
    KG,
    KM,
    LITRES,
    MINUTES,
    MONEY,
    MONEY_PER_HOUR,
    MONEY_PER_KM,
    MONEY_PER_LITRE,
    NUMBER,
    SHARE,
    WEIGHT,
    Column,
)
from routing_core.files.spreadsheets.csv_file import CsvFile, defused, write_csv
from routing_core.files.spreadsheets.dates import parse_date, shown_order
from routing_core.files.spreadsheets.encoding import find_encoding
from routing_core.files.spreadsheets.grid import Grid, read_grid
from routing_core.files.spreadsheets.header import Header, find_header, folded, nearest
from routing_core.files.spreadsheets.numbers import Quantity
from routing_core.files.spreadsheets.reading import Cell, Reading, Row, Source, UnreadableError, first_bytes
from routing_core.files.spreadsheets.square import Corner, Square, find_corner, read_square
from routing_core.files.spreadsheets.values import (
    is_blank,
    parse_clock,
    parse_compartments_cell,
    parse_delivery_hours,
    parse_flag,
    parse_id,
    parse_name,
    parse_need,
    trimmed,
)
from routing_core.files.spreadsheets.workbook import Workbook, is_workbook
from routing_core.files.spreadsheets.xlsx import Table, write_xlsx

__all__ = [
    "COUNT",
    "DATE",
    "DEGREES",
    "DUTY_MINUTES",
    "HOURS",
    "KG",
    "KM",
    "LITRES",
    "MINUTES",
    "MONEY",
    "MONEY_PER_HOUR",
    "MONEY_PER_KM",
    "MONEY_PER_LITRE",
    "NUMBER",
    "SHARE",
    "WEIGHT",
    "Cell",
    "Column",
    "Corner",
    "CsvFile",
    "Grid",
    "Header",
    "Quantity",
    "Reading",
    "Row",
    "Source",
    "Square",
    "Table",
    "UnreadableError",
    "Workbook",
    "atomic",
    "defused",
    "find_corner",
    "find_encoding",
    "find_header",
    "first_bytes",
    "folded",
    "is_blank",
    "is_workbook",
    "nearest",
    "parse_clock",
    "parse_compartments_cell",
    "parse_date",
    "parse_delivery_hours",
    "parse_flag",
    "parse_id",
    "parse_name",
    "parse_need",
    "read_grid",
    "read_square",
    "shown_order",
    "trimmed",
    "write_csv",
    "write_xlsx",
]
