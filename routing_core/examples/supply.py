"""Yards, loading hours, prices, allowances and equipment for a generated network."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from routing_core.examples.roads import straight_km
from routing_core.model import AllowanceRow, Legs, SupplyRow, Tables, Yard

_PRICES = {None: 4.90, "diesel": 4.90, "pb95": 5.10, "pb98": 5.45}
_DAYS_BETWEEN_LISTS = 4
_LEAST_PRICED_DAYS = 40  # so that a simulated month has price changes too
_DAYS_BEFORE, _LEAST_DAYS_LEFT = 9, 21  # of an allowance, when the horizon starts
_ALLOWED = 1.25  # times what a terminal's own stations need, so that its neighbours cannot all come too
_TIED_ONE_IN = 10  # of the stations, which take only their own terminal's fuel


def with_supply(
    tables: Tables, homes: Mapping[str, str], start: dt.date, days: int, rng: np.random.Generator
) -> Tables:
    """Let every shift load anywhere. `homes` has the terminal whose fleet is sized to serve each station.

    Every second terminal parks its small tankers at a yard, every third closes at night, and the cheapest
    quarter ration their fuel.
    """
    terminal_ids = [row.terminal_id for row in tables.terminals]
    yards = {
        row.terminal_id: Yard(
            f"Y{number}",
            (row.name or "").replace("terminal", "yard"),
            round((row.lat or 0) + rng.choice([-1, 1]) * rng.uniform(0.04, 0.08), 5),
            round((row.lon or 0) + rng.choice([-1, 1]) * rng.uniform(0.06, 0.12), 5),
        )
        for number, row in enumerate(tables.terminals[::2], 1)
    }
    margins = dict(zip(terminal_ids, rng.uniform(0, 0.012, len(terminal_ids)).tolist(), strict=True))
    rationed = sorted(terminal_ids, key=margins.__getitem__)[: max(1, len(terminal_ids) // 4)]
    smallest = min(row.capacity_litres for row in tables.shifts)
    return replace(
        tables,
        terminals=tuple(
            replace(row, loading_hours="4-23") if number % 3 == 1 else row
            for number, row in enumerate(tables.terminals)
        ),
        yards=tuple(yards.values()),
        legs=_with_yard_legs(tables, yards),
        stations=tuple(
            replace(
                row,
                supplied_from=None if number % _TIED_ONE_IN else homes[row.station_id],
                needs="pump" if row.max_vehicle_litres and number % 2 else None,
            )
            for number, row in enumerate(tables.stations, 1)
        ),
        shifts=tuple(
            replace(row, load_at="any", equipment="pump", yard_id=yard.yard_id if yard else None)
            if row.capacity_litres == smallest
            else replace(row, load_at="any")
            for row in tables.shifts
            for yard in [yards.get(row.terminal_id)]
        ),
        supply=tuple(_price_lists(tables, margins, start, days, rng)),
        allowances=tuple(_allowances(tables, homes, rationed, start, days)),
    )


def _with_yard_legs(tables: Tables, yards: Mapping[str, Yard]) -> Legs:
    """A yard has legs to its terminal, and to every place that its terminal has legs to."""
    legs, places = tables.legs, tables.places()
    points = np.array(
        [(row.lat, row.lon) for row in (*(places[place] for place in legs.ids), *yards.values())]
    )
    origins, destinations = [], []
    for number, terminal_id in enumerate(yards, len(legs.ids)):
        terminal = legs.ids.index(terminal_id)
        others = [terminal, *legs.destination[legs.origin == terminal]]
        origins += [*[number] * len(others), *others]
        destinations += [*others, *[number] * len(others)]
    km = (1.25 * straight_km(points[origins], points[destinations]) + 0.8).round(1)
    return Legs(
        (*legs.ids, *(yard.yard_id for yard in yards.values())),
        np.append(legs.origin, origins).astype(np.int32),
        np.append(legs.destination, destinations).astype(np.int32),
        np.append(legs.km, km),
        np.append(legs.minutes, np.ceil(4 + km)),
        np.append(legs.closed, np.zeros(len(km), bool)),
    )


def _price_lists(
    tables: Tables, margins: Mapping[str, float], start: dt.date, days: int, rng: np.random.Generator
) -> Iterator[SupplyRow]:
    """The market moves all prices together, and each terminal keeps its own margin above it."""
    products = {row.product for row in tables.demands} | {row.product for row in tables.tanks}
    market = 0.0
    for day in range(-2, max(days, _LEAST_PRICED_DAYS), _DAYS_BETWEEN_LISTS):
        for terminal_id, margin in margins.items():
            for product in sorted(products, key=str):
                price = round(_PRICES[product] + market + margin, 3)
                yield SupplyRow(terminal_id, product, start + dt.timedelta(day), price)
        market += rng.normal(0, 0.003)


def _allowances(
    tables: Tables, homes: Mapping[str, str], rationed: list[str], start: dt.date, days: int
) -> Iterator[AllowanceRow]:
    daily: dict[str, float] = defaultdict(float)
    for tank in tables.tanks:
        daily[homes[tank.station_id]] += tank.daily_sales
    for row in tables.demands:
        daily[homes[row.station_id]] += row.litres / days * (row.need == "must")
    days_left = max(_LEAST_DAYS_LEFT, 2 * days)
    for terminal_id in rationed:
        pace = max(10_000.0, round(_ALLOWED * daily[terminal_id], -3))
        yield AllowanceRow(
            terminal_id,
            first_date=start - dt.timedelta(_DAYS_BEFORE),
            last_date=start + dt.timedelta(days_left - 1),
            max_litres=pace * (_DAYS_BEFORE + days_left),
            used_litres=pace * _DAYS_BEFORE,
            used_through=start - dt.timedelta(1),
        )
