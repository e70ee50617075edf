"""The table of what was really delivered."""

import datetime as dt
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

from routing_core.files.spreadsheets import (
    Cell,
    Grid,
    Reading,
    Source,
    UnreadableError,
    parse_clock,
    read_grid,
    trimmed,
)
from routing_core.files.tables.columns import DELIVERY_COLUMNS
from routing_core.files.tables.moments import parse_moment
from routing_core.files.tables.reader import Spelling
from routing_core.intake import Findings, check_repeats, quoted
from routing_core.model import (
    MAX_AMOUNT,
    MAX_ID_LENGTH,
    MAX_MINUTES,
    DeliveryRow,
    Fault,
    InputError,
    Tables,
    TankRow,
    elapsed,
    listed,
    moment,
    tank_text,
)


def read_delivery_rows(
    source: Source, station_ids: Collection[str], zone: str, reading: Reading
) -> tuple[DeliveryRow, ...]:
    """Raises InputError with every fault. Times with no offset are those of `zone`."""
    parser = partial(_parse_moment, zone=zone, order=reading.date_order)
    columns = [replace(c, kind=parser) if c.name == "delivered_at" else c for c in DELIVERY_COLUMNS]
    grid = read_grid(source, "deliveries", columns, reading)
    if grid is None:
        return ()
    spelling = Spelling(station_ids)
    rows, spelt = {}, dict[str, str]()
    for index, values in enumerate(zip(*(grid.values(column.name) for column in columns), strict=True)):
        date, station_id, product, litres, at = values
        if date and litres is not None:  # the others have their faults already
            at = (
                moment(date, elapsed(date, at, zone), zone)
                if isinstance(at, float) and 1970 <= date.year <= 2999
                else at
            )
            product = spelt.setdefault(" ".join((product or "").split()).casefold(), product or "")
            rows[index] = DeliveryRow(date, spelling(station_id or ""), litres, product, at)
    _check(rows, grid, reading)
    reading.findings.raise_faults()
    spelling.warn(source.name, reading)
    reading.findings.warn(
        grid.origin,
        "station_id",
        [index for index, row in rows.items() if row.station_id not in station_ids],
        lambda index: (
            f"unknown station {quoted(rows[index].station_id)}, so the row has no effect",
            "Correct the id.",
        ),
    )
    return tuple(dict.fromkeys(rows.values()))


def read_tank_deliveries(
    source: Source, tables: Tables, zone: str, reading: Reading
) -> tuple[DeliveryRow, ...]:
    """The rows that count towards the levels of the tables' tanks. Faults go to the reading's findings."""
    stations, own = {row.station_id for row in tables.stations}, replace(reading, findings=Findings())
    try:
        rows = read_delivery_rows(source, stations, zone, own)
    except InputError as error:
        reading.findings.faults += error.faults
        return ()
    reading.findings.warnings += own.findings.warnings

    def key(row: DeliveryRow | TankRow) -> tuple[str, str]:
        return row.station_id, " ".join((row.product or "").casefold().split())

    tanks = set(map(key, tables.tanks))
    others = (row for row in rows if key(row) not in tanks and row.station_id in stations)
    if names := list(dict.fromkeys(tank_text((row.station_id, row.product)) for row in others)):
        cure = "Check the product. Deliveries for orders count only in plans from the database."
        reading.warn(
            Fault(f"the rows of {listed(names)} are for no tank, and are ignored", cure, source.name)
        )
    return tuple(row for row in rows if key(row) in tanks)


def _check(rows: dict[int, DeliveryRow], grid: Grid, reading: Reading) -> None:
    def refuse(column: str, wrong: list[int], message: str, cure: str) -> None:
        reading.findings.refuse(grid.origin, column, wrong, lambda _: (message, cure))

    def where(test: Callable[[DeliveryRow], object]) -> list[int]:
        return [index for index, row in rows.items() if test(row)]

    refuse(
        "date",
        where(lambda row: not 1970 <= row.date.year <= 2999),
        "this is not a date of a delivery",
        "Correct the year.",
    )
    refuse("station_id", where(lambda row: not row.station_id), "the id is missing", "Name a station.")
    for column in "station_id", "product":
        odd = [
            index
            for index, row in rows.items()
            if len(text := getattr(row, column)) > MAX_ID_LENGTH or "\0" in text
        ]
        refuse(column, odd, f"the value has a NUL, or over {MAX_ID_LENGTH} characters", "Type it again.")
    refuse(
        "litres",
        where(lambda row: not 0 <= row.litres <= MAX_AMOUNT),
        f"this is not from 0 to {MAX_AMOUNT:,} litres",
        "Write 0 for a delivery that failed.",
    )
    first: dict[object, DeliveryRow] = {}
    repeats = where(lambda row: first.setdefault((row.date, row.station_id, row.product), row) != row)
    refuse(
        "station_id",
        repeats,
        "an earlier row has the same date, station and product",
        "Give their total in one row.",
    )
    index_of: dict[DeliveryRow, int] = {}
    equal = {index: index_of[row] for index, row in rows.items() if index_of.setdefault(row, index) != index}
    check_repeats(reading.findings, grid.origin, "station_id", list(equal), list(equal.values()))


def _parse_moment(cell: Cell, zone: str, order: str | None) -> dt.datetime | float:
    """A date with a time, or else the clock minutes on the row's own date."""
    if at := parse_moment(cell, zone, order):
        return at
    with suppress(UnreadableError):
        if (minutes := float(parse_clock(cell))) <= MAX_MINUTES:
            return minutes
    cure = "Write it as 2027-01-11 14:30, or as 14:30 on the row's date."
    raise UnreadableError(f"{quoted(trimmed(cell))} is not a time of delivery", cure)
