"""Cells that hold an hour of the day."""

import re

from routing_core.files.spreadsheets import Cell, UnreadableError, parse_clock, trimmed
from routing_core.intake import quoted

_WHOLE = re.compile(r"(\d\d?)[.,]0+", re.A)  # as a column of floats is exported
_SPAN = re.compile(r"(\d\d?)(?::00)? ?[-\u2013] ?(\d\d?)(?::00)?", re.A)
_WHOLE = re.compile(r"(\d\d?)[.,]0", re.A)  # as programs write a column of numbers that has gaps


def parse_hour(cell: Cell) -> int:
    """Return the hour that `17`, `17:00` or `17-18` stands for."""
    text = trimmed(cell)
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    if (span := _SPAN.fullmatch(text)) and (int(span[2]) - int(span[1])) % 24 == 1:
        return int(span[1])
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    try:
        hour, minute = divmod(parse_clock(cell), 60)
        if not minute:
            return int(hour)
    except UnreadableError:
        pass
    raise UnreadableError(
        f"{quoted(text)} is not a full hour", "Write the hour at which it starts, from 0 to 23."
    )
