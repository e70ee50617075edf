"""Read the rows under a header into typed columns, a batch at a time."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routing_core.files.spreadsheets.column import DEGREES, Column
from routing_core.files.spreadsheets.csv_file import as_typed
from routing_core.files.spreadsheets.dates import parse_date, shown_order
from routing_core.files.spreadsheets.header import Header, find_header
from routing_core.files.spreadsheets.long_rows import LongRows
from routing_core.files.spreadsheets.numbers import NumberColumn, Quantity
from routing_core.files.spreadsheets.reading import Cell, Reading, Row, Source, UnreadableError
from routing_core.files.spreadsheets.titles import check_header
from routing_core.files.spreadsheets.unread import unread_differences
from routing_core.files.spreadsheets.values import is_blank, parse_id, trimmed
from routing_core.intake import TOTALS, Origin, quoted, too_many_rows
from routing_core.model import MAX_ROWS, Fault, InputError

_BATCH_ROWS = 512  # few enough to stay in the cache, and to be gone before the garbage collector looks
_RULER = re.compile(r"([`~=_*-])\1\1+")
_MISSING = "the value is missing", "Fill it in, or delete the row."


class CodedColumn:
    """Keeps each different cell once, so that it is also parsed once."""

    def __init__(self) -> None:
        self.cells: dict[Cell, int] = defaultdict(count().__next__)
        self.values: list[Any] = []  # by code, once parsed; None where empty or unreadable
        self._codes = array("i")

    def add(self, cells: Sequence[Cell]) -> None:
        self._codes.extend(map(self.cells.__getitem__, cells))

    @property
    def codes(self) -> NDArray[np.int32]:
        return np.frombuffer(self._codes, np.int32)

    @property
    def says_yes(self) -> NDArray[np.bool_]:
        return np.array([value is True for value in self.values], np.bool_)[self.codes]


@dataclass(frozen=True)
class Grid:
    """A table as it was read, by column name. Its faults are in the reading's findings."""

    origin: Origin
    header: Header
    size: int
    numbers: dict[str, NDArray[np.float64]]
    coded: dict[str, CodedColumn]

    def values(self, name: str) -> list[Any]:
        """A column's values, with None where the cell is empty or unreadable, or the column absent."""
        if column := self.coded.get(name):
            return [column.values[code] for code in column.codes.tolist()]
        if name in self.numbers:
            return [None if number != number else number for number in self.numbers[name].tolist()]
        return [None] * self.size


def read_grid(
    source: Source, table: str, columns: Sequence[Column], reading: Reading, most_rows: int | None = None
) -> Grid | None:
    """None if the source is empty. Raises InputError if it has no usable header, or too many rows."""
    header = find_header(source, columns, reading.titles.get(table))
    if header is None:
        return None
    check_header(header, table, columns, source.name, reading)
    numbers = {c: NumberColumn(c.kind) for c in header.positions if isinstance(c.kind, Quantity)}
    coded = {column: CodedColumn() for column in header.positions if column not in numbers}
    row_numbers = array("i")
    for batch_numbers, cells in _batches(source, header, reading):
        row_numbers.extend(batch_numbers)
        if len(row_numbers) > (most_rows or MAX_ROWS[table]):
            raise InputError(too_many_rows(table, source.name, most_rows))
        for column, (position,) in header.positions.items():
            (numbers.get(column) or coded[column]).add(cells[position])
    origin = Origin(
        source.name,
        row_numbers.__getitem__,
        lambda _, name: header.labels.get(name, name),
        unread=partial(unread_differences, source, header, row_numbers),
    )
    dates = (cell for column, cells in coded.items() if column.kind is None for cell in cells.cells)
    date_parser = partial(parse_date, order=shown_order(dates) or reading.date_order)
    for column, coded_column in coded.items():
        parser = column.kind if callable(column.kind) else date_parser
        _parse(column, coded_column, parser, bool(header.delimiter), origin, reading)
    by_name = {column.name: cells for column, cells in coded.items()}
    values = _settle(numbers, by_name, header.delimiter, origin, reading)
    for column in columns:
        if column.unless and column not in numbers:
            values[column.name] = np.full(len(row_numbers), np.nan)
            _refuse_gaps(column, values[column.name], {}, by_name, origin, reading)

    def is_filled(index: int, name: str) -> bool:
        if name in by_name:
            return by_name[name].values[by_name[name].codes[index]] is not None
        return name in values and not np.isnan(values[name][index])

    return Grid(replace(origin, is_filled=is_filled), header, len(row_numbers), values, by_name)


