"""A CSV file of legs that a road engine adds to. The user's rows and columns stay as they were typed."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from pathlib import Path

from routing_core.files.spreadsheets import (
    CsvFile,
    Header,
    Reading,
    Row,
    Source,
    atomic,
    defused,
    find_encoding,
    find_header,
    folded,
    read_grid,
)
from routing_core.files.tables.columns import COLUMNS, STAMP
from routing_core.files.tables.legs import legs_of
from routing_core.model import Legs
from routing_core.roads import Leg

Pair = tuple[str, str]


def leg_rows(legs: Legs, stamps: Iterable[str | None] = repeat(None)) -> list[Leg]:
    ends = ([legs.ids[place] for place in column.tolist()] for column in (legs.origin, legs.destination))
    return list(map(Leg, *ends, legs.km.tolist(), legs.minutes.tolist(), legs.closed.tolist(), stamps))


def legs_header(source: Source, reading: Reading) -> Header | None:
    return find_header(source, COLUMNS["legs"], reading.titles.get("legs"))


def stamp_position(header: Header) -> int | None:
    return next((position for position, title in enumerate(header.titles) if folded(title) == STAMP), None)


def read_stamped(
    source: Source, spelt: Callable[[str], str], reading: Reading
) -> tuple[Header | None, dict[int, Leg], dict[int, Row]]:
    """A list of legs: its header, and its legs and all its rows by their numbers."""
    grid = read_grid(source, "legs", COLUMNS["legs"], reading)
    reading.findings.raise_faults()
    if grid is None:
        return None, {}, {}
    rows = dict(enumerate(source.rows(grid.header.delimiter), 1))
    numbers = [int(grid.origin.row(index) or 0) for index in range(grid.size)]
    at = stamp_position(grid.header)
    stamps = (None if at is None or at >= len(rows[number]) else str(rows[number][at]) for number in numbers)
    legs = leg_rows(legs_of(grid, ("from_id", "to_id", "km", "minutes"), spelt), stamps)
    return grid.header, dict(zip(numbers, legs, strict=True)), rows


class LegsFile:
    def __init__(self, path: Path, spelt: Callable[[str], str], reading: Reading) -> None:
        self.path, self._spelt, self._reading = path, spelt, reading
        self._read()

    def _read(self) -> None:
        self._seen = self._state()
        self.legs: dict[Pair, Leg] = {}
        self._fetched: dict[Pair, Row] = {}
        self._typed: list[Row] = [list(Leg._fields)]  # every other row, with the header
        self._positions = {name: position for position, name in enumerate(Leg._fields)}
        self._encoding, self._delimiter = "utf-8", "\t" if self.path.suffix.lower() == ".tsv" else ","
        self._mark = "," if self._reading.decimal == "comma" else "."
        self._width, self._overruled = len(Leg._fields), False
        if self._seen:
            header, legs, rows = read_stamped(CsvFile(self.path, self._reading), self._spelt, self._reading)
            if header:
                self._take_over(header, legs, rows)

    def _take_over(self, header: Header, legs: dict[int, Leg], rows: dict[int, Row]) -> None:
        self._encoding, self._delimiter = find_encoding(self.path, self._reading), header.delimiter
        titles = rows[header.row]
        self._positions = {column.name: position for column, (position,) in header.positions.items()}
        if (position := stamp_position(header)) is not None:
            self._positions[STAMP] = position
        for name in Leg._fields:
            if name not in self._positions:
                self._positions[name] = len(titles)
                titles.append(name)
        self._width = len(titles)
        figures = (
            str(rows[number][self._positions[name]])
            for number, leg in legs.items()
            for name, value in (("minutes", leg.minutes), ("km", leg.km))
            if value % 1
        )
        self._mark = next((mark for cell in figures for mark in cell[::-1] if mark in ".,"), self._mark)
        for number, leg in legs.items():
            row, pair = rows[number], leg[:2]
            row += [""] * (self._width - len(row))
            if leg.source():
                self._overruled |= pair in self.legs
                if self.legs.setdefault(pair, leg) is leg:
                    self._fetched[pair] = row
                del rows[number]
            else:  # a row that the user has added for the same pair takes the place of the fetched one
                self._overruled |= self._fetched.pop(pair, None) is not None
                self.legs[pair] = leg
        self._typed = list(rows.values())

    def save(self, legs: Sequence[Leg], removed: Sequence[Pair]) -> None:
        """Write the file whole or not at all, if anything changes. The user's legs are left alone."""
        if self._state() != self._seen:  # it was edited while the engine worked
            self._read()
        for pair in removed:
            if self._fetched.pop(pair, None):
                del self.legs[pair]
        for leg in legs:
            if (pair := leg[:2]) in self._fetched or pair not in self.legs:
                self.legs[pair] = leg
                row = self._fetched.setdefault(pair, [""] * self._width)
                for name, cell in zip(Leg._fields, self._cells(leg), strict=True):
                    row[self._positions[name]] = cell
        if legs or removed or self._overruled:
            self._write()

    def _cells(self, leg: Leg) -> tuple[str, ...]:
        figures = (
            "" if leg.closed and not value else repr(value).replace(".", self._mark)
            for value in (leg.km, leg.minutes)
        )
        ids = defused(leg.from_id), defused(leg.to_id)
        return *ids, *figures, "yes" if leg.closed else "no", defused(leg.fetched or "")

    def _write(self) -> None:
        text = io.StringIO()
        rows = *self._typed, *map(self._fetched.__getitem__, sorted(self._fetched))
        csv.writer(text, delimiter=self._delimiter).writerows(rows)
        try:
            data = text.getvalue().encode(self._encoding)
        except UnicodeEncodeError:  # a new id has a letter that the file's code page lacks
            data = text.getvalue().encode("utf-8-sig")
        with atomic(self.path) as draft:
            draft.write_bytes(data)
        self._seen, self._overruled = self._state(), False

    def _state(self) -> tuple[int, int] | None:
        status = self.path.stat() if self.path.exists() else None
        return status and (status.st_mtime_ns, status.st_size)
