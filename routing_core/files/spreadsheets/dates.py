"""Dates as people and spreadsheets write them."""

import datetime as dt
import re
from collections.abc import Iterable

from routing_core.files.spreadsheets.reading import Cell, UnreadableError
from routing_core.files.spreadsheets.values import trimmed
from routing_core.intake import quoted
from routing_core.model import WEEKDAY

_MIDNIGHT = re.compile(r"(?:[ t]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am)(?:z|[+-]\d\d:?\d\d)?| ?r\.?)$")
_YEAR_FIRST = re.compile(r"(\d{4})[-./](\d\d?)[-./](\d\d?)|(\d{4})(\d\d)(\d\d)")
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)")
_EITHER_ORDER = re.compile(r"(\d\d?)(?:/(\d\d?)/(\d{4}|\d\d)|-(\d\d?)-(\d{4}))")
_DAY_AND_NAME = re.compile(r"(\d\d?)[-. ]+([^\W\d]{3,})[-., ]+(\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"([^\W\d]{3,})[. ]+(\d\d?)[, ]+(\d{4})")
_WEEKDAY_FIRST = re.compile(rf"({'|'.join(WEEKDAY)})[., ]+(.+)")
_MONTHS = {
    name: number
    for names in (
        "jan feb mar apr may jun jul aug sep oct nov dec",
        "sty lut mar kwi maj cze lip sie wrz paź lis gru",
    )
    for number, name in enumerate(names.split(), 1)
}
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_EXCEL_SERIALS = range(36526, 73051)  # the years 2000 to 2099


def shown_order(cells: Iterable[Cell]) -> str | None:
    """`dmy` or `mdy`, if dates such as 13/01/2027 show one of them and none shows the other."""
    orders = set()
    for cell in cells:
        if match := _EITHER_ORDER.fullmatch(_date_text(cell)):
            first, second, _ = _numbers(match)
            if (first > 12) != (second > 12):
                orders.add("dmy" if first > 12 else "mdy")
    return orders.pop() if len(orders) == 1 else None


def parse_date(cell: Cell, order: str | None) -> dt.date:
    text = _date_text(cell)
    if match := _WEEKDAY_FIRST.fullmatch(text):  # Excel's long date
        date = parse_date(match[2], order)
        if date.weekday() != WEEKDAY[match[1]]:
            message = f"{quoted(trimmed(cell))} names the wrong weekday: {date} is a {date:%A}"
            raise UnreadableError(message, "Correct the one that is wrong.")
        return date
    if re.fullmatch(r"\d{5}", text) and int(text) in _EXCEL_SERIALS:
        return _EXCEL_EPOCH + dt.timedelta(int(text))
    try:
        if parts := _year_month_day(text, order):
            year, month, day = parts
            return dt.date(year + 2000 * (year < 100), month, day)
    except UnreadableError:
        raise
    except ValueError:
        pass
    cure = "Write a day of the calendar as 2027-01-11 or 11.01.2027, with no time."
    raise UnreadableError(f"{quoted(trimmed(cell))} is not a date", cure)


def _date_text(cell: Cell) -> str:
    return _MIDNIGHT.sub("", " ".join(trimmed(cell).lower().split()))


def _year_month_day(text: str, order: str | None) -> tuple[int, ...] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return _numbers(match)
    if match := _DOTTED.fullmatch(text):
        return _numbers(match)[::-1]
    if match := _DAY_AND_NAME.fullmatch(text):
        return int(match[3]), _MONTHS.get(match[2][:3], 0), int(match[1])
    if match := _NAME_AND_DAY.fullmatch(text):
        return int(match[3]), _MONTHS.get(match[1][:3], 0), int(match[2])
    if match := _EITHER_ORDER.fullmatch(text):
        first, second, year = _numbers(match)
        if max(first, second) > 12 or first == second:
            return year, min(first, second), max(first, second)
        if order is None:
            cure = "Add --date-order dmy if the day is first, or --date-order mdy if the month is."
            raise UnreadableError(f"{quoted(text)} is ambiguous: the day or the month may be first", cure)
        return (year, second, first) if order == "dmy" else (year, first, second)
    return None


def _numbers(match: re.Match[str]) -> tuple[int, ...]:
    return tuple(int(group) for group in match.groups() if group)