def _batches(
    source: Source, header: Header, reading: Reading
) -> Iterator[tuple[Sequence[int], list[tuple[Cell, ...]]]]:
    """The numbers of the rows that are not empty, and their cells by column."""
    rows, first = islice(source.rows(header.delimiter), header.row, None), header.row + 1
    width, (key,) = len(header.titles), next(iter(header.positions.values()))
    untitled = [position for position, title in enumerate(header.titles) if not title]
    long_rows = LongRows(header)
    while batch := list(islice(rows, _BATCH_ROWS)):
        numbers: Sequence[int] = range(first, first + len(batch))
        first += len(batch)
        cells = list(zip(*batch, strict=True)) if set(map(len, batch)) == {width} else []
        keys = set(cells[key]) if cells else {""}
        firsts = set(cells[0]) if cells else set()
        if not all(map(trimmed, keys)) or not TOTALS.isdisjoint(keys) or any(map(_is_ruler, firsts)):
            kept = {
                number: row
                for number, row in zip(numbers, batch, strict=True)
                if any(map(trimmed, row))
                and not _warn_of_ruler(row, number, source, reading)
                and not _warn_of_totals(row, number, header, source, reading)
            }
            for number, row in kept.items():
                long_rows.add(number, row)
            padding: Row = [""] * width
            numbers = list(kept)
            cells = list(zip(*((row + padding)[:width] for row in kept.values()), strict=True))
        else:
            long_rows.note_length(width)
        if cells:
            untitled = [at for at in untitled if not _warn_of_untitled(cells[at], numbers, source, reading)]
            yield numbers, cells
    long_rows.report(source.name, reading)


def _is_ruler(cell: Cell) -> bool:
    return isinstance(cell, str) and _RULER.fullmatch(cell) is not None


def _warn_of_ruler(row: Row, number: int, source: Source, reading: Reading) -> bool:
    """Return whether a row only sets the table off, as a line of dashes does. It must not become a place."""
    marks = list(filter(None, map(trimmed, row)))
    if not all(map(_is_ruler, marks)):
        return False
    reading.warn(Fault(f"the row {quoted(marks[0])} is ignored", "Delete it.", source.name, number))
    return True


def _warn_of_totals(row: Row, number: int, header: Header, source: Source, reading: Reading) -> bool:
    """Only a row that lacks a required cell is left out, since Total may well be a station's id."""
    label = next(filter(None, map(trimmed, row)))
    required = (at for column, (at,) in header.positions.items() if column.required)
    if label not in TOTALS or all(at < len(row) and not is_blank(row[at]) for at in required):
        return False
    message = f"the row {quoted(label)} is taken for a row of totals, and is ignored"
    reading.warn(Fault(message, "If it is not one, fill in its empty cells.", source.name, number))
    return True


def _warn_of_untitled(
    cells: Sequence[Cell], numbers: Sequence[int], source: Source, reading: Reading
) -> bool:
    for number, cell in zip(numbers, cells, strict=True):
        if cell != "" and trimmed(cell):
            message = f"{quoted(trimmed(cell))} is in a column with no title, which is ignored"
            reading.warn(Fault(message, "Check that the row has not slipped sideways.", source.name, number))
            return True
    return False


def _parse(
    column: Column,
    coded: CodedColumn,
    parser: Callable[[Cell], object],
    is_csv: bool,
    origin: Origin,
    reading: Reading,
) -> None:
    complaints = {}
    for code, cell in enumerate(coded.cells):
        is_empty = not trimmed(cell) if column.required else is_blank(cell)
        try:
            coded.values.append(None if is_empty else parser(as_typed(str(cell)) if is_csv else cell))
        except UnreadableError as error:
            coded.values.append(None)
            complaints[code] = error.complaint
        if coded.values[-1] is None and column.required and parser is not parse_id:  # ids are validated
            complaints.setdefault(code, _MISSING)
    if complaints:
        indexes = np.flatnonzero(np.isin(coded.codes, list(complaints)))
        reading.findings.refuse(origin, column.name, indexes, lambda at: complaints[int(coded.codes[at])])


def _settle(
    numbers: dict[Column, NumberColumn],
    coded: dict[str, CodedColumn],
    delimiter: str,
    origin: Origin,
    reading: Reading,
) -> dict[str, NDArray[np.float64]]:
    # Coordinates are pasted from maps, with points, whatever the habit of the rest of the file.
    marks = {mark for c, cells in numbers.items() if c.kind is not DEGREES for mark in cells.decimal_marks}
    shown = marks.pop() if len(marks) == 1 else None

    def settle(column: Column, cells: NumberColumn) -> NDArray[np.float64]:
        values = cells.settle(reading.decimal_mark, shown, delimiter)
        _refuse_gaps(column, values, cells.unreadable, coded, origin, reading)
        return values

    return {column.name: settle(column, cells) for column, cells in numbers.items()}


def _refuse_gaps(
    column: Column,
    values: NDArray[np.float64],
    unreadable: dict[int, tuple[str, str]],
    coded: dict[str, CodedColumn],
    origin: Origin,
    reading: Reading,
) -> None:
    """Refuse the numbers that could not be read, and those that are required and left out."""
    wrong, missing = np.isnan(values) & column.required, _MISSING
    if column.unless:
        missing = _MISSING[0], f"Fill it in, set {column.unless} to yes, or delete the row."
        if column.unless in coded:
            wrong &= ~coded[column.unless].says_yes
    wrong[list(unreadable)] = True
    reading.findings.refuse(
        origin, column.name, np.flatnonzero(wrong), lambda at: unreadable.get(at, missing)
    )
