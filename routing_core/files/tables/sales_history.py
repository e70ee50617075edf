"""The table `sales_history`, which is read by column since it may have millions of rows."""

import datetime as dt
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from routing_core.files.spreadsheets import DATE, LITRES, Column, Grid, Reading, Source, parse_id, read_grid
from routing_core.files.tables.hours_of_day import parse_hour
from routing_core.intake import check_repeats, quoted
from routing_core.model import (
    HOURS,
    MAX_AMOUNT,
    MAX_ID_LENGTH,
    WHOLE_DAY,
    SalesHistory,
    TankKey,
    TillRows,
    elapsed,
    litres_text,
)

HISTORY_COLUMNS = (
    Column("date", DATE, True),
    Column("hour", parse_hour),
    Column("station_id", parse_id, True),
    Column("product", parse_id),
    Column("litres", LITRES, True),
)

_YEARS = range(1970, 2999)


def read_history_rows(source: Source, zone: str, reading: Reading) -> SalesHistory:
    """Return the rows of each tank. If there are faults, they are in the reading's findings."""
    faults = len(reading.findings.faults)
    grid = read_grid(source, "sales_history", HISTORY_COLUMNS, reading)
    if grid is None or not grid.size:
        return {}
    _check_cells(grid, reading)
    if len(reading.findings.faults) > faults:
        return {}
    keys, tank = _tanks(grid)
    day = _column(grid, "date", dt.date.toordinal, 0).astype(np.int32)
    hour = _column(grid, "hour", int, WHOLE_DAY).astype(np.int8)
    litres = grid.numbers["litres"].copy()
    order = _without_repeats(grid, tank, day, hour, litres, zone, reading)
    ends = np.searchsorted(tank[order], np.arange(1, len(keys)))
    return {
        key: TillRows(day[own], hour[own], litres[own].astype(np.float32))
        for key, own in zip(keys, np.split(order, ends), strict=True)
    }


def history_cells(history: SalesHistory) -> Iterator[list[Any]]:
    """Yield the rows to write, with the cells of `HISTORY_COLUMNS`."""
    for (station_id, product), rows in history.items():
        dates = {day: dt.date.fromordinal(day) for day in np.unique(rows.day).tolist()}
        for day, hour, litres in zip(
            rows.day.tolist(), rows.hour.tolist(), rows.litres.tolist(), strict=True
        ):
            yield [
                dates[day],
                None if hour == WHOLE_DAY else hour,
                station_id,
                product or None,
                round(litres, 2),
            ]


def _column(grid: Grid, name: str, convert: Callable[[Any], int], empty: int) -> NDArray[np.int64]:
    """Return a number for each row's cell. Each different cell is converted once."""
    if name not in grid.coded:
        return np.full(grid.size, empty)
    column = grid.coded[name]
    return np.array([empty if value is None else convert(value) for value in column.values])[column.codes]


def _check_cells(grid: Grid, reading: Reading) -> None:
    def refuse(
        name: str, is_wrong: Callable[[Any], bool], message: str, cure: str, empty: bool = False
    ) -> None:
        wrong = np.flatnonzero(_column(grid, name, is_wrong, empty))
        reading.findings.refuse(grid.origin, name, wrong, lambda _: (message, cure))

    refuse(
        "station_id", lambda name: not name, "the value is missing", "Fill it in, or delete the row.", True
    )
    for name in "station_id", "product":
        message = f"the text has more than {MAX_ID_LENGTH} characters"
        refuse(name, lambda text: len(text) > MAX_ID_LENGTH, message, "Shorten it.")
    refuse("date", lambda date: date.year not in _YEARS, "this is not a date of sales", "Correct the year.")
    cure = "Name an hour by its start, from 0 to 23. If yours run from 1 to 24, take 1 off each."
    refuse("hour", lambda hour: not 0 <= hour < HOURS, "a day has no such hour", cure)
    litres = grid.numbers["litres"]
    reading.findings.refuse(
        grid.origin,
        "litres",
        np.flatnonzero((litres < 0) | (litres > MAX_AMOUNT)),
        lambda at: (
            f"sales cannot be {litres[at]:g} litres",
            f"Give from 0 to {MAX_AMOUNT:,}. Take a refund off the sale that it corrects, or delete its row.",
        ),
    )


def _tanks(grid: Grid) -> tuple[list[TankKey], NDArray[np.int64]]:
    """Return the tanks, and each row's number among them. A product keeps its first spelling."""
    stations: dict[str, int] = {}
    products, spellings = {"": 0}, {"": ""}

    def product_number(name: str) -> int:
        spelt = spellings.setdefault(" ".join(name.split()).casefold(), name)
        return products.setdefault(spelt, len(products))

    station = _column(grid, "station_id", lambda name: stations.setdefault(name, len(stations)), 0)
    product = _column(grid, "product", product_number, 0)
    pairs, tank = np.unique(station * len(products) + product, return_inverse=True)
    station_ids, names = list(stations), list(products)
    return [(station_ids[pair // len(names)], names[pair % len(names)]) for pair in pairs.tolist()], tank


def _without_repeats(
    grid: Grid,
    tank: NDArray[np.int64],
    day: NDArray[np.int32],
    hour: NDArray[np.int8],
    litres: NDArray[np.float64],
    zone: str,
    reading: Reading,
) -> NDArray[np.int64]:
    """Return the rows that count, by tank and time. An hour that happens twice is added up in `litres`."""
    key = (tank << 32) + day.astype(np.int64) * (HOURS + 1) + hour
    order = np.argsort(key, kind="stable")
    is_first = np.diff(key[order], prepend=-1) != 0
    later = order[~is_first]
    earlier = order[is_first][np.cumsum(is_first)[~is_first] - 1]
    by_row = np.argsort(later)
    later, earlier = later[by_row], earlier[by_row]
    same = litres[later] == litres[earlier]
    check_repeats(reading.findings, grid.origin, "litres", later[same], earlier[same])
    clashes = {}
    for row, first in zip(later[~same].tolist(), earlier[~same].tolist(), strict=True):
        if _happens_twice(dt.date.fromordinal(day[row]), int(hour[row]), zone):
            litres[first] += litres[row]
        else:
            clashes[row] = first

    def describe(row: int) -> tuple[str, str]:
        station_id = grid.coded["station_id"].values[grid.coded["station_id"].codes[row]]
        return (
            f"row {grid.origin.row(clashes[row])} has {litres_text(litres[clashes[row]])} litres for the "
            f"same product and time at {quoted(station_id)}",
            "Give one row with the total of all pumps, or tell the rows apart by hour or product.",
        )

    reading.findings.refuse(grid.origin, "litres", list(clashes), describe)
    counted: NDArray[np.int64] = order[is_first]
    return counted


def _happens_twice(date: dt.date, hour: int, zone: str) -> bool:
    return hour != WHOLE_DAY and elapsed(date, 60 * hour + 60, zone) - elapsed(date, 60 * hour, zone) > 60
