"""The places and legs of an input, for a road engine. It needs no shifts or demands yet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from routing_core.files.export import check_output
from routing_core.files.reader import _beside, _entries, _open, _with_legs
from routing_core.files.spreadsheets import CsvFile, Reading, Row, Source, folded
from routing_core.files.tables import (
    COLUMNS,
    OPTIONAL_COLUMNS,
    Entry,
    LegsFile,
    Spelling,
    leg_rows,
    legs_header,
    open_table,
    read_five_tables,
    read_stamped,
    stamp_position,
    with_own_titles,
)
from routing_core.intake import validate
from routing_core.model import Fault, Legs, Tables
from routing_core.roads import COPIED, NOWHERE, Leg, Places, places_of

_TEXT = ".csv", ".tsv", ".txt"


@dataclass(frozen=True)
class LegsInput:
    """The places of an input that need legs, and the file that fetched legs go to."""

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


def read_legs_input(path: Path, out: Path | None, **spelling: Any) -> LegsInput:
    """`path` is a folder, a workbook or a lone list of stations. The options are those of `read_tables`."""
    reading = Reading(**spelling, optional_columns=OPTIONAL_COLUMNS)
    if path.is_file() and folded(path.stem) in ("stations", "terminals", "yards"):
        path = path.parent
    entries = _entries(path, reading)
    if not path.is_dir() and not any(folded(entry.stem) == "stations" for entry in entries):
        titles = (entry for entry in _beside(path, reading) if folded(entry.stem) == "columns")
        entries = [Entry(path.name, "stations", partial(_open, path, reading)), *titles]
    reading = with_own_titles(open_table("columns", entries, str(path), reading), reading)
    source = open_table("legs", entries, str(path), reading)
    own = _own_file(path, source, reading)
    out = out or own or (path / "all-legs.csv" if path.is_dir() else path.with_name(f"{path.stem}-legs.csv"))
    check_output(out, _TEXT)
    in_place = own is not None and out.resolve() == own.resolve()
    unread = {*COLUMNS, "minutes"} - {
        "terminals",
        "yards",
        "stations",
        *(() if in_place else ("legs", "minutes")),
    }
    entries = [entry for entry in entries if folded(entry.stem) not in unread]
    tables = _tables(entries, str(path), reading)
    places = places_of(tables.places())
    spelt = Spelling(places)
    given = [] if in_place else _stamped_legs(source, spelt, reading) or leg_rows(tables.legs)
    file = LegsFile(out, spelt, reading)
    return LegsInput(path, places, file, in_place, given, tuple(dict.fromkeys(reading.findings.warnings)))


def read_fetched_legs(path: Path, legs: Path | None, **spelling: Any) -> list[Leg]:
    """The legs of a valid input that came from an engine, and have not been changed since."""
    reading = Reading(**spelling)
    entries = _entries(path, reading)
    reading = with_own_titles(open_table("columns", entries, str(path), reading), reading)
    table = open_table("legs", _with_legs(entries, legs, reading) if legs else entries, str(path), reading)
    return [leg for leg in _stamped_legs(table, str, reading) if (made := leg.source()) and made[0] != COPIED]


def _own_file(path: Path, source: Source | None, reading: Reading) -> Path | None:
    """A folder's file of legs, unless it is a workbook or a square table, which has no room for stamps."""
    if not path.is_dir():
        return None
    if source is None:
        return path / "legs.csv"
    header = legs_header(source, reading)
    is_list = header is None or {"from_id", "to_id"} <= {column.name for column in header.positions}
    return Path(source.name) if is_list and isinstance(source, CsvFile) else None


def _tables(entries: list[Entry], container: str, reading: Reading) -> Tables:
    lacking = {"terminals", "shifts", "demands"} - {folded(entry.stem) for entry in entries}
    stand_ins = [Entry(name, name, partial(_NoRows, name)) for name in lacking]
    # The user's titles for a table that is left out would be warned of as not found.
    titles = {table: own for table, own in reading.titles.items() if table not in lacking}
    tables, origins = read_five_tables([*entries, *stand_ins], container, replace(reading, titles=titles))
    # The legs are not judged here: those of a station that has closed are about to be removed.
    validate(replace(tables, legs=Legs.of([])), origins, reading.findings)
    if not tables.terminals:
        cure = "Add one in terminals.csv, beside stations.csv, and fetch the legs again."
        reading.warn(Fault("there is no terminal yet", cure, container))
    return tables


def _stamped_legs(source: Source | None, spelt: Callable[[str], str], reading: Reading) -> list[Leg]:
    """No legs, unless they are a list with stamps."""
    if source and (header := legs_header(source, reading)) and stamp_position(header) is not None:
        return list(read_stamped(source, spelt, reading)[1].values())
    return []
