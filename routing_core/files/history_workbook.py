"""Write what was delivered as a workbook."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from routing_core.files.spreadsheets import Table, atomic, write_xlsx


def write_history(path: Path, sheets: Mapping[str, tuple[Sequence[str], Sequence[Sequence[object]]]]) -> None:
    """Write sheets, each given by its columns and rows, whole or not at all."""
    tables = {}
    for sheet, (names, rows) in sheets.items():
        kinds = (
            next((type(row[at]) for row in rows if row[at] is not None), object) for at in range(len(names))
        )
        tables[sheet] = Table(dict(zip(names, kinds, strict=True)), rows)
    with atomic(path) as draft:
        write_xlsx(draft, tables)
