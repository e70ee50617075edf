"""Rows with more cells than the header, in which a value may have been cut in two at a delimiter."""

import re
from array import array
from collections import defaultdict
from itertools import pairwise

from routing_core.files.spreadsheets.header import Header
from routing_core.files.spreadsheets.numbers import Quantity
from routing_core.files.spreadsheets.reading import Reading, Row
from routing_core.files.spreadsheets.values import (
    parse_clock,
    parse_flag,
    parse_id,
    parse_need,
    trimmed,
)
from routing_core.intake import Origin, quoted
from routing_core.model import Fault

_BEFORE_COMMA = re.compile(r"\s*[+-]?\d[\d \u00a0.]*")
_AFTER_COMMA = re.compile(r"\d+(?:\.\d+)?(?: ?[^\W\d]+)?\s*")
_ONE_WORD = None, parse_clock, parse_flag, parse_id, parse_need  # kinds of column that hold no delimiter


class LongRows:
    """Collects a table's long rows, and then tells a delimiter that ends every row from one in a value.

    A value beyond the header is always refused. Empty cells there are harmless if all rows have as many.
    In a row that has more of them than another, they are the sign that its values have moved to the right.
    """

    def __init__(self, header: Header) -> None:
        self._header, self._width = header, len(header.titles)
        kinds = {at: column.kind for column, (at,) in header.positions.items()}
        self._numbers = {at for at, kind in kinds.items() if isinstance(kind, Quantity)}
        self._texts = {at for at, kind in kinds.items() if kind not in _ONE_WORD} - self._numbers
        self._texts.update(header.unread)
        self._fewest_cells: int | None = None
        self._overflowing = array("i")
        self._suspects: dict[int, array[int]] = defaultdict(lambda: array("i"))  # row numbers, by cell count
        self._cut_numbers: dict[int, tuple[int, str]] = {}  # the first row number and text, by cell count

    def note_length(self, cells: int) -> None:
        """Record that the table has a row of so many cells."""
        self._fewest_cells = max(self._width, min(cells, self._fewest_cells or cells))

    def add(self, number: int, row: Row) -> None:
        """Look at a row that is not empty."""
        self.note_length(len(row))
        if len(row) <= self._width:
            return
        if any(map(trimmed, row[self._width :])):
            self._overflowing.append(number)
        elif cut_number := self._cut_number(row):
            self._suspects[len(row)].append(number)
            self._cut_numbers.setdefault(len(row), (number, cut_number))
        elif any(row[at] and row[at + 1] for at in self._texts):
            self._suspects[len(row)].append(number)

    def report(self, file: str, reading: Reading) -> None:
        """Refuse the rows whose values have moved, and warn where all of them may have."""
        moved = (rows for cells, rows in self._suspects.items() if cells != self._fewest_cells)
        numbers = sorted(sum(moved, self._overflowing))
        delimiter = self._header.delimiter
        message = f"the row has more cells than the {self._width} of the header"
        cure = f"Put quotation marks around a value that holds {quoted(delimiter)}"
        cure += (
            ', such as "9000,5"' * (delimiter == ",") + ". Otherwise delete the extra cells, or add a title."
        )
        origin = Origin(file, numbers.__getitem__)
        reading.findings.refuse(origin, str(self._width + 1), range(len(numbers)), lambda _: (message, cure))
        if self._fewest_cells in self._cut_numbers:
            number, text = self._cut_numbers[self._fewest_cells]
            message = f"every row has more cells than the header, and {quoted(text)} is read as two values"
            cure = "If it is one number, put it in quotation marks. If not, end the header with a comma too."
            reading.warn(Fault(message, cure, file, number))

    def _cut_number(self, row: Row) -> str | None:
        """Return the first two cells that may be one number with a comma in it."""
        if self._header.delimiter == ",":
            for at, (left, right) in enumerate(pairwise(map(str, row))):
                if at in self._numbers and _BEFORE_COMMA.fullmatch(left) and _AFTER_COMMA.fullmatch(right):
                    return f"{left},{right}"
        return None
