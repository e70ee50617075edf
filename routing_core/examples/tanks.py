"""Tanks for a generated network, in place of some stations' orders."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from routing_core.examples.forecourts import MOTORWAY, TOWN, VILLAGE, Forecourt, TankKind
from routing_core.model import DAY, DemandRow, SalesHourRow, SalesRow, Station, Tables, TankRow

_MOTORWAY_ONE_IN, _VILLAGE_ONE_IN = 12, 4  # of the stations that admit any tanker
_MOTORWAY_STOPS = 3
_SMALL_STATION_LITRES = 15_000.0  # the largest tank where only a small tanker may enter
_DEAD_STOCK = 0.1  # of the capacity
_WEEK = 0.95, 0.95, 1.0, 1.05, 1.25, 1.0, 0.8  # Monday first
_WEEKLY_ONE_IN = 3
_NAIVE_LOAD_LITRES = 22_000.0, 12_000.0  # what fits any large tanker's compartments, and any small one's


def with_tanks(tables: Tables, share: float, start: dt.date, days: int, rng: np.random.Generator) -> Tables:
    """Give every so many stations the tanks of a motorway, a town or a village station.

    Some of them sell more on Fridays and less on Sundays.
    """
    chosen = [
        row
        for turn, row in enumerate(tables.stations)
        if math.ceil((turn + 1) * share) > math.ceil(turn * share)
    ]
    forecourts = _forecourts(chosen)
    tanks = [
        _tank(station, forecourt, kind, rng)
        for station in chosen
        for forecourt in [forecourts[station.station_id]]
        for kind in (forecourt.three_tanks if tables.products else [forecourt.only_tank])
    ]
    weekly = {row.station_id for row in chosen[::_WEEKLY_ONE_IN]}
    sales = (
        SalesRow(date, tank.station_id, round(tank.daily_sales * _WEEK[date.weekday()], -1), tank.product)
        for date in (start + dt.timedelta(day) for day in range(days))
        for tank in tanks
        if tank.station_id in weekly
    )
    # Rows that name no station stand for the town stations.
    own_hours = {None: TOWN} | {name: kind for name, kind in forecourts.items() if kind is not TOWN}
    service_min = 40.0 if tables.products else 30.0
    return replace(
        tables,
        stations=tuple(
            _station(row, forecourts[row.station_id], service_min) if row.station_id in forecourts else row
            for row in tables.stations
        ),
        demands=tuple(row for row in tables.demands if row.station_id not in forecourts),
        tanks=tuple(tanks),
        sales=tuple(sales),
        sales_hours=tuple(
            SalesHourRow(hour, float(weight), station_id)
            for station_id, forecourt in own_hours.items()
            for hour, weight in enumerate(forecourt.hourly)
            if weight
        ),
    )


def _forecourts(stations: list[Station]) -> dict[str, Forecourt]:
    """Return each station's kind. Those that admit only small tankers are in villages."""
    kinds = {row.station_id: VILLAGE for row in stations}
    for turn, row in enumerate(row for row in stations if not row.max_vehicle_litres):
        if turn % _MOTORWAY_ONE_IN == 1:
            kinds[row.station_id] = MOTORWAY
        elif turn % _VILLAGE_ONE_IN != _VILLAGE_ONE_IN - 1:
            kinds[row.station_id] = TOWN
    return kinds


def _station(row: Station, forecourt: Forecourt, service_min: float) -> Station:
    if forecourt is MOTORWAY:
        row = replace(row, name=f"{row.name} motorway", delivery_hours=None, stops_per_day=_MOTORWAY_STOPS)
    return replace(row, service_min=service_min)


def _tank(station: Station, forecourt: Forecourt, kind: TankKind, rng: np.random.Generator) -> TankRow:
    """Its reading is anywhere between two deliveries, and lasts through the first day if the tank can."""
    capacity = 1000.0 * float(rng.choice(kind.sizes))
    capacity = min(capacity, _SMALL_STATION_LITRES) if station.max_vehicle_litres else capacity
    least = _DEAD_STOCK * capacity
    sales = round(min((capacity - least) / rng.uniform(*kind.days), kind.most_sales), -1)
    fullest = capacity - sales / 2
    stock = round(rng.uniform(min(least + max(_WEEK) * sales + 10, fullest - 0.1 * sales), fullest), -1)
    return TankRow(
        station.station_id,
        capacity,
        stock,
        kind.product,
        min_litres=least,
        daily_sales=sales,
        sure_share=forecourt.sure_share,
        min_drop_litres=float(kind.min_drop_litres),
        step_litres=float(forecourt.step_litres),
    )


def further_loads(tables: Tables) -> dict[str, int]:
    """Return how many loads each station needs on its busiest day, besides the one of `naive_orders`."""
    sales: dict[str, float] = defaultdict(float)
    for tank in tables.tanks:
        sales[tank.station_id] += max(_WEEK) * tank.daily_sales
    return {name: max(0, math.ceil(litres / _NAIVE_LOAD_LITRES[0]) - 1) for name, litres in sales.items()}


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
