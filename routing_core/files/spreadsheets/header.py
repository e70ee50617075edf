"""Find a table's header among the first rows of its source, and match it to the known columns."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from routing_core.files.spreadsheets.column import Column
from routing_core.files.spreadsheets.reading import Cell, Reading, Source
from routing_core.files.spreadsheets.values import trimmed
from routing_core.intake import quoted
from routing_core.model import Fault, InputError

_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    delimiter: str
    row: int
    titles: list[str]
    positions: dict[Column, list[int]]  # of the known columns that it has


def folded(title: Cell) -> str:
    """A name without its case, accents and punctuation: `Station ID` and `station_id` are one."""
    text = unicodedata.normalize("NFKD", trimmed(title)[:200].casefold().replace("ł", "l"))
    text = re.sub(r"(?<=\d)[\W_]+(?=\d)", "to", text)  # Musi1_2 is not Musi12
    return re.sub(r"[\W_]", "", text).replace("liters", "litres")


def nearest(title: str, names: Iterable[str]) -> str | None:
    """The name that `title` nearly is, or has among its words."""
    key, by_key = folded(title), {folded(name): name for name in names}
    words = {folded(word) for word in re.split(r"[\W_]+", title)}
    close = difflib.get_close_matches(key, by_key, n=1, cutoff=0.75) or [
        other
        for other in by_key
        if other in words
        or sorted(other) == sorted(key)
        or (len(key) > 3 and other.startswith(key))
        or (len(other) > 5 and other in key)
    ]
    return by_key[close[0]] if close else None


def find_header(source: Source, columns: Sequence[Column]) -> Header | None:
    """The row and delimiter that show the most known columns; the first row if none does; None if empty."""
    known = {folded(name): column for column in columns for name in (column.name, *column.aliases)}
    required = {column for column in columns if column.required}
    best: Header | None = None
    for header in _candidates(source, known):
        if len(header.positions) > 1 and required <= header.positions.keys():
            return header
        best = max(best or header, header, key=_merit)
    return best


def _candidates(source: Source, known: dict[str, Column]) -> Iterator[Header]:
    for delimiter in source.delimiters:
        has_rows = False
        try:
            for number, row in enumerate(islice(source.rows(delimiter), _ROWS_SEARCHED), 1):
                header = Header(delimiter, number, [trimmed(cell) for cell in row], {})
                for position, title in enumerate(header.titles):
                    if title and (column := known.get(folded(title))):
                        header.positions.setdefault(column, []).append(position)
                if any(header.titles):
                    has_rows = True
                    yield header
        except InputError:
            # A wrong delimiter can upset the quotes. With the right one, reading on meets the fault again.
            if not has_rows and delimiter == source.delimiters[-1]:
                raise


def _merit(header: Header) -> tuple[int, int]:
    # Of rows that know no column, the widest is the likeliest header; but one column beats a wide title.
    return len(header.positions), 0 if header.positions else len(header.titles)


def check_header(header: Header, columns: Sequence[Column], file: str, reading: Reading) -> None:
    """Refuse missing and repeated columns, and warn of titles that seem meant as known ones."""
    used = {position for positions in header.positions.values() for position in positions}
    others = [title for position, title in enumerate(header.titles) if title and position not in used]
    faults = [
        Fault("the column is there twice", "Keep one of them.", file, header.row, column.name)
        for column, positions in header.positions.items()
        if len(positions) > 1
    ]
    present = {column.name for column in header.positions}
    for column in columns:
        if column.required and present.isdisjoint((column.name, column.unless)):
            meant = next((title for title in others if nearest(title, [column.name])), None)
            needed = ", ".join(column.name for column in columns if column.required)
            cure = f"Rename {quoted(meant)}, if that is it." if meant else f"The header needs {needed}."
            faults.append(Fault("the column is missing", cure, file, header.row, column.name))
    if faults:
        raise InputError(*faults)
    for title in others:
        if advice := _advice(title, header, columns, reading):
            reading.warn(
                Fault(f"the column {quoted(title)} is not known, and is ignored", advice, file, header.row)
            )


def _advice(title: str, header: Header, columns: Sequence[Column], reading: Reading) -> str | None:
    absent = [column.name for column in columns if column not in header.positions]
    present = {folded(column.name): column.name for column in header.positions}
    misspelt = [present[key] for key in difflib.get_close_matches(folded(title), present, n=1, cutoff=0.85)]
    for meant in filter(None, (nearest(title, absent), *misspelt)):
        return f"Did you mean {meant}? If so, rename it."
    for table, names in reading.optional_columns.items():
        if folded(title) in map(folded, names):
            return f"It belongs in the {table} table."
    return None
