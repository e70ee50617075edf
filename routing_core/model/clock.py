"""Local clock times to elapsed minutes and back, across clock changes."""

import datetime as dt
from functools import lru_cache
from zoneinfo import ZoneInfo

DAY = 24 * 60


@lru_cache(maxsize=65536)
def elapsed(date: dt.date, clock_minutes: float, zone: str) -> float:
    """The minutes that really pass from the start of `date` until the clock shows `clock_minutes`.

    A time that happens twice is its first occurrence. A skipped time is the moment the clocks jump.
    """
    midnight = dt.datetime.combine(date, dt.time(), ZoneInfo(zone))
    wall = midnight + dt.timedelta(minutes=clock_minutes)
    while _offset(wall) < _offset(wall.replace(fold=1)):
        clock_minutes = clock_minutes // 1 + 1
        wall = midnight + dt.timedelta(minutes=clock_minutes)
    return clock_minutes - (_offset(wall) - _offset(midnight))


def moment(date: dt.date, elapsed_minutes: float, zone: str) -> dt.datetime:
    """The local time, to the second, at `elapsed_minutes` after the start of `date`.

    It carries a fixed offset, so that differences between moments are elapsed times.
    """
    instant = _midnight(date, zone) + dt.timedelta(seconds=round(elapsed_minutes * 60))
    local = instant.astimezone(ZoneInfo(zone))
    return instant.astimezone(dt.timezone(local.utcoffset() or dt.timedelta()))


def minutes_since_midnight(date: dt.date, instant: dt.datetime, zone: str) -> float:
    """The inverse of `moment`."""
    return (instant - _midnight(date, zone)).total_seconds() / 60


def clock_text(date: dt.date, elapsed_minutes: float, zone: str) -> str:
    """A time for a sentence: `06:30`, with its date if that is not `date`."""
    local = moment(date, elapsed_minutes, zone)
    time = local.strftime("%H:%M:%S" if local.second else "%H:%M")
    return time if local.date() == date else f"{time} on {local.date()}"


def tomorrow(zone: str) -> dt.date:
    return dt.datetime.now(ZoneInfo(zone)).date() + dt.timedelta(days=1)


def _midnight(date: dt.date, zone: str) -> dt.datetime:
    return dt.datetime.combine(date, dt.time(), ZoneInfo(zone)).astimezone(dt.UTC)


def _offset(wall: dt.datetime) -> float:
    return (wall.utcoffset() or dt.timedelta()).total_seconds() / 60
