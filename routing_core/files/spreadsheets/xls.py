"""What calamine does not tell of an .xls workbook: its errors and number formats."""

import io
from pathlib import Path

import xlrd

from routing_core.files.spreadsheets.number_formats import NumberFormat, number_format
from routing_core.files.spreadsheets.overlay import Overlay


def xls_overlays(path: Path) -> dict[str, Overlay]:
    """Raises ValueError if the file is damaged, or has a password."""
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(), logfile=io.StringIO(), formatting_info=True, ragged_rows=True
        )
        codes = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
        styles = {style: found for style, code in enumerate(codes) if (found := number_format(code or ""))}
        return {sheet.name: _overlay(sheet, styles) for sheet in book.sheets()}
    except Exception as error:  # xlrd meets damage with whatever its parsing runs into
        raise ValueError(error) from error


def _overlay(sheet: xlrd.sheet.Sheet, styles: dict[int, NumberFormat]) -> Overlay:
    overlay = Overlay()
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            value = sheet.cell_value(row, column)
            if kind == xlrd.XL_CELL_ERROR:
                overlay.shown[row, column] = xlrd.error_text_from_code.get(value, "#N/A")
            elif kind == xlrd.XL_CELL_NUMBER:
                style = styles.get(sheet.cell_xf_index(row, column))
                if text := style and style.shown(value):
                    overlay.shown[row, column] = text
    return overlay
