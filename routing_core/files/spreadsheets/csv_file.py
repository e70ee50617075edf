"""CSV files: rows in, and rows out that a spreadsheet will not run."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import cast

from routing_core.files.spreadsheets.encoding import find_encoding
from routing_core.files.spreadsheets.reading import Reading, Row
from routing_core.model import Fault, InputError

# Apostrophes are part of the pattern so that text which already begins with one comes back the same.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


class CsvFile:
    delimiters: tuple[str, ...] = (",", ";", "\t", "|")

    def __init__(self, path: Path, reading: Reading) -> None:
        self.name = str(path)
        self._path = path
        self._encoding = find_encoding(path, reading)

    def rows(self, delimiter: str) -> Iterator[Row]:
        with self._path.open(encoding=self._encoding, newline="") as file:
            reader = csv.reader(file, delimiter=delimiter, skipinitialspace=True)
            number = extra_lines = 0
            try:
                for number, row in enumerate(reader, 1):
                    if reader.line_num != number + extra_lines:
                        extra_lines = reader.line_num - number
                        if _has_swallowed_rows(row, delimiter):
                            raise self._open_quote(number)
                    yield cast(Row, row)
            except csv.Error:
                raise self._open_quote(number + 1) from None

    def text(self, characters: int = -1) -> str:
        with self._path.open(encoding=self._encoding) as file:
            return file.read(characters)

    def _open_quote(self, number: int) -> InputError:
        message = 'a quotation mark (") is not closed, or a cell is far too long'
        return InputError(Fault(message, "Close the mark, or remove it.", self.name, number))


def _has_swallowed_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds what look like further rows, or runs to the end of the file."""
    return (row[-1].endswith(("\n", "\r")) and len(row[-1].strip().splitlines()) > 1) or any(
        line.count(delimiter) >= max(2, len(row) - 1) for cell in row for line in cell.splitlines()[1:]
    )


def write_csv(path: Path, rows: Iterable[Sequence[object]], encoding: str = "utf-8") -> None:
    """Write rows, whose text from users has been through `defused`."""
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file).writerows(rows)


def defused(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def as_typed(text: str) -> str:
    """The inverse of `defused`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
