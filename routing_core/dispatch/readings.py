"""When the tanks were measured, and so how far back a run has to look."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import replace

from routing_core.intake import LONGEST_FOLLOWED_DAYS
from routing_core.model import Tables, TankRow, moment
from routing_core.store import HorizonInput


def followed_dates(tanks: Iterable[TankRow], first: dt.date, last: dt.date) -> tuple[dt.date, dt.date]:
    """The dates whose sales and deliveries bear on the levels from `first` to `last`, in any time zone."""
    dates = [row.measured_at.astimezone(dt.UTC).date() for row in tanks if row.measured_at]
    day = dt.timedelta(1)
    earliest = max(min(dates) - day, first - LONGEST_FOLLOWED_DAYS * day) if dates else first
    return min(first, earliest), max(last, max(dates) + day) if dates else last


def with_earlier_times(tables: Tables, before: Iterable[TankRow], latest: dt.datetime) -> Tables:
    """A stock with no time keeps the one that it was last planned with, or it would never grow old."""
    times = {(row.station_id, row.product, row.stock_litres): row.measured_at for row in before}

    def timed(row: TankRow) -> TankRow:
        at = times.get((row.station_id, row.product, row.stock_litres))
        return replace(row, measured_at=at) if not row.measured_at and at and at <= latest else row

    return replace(tables, tanks=tuple(map(timed, tables.tanks)))


def with_times(horizon: HorizonInput, now: dt.datetime | None) -> HorizonInput:
    """A new stock with no time is that of the horizon's first midnight, or of `now` once that has passed."""
    at = moment(horizon.start + dt.timedelta(horizon.lead_days), 0, horizon.zone)
    if now and at < now < moment(horizon.last + dt.timedelta(1), 0, horizon.zone):
        at = now
    tanks = tuple(row if row.measured_at else replace(row, measured_at=at) for row in horizon.tables.tanks)
    return replace(horizon, tables=replace(horizon.tables, tanks=tanks))
