"""Dates with a time of day, which are local unless they give an offset."""

import datetime as dt
import re
from collections.abc import Sequence
from zoneinfo import ZoneInfo

from routing_core.files.spreadsheets import (
    Cell,
    Grid,
    Reading,
    UnreadableError,
    parse_clock,
    parse_date,
    shown_order,
    trimmed,
)
from routing_core.intake import quoted

_DATE_AND_TIME = re.compile(
    r"(.{6,40}?),?[\sT]+(\d\d?:\d\d(?::\d\d)?(?:\s?[ap]m)?)(?:[.,]\d+)? ?(Z|[+-]\d\d(?::?\d\d)?)?", re.I
)
_EXCEL_SERIAL = re.compile(r"(\d{5})[.,](\d+)")


def parse_moment(cell: Cell, zone: str, order: str | None) -> dt.datetime | None:
    """None if the cell has no date with a time, or one that is far from our years."""
    text = trimmed(cell)
    if isinstance(cell, dt.datetime):
        local = cell
    elif match := _DATE_AND_TIME.fullmatch(text):
        midnight = dt.datetime.combine(parse_date(match[1], order), dt.time())
        minutes = dt.timedelta(minutes=parse_clock(match[2]))
        try:
            local = dt.datetime.fromisoformat((midnight + minutes).isoformat() + (match[3] or "").upper())
        except (ValueError, OverflowError):
            return None
    elif match := _EXCEL_SERIAL.fullmatch(text):
        midnight = dt.datetime.combine(parse_date(match[1], order), dt.time())
        local = midnight + dt.timedelta(seconds=round(86_400 * float(f"0.{match[2]}")))
    else:
        return None
    if not 1970 <= local.year <= 2999:
        return None
    return local if local.tzinfo else local.replace(tzinfo=ZoneInfo(zone))


def read_moments(
    grid: Grid, column: str, zone: str, reading: Reading, *, expects_times: bool = False
) -> list[dt.datetime | None]:
    """Return the moments of a column whose cells were kept as they are.

    A date with no time is its first midnight, with a warning if the table `expects_times`.
    """
    cells = grid.values(column)
    typed = set(cells) - {None}
    dates = (match[1] if (match := _DATE_AND_TIME.fullmatch(trimmed(cell))) else cell for cell in typed)
    order = shown_order(dates) or reading.date_order
    moments, complaints, dates_alone = {}, {}, set()
    for cell in typed:
        try:
            at = parse_moment(cell, zone, order)
            moments[cell] = at or _midnight(cell, zone, order)
            if at is None and expects_times:
                dates_alone.add(cell)
        except UnreadableError as error:
            complaints[cell] = error.complaint
    wrong = [index for index, cell in enumerate(cells) if cell in complaints]
    reading.findings.refuse(grid.origin, column, wrong, lambda index: complaints[cells[index]])
    if dates_alone:
        reading.findings.warn(
            grid.origin,
            column,
            [index for index, cell in enumerate(cells) if cell in dates_alone],
            lambda _: (
                "a date with no time is taken for 00:00, which may put the level out by a day's sales "
                "or a whole load",
                "Add the time, as in 2027-01-11 14:30.",
            ),
        )
    return [moments.get(cell) for cell in cells]


def with_repeated_hour(times: Sequence[dt.datetime], tanks: Sequence[object]) -> list[dt.datetime]:
    """Return moments in UTC. When the clocks go back, a tank's second row of one time is the later."""
    seen, moments = set(), []
    for tank, at in zip(tanks, times, strict=True):
        first = at.astimezone(dt.UTC)
        moments.append(max(first, at.replace(fold=1).astimezone(dt.UTC)) if (tank, first) in seen else first)
        seen.add((tank, first))
    return moments


def _midnight(cell: Cell, zone: str, order: str | None) -> dt.datetime:
    try:
        parse_date(cell, "dmy")  # tells a date whose order is open from what is no date at all
    except UnreadableError:
        message = f"{quoted(trimmed(cell))} is not a date and time"
        raise UnreadableError(message, "Write it as 2027-01-11 14:30.") from None
    return dt.datetime.combine(parse_date(cell, order), dt.time(), ZoneInfo(zone))
