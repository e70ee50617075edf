"""Tanks for a generated network, in place of some stations' orders."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routing_core.model import DAY, DemandRow, SalesRow, Station, Tables, TankRow


class _Kind(NamedTuple):
    product: str | None
    sizes: tuple[int, ...]  # in thousands of litres, each as likely as the others
    days: tuple[float, float]  # the least and the most that a full tank lasts
    most_sales: float  # so that one tanker a day more than keeps up with a station's tanks together


_ONLY_TANK = (_Kind(None, (10, 10, 12, 12, 15, 15, 20, 20, 25, 30, 40, 50), (3, 10), 9_000),)
_THREE_TANKS = (
    _Kind("diesel", (15, 20, 20, 25, 30, 40, 50), (3, 8), 8_000),
    _Kind("pb95", (10, 15, 15, 20, 30), (4, 9), 4_000),
    _Kind("pb98", (10,), (8, 10), 1_500),
)
_SMALL_STATION_LITRES = 15_000.0  # the largest tank where only a small tanker may enter
_DEAD_STOCK = 0.1  # of the capacity
_WEEK = 0.95, 0.95, 1.0, 1.05, 1.25, 1.0, 0.8  # Monday first
_WEEKLY_ONE_IN = 3
_NAIVE_LOAD_LITRES = 22_000.0, 12_000.0  # what fits any large tanker's compartments, and any small one's


def with_tanks(tables: Tables, share: float, start: dt.date, days: int, rng: np.random.Generator) -> Tables:
    """Give every so many stations tanks. Some of those sell more on Fridays and less on Sundays."""
    chosen = [
        row
        for turn, row in enumerate(tables.stations)
        if math.ceil((turn + 1) * share) > math.ceil(turn * share)
    ]
    kinds = _THREE_TANKS if tables.products else _ONLY_TANK
    tanks = [_tank(station, kind, rng) for station in chosen for kind in kinds]
    ids, weekly = ({row.station_id for row in rows} for rows in (chosen, chosen[::_WEEKLY_ONE_IN]))
    sales = (
        SalesRow(date, tank.station_id, round(tank.daily_sales * _WEEK[date.weekday()], -1), tank.product)
        for date in (start + dt.timedelta(day) for day in range(days))
        for tank in tanks
        if tank.station_id in weekly
    )
    service_min = 40.0 if tables.products else 30.0
    return replace(
        tables,
        stations=tuple(
            replace(row, service_min=service_min) if row.station_id in ids else row for row in tables.stations
        ),
        demands=tuple(row for row in tables.demands if row.station_id not in ids),
        tanks=tuple(tanks),
        sales=tuple(sales),
    )


def _tank(station: Station, kind: _Kind, rng: np.random.Generator) -> TankRow:
    """Its reading is anywhere between two deliveries, and lasts through the first day."""
    capacity = 1000.0 * float(rng.choice(kind.sizes))
    capacity = min(capacity, _SMALL_STATION_LITRES) if station.max_vehicle_litres else capacity
    least = _DEAD_STOCK * capacity
    sales = round(min((capacity - least) / rng.uniform(*kind.days), kind.most_sales), -1)
    stock = round(rng.uniform(least + max(_WEEK) * sales + 10, capacity - sales / 2), -1)
    return TankRow(station.station_id, capacity, stock, kind.product, min_litres=least, daily_sales=sales)


def naive_orders(tables: Tables, start: dt.date, days: int) -> Iterator[DemandRow]:
    """Work to size a fleet by: a station's tanks are topped up whenever one would not last until tomorrow."""
    by_station = defaultdict(list)
    for tank in tables.tanks:
        by_station[tank.station_id].append(tank)
    for station in (row for row in tables.stations if row.station_id in by_station):
        tanks, most = by_station[station.station_id], _NAIVE_LOAD_LITRES[bool(station.max_vehicle_litres)]
        figures = [
            (row.stock_litres or 0.0, row.min_litres, row.capacity_litres, row.daily_sales) for row in tanks
        ]
        levels, least, capacity, sales = np.array(figures).T
        for day in range(days):
            if (levels - 2 * sales < least).any():
                litres = np.floor((capacity - levels) * min(1.0, most / (capacity - levels).sum()))
                levels = levels + litres
                for tank, amount in zip(tanks, litres.tolist(), strict=True):
                    date = start + dt.timedelta(day)
                    minutes = station.service_min / len(tanks)
                    yield DemandRow(
                        date, tank.station_id, amount, minutes, deadline=DAY, product=tank.product
                    )
            levels = levels - sales
