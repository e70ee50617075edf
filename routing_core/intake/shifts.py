"""Turn the rows of shifts into the shifts of one horizon, in which each tanker is in one place."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from routing_core.intake.spelling import ProductNames
from routing_core.model import (
    DAY,
    Roads,
    Shift,
    ShiftKey,
    ShiftRow,
    Tables,
    Transfer,
    clock_text,
    elapsed,
    listed,
    natural_order,
    parse_terminals,
    parse_words,
)


class Roster:
    """`stated` has the shifts as their rows give them. In `shifts`, each ends in time for its tanker's next.

    Without `roads`, no time is left for the drive from one home to another.
    """

    def __init__(
        self, tables: Tables, start: dt.date, days: int, zone: str, roads: Roads | None = None
    ) -> None:
        self._start, self._zone, self._names = start, zone, ProductNames(tables)
        rows = _rows(tables, start, days)
        self._loading_min = {terminal.terminal_id: terminal.loading_min for terminal in tables.terminals}
        self.notices = {key: row.notice_min for key, row in rows.items() if row.notice_min}
        self.tankers = {key: row.tanker_id or row.vehicle_id for key, row in rows.items()}
        self.stated = {key: self._shift(key[0], row, days) for key, row in rows.items()}
        self.shifts = dict(self.stated)
        self.transfers: list[Transfer] = []
        self._overlapping: list[ShiftKey] = []
        self._unjoined: dict[str, str] = {}  # by tanker, two of its homes with no leg between them
        self._hand_over(roads)

    def warnings(self) -> list[str]:
        warnings = self._overlap_warnings()
        if self._unjoined:
            warnings.append(
                "A tanker's next shift has another home, and no leg leads there, so no time is left for the "
                f"drive: {listed([*self._unjoined.values()])}. "
                "Add the leg, or give the shifts different values of tanker_id if they have different trucks."
            )
        return warnings

    def _overlap_warnings(self) -> list[str]:
        cut: dict[str, str] = {}
        for day, vehicle_id in sorted(self._overlapping, key=lambda key: (key[0], natural_order(key[1]))):
            date = self._start + dt.timedelta(day)
            end = clock_text(date, self.shifts[day, vehicle_id].end, self._zone)
            cut.setdefault(vehicle_id, f"{vehicle_id} of {date} ends at {end}")
        if not cut:
            return []
        return [
            "A shift is cut short where its tanker's next shift starts before its end: "
            f"{listed([*cut.values()])}. "
            "Correct the end, or give the shifts different values of tanker_id if they have different trucks."
        ]

    def _shift(self, day: int, row: ShiftRow, days: int) -> Shift:
        date = self._start + dt.timedelta(day)
        end = None if row.end is None else row.end + DAY * (row.end <= row.start)
        return Shift(
            day=day,
            terminal_id=row.terminal_id,
            capacity_litres=row.capacity_litres,
            loading_min=self._loading_min[row.terminal_id],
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
            break_after_work_min=_limit(row.break_after_work_min),
            equipment=parse_words(row.equipment),
            yard_id=None if row.yard_id == row.terminal_id else row.yard_id,
            load_at=tuple(sorted({*parse_terminals(row.load_at, self._loading_min)} - {row.terminal_id})),
        )

    def _hand_over(self, roads: Roads | None) -> None:
        """End each shift in time for its tanker to be at the home of the next when that starts."""

        def start(key: ShiftKey, seen_from: int = 0) -> float:
            date = self._start + dt.timedelta(seen_from)
            return elapsed(date, DAY * (key[0] - seen_from), self._zone) + self.stated[key].start

        by_tanker: dict[str, list[ShiftKey]] = defaultdict(list)
        for key, tanker_id in self.tankers.items():
            by_tanker[tanker_id].append(key)
        for tanker_id, keys in by_tanker.items():
            for key, following in pairwise(sorted(keys, key=start)):
                end, homes = (
                    start(following, key[0]),
                    (self.stated[key].home_id, self.stated[following].home_id),
                )
                if end < self.stated[key].end < math.inf:
                    self._overlapping.append(key)
                if roads and homes[0] != homes[1]:
                    if leg := roads.leg(*homes):
                        self.transfers.append(Transfer(tanker_id, *homes, *leg, following))
                        end -= leg[1]
                    else:
                        self._unjoined.setdefault(tanker_id, f"{tanker_id} from {homes[0]} to {homes[1]}")
                if end < self.stated[key].end:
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
