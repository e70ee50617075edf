"""From readings, forecasts and known deliveries to the tanks of one horizon."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator
from zoneinfo import ZoneInfo

from routing_core.model import (
    DAY,
    DeliveryRow,
    Drop,
    Steering,
    Tables,
    Tank,
    TankKey,
    TankRow,
    elapsed,
    listed,
    litres_text,
    minutes_since_midnight,
    tank_text,
)

_OLD_READING_DAYS = 2
LONGEST_FOLLOWED_DAYS = 366


class Stock:
    """Times within it are in days since the horizon's first midnight."""

    def __init__(self, tables: Tables, start: dt.date, days: int, zone: str) -> None:
        self._start, self._days, self._zone = start, days, zone
        self.rows = dict(sorted({(row.station_id, row.product or ""): row for row in tables.tanks}.items()))
        self._forecast = {
            (row.station_id, row.product or "", (row.date - start).days): row.litres for row in tables.sales
        }
        self._delivered: dict[TankKey, list[DeliveryRow]] = defaultdict(list)
        for row in tables.tank_deliveries:
            if row.litres > 0:
                self._delivered[row.station_id, row.product or ""].append(row)
        self.tanks = {key: self._tank(key, row) for key, row in self.rows.items()}

    def warnings(self) -> Iterator[str]:
        old = [
            f"{tank_text(key)} of {row.measured_at.astimezone(ZoneInfo(self._zone)):%Y-%m-%d}"
            for key, row in self.rows.items()
            if row.measured_at and self._when(row.measured_at) < -_OLD_READING_DAYS
        ]
        if old:
            yield (
                f"Readings from more than {_OLD_READING_DAYS} days before {self._start} are carried forward "
                f"by the forecast alone, so those levels may be far off: {listed(old)}. "
                "Measure the tanks again."
            )
        over = [
            f"{tank_text(key)} with {litres_text(row.stock_litres)} of {litres_text(row.capacity_litres)} "
            f"litres"
            for key, row in self.rows.items()
            if row.stock_litres > row.capacity_litres
        ]
        if over:
            yield (
                "Readings above the tank's capacity are taken as they are, and leave no room until the "
                f"level has fallen: {listed(over)}. Check stock_litres and capacity_litres."
            )

    def _tank(self, key: TankKey, row: TankRow) -> Tank:
        def sales(day: int) -> float:
            return self._forecast.get((*key, day), row.daily_sales)

        measured = self._when(row.measured_at) if row.measured_at else 0.0
        measured = min(max(measured, -LONGEST_FOLLOWED_DAYS), LONGEST_FOLLOWED_DAYS)
        drops = sorted((self._delivery_time(entry), entry.litres) for entry in self._delivered[key])
        level, now = row.stock_litres, measured
        for when, litres in drops:
            if measured <= when < 0:
                level, now = max(0.0, level - _sold(sales, now, when)) + litres, when
        # A reading from within the horizon is traced back to its start, and holds what came before it.
        opening = max(0.0, level - _sold(sales, now, 0.0)) + _sold(sales, 0.0, now)
        given: dict[int, Drop] = {}
        for when, litres in drops:
            if 0 <= when < self._days:
                day = int(when)
                first = given.get(day, Drop((when - day) * self._day_minutes(day), 0.0))
                given[day] = first._replace(litres=first.litres + litres * (when >= measured))
        return Tank(
            capacity_litres=row.capacity_litres,
            min_litres=row.min_litres,
            opening_litres=opening,
            sales=tuple(map(sales, range(self._days))),
            holding_cost=row.holding_cost,
            steering=Steering(row.end_value or 0.0),
            settled={day: (drop,) for day, drop in given.items()},
        )

    def _delivery_time(self, row: DeliveryRow) -> float:
        """With no time of day, noon."""
        return self._when(row.delivered_at) if row.delivered_at else (row.date - self._start).days + 0.5

    def _when(self, moment: dt.datetime) -> float:
        date = moment.astimezone(ZoneInfo(self._zone)).date()
        day = (date - self._start).days
        return day + minutes_since_midnight(date, moment, self._zone) / self._day_minutes(day)

    def _day_minutes(self, day: int) -> float:
        return elapsed(self._start + dt.timedelta(day), DAY, self._zone)


def _sold(sales: Callable[[int], float], since: float, until: float) -> float:
    days = range(int(since // 1), int(until // 1) + 1) if since < until else ()
    return sum(sales(day) * (min(until, day + 1) - max(since, day)) for day in days)
