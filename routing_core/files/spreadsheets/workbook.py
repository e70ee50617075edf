"""The sheets of an .xlsx workbook, as sources of rows."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from routing_core.files.spreadsheets.reading import Cell, Row, too_large
from routing_core.model import MAX_DOCUMENT_BYTES, MAX_SHEET_CELLS, Fault, InputError

Position = tuple[int, int]  # row and column, from 0

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
    *(KeyError, RuntimeError, OSError, EOFError, UnicodeError),  # how zipfile meets a broken directory
)
_CELL = rb"<(?:\w+:)?c\s"
_FILLED_CELL = re.compile(_CELL + rb"[^>]*?\br=[\"']([A-Z]+)(\d+)[^>]*(?<!/)>")
_ERROR_OR_FORMULA = re.compile(_CELL + rb'([^>]*)(?:(?<=t="e")[^>]*>|><(?:\w+:)?f\b)(.*?)</(?:\w+:)?c>', re.S)


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self.opened() as archive:
            # An archive yields no more of a part than it declares, so reading it all proves these sizes.
            unpacked = sum(part.file_size for part in archive.infolist())
            if unpacked > MAX_DOCUMENT_BYTES:
                raise InputError(
                    too_large(str(path), "the workbook unpacks to", unpacked, MAX_DOCUMENT_BYTES)
                )
            if archive.testzip():
                raise zipfile.BadZipFile
            self._parts = _sheet_parts(archive)
            self.padded_styles = _padded_styles(archive)

    def sheets(self) -> dict[str, "Sheet"]:
        return {name: Sheet(self, name, part) for name, part in self._parts.items()}

    @contextmanager
    def opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self.path) as archive:
                yield archive
        except _DAMAGE:
            message = "this is not an .xlsx workbook, or it is damaged"
            raise InputError(Fault(message, "Save it again as .xlsx.", str(self.path))) from None


class Sheet:
    delimiters: tuple[str, ...] = ("",)

    def __init__(self, workbook: Workbook, title: str, part: str) -> None:
        self.name = f"{workbook.path}, sheet {title}"
        self._workbook, self._title, self._part = workbook, title, part

    def rows(self, delimiter: str) -> Iterator[Row]:
        cells, shown = self._content
        if cells.start is None:
            return
        margin: Row = [""] * cells.start[1]
        merged = [(top, bottom, left) for (top, left), (bottom, _) in cells.merged_cell_ranges or ()]
        reaches_down = {(top, left): bottom for top, bottom, left in merged if bottom > top}
        special_rows = {number for number, _ in (*shown, *reaches_down)}
        carried: dict[int, tuple[int, Cell]] = {}  # by column: the last row of a merged cell, and its value
        for number, values in enumerate(cells.iter_rows()):
            row = margin + values
            if carried or number in special_rows:
                carried = {column: entry for column, entry in carried.items() if entry[0] >= number}
                for column, cell in enumerate(row):
                    row[column] = (
                        carried[column][1] if column in carried else shown.get((number, column), cell)
                    )
                    if (number, column) in reaches_down:
                        carried[column] = reaches_down[number, column], row[column]
            yield row

    @cached_property
    def _content(self) -> tuple[CalamineSheet, dict[Position, str]]:
        """The cells, and what Excel shows in those that calamine reads as something else."""
        with self._workbook.opened() as archive:
            xml = archive.read(self._part)
            self._check_extent(xml)
            shown = dict(_errors(xml)) | dict(_padded_numbers(xml, self._workbook.padded_styles))
            del xml
            with self._workbook.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
                return workbook.get_sheet_by_name(self._title), shown

    def _check_extent(self, xml: bytes) -> None:
        """Measure by the cells themselves, since the dimensions that a sheet declares may be wrong."""
        columns: set[bytes] = set()
        rows = 0
        for start in range(0, len(xml), 1 << 20):
            if found := _FILLED_CELL.findall(xml, start, start + (1 << 20) + 1000):
                letters, numbers = zip(*found, strict=True)
                columns.update(letters)
                rows = max(rows, *map(int, set(numbers)))
        width = 1 + max(map(_column_number, columns), default=0)
        if rows * width > MAX_SHEET_CELLS:
            message = f"{rows:,} rows by {width:,} columns is over the limit of {MAX_SHEET_CELLS:,} cells"
            raise InputError(Fault(message, "Delete stray cells far from the table, or use CSV.", self.name))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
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
