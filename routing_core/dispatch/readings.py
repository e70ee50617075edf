"""When the tanks were measured, and so how far back a run has to look."""

import datetime as dt
from dataclasses import replace

from routing_core.ledger import LONGEST_FOLLOWED
from routing_core.model import Tables, TankRow, moment
from routing_core.store import HorizonInput


def followed_since(tables: Tables, first: dt.date) -> dt.date:
    """Return the first date whose sales and deliveries bear on the levels from `first` on, in any zone."""
    times = [row.measured_at for row in tables.tanks if row.measured_at]
    if not (earliest := min([*times, *(row.measured_at for row in tables.readings)], default=None)):
        return first
    return min(first, max(earliest.astimezone(dt.UTC).date() - dt.timedelta(1), first - LONGEST_FOLLOWED))


def with_times(horizon: HorizonInput, now: dt.datetime, *, under_way: bool) -> HorizonInput:
    """Return the horizon with its first midnight as the time of each stock that has none yet.

    In a horizon `under_way`, that is `now`. What a trial for later dates took the time to be does not hold.
    """
    at = moment(horizon.start + dt.timedelta(horizon.lead_days), 0, horizon.zone)
    if under_way and at < now < moment(horizon.last + dt.timedelta(1), 0, horizon.zone):
        at = now

    def timed(row: TankRow) -> TankRow:
        has_time = row.stock_litres is None or (row.measured_at and row.measured_at <= max(at, now))
        return row if has_time else replace(row, measured_at=at)

    return replace(horizon, tables=replace(horizon.tables, tanks=tuple(map(timed, horizon.tables.tanks))))
