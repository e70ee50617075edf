"""Compare rows by the cells that were not read."""

from collections.abc import Sequence
from itertools import islice

from routing_core.files.spreadsheets.header import Header
from routing_core.files.spreadsheets.reading import Source
from routing_core.files.spreadsheets.values import is_blank, trimmed
from routing_core.intake import Indexes

_MOST_DIFFERENCES = 10_000  # enough to refuse the file, and to show why


def unread_differences(
    source: Source, header: Header, row_numbers: Sequence[int], later: Indexes, earlier: Indexes
) -> dict[int, list[str]]:
    """The titles under which pairs of rows differ, by the pair's position.

    The source is read again, so that only a file with repeated rows pays for this.
    """
    if not header.unread:
        return {}
    pairs = {row_numbers[index]: at for at, index in enumerate(later)}
    firsts = {row_numbers[index] for index in earlier}
    kept: dict[int, tuple[str, ...]] = {}
    differences = {}
    for number, row in enumerate(islice(source.rows(header.delimiter), max(pairs)), 1):
        if number not in firsts and number not in pairs:
            continue
        cells = tuple("" if at >= len(row) or is_blank(row[at]) else trimmed(row[at]) for at in header.unread)
        if number in firsts:
            kept[number] = cells
        if number in pairs and cells != (others := kept[row_numbers[earlier[pairs[number]]]]):
            differences[pairs[number]] = [
                header.titles[at] or f"column {at + 1}"
                for at, one, other in zip(header.unread, cells, others, strict=True)
                if one != other
            ]
            if len(differences) == _MOST_DIFFERENCES:
                break
    return differences
