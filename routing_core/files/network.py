"""The places and legs of an input, for a road engine. It needs no shifts or demands yet."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from routing_core.files.export import check_output
from routing_core.files.formats import (
    COLUMNS,
    OPTIONAL_COLUMNS,
    Entry,
    LegsFile,
    Spelling,
    leg_rows,
    read_five_tables,
    read_stamped,
)
from routing_core.files.reader import _entries, _open
from routing_core.files.spreadsheets import Reading, Row, folded
from routing_core.intake import validate
from routing_core.model import InputError, Legs, Tables
from routing_core.roads import COPIED, NOWHERE, Leg, Places, places_of

_TEXT = ".csv", ".tsv", ".txt"


@dataclass(frozen=True)
class Network:
    source: Path
    places: Places
    file: LegsFile  # which the fetched legs go to
    in_place: bool  # the input is read with that file, unasked
    given: list[Leg]  # the input's own legs, if they stand elsewhere
    warnings: tuple[str, ...]

    def copy_given(self) -> None:
        """Make the file stand for the input's legs too. The copies follow later changes to them."""
        if not self.given:  # any copies in the file may be all that is left of them
            return self.file.save([], [])
        given, present = {leg[:2]: leg for leg in self.given}, self.file.legs
        copies = []
        for pair, leg in given.items():
            old = present.get(pair)
            if leg.source():
                copies += [leg] * (old is None)
            elif (copy := leg.stamped(COPIED, NOWHERE)) != old and (old is None or old.source()):
                copies.append(copy)
        withdrawn = [
            pair for pair, leg in present.items() if pair not in given and leg.source() == (COPIED, NOWHERE)
        ]
        return self.file.save(copies, withdrawn)


class _NoRows:
    """Stands in for a table that the legs do not depend on."""

    delimiters: tuple[str, ...] = ("",)

    def __init__(self, table: str) -> None:
        self.name = table

    def rows(self, delimiter: str) -> Iterator[Row]:
        yield [column.name for column in COLUMNS[self.name]]


def read_network(path: Path, out: Path | None, **spelling: Any) -> Network:
    """`path` is a folder, a workbook or a lone list of stations. The options are those of `read_tables`."""
    reading = Reading(**spelling, optional_columns=OPTIONAL_COLUMNS)
    if path.is_file() and folded(path.stem) in ("stations", "terminals"):
        path = path.parent
    entries = _entries(path, reading)
    tables = _places_and_legs(path, entries, reading)
    places = places_of(tables.terminals, tables.stations)
    spelt = Spelling(places)
    own = next((path / name for name, stem, _ in entries if folded(stem) == "legs"), path / "legs.csv")
    if path.is_dir() and own.suffix.lower() in _TEXT and (out is None or out.resolve() == own.resolve()):
        try:
            file = LegsFile(own, spelt, reading)
        except InputError:  # it could be read above, so it is a square table, which has no room for stamps
            if out:
                raise
        else:
            check_output(own, _TEXT)
            return Network(path, places, file, True, [], tables.warnings)
    out = out or (path / "all-legs.csv" if path.is_dir() else path.with_name(f"{path.stem}-legs.csv"))
    check_output(out, _TEXT)
    given = _stamped_legs(entries, spelt, reading) or leg_rows(tables.legs)
    return Network(path, places, LegsFile(out, spelt, reading), False, given, tables.warnings)


def read_fetched_legs(path: Path, legs: Path | None, **spelling: Any) -> list[Leg]:
    """The legs of a valid input that came from an engine, and have not been changed since."""
    reading = Reading(**spelling)
    entries = [("", "legs", partial(_open, legs, reading))] if legs else _entries(path, reading)
    stamped = _stamped_legs(entries, str, reading)
    return [leg for leg in stamped if (source := leg.source()) and source[0] != COPIED]


def _places_and_legs(path: Path, entries: list[Entry], reading: Reading) -> Tables:
    kept = [entry for entry in entries if folded(entry[1]) not in ("shifts", "demands", "products")]
    stems = {folded(stem) for _, stem, _ in kept}
    if not path.is_dir() and "stations" not in stems:
        kept.append((path.name, "stations", partial(_open, path, reading)))
    kept += [(name, name, partial(_NoRows, name)) for name in {"terminals", "shifts", "demands"} - stems]
    tables, origins = read_five_tables(kept, str(path), reading)
    # The legs are not judged here: those of a station that has closed are about to be removed.
    warnings = validate(replace(tables, legs=Legs.of([])), origins, reading.findings)
    if not tables.terminals:
        warnings += ("There is no terminal yet. Once terminals.csv has one, run this again for its legs.",)
    return replace(tables, warnings=warnings)


def _stamped_legs(entries: Sequence[Entry], spelt: Spelling | type[str], reading: Reading) -> list[Leg]:
    """No legs, unless they are a list with the column `fetched`."""
    for _, stem, opener in entries:
        if folded(stem) == "legs":
            with suppress(InputError):
                return read_stamped(opener(), spelt, reading)[1]
    return []
