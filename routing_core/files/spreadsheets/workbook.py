"""The sheets of an .xlsx, .xls or .ods workbook, as sources of rows."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from routing_core.files.spreadsheets.ods import ods_overlays
from routing_core.files.spreadsheets.overlay import Overlay
from routing_core.files.spreadsheets.reading import Cell, Row, first_bytes, too_large
from routing_core.files.spreadsheets.xls import xls_overlays
from routing_core.files.spreadsheets.xlsx_cells import sheet_parts, xlsx_overlay
from routing_core.model import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES, Fault, InputError

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError),
    *(KeyError, RuntimeError, OSError, EOFError, ValueError),  # how zipfile meets a broken directory
)
_XLS, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


def is_workbook(path: Path) -> bool:
    """By content, since many a program calls its text files .xls."""
    head = first_bytes(path, MAX_FILE_BYTES)
    return head.startswith((_XLS, _ZIP)) or path.suffix.lower() in (".xlsx", ".ods")


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._overlays: dict[str, Overlay] = {}  # those of an .xlsx are made only for the sheets in use
        with self._refusing_damage():
            if first_bytes(path, MAX_DOCUMENT_BYTES).startswith(_XLS):
                self._overlays = xls_overlays(path)
                self._titles = list(self._overlays)
                return
            with zipfile.ZipFile(path) as archive:
                self._check_size(archive)
                if "content.xml" in archive.namelist():
                    self._overlays = ods_overlays(archive, str(path))
                self._titles = list(self._overlays or sheet_parts(archive))

    def sheets(self) -> dict[str, "Sheet"]:
        return {title: Sheet(self, title) for title in self._titles}

    def content(self, title: str, name: str) -> tuple[CalamineSheet, Overlay]:
        with self._refusing_damage():
            if (overlay := self._overlays.get(title)) is None:
                with zipfile.ZipFile(self.path) as archive:
                    overlay = xlsx_overlay(archive, title, name)
            with self.path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
                return workbook.get_sheet_by_name(title), overlay

    def _check_size(self, archive: zipfile.ZipFile) -> None:
        # An archive yields no more of a part than it declares, so reading it all proves these sizes.
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > MAX_DOCUMENT_BYTES:
            raise InputError(
                too_large(str(self.path), "the workbook unpacks to", unpacked, MAX_DOCUMENT_BYTES)
            )
        if archive.testzip():
            raise zipfile.BadZipFile

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except BaseException as error:
            # Calamine's panics have no class that can be imported.
            if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
                raise
            message = "this is not an .xlsx, .xls or .ods workbook, or it is damaged or has a password"
            raise InputError(Fault(message, "Save it as .xlsx, with no password.", str(self.path))) from None


class Sheet:
    delimiters: tuple[str, ...] = ("",)

    def __init__(self, workbook: Workbook, title: str) -> None:
        self.name = f"{workbook.path}, sheet {title}"
        self._workbook, self._title = workbook, title

    def rows(self, delimiter: str) -> Iterator[Row]:
        cells, overlay = self._content
        shown = overlay.shown
        if cells.start is None:
            return
        margin: Row = [""] * cells.start[1]
        merged = [(top, bottom, left) for (top, left), (bottom, _) in cells.merged_cell_ranges or ()]
        reaches_down = {(top, left): bottom for top, bottom, left in merged if bottom > top}
        reaches_down |= overlay.reaches_down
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
    def _content(self) -> tuple[CalamineSheet, Overlay]:
        return self._workbook.content(self._title, self.name)
