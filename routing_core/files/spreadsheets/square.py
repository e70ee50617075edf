"""A table of numbers with places along its top and down its side."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from routing_core.files.spreadsheets.csv_file import as_typed
from routing_core.files.spreadsheets.numbers import NumberColumn, Quantity
from routing_core.files.spreadsheets.reading import Cell, Reading, Row, Source, UnreadableError
from routing_core.files.spreadsheets.values import parse_id, trimmed
from routing_core.intake import Origin, check_repeats, quoted, too_many_rows
from routing_core.model import MAX_LEGS, Fault, InputError

_ROWS_SEARCHED = 30
_CLOSED = frozenset(
    spelt
    for word in ("closed", "zamknięte", "zamknięta", "zamkniete", "zamknieta")
    for spelt in (word, word.upper(), word.title())
)


@dataclass(frozen=True)
class Corner:
    """Where a square table begins."""

    delimiter: str
    row: int  # of its top, from 1
    side: int  # the position of the ids in the rows below
    top: Row  # the cells above the columns to the right of those


@dataclass(frozen=True)
class Square:
    """`values` is NaN where a cell is empty or on the diagonal, and 0 where it is closed or unreadable."""

    file: str
    corner: Corner
    side: list[str]
    top: list[str]
    row_numbers: list[int]
    values: NDArray[np.float64]
    closed: NDArray[np.bool_]


def find_corner(source: Source, places: Collection[str]) -> Corner | None:
    """None unless a row near the start is mostly of `places`, or of the ids that begin the rows below it."""
    known = {place.casefold() for place in places}
    for delimiter in source.delimiters:
        with suppress(InputError):  # a wrong delimiter can upset the quotes
            numbered = enumerate(source.rows(delimiter), 1)
            rows = list(islice((entry for entry in numbered if any(map(trimmed, entry[1]))), _ROWS_SEARCHED))
            for at, (number, row) in enumerate(rows[:-1]):
                below = [cells for _, cells in rows[at + 1 :]]
                side = min(next(at for at, cell in enumerate(cells) if trimmed(cell)) for cells in below)
                ids = known | {_key(cells[side]) for cells in below}
                if len(below[0]) == len(row) + 1 and _key(row[0]) in ids - {""}:
                    row = ["", *row]  # R leaves out the corner
                top = [key for key in map(_key, row[side + 1 :]) if key]
                shared = len(ids.intersection(top))
                if shared >= 2 and 2 * shared > min(len(top), len(ids)) and _key(row[side]) not in ids - {""}:
                    return Corner(delimiter, number, side, row[side + 1 :])
                if _filled(row) >= max(3, _filled(below[0])):
                    break  # the header of an ordinary table
    return None


def _key(cell: Cell) -> str:
    return trimmed(cell).casefold()


def _filled(row: Row) -> int:
    return sum(map(bool, map(trimmed, row)))


def read_square(
    source: Source, corner: Corner, quantity: Quantity, spelt: Callable[[str], str], reading: Reading
) -> Square:
    """Faults of cells go to the reading's findings. Those of the ids raise InputError."""
    used = [at for at, cell in enumerate(corner.top) if trimmed(cell)]
    top = [spelt(_id(corner.top[at], source, corner.row)) for at in used]
    column_of = {place: column for column, place in enumerate(top)}
    if twice := next((place for column, place in enumerate(top) if column_of[place] != column), None):
        raise InputError(Fault("the column is there twice", "Keep one.", source.name, corner.row, twice))
    numbers = NumberColumn(quantity)
    side: list[str] = []
    row_numbers, filled, closed = [], [], []
    for number, place, cells in _rows(source, corner, used, spelt, reading):
        if len(side) * (len(top) - 1) > MAX_LEGS:
            raise InputError(too_many_rows("legs", source.name))
        if place in column_of:
            cells[column_of[place]] = ""  # people put anything on the diagonal
        closed.append(np.zeros(len(top), bool))
        if not _CLOSED.isdisjoint(cells):
            closed[-1][:] = [cell in _CLOSED for cell in cells]
            cells = ["" if cell in _CLOSED else cell for cell in cells]
        filled.append(np.array([cell != "" for cell in cells], bool))
        numbers.add([cell for cell in cells if cell != ""])
        side.append(place)
        row_numbers.append(number)
    shape = len(side), len(top)
    values, is_closed = np.full(shape, np.nan), np.reshape(closed, shape).astype(bool)
    cell_of = np.flatnonzero(filled)
    values.flat[cell_of] = numbers.settle(reading.decimal_mark, None, corner.delimiter)
    origin = Origin(
        source.name,
        lambda at: row_numbers[cell_of[at] // len(top)],
        lambda at, _: top[cell_of[at] % len(top)],
    )
    reading.findings.refuse(origin, "", sorted(numbers.unreadable), numbers.unreadable.__getitem__)
    values.flat[cell_of[list(numbers.unreadable)]] = values[is_closed] = 0.0
    return Square(source.name, corner, side, top, row_numbers, values, is_closed)


def _rows(
    source: Source, corner: Corner, used: list[int], spelt: Callable[[str], str], reading: Reading
) -> Iterator[tuple[int, str, Row]]:
    """Each place's row number, id, and cells under the `used` titles."""
    width = len(corner.top)
    untitled = sorted(set(range(width)).difference(used))
    first: dict[str, tuple[int, int]] = {}  # a place's row, and a hash of its cells
    repeats = {}
    for number, row in enumerate(islice(source.rows(corner.delimiter), corner.row, None), corner.row + 1):
        if not any(map(trimmed, row)):
            continue
        cells = row[corner.side + 1 :]
        cells += [""] * (width - len(cells))
        if any(map(trimmed, (*row[: corner.side], *(cells[at] for at in untitled), *cells[width:]))):
            cure = "Check that the row has not slipped sideways, and that each column has an id."
            raise InputError(Fault("the row has a value under no id", cure, source.name, number))
        place, cells = spelt(_id(row[corner.side], source, number)), [cells[at] for at in used]
        earlier, digest = first.setdefault(place, (number, hash(tuple(cells))))
        if earlier == number:
            yield number, place, cells
        elif digest == hash(tuple(cells)):
            repeats[number] = earlier
        else:
            message = f"{quoted(place)} is a duplicate of row {earlier}, with other figures"
            raise InputError(Fault(message, "Keep one of the two rows.", source.name, number))
    origin = Origin(source.name, lambda number: number, unread=lambda *_: {})
    check_repeats(reading.findings, origin, "", list(repeats), list(repeats.values()))


def _id(cell: Cell, source: Source, number: int) -> str:
    try:
        return parse_id(as_typed(cell) if isinstance(cell, str) else cell)
    except UnreadableError as error:
        raise InputError(Fault(*error.complaint, source.name, number)) from None
