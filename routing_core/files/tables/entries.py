"""Find a table among the files of a folder or the sheets of a workbook."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from routing_core.files.spreadsheets import Reading, Source, folded
from routing_core.intake import quoted
from routing_core.model import Fault, InputError


class Entry(NamedTuple):
    """A file or a sheet."""

    name: str
    stem: str  # its name without the ending
    open: Callable[[], Source]


def open_table(table: str, entries: Sequence[Entry], container: str, reading: Reading) -> Source | None:
    found = [entry for entry in entries if folded(entry.stem) == folded(table)]
    # People keep the workbook beside the CSV file that they saved from it.
    copies = [entry for entry in found if not entry.name.lower().endswith((".xls", ".ods"))]
    if len(found) > 1:
        both = f"{' and '.join(quoted(entry.name) for entry in found)} are both the {table} table"
        if len(copies) != 1:
            raise InputError(Fault(both, "Keep one of them.", container))
        reading.warn(
            Fault(f"{both}, and only {quoted(copies[0].name)} is read", "Keep one of them.", container)
        )
    return (copies or found)[0].open() if found else None
