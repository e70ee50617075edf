"""What calamine does not tell of an .ods workbook: its size, errors, merged cells and number formats."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from routing_core.files.spreadsheets.number_formats import PER_CENT, format_with_unit
from routing_core.files.spreadsheets.overlay import Overlay, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def ods_overlays(archive: zipfile.ZipFile, file: str) -> dict[str, Overlay]:
    """Of every sheet, since calamine holds them all as soon as it opens the file."""
    overlays: dict[str, Overlay] = {}
    overlay, title, row, width = Overlay(), "", 0, 0
    with archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                overlay, title, row, width = Overlay(), element.attrib[f"{_TABLE}name"], 0, 0
                overlays[title] = overlay
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                for columns, cell in _filled_cells(element):
                    width = max(width, columns.stop)
                    check_extent(rows.stop, width, f"{file}, sheet {title}")
                    if shown := _shown(cell):
                        overlay.shown.update(dict.fromkeys(product(rows, columns), shown))
                    if (spanned := _count(cell, "rows-spanned")) > 1:
                        overlay.reaches_down[row, columns.start] = row + spanned - 1
                row = rows.stop
                element.clear()
    return overlays


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _filled_cells(row: Element) -> Iterator[tuple[range, Element]]:
    column = 0
    for cell in row:
        columns = range(column, column + _count(cell, "columns-repeated"))
        if len(cell) or f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib:
            yield columns, cell
        column = columns.stop


def _shown(cell: Element) -> str | None:
    text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext())
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    if cell.get(f"{_CALC}value-type") == "error" or (formula and text.startswith(("#", "Err:"))):
        return text
    if formula and not kind and not len(cell):
        return formula.removeprefix("of:")
    # Calamine leaves a time from 24:00 on as it is stored.
    duration = re.fullmatch(r"PT(\d+)H(\d\d)M(\d\d)(?:\.\d+)?S", cell.get(f"{_OFFICE}time-value", ""))
    if duration and int(duration[1]) >= 24:
        return ":".join(duration.groups())
    if kind == "percentage":
        return PER_CENT.shown(float(cell.get(f"{_OFFICE}value", 0)))
    if kind == "float" and (style := format_with_unit(text.lstrip("-0123456789.,' \u00a0\u202f"))):
        return style.shown(float(cell.get(f"{_OFFICE}value", 0)))
    is_padded = kind == "float" and text.startswith("0") and text.isdigit() and len(text) > 1
    return text if is_padded and float(cell.get(f"{_OFFICE}value", 0)) == int(text) else None
