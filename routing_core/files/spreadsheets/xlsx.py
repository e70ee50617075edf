"""Write sheets into a workbook, where text is never a formula."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

import xlsxwriter

from routing_core.model import Fault, InputError

_MOST_ROWS = 1_048_575  # Excel's limit, less the header
_ROWS_MEASURED = 200
_NUMBER_FORMATS = {str: "@", dt.date: "yyyy-mm-dd", dt.datetime: "yyyy-mm-dd hh:mm"}


@dataclass(frozen=True)
class Table:
    """Rows to write. A column's type sets its format, so that what is typed in later stays text too."""

    columns: Mapping[str, type]
    rows: Iterable[Sequence[object]]


def write_xlsx(path: Path, tables: Mapping[str, Table]) -> None:
    content = BytesIO()
    options = {"constant_memory": True, "remove_timezone": True}  # Excel has only local times
    with xlsxwriter.Workbook(content, options) as workbook:
        for name, table in tables.items():
            _write_sheet(workbook, name, table)
    path.write_bytes(content.getbuffer())


def _write_sheet(workbook: Any, name: str, table: Table) -> None:
    sheet = workbook.add_worksheet(name)
    formats = [
        workbook.add_format({"num_format": _NUMBER_FORMATS.get(kind, 0)}) for kind in table.columns.values()
    ]
    heading = workbook.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
    sheet.write_row(0, 0, list(table.columns), heading)
    sheet.freeze_panes(1, 0)
    widths = [len(title) + 2 for title in table.columns]
    number = 0
    for number, row in enumerate(table.rows, 1):
        if number > _MOST_ROWS:
            raise InputError(
                Fault(f"a sheet holds {_MOST_ROWS:,} rows, and the {name} have more", "Write CSV.")
            )
        for column, value in enumerate(row):
            _write_cell(sheet, number, column, value, formats[column])
            if number <= _ROWS_MEASURED:
                widths[column] = max(
                    widths[column], 16 if isinstance(value, dt.datetime) else len(str(value))
                )
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width, 80) + 2, formats[column])
    sheet.autofilter(0, 0, number, len(widths) - 1)


def _write_cell(sheet: Any, row: int, column: int, value: object, cell_format: Any) -> None:
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for its own markup of rich text, and copy it into the XML unescaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], cell_format)
    elif isinstance(value, str):
        sheet.write_string(row, column, value, cell_format)
    elif value is not None:
        sheet.write(row, column, value, cell_format)
