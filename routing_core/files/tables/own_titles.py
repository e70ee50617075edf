"""The table `columns`, which says what the user's own titles mean."""

from dataclasses import replace

from routing_core.files.spreadsheets import Column, Reading, Source, folded, nearest, read_grid, trimmed
from routing_core.files.tables.columns import COLUMNS, DELIVERY_COLUMNS, STAMP
from routing_core.files.tables.sales_history import HISTORY_COLUMNS
from routing_core.intake import check_repeats, quoted
from routing_core.model import Fault, InputError

_COLUMNS = (Column("table", trimmed, True), Column("title", trimmed, True), Column("column", trimmed))
_TABLES = {**COLUMNS, "deliveries": DELIVERY_COLUMNS, "sales_history": HISTORY_COLUMNS}
_MOST_ROWS = 10_000


def with_own_titles(source: Source | None, reading: Reading) -> Reading:
    """The reading, with the titles of every table. Faults are raised at once, as all else hangs on these."""
    titles: dict[str, dict[str, str | None]] = {table: {} for table in _TABLES}
    titles["legs"][STAMP] = None
    grid = source and read_grid(source, "columns", _COLUMNS, reading, _MOST_ROWS)
    if not grid:
        return replace(reading, titles=titles)
    if len(grid.header.positions) < len(_COLUMNS):
        cure = "The header needs table, title, column."
        raise InputError(Fault("the column is missing", cure, grid.origin.file, grid.header.row, "column"))

    def refuse(index: int, column: str, message: str, cure: str) -> None:
        reading.findings.refuse(grid.origin, column, [index], lambda _: (message, cure))

    first: dict[tuple[str, str], tuple[int, str | None]] = {}
    repeats, by_folded = {}, {folded(table): table for table in _TABLES}
    rows = zip(*(grid.values(column.name) for column in _COLUMNS), strict=True)
    for index, (typed_table, title, typed_name) in enumerate(rows):
        if not typed_table or not title:  # which is a fault already
            continue
        if (table := by_folded.get(folded(typed_table))) is None:
            refuse(index, "table", f"{quoted(typed_table)} is not a table", _choice(typed_table, [*_TABLES]))
            continue
        names = {
            folded(key): column.name for column in _TABLES[table] for key in (column.name, *column.aliases)
        }
        name = names.get(folded(typed_name)) if typed_name else None
        earlier, meaning = first.setdefault((table, title.casefold()), (index, name))
        if typed_name and not name:
            cure = _choice(typed_name, [column.name for column in _TABLES[table]])
            message = f"{quoted(typed_name)} is not a column of {table}"
            refuse(
                index, "column", message, f"{cure} Leave the cell empty for a column that is not to be read."
            )
        elif meaning != name:
            message = f"{quoted(title)} has another meaning in row {grid.origin.row(earlier)}"
            refuse(index, "title", message, "Keep one of the two rows.")
        elif earlier != index:
            repeats[index] = earlier
        titles[table][title] = name
    check_repeats(reading.findings, grid.origin, "title", list(repeats), list(repeats.values()))
    reading.findings.raise_faults()
    return replace(reading, titles=titles)


def _choice(typed: str, names: list[str]) -> str:
    meant = nearest(typed, names)
    return f"Did you mean {meant}?" if meant else f"Choose from {', '.join(names)}."
