"""A CSV file of legs that a road engine adds to. The user's rows and columns stay as they were typed."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from routing_core.files.formats.columns import COLUMNS
from routing_core.files.formats.legs import legs_of
from routing_core.files.spreadsheets import (
    Column,
    CsvFile,
    Grid,
    Reading,
    Source,
    atomic,
    defused,
    find_encoding,
    read_grid,
    trimmed,
)
from routing_core.intake import Findings
from routing_core.model import Legs
from routing_core.roads import Leg

Pair = tuple[str, str]


def leg_rows(legs: Legs) -> list[Leg]:
    ends = ([legs.ids[place] for place in column.tolist()] for column in (legs.origin, legs.destination))
    return list(map(Leg, *ends, legs.km.tolist(), legs.minutes.tolist(), legs.closed.tolist()))


def read_stamped(
    source: Source, spelt: Callable[[str], str], reading: Reading
) -> tuple[Grid | None, list[Leg]]:
    """A list of legs with its column `fetched`. Raises InputError if a cell cannot be read."""
    reading = replace(reading, findings=Findings())
    grid = read_grid(source, "legs", (*COLUMNS["legs"], Column("fetched", trimmed)), reading)
    reading.findings.raise_faults()
    if grid is None:
        return None, []
    legs = leg_rows(legs_of(grid, ("from_id", "to_id", "km", "minutes"), spelt))
    return grid, [Leg(*leg[:5], stamp) for leg, stamp in zip(legs, grid.values("fetched"), strict=True)]


class LegsFile:
    def __init__(self, path: Path, spelt: Callable[[str], str], reading: Reading) -> None:
        self.path, self._spelt, self._reading = path, spelt, replace(reading, findings=Findings())
        self._read()

    def _read(self) -> None:
        self._seen = self._state()
        self.legs: dict[Pair, Leg] = {}
        self._fetched: dict[Pair, list[str]] = {}
        self._typed: list[list[str]] = [list(Leg._fields)]  # every other row, with the header
        self._positions = {name: position for position, name in enumerate(Leg._fields)}
        self._encoding, self._delimiter = "utf-8", "\t" if self.path.suffix.lower() == ".tsv" else ","
        self._mark = "," if self._reading.decimal == "comma" else "."
        self._width, self._overruled = len(Leg._fields), False
        if self._seen:
            source = CsvFile(self.path, self._reading)
            grid, legs = read_stamped(source, self._spelt, self._reading)
            if grid:
                self._take_over(source, grid, legs)

    def _take_over(self, source: CsvFile, grid: Grid, legs: list[Leg]) -> None:
        self._encoding, self._delimiter = find_encoding(self.path, self._reading), grid.header.delimiter
        rows = {number: list(map(str, row)) for number, row in enumerate(source.rows(self._delimiter), 1)}
        titles = rows[grid.header.row]
        self._positions = {column.name: position for column, (position,) in grid.header.positions.items()}
        for name in Leg._fields:
            if name not in self._positions:
                self._positions[name] = len(titles)
                titles.append(name)
        self._width = len(titles)
        for index, leg in enumerate(legs):
            number, pair = int(grid.origin.row(index) or 0), leg[:2]
            row = rows[number]
            row += [""] * (self._width - len(row))
            for name, value in ("km", leg.km), ("minutes", leg.minutes):
                if value % 1 and (marks := [c for c in row[self._positions[name]] if c in ".,"]):
                    self._mark = marks[-1]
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
