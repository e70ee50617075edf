"""Turn the rows of shifts into the shifts of one horizon, in which each tanker is in one place."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from routing_core.intake.spelling import ProductNames
from routing_core.model import (
    DAY,
    Shift,
    ShiftKey,
    ShiftRow,
    Tables,
    clock_text,
    elapsed,
    listed,
    natural_order,
)


class Roster:
    """`stated` has the shifts as their rows give them. In `shifts`, each ends by its tanker's next start."""

    def __init__(self, tables: Tables, start: dt.date, days: int, zone: str) -> None:
        self._start, self._zone, self._names = start, zone, ProductNames(tables)
        rows = _rows(tables, start, days)
        loading = {terminal.terminal_id: terminal.loading_min for terminal in tables.terminals}
        self.tankers = {key: row.tanker_id or row.vehicle_id for key, row in rows.items()}
        self.stated = {
            key: self._shift(key[0], row, loading[row.terminal_id], days) for key, row in rows.items()
        }
        self.shifts = dict(self.stated)
        self._cut_overlaps()

    def warnings(self) -> list[str]:
        cut: dict[str, str] = {}
        for (day, vehicle_id), shift in self.shifts.items():
            if shift.end < self.stated[day, vehicle_id].end < math.inf:
                date = self._start + dt.timedelta(day)
                end = clock_text(date, shift.end, self._zone)
                cut.setdefault(vehicle_id, f"{vehicle_id} of {date} ends at {end}")
        if not cut:
            return []
        return [
            "A shift is cut short where its tanker's next shift starts before its end: "
            f"{listed([*cut.values()])}. "
            "Correct the end, or give the shifts different values of tanker_id if they have different trucks."
        ]

    def _shift(self, day: int, row: ShiftRow, loading_min: float, days: int) -> Shift:
        date = self._start + dt.timedelta(day)
        end = None if row.end is None else row.end + DAY * (row.end <= row.start)
        return Shift(
            day=day,
            terminal_id=row.terminal_id,
            capacity_litres=row.capacity_litres,
            loading_min=loading_min,
            start=elapsed(date, row.start, self._zone),
            end=math.inf if end is None else elapsed(date, end, self._zone),
            full_load=row.full_load,
            min_trips=row.min_trips,
            max_trips=row.max_trips,
            cost_per_km=row.cost_per_km,
            fixed_cost=row.fixed_cost,
            overnight=end is not None and end > DAY and day + 1 < days,
            cost_per_hour=row.cost_per_hour,
            max_shift_min=_limit(row.max_shift_min),
            max_driving_min=_limit(row.max_driving_min),
            break_after_min=_limit(row.break_after_min),
            break_min=row.break_min,
            compartments=self._names.compartments(row),
            metered=row.metered,
            max_load_kg=_limit(row.max_load_kg),
        )

    def _cut_overlaps(self) -> None:
        def start(key: ShiftKey, seen_from: int = 0) -> float:
            date = self._start + dt.timedelta(seen_from)
            return elapsed(date, DAY * (key[0] - seen_from), self._zone) + self.stated[key].start

        by_tanker: dict[str, list[ShiftKey]] = defaultdict(list)
        for key, tanker_id in self.tankers.items():
            by_tanker[tanker_id].append(key)
        for keys in by_tanker.values():
            for key, following in pairwise(sorted(keys, key=start)):
                if (end := start(following, key[0])) < self.stated[key].end:
                    self.shifts[key] = replace(self.stated[key], end=end)


def _rows(tables: Tables, start: dt.date, days: int) -> dict[ShiftKey, ShiftRow]:
    """The row of each vehicle that is on the road on each day."""
    rows: dict[ShiftKey, ShiftRow] = {}
    for row in sorted(tables.shifts, key=lambda row: row.date is not None):
        for day in range(days) if row.date is None else [(row.date - start).days]:
            rows[day, row.vehicle_id] = row
    keys = sorted(rows, key=lambda key: (key[0], natural_order(key[1])))
    return {key: rows[key] for key in keys if 0 <= key[0] < days and rows[key].max_trips}


def _limit(most: float | None) -> float:
    return math.inf if most is None else most
