"""Write many rows quickly, with COPY."""

import io
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from sqlalchemy import Connection

_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
_LINES_AT_ONCE = 200_000


def cell(value: object) -> str:
    """A value in COPY's text format."""
    return r"\N" if value is None else str(value).translate(_ESCAPES)


def copy_rows(
    connection: Connection, table: str, columns: Sequence[str], rows: Iterable[Iterable[object]]
) -> None:
    copy_lines(connection, table, columns, ("\t".join(map(cell, row)) for row in rows))


def copy_lines(connection: Connection, table: str, columns: Sequence[str], lines: Iterable[str]) -> None:
    """Like `copy_rows`, for rows that are already cells joined by tabs."""
    cursor: Any = connection.connection.cursor()
    remaining = iter(lines)
    while chunk := list(islice(remaining, _LINES_AT_ONCE)):
        data = io.BytesIO("\n".join(chunk).encode() + b"\n")
        cursor.copy_expert(f"COPY {table} ({column_list(columns)}) FROM STDIN", data, size=1 << 16)


def column_list(columns: Iterable[str], alias: str = "") -> str:
    return ", ".join(f'{alias}"{name}"' for name in columns)
