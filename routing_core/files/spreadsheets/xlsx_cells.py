"""What calamine does not tell of an .xlsx workbook: its size, errors and leading zeros."""

import re
import zipfile
from collections.abc import Iterator
from html import unescape
from xml.etree import ElementTree

from routing_core.files.spreadsheets.overlay import Overlay, Position, check_extent

_CELL = rb"<(?:\w+:)?c\s"
_FILLED_CELL = re.compile(_CELL + rb"[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_ERROR_OR_FORMULA = re.compile(_CELL + rb'([^>]*)(?:(?<=t="e")[^>]*>|><(?:\w+:)?f\b)(.*?)</(?:\w+:)?c>', re.S)


def xlsx_overlay(archive: zipfile.ZipFile, title: str, sheet: str) -> Overlay:
    """`sheet` names the sheet in messages."""
    xml = archive.read(sheet_parts(archive)[title])
    check_extent(*_extent(xml), sheet)
    return Overlay(dict(_errors(xml)) | dict(_padded_numbers(xml, _padded_styles(archive))))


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


def _padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    """The digits shown by each style with a format such as `000`, under which the number 7 is the id 007."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in styles.iterfind(".//{*}numFmt")}
    formats = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {number: len(code) for number, code in enumerate(formats) if re.fullmatch("00+", code)}


def _padded_numbers(xml: bytes, styles: dict[int, int]) -> Iterator[tuple[Position, str]]:
    for style, digits in styles.items():
        for cell in re.finditer(_CELL + rb'([^>]*\bs="%d"[^>]*)><(?:\w+:)?v>(\d+)<' % style, xml):
            if b't="s"' not in cell[1] and (position := _position(cell[1])):
                yield position, cell[2].decode().zfill(digits)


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
