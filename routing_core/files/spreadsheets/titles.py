"""What to tell the user of a header's titles: those that are missing, there twice, or not read."""

import csv
import difflib
import io
from collections.abc import Sequence

from routing_core.files.spreadsheets.column import Column
from routing_core.files.spreadsheets.header import Header, folded, nearest
from routing_core.files.spreadsheets.reading import Reading
from routing_core.intake import quoted
from routing_core.model import Fault, InputError, listed

_TITLES_LISTED = 60
_WHERE = "the table columns (columns.csv, or a sheet)"


def check_header(header: Header, table: str, columns: Sequence[Column], file: str, reading: Reading) -> None:
    """Refuse missing and repeated columns, and name in one warning those that are not read."""
    others = [header.titles[position] for position in header.unread if header.titles[position]]
    faults = [
        Fault(
            f"the column is there twice, as {' and '.join(quoted(header.titles[at]) for at in positions)}",
            "Keep one of them.",
            file,
            header.row,
            column.name,
        )
        for column, positions in header.positions.items()
        if len(positions) > 1
    ]
    faults += _missing(header, table, columns, others, file, reading)
    if faults:
        raise InputError(*faults)
    if others:
        reading.warn(_not_read(header, table, columns, others, file, reading))
    present = {column.name for column in header.positions}
    for title, name in reading.titles.get(table, {}).items():
        if name and name not in present:
            message = f"no column has the title {quoted(title)}, which the table columns gives for {name}"
            reading.warn(Fault(message, "Correct the title there, or delete its row.", file, header.row))


def _missing(
    header: Header, table: str, columns: Sequence[Column], others: list[str], file: str, reading: Reading
) -> list[Fault]:
    """The last fault lists the titles found and the rows to add, for them all."""
    present = {column.name for column in header.positions}
    meant = {
        column.name: next((title for title in others if nearest(title, [column.name])), None)
        for column in columns
        if column.required and present.isdisjoint((column.name, column.unless))
    }
    faults = []
    for number, (name, title) in enumerate(meant.items(), 1):
        message = "the column is missing"
        cure = f"Rename {quoted(title)}, if that is it." if title else "Add it, or rename yours."
        if number == len(meant):
            message += f". The titles found are {_titles([title for title in header.titles if title])}"
            if table in reading.titles:
                rows = (_row(table, title or "YOUR TITLE", name) for name, title in meant.items())
                cure += f" Or keep your titles, and add to {_WHERE}:"
                cure += "".join(f"\n    {row}" for row in ("table,title,column", *rows))
        faults.append(Fault(message, cure, file, header.row, name))
    return faults


def _not_read(
    header: Header, table: str, columns: Sequence[Column], others: list[str], file: str, reading: Reading
) -> Fault:
    one = len(others) == 1
    cures = [
        advice if one else f"{quoted(title)}: {advice}"
        for title in others[:_TITLES_LISTED]
        if (advice := _advice(title, header, columns, reading))
    ]
    if table in reading.titles:
        cures.append(
            f"To have {'it' if one else 'one'} read, rename it, or add a row such as "
            f"`{_row(table, others[0], 'OUR COLUMN')}` to {_WHERE}. An empty last cell ends this warning."
        )
    subject = f"column {_titles(others)} is" if one else f"columns {_titles(others)} are"
    return Fault(f"the {subject} not read", " ".join(cures), file, header.row)


def _advice(title: str, header: Header, columns: Sequence[Column], reading: Reading) -> str | None:
    absent = [column.name for column in columns if column not in header.positions]
    present = {folded(column.name): column.name for column in header.positions}
    misspelt = [present[key] for key in difflib.get_close_matches(folded(title), present, n=1, cutoff=0.85)]
    for meant in filter(None, (nearest(title, absent), *misspelt)):
        return f"Did you mean {meant}?"
    for table, names in reading.optional_columns.items():
        if folded(title) in map(folded, names):
            return f"It belongs in the {table} table."
    return None


def _titles(titles: Sequence[str]) -> str:
    return listed([quoted(title) for title in titles], _TITLES_LISTED)


def _row(table: str, title: str, name: str) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow((table, " ".join(title.split())[:200], name))
    return line.getvalue()
