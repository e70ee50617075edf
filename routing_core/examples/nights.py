"""Work for a generated network that only a night shift can do."""

import datetime as dt
from dataclasses import replace

from routing_core.model import DAY, Call, DemandRow, Problem, Tables

NIGHT_HOURS = "20:00-04:00"

_ONE_IN = 7  # of the stations that admit any tanker
_BEFORE_DAWN = 3 * 60.0


def with_night_work(tables: Tables, start: dt.date) -> Tables:
    """Open some stations only at night. Every second one of them needs its fuel before dawn."""
    chosen = [row.station_id for row in tables.stations if not row.max_vehicle_litres][::_ONE_IN]
    by_night, early = set(chosen), set(chosen[1::2])

    def with_deadline(row: DemandRow) -> DemandRow:
        has_eve = row.date > start  # no shift of the horizon reaches its first morning
        return replace(row, deadline=_BEFORE_DAWN if has_eve and row.station_id in early else float(DAY))

    return replace(
        tables,
        stations=tuple(
            replace(row, delivery_hours=NIGHT_HOURS) if row.station_id in by_night else row
            for row in tables.stations
        ),
        demands=tuple(with_deadline(row) if row.station_id in by_night else row for row in tables.demands),
    )


def shift_day(problem: Problem, call: Call) -> int:
    """The last day on which a shift can start and still make the call."""
    return call.day - (problem.demands[call.orders[0]].deadline <= _BEFORE_DAWN)
