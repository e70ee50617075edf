"""Cells as people type them: text, ids, yes and no, clock times and delivery hours."""

import datetime as dt
import re
import unicodedata

from routing_core.files.spreadsheets.reading import Cell, UnreadableError
from routing_core.intake import quoted
from routing_core.model import DAY

_PADDING = re.compile(
    r"^[\s\ufeff\u200b-\u200f\u2060\x1a]+|(?<![\s\ufeff\u200b-\u200f\u2060\x1a])[\s\ufeff\u200b-\u200f\u2060\x1a]+$"
)
_CLOCK = re.compile(r"(\d{1,6})(?:[:.]([0-5]\d)(?:[:.]([0-5]\d(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?", re.I)
_YES = {"yes", "y", "true", "t", "1", "tak", "prawda", "x"}
_NO = {"no", "n", "false", "f", "0", "nie", "fałsz", "falsz"}
_NEEDS = {"must": "must", "musi": "must", "may": "may", "można": "may", "mozna": "may", "może": "may"}
_BLANK = re.compile(
    r"[-\u2010-\u2015\u2212]*|b/d|b\. ?d\.?|n/[ad]|n\.a\.?|brak(?: danych)?|nie dotyczy", re.I
)
_EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)
_AS_TEXT = "Format the column as text, and type it again."


def trimmed(cell: Cell) -> str:
    """A cell as text, without the spaces and invisible marks around it."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", _PADDING.sub("", cell))
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or holds what people write for nothing."""
    return bool(_BLANK.fullmatch(trimmed(cell)))


def parse_name(cell: Cell) -> str:
    """Return a name with plain spaces, so that a search finds it as it is typed."""
    return re.sub("[\u00a0\u2007\u202f]", " ", trimmed(cell))


def parse_id(cell: Cell) -> str:
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise UnreadableError(f"Excel has turned this id into the date or time {cell}", _AS_TEXT)
    if isinstance(cell, float) and abs(cell) >= 1e15:
        raise UnreadableError(f"Excel has rounded this id to {cell:g}", _AS_TEXT)
    text = trimmed(cell)
    if re.fullmatch(r"#(N/A|N/D!?|REF!|ADR!|VALUE!|ARG!|NAME\?|DIV/0!)", text):
        raise UnreadableError(f"{text} is a formula's error, not an id", "Mend the formula.")
    return text[2:-1] if re.fullmatch(r'="\d+"', text) else text  # how exports keep leading zeros


def parse_flag(cell: Cell) -> bool:
    word = trimmed(cell).casefold()
    if word not in _YES | _NO:
        raise UnreadableError(f"{quoted(trimmed(cell))} is neither yes nor no", "Write yes or no.")
    return word in _YES


def parse_need(cell: Cell) -> str:
    word = trimmed(cell).casefold()
    return _NEEDS.get(word, trimmed(cell))


def parse_delivery_hours(cell: Cell) -> str:
    text = trimmed(cell)
    if isinstance(cell, dt.date) or re.fullmatch(
        r"\d\d?[-. ](?!hrs)[^\W\d]{3}|[^\W\d]{3}[-.]\d\d|\d{5}", text
    ):
        message = f"Excel has turned these hours into the date {quoted(text)}"
        raise UnreadableError(message, f"Write them with minutes, as in 06:00-22:00. Or: {_AS_TEXT.lower()}")
    return text


def parse_compartments_cell(cell: Cell) -> str:
    """The text, which is parsed in validation, as it is when it comes from Postgres."""
    if isinstance(cell, dt.date | dt.time | dt.timedelta):
        raise UnreadableError(f"Excel has turned these compartments into the date or time {cell}", _AS_TEXT)
    return trimmed(cell)


def parse_clock(cell: Cell) -> float:
    """Minutes after midnight."""
    if (minutes := excel_minutes(cell)) is not None:
        return minutes
    if isinstance(cell, float) and 0 < cell < 1 and abs(cell * DAY - round(cell * DAY)) < 1e-3:
        return float(round(cell * DAY))  # a time that has lost its format is a share of the day
    text = trimmed(cell)
    match = _CLOCK.fullmatch(text)
    # A number such as 6.25, or 0.25 for a quarter of the day, may as well be a decimal as a clock time.
    is_decimal = text == "0.25" or (isinstance(cell, float) and not cell.is_integer())
    if match and not is_decimal and (":" in text or int(match[1]) <= 48):
        hours, half_day = int(match[1]), (match[4] or "").lower()
        if not half_day or 1 <= hours <= 12:
            hours = hours % 12 + 12 * (half_day == "p") if half_day else hours
            return 60 * hours + int(match[2] or 0) + float((match[3] or "0").replace(",", ".")) / 60
    cure = "Write hours and minutes, such as 06:30, or 26:30 for the next morning."
    raise UnreadableError(f"{quoted(text)} is not a clock time", cure)


def excel_minutes(cell: Cell) -> float | None:
    """The minutes of a cell that Excel holds as a time or a duration."""
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(_EXCEL_DAY_ZERO, cell)
    if isinstance(cell, dt.date) and cell.year <= 1900:  # a time from 24:00 on, in a format that hides days
        cell = dt.datetime.fromisoformat(cell.isoformat()) - _EXCEL_DAY_ZERO
    return round(cell.total_seconds(), 2) / 60 if isinstance(cell, dt.timedelta) else None
