"""What a forecast is made from."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from routing_core.model import SalesHistory, TankKey, TillRows, moment

TILL_DAYS = 400  # the history that counts, which reaches the same holiday a year before
GAUGE_DAYS = 182
DRY_LITRES = 50.0  # a tank that holds no more than this sells nothing


class Timed(NamedTuple):
    """One tank's readings, or its deliveries, in order of time."""

    seconds: NDArray[np.float64]  # as `datetime.timestamp()`
    litres: NDArray[np.float64]

    @classmethod
    def of(cls, entries: Iterable[tuple[dt.datetime, float]]) -> "Timed":
        """Build from moments and litres in any order. A repeat counts once."""
        pairs = sorted({(at.timestamp(), litres) for at, litres in entries})
        return cls(*np.array(pairs, np.float64).reshape(-1, 2).T)

    def between(self, first: float, end: float) -> "Timed":
        """Return the entries from `first` until just before `end`."""
        part = slice(*np.searchsorted(self.seconds, [first, end]))
        return Timed(self.seconds[part], self.litres[part])


NOTHING = Timed.of(())


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that is known of past sales, by station and product. On each day the best source counts."""

    tills: SalesHistory = field(default_factory=dict)
    readings: Mapping[TankKey, Timed] = field(default_factory=dict)
    deliveries: Mapping[TankKey, Timed] = field(default_factory=dict)
    past_sales: SalesHistory = field(default_factory=dict)  # rows of `sales`, which were forecasts themselves

    def before(self, start: dt.date, zone: str) -> "Evidence":
        """Return what was known before a date. The rest of the package sees nothing else."""
        end = moment(start, 0, zone).timestamp()
        first = end - GAUGE_DAYS * 86_400

        def rows_before(history: SalesHistory) -> SalesHistory:
            kept = {key: _chosen(rows, rows.day < start.toordinal()) for key, rows in history.items()}
            return {key: rows for key, rows in kept.items() if len(rows.day)}

        def entries_before(entries: Mapping[TankKey, Timed]) -> dict[TankKey, Timed]:
            kept = {key: timed.between(first, end) for key, timed in entries.items()}
            return {key: timed for key, timed in kept.items() if len(timed.seconds)}

        return Evidence(
            rows_before(self.tills),
            entries_before(self.readings),
            entries_before(self.deliveries),
            rows_before(self.past_sales),
        )

    def tanks(self) -> list[TankKey]:
        """Return the tanks of which sales may be learnt, in order."""
        gauged = (key for key, timed in self.readings.items() if len(timed.seconds) > 1)
        return sorted({*self.tills, *gauged, *self.past_sales})

    def dates(self, zone: str) -> tuple[dt.date, dt.date] | None:
        """Return the first and the last date of which anything is known."""
        days = [
            dt.date.fromordinal(int(day))
            for rows in (*self.tills.values(), *self.past_sales.values())
            if len(rows.day)
            for day in (rows.day.min(), rows.day.max())
        ]
        days += [
            dt.datetime.fromtimestamp(timed.seconds[end], ZoneInfo(zone)).date()
            for timed in self.readings.values()
            if len(timed.seconds) > 1
            for end in (0, -1)
        ]
        return (min(days), max(days)) if days else None


def _chosen(rows: TillRows, chosen: NDArray[np.bool_]) -> TillRows:
    return rows if chosen.all() else TillRows(rows.day[chosen], rows.hour[chosen], rows.litres[chosen])
