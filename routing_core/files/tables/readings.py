"""A table of new readings that comes alone, for tanks that are known already.

It may have the columns of `readings` or those of `tanks`, whose other cells then change the stored tanks.
"""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from routing_core.files.spreadsheets import Column, Reading, Source, read_grid
from routing_core.files.tables.columns import COLUMNS
from routing_core.files.tables.moments import read_moments, with_repeated_hour
from routing_core.files.tables.reader import Spelling
from routing_core.intake import ProductNames, check_alone, quoted
from routing_core.model import Legs, ReadingRow, Tables, TankKey, TankRow, tank_text


class NewReadings(NamedTuple):
    readings: tuple[ReadingRow, ...]
    edits: dict[TankKey, dict[str, Any]]  # the other cells that are filled, by tank and column


def read_reading_rows(
    source: Source, table: str, known: Sequence[TankRow], now: dt.datetime, zone: str, reading: Reading
) -> NewReadings:
    """Return what a table named `readings` or `tanks` says. No time means `now`. Raises InputError."""
    columns = [_column(column, table) for column in COLUMNS["tanks"]]
    litres_column = "litres" if table == "readings" else "stock_litres"
    grid = read_grid(source, table, columns, reading)
    if grid is None:
        return NewReadings((), {})
    tables = Tables((), (), Legs.of([]), (), (), tanks=tuple(known))
    spelling, product_of = Spelling(row.station_id for row in known), ProductNames(tables)
    tanks = {(row.station_id, product_of(row.product)): row for row in known}
    cells = {column.name: grid.values(column.name) for column in columns if column.name != "measured_at"}
    places = zip(cells.pop("station_id"), cells.pop("product"), strict=True)
    keys = [(spelling(station_id or ""), product_of(product)) for station_id, product in places]
    reading.findings.refuse(
        grid.origin,
        "station_id",
        [index for index, key in enumerate(keys) if key not in tanks],
        lambda index: (
            f"there is no tank {quoted(tank_text(keys[index]))}",
            f"{_cure(keys[index][0], tanks)} Load a new tank together with the other tables.",
        ),
    )
    stated = read_moments(grid, "measured_at", zone, reading, expects_times=table == "readings")
    times = with_repeated_hour([at or now for at in stated], keys)
    reading.findings.raise_faults()
    spelling.warn(source.name, reading)
    stocks = cells.pop(litres_column)
    edits = [
        {name: own[index] for name, own in cells.items() if own[index] is not None}
        for index in range(len(keys))
    ]
    rows = [
        ReadingRow(key[0], at, litres or 0.0, key[1] or None)
        for key, at, litres in zip(keys, times, stocks, strict=True)
    ]
    edited = [replace(tanks[key], **edit) for key, edit in zip(keys, edits, strict=True)]
    check_alone(rows, edited, litres_column, grid.origin, reading.findings)
    by_tank: dict[TankKey, dict[str, Any]] = {}
    for index in sorted(range(len(keys)), key=times.__getitem__):
        if edits[index]:
            by_tank.setdefault(keys[index], {}).update(edits[index])
    given = (row for row, litres in zip(rows, stocks, strict=True) if litres is not None)
    return NewReadings(tuple(dict.fromkeys(given)), by_tank)


def _cure(station_id: str, tanks: Iterable[TankKey]) -> str:
    products = [product for station, product in tanks if station == station_id]
    if not products:
        return "Correct the station: no tank has this id."
    if not any(products):
        return "Leave the product empty, as it is for this station's tank."
    return f"Give one of this station's products: {', '.join(map(quoted, products))}."


def _column(column: Column, table: str) -> Column:
    if column.name == "stock_litres" and table == "readings":
        return replace(column, name="litres", required=True, aliases=("stock_litres",))
    return replace(column, required=column.name == "station_id")
