"""Find a table's header among the first rows of its source, and match it to the known columns."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from routing_core.files.spreadsheets.column import Column
from routing_core.files.spreadsheets.reading import Cell, Source
from routing_core.files.spreadsheets.values import trimmed
from routing_core.model import InputError

_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Header:
    delimiter: str
    row: int
    titles: list[str]
    positions: dict[Column, list[int]] = field(default_factory=dict)  # of the known columns that it has
    unread: list[int] = field(default_factory=list)  # of the others, less those that the user has set aside
    labels: dict[str, str] = field(default_factory=dict)  # for messages, of columns with the user's titles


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


def find_header(
    source: Source, columns: Sequence[Column], own_titles: Mapping[str, str | None] | None = None
) -> Header | None:
    """The row and delimiter that show the most known columns; the first row if none does; None if empty.

    `own_titles` gives the names of the columns that the user's titles mean, and goes before our own.
    """
    required = {column for column in columns if column.required}
    best: Header | None = None
    for header in _candidates(source, columns, own_titles or {}):
        if len(header.positions) > 1 and required <= header.positions.keys():
            return header
        best = max(best or header, header, key=_merit)
    return best


def _candidates(
    source: Source, columns: Sequence[Column], own_titles: Mapping[str, str | None]
) -> Iterator[Header]:
    known = {folded(name): column for column in columns for name in (column.name, *column.aliases)}
    own = {title.casefold(): known[folded(name)] if name else None for title, name in own_titles.items()}
    for delimiter in source.delimiters:
        has_rows = False
        try:
            for number, row in enumerate(islice(source.rows(delimiter), _ROWS_SEARCHED), 1):
                if any(titles := [trimmed(cell) for cell in row]):
                    has_rows = True
                    yield _matched(Header(delimiter, number, titles), known, own)
        except InputError:
            # A wrong delimiter can upset the quotes. With the right one, reading on meets the fault again.
            if not has_rows and delimiter == source.delimiters[-1]:
                raise


def _matched(header: Header, known: dict[str, Column], own: dict[str, Column | None]) -> Header:
    # A title that is there as typed claims no other, so that `ON` and `ON+` can be told apart.
    typed = {title.casefold() for title in header.titles}
    loosely = {folded(title): title for title in own if title not in typed and folded(title)}
    for position, title in enumerate(header.titles):
        key = folded(title)
        own_title = title.casefold() if title.casefold() in own else loosely.get(key)
        if column := own[own_title] if own_title else known.get(key):
            header.positions.setdefault(column, []).append(position)
            if own_title:
                header.labels[column.name] = f"{' '.join(title.split())} ({column.name})"
        elif not own_title:
            header.unread.append(position)
    return header


def _merit(header: Header) -> tuple[int, int]:
    """Of rows that know as many columns, the one with the most words is the likeliest header."""
    return len(header.positions), len({title for title in header.titles if title[:1].isalpha()})
