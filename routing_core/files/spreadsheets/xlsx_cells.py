"""What calamine does not tell of an .xlsx workbook: its size, errors and number formats."""

import re
import zipfile
from collections.abc import Iterator
from html import unescape
from xml.etree import ElementTree

from routing_core.files.spreadsheets.number_formats import PER_CENT_FORMATS, NumberFormat, number_format
from routing_core.files.spreadsheets.overlay import Overlay, Position, check_extent

_CELL = rb"<(?:\w+:)?c\s"
_FILLED_CELL = re.compile(_CELL + rb"[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_NUMBER_IN_CELL = rb"\s*(?:<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>))?\s*<(?:\w+:)?v>([-+.\dEe]+)<"
_ERROR_OR_FORMULA = re.compile(_CELL + rb'([^>]*)(?:(?<=t="e")[^>]*>|><(?:\w+:)?f\b)(.*?)</(?:\w+:)?c>', re.S)


def xlsx_overlay(archive: zipfile.ZipFile, title: str, sheet: str) -> Overlay:
    """`sheet` names the sheet in messages."""
    xml = archive.read(sheet_parts(archive)[title])
    check_extent(*_extent(xml), sheet)
    return Overlay(dict(_errors(xml)) | dict(_formatted_numbers(xml, _telling_styles(archive))))


def _extent(xml: bytes) -> tuple[int, int]:
    """Measure by the cells themselves, since the dimensions that a sheet declares may be wrong."""
    columns: set[bytes] = set()
    rows = 0
    for start in range(0, len(xml), 1 << 20):
        if found := _FILLED_CELL.findall(xml, start, start + (1 << 20) + 1000):
            letters, numbers = zip(*found, strict=True)
            columns.update(letters)
            rows = max(rows, *map(int, set(numbers)))
    return rows, 1 + max(map(_column_number, columns), default=0)


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[next((value for key, value in sheet.items() if key.endswith("}id")), "")]
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _telling_styles(archive: zipfile.ZipFile) -> dict[int, NumberFormat]:
    """Return the styles whose number format changes what a number means, by their position."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes: dict[str | None, str] = {str(number): code for number, code in PER_CENT_FORMATS.items()}
    for entry in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[entry.get("numFmtId")] = entry.get("formatCode", "")
    used = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {number: found for number, code in enumerate(used) if (found := number_format(code))}


def _formatted_numbers(xml: bytes, styles: dict[int, NumberFormat]) -> Iterator[tuple[Position, str]]:
    if not styles:
        return
    numbers = b"|".join(b"%d" % style for style in styles)
    for cell in re.finditer(_CELL + rb'([^>]*\bs="(%b)"[^>]*)(?<!/)>' % numbers + _NUMBER_IN_CELL, xml):
        is_number = not re.search(rb'\bt="(?!n")', cell[1])
        text = is_number and styles[int(cell[2])].shown(float(cell[3]))
        if text and (position := _position(cell[1])):
            yield position, text


def _errors(xml: bytes) -> Iterator[tuple[Position, str]]:
    """Errors such as #N/A, and formulas never calculated, which must not pass for empty cells."""
    if not re.search(rb't="e"|[<:]f[ >]', xml):
        return
    for cell in _ERROR_OR_FORMULA.finditer(xml):
        value = re.search(rb"[<:]v>([^<]+)<", cell[2])
        if position := _position(cell[1]):
            if value and b't="e"' in cell[1]:
                yield position, value[1].decode(errors="replace")
            elif not value and b't="str"' not in cell[1]:
                formula = re.search(rb">([^<]*)<", cell[2])
                yield position, "=" + (unescape(formula[1].decode(errors="replace")) if formula else "")


def _position(attributes: bytes) -> Position | None:
    reference = re.search(rb'\br="([A-Z]+)(\d+)"', attributes)
    return (int(reference[2]) - 1, _column_number(reference[1])) if reference else None


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
