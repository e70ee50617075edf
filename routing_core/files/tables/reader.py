"""The input tables, from the files of a folder or the sheets of a workbook."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from routing_core.files.spreadsheets import (
    COUNT,
    DATE,
    Column,
    Grid,
    Reading,
    Source,
    find_corner,
    folded,
    is_blank,
    nearest,
    parse_id,
    read_grid,
)
from routing_core.files.tables.columns import COLUMNS, OPTIONAL_TABLES, TANK_TABLES
from routing_core.files.tables.entries import Entry, open_table
from routing_core.files.tables.hours_of_day import parse_hour
from routing_core.files.tables.legs import legs_of
from routing_core.files.tables.moments import read_moments, with_repeated_hour
from routing_core.files.tables.square_legs import read_square_legs
from routing_core.files.tables.supply import SUPPLY_ROWS
from routing_core.intake import Origin, quoted
from routing_core.model import (
    DemandRow,
    Fault,
    InputError,
    Legs,
    Product,
    ReadingRow,
    SalesHourRow,
    SalesRow,
    ShiftRow,
    Station,
    Tables,
    TankRow,
    Terminal,
    TicketRow,
    Yard,
)
from routing_core.settings import settings


def read_five_tables(
    entries: Sequence[Entry],
    container: str,
    reading: Reading,
    stored: Tables | None = None,
    *,
    with_tickets: bool = False,
) -> tuple[Tables, dict[str, Origin]]:
    """Return the tables as far as they can be read, and the origins of those that could.

    Beside a `stored` network, any table may be left out. Tickets are read beside tanks, or `with_tickets`.
    """
    grids: dict[str, Grid] = {}
    origins = {}
    legs = None
    has_tanks = any(folded(entry.stem) == "tanks" for entry in entries)
    optional = OPTIONAL_TABLES | ({"demands"} if has_tanks else set())
    optional |= {*COLUMNS} if stored else set()
    for table in COLUMNS:
        try:
            if table in TANK_TABLES and not (has_tanks or stored or (table == "tickets" and with_tickets)):
                if name := next(
                    (entry.name for entry in entries if folded(entry.stem) == folded(table)), None
                ):
                    reading.warn(
                        Fault(f"{quoted(name)} is not read", "It counts only beside tanks.", container)
                    )
                continue
            source = _open(table, entries, container, reading, table in optional)
            if table == "legs" and (square := _square_legs(source, grids, entries, container, reading)):
                legs, origins[table] = square
                continue
            if grid := source and _read_table(source, table, reading, table in optional - {"tanks"}):
                grids[table] = grid
            origins[table] = grid.origin if grid else Origin(table, lambda _: None)
        except InputError as error:
            if table == "products" and not (
                stored or _weighs_loads(grids)
            ):  # it may be a list kept for another purpose
                reading.warn(
                    replace(error.faults[0], cure="The table is ignored, as no shift has max_load_kg.")
                )
            else:
                reading.findings.faults += error.faults
    if "tanks" in grids and not grids["tanks"].size and "demands" in origins.keys() - grids.keys():
        cure = "Give the stations' tanks, or add a demands table."
        reading.findings.faults.append(Fault("the table has no rows", cure, origins["tanks"].file))
    terminals = tuple(Terminal(**row) for row in _rows(grids.get("terminals")))
    stations = tuple(Station(**row) for row in _rows(grids.get("stations")))
    spelling = Spelling(stored.places() if stored else _place_ids(grids))
    shifts = (ShiftRow(**row) for row in _rows(grids.get("shifts")))
    demands = (DemandRow(**row) for row in _rows(grids.get("demands")))
    sales = (SalesRow(**row) for row in _rows(grids.get("sales")))
    hours = (SalesHourRow(**row) for row in _rows(grids.get("sales_hours")))
    if "legs" in grids:
        legs = legs_of(grids["legs"], ("from_id", "to_id", "km", "minutes"), spelling)
    tables = Tables(
        terminals,
        stations,
        Legs.of([]) if legs is None else legs,
        tuple(_respelt(_respelt(row, "terminal_id", spelling), "yard_id", spelling) for row in shifts),
        tuple(_respelt(row, "station_id", spelling) for row in demands),
        products=tuple(Product(**row) for row in _rows(grids.get("products"))),
        tanks=tuple(_respelt(row, "station_id", spelling) for row in _tanks(grids.get("tanks"), reading)),
        sales=tuple(_respelt(row, "station_id", spelling) for row in sales),
        sales_hours=tuple(_respelt(row, "station_id", spelling) if row.station_id else row for row in hours),
        yards=tuple(Yard(**row) for row in _rows(grids.get("yards"))),
        readings=tuple(
            ReadingRow(**row) for row in _timed(grids.get("readings"), "measured_at", spelling, reading)
        ),
        tickets=tuple(
            TicketRow(**row) for row in _timed(grids.get("tickets"), "delivered_at", spelling, reading)
        ),
        **_supply_tables(grids, spelling),
    )
    spelling.warn(container, reading)
    return tables, origins


def _supply_tables(grids: Mapping[str, Grid], spelling: "Spelling") -> dict[str, Any]:
    return {
        table: tuple(_respelt(kind(**row), "terminal_id", spelling) for row in _rows(grids.get(table)))
        for table, kind in SUPPLY_ROWS.items()
    }


def _place_ids(grids: Mapping[str, Grid]) -> set[str]:
    ids = ("terminals", "terminal_id"), ("yards", "yard_id"), ("stations", "station_id")
    return {place for table, name in ids if table in grids for place in grids[table].values(name) if place}


def _square_legs(
    source: Source | None,
    grids: Mapping[str, Grid],
    entries: Sequence[Entry],
    container: str,
    reading: Reading,
) -> tuple[Legs, Origin] | None:
    """None if the legs are not a square table."""
    places = _place_ids(grids)
    if source and (corner := find_corner(source, places)):
        spelling, times = Spelling(places), open_table("minutes", entries, container, reading)
        found = read_square_legs(source, corner, times, places, spelling, reading)
        spelling.warn(source.name, reading)
        return found
    if name := next((entry.name for entry in entries if folded(entry.stem) == "minutes"), None):
        cure = "It counts only beside legs that are a square table of km."
        reading.warn(Fault(f"{quoted(name)} is not read", cure, container))
    return None


def _tanks(grid: Grid | None, reading: Reading) -> list[TankRow]:
    times = read_moments(grid, "measured_at", settings().timezone, reading) if grid else []
    rows = ({**row, "measured_at": at} for row, at in zip(_rows(grid), times, strict=True))
    return [TankRow(**row) for row in rows]


def _timed(grid: Grid | None, column: str, spelling: "Spelling", reading: Reading) -> list[dict[str, Any]]:
    """Return the rows of readings or tickets. Each unreadable time gets a stand-in of its own."""
    rows = [{**row, "station_id": spelling(row["station_id"])} for row in _rows(grid)]
    times = read_moments(grid, column, settings().timezone, reading, expects_times=True) if grid else []
    stand_in = dt.datetime(1970, 1, 2, tzinfo=dt.UTC)
    moments = [at or stand_in + dt.timedelta(seconds=index) for index, at in enumerate(times)]
    if column == "measured_at":  # a gauge reports by the clock, and a ticket that comes twice is a repeat
        moments = with_repeated_hour(moments, [(row["station_id"], row.get("product")) for row in rows])
    return [{**row, column: at.astimezone(dt.UTC)} for row, at in zip(rows, moments, strict=True)]


def _weighs_loads(grids: Mapping[str, Grid]) -> bool:
    return "shifts" in grids and any(grids["shifts"].values("max_load_kg"))


class Spelling:
    """Takes `s1` for the place `S1`, if that is the only one which it can mean."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = set(ids)
        uses = Counter(place.casefold() for place in self._ids)
        self._by_folded = {place.casefold(): place for place in self._ids if uses[place.casefold()] == 1}
        self._corrected: dict[str, str] = {}

    def __call__(self, place: str) -> str:
        if place in self._ids or place.casefold() not in self._by_folded:
            return place
        return self._corrected.setdefault(place, self._by_folded[place.casefold()])

    def warn(self, file: str, reading: Reading) -> None:
        if self._corrected:
            typed, meant = map(quoted, next(iter(self._corrected.items())))
            others = f", and {len(self._corrected) - 1:,} more ids likewise" * (len(self._corrected) > 1)
            message = f"{typed} is read as {meant}, which differs only in letter case{others}"
            reading.warn(Fault(message, "Spell ids alike everywhere.", file))


def _respelt(row: Any, column: str, spelling: Spelling) -> Any:
    place = getattr(row, column) and spelling(getattr(row, column))
    return row if place == getattr(row, column) else replace(row, **{column: place})


def _open(
    table: str, entries: Sequence[Entry], container: str, reading: Reading, optional: bool
) -> Source | None:
    """None for a table that may be left out, and is."""
    if source := open_table(table, entries, container, reading):
        return source
    others = (entry for entry in entries if folded(entry.stem) not in COLUMNS)
    meant = next((entry.name for entry in others if nearest(entry.stem, [*COLUMNS]) == table), None)
    cure = f"Rename {quoted(meant)}, if that is it." if meant else f"Add {table}.csv, or a sheet {table}."
    cure += " Or give the stations' tanks in a table tanks." * (table == "demands" and not optional)
    fault = Fault(f"the {table} table is missing", cure, container)
    if not optional:
        raise InputError(fault)
    if meant:
        reading.warn(fault)
    return None


def _read_table(source: Source, table: str, reading: Reading, optional: bool) -> Grid | None:
    grid = read_grid(source, table, COLUMNS[table], reading)
    if grid is None and not optional:
        needed = ", ".join(column.name for column in COLUMNS[table] if column.required)
        raise InputError(Fault("the table is empty", f"It needs a header with {needed}.", source.name))
    return grid


def _rows(grid: Grid | None) -> Iterable[Mapping[str, Any]]:
    """The fields of each row that have a value. The others take their defaults."""
    if grid is None:
        return
    columns = list(grid.header.positions)
    names = [column.name for column in columns]
    for values in zip(*(_values(grid, column) for column in columns), strict=True):
        yield {name: value for name, value in zip(names, values, strict=True) if value is not None}


def _values(grid: Grid, column: Column) -> list[Any]:
    """A column, with stand-ins where a row must have a value, so that the rest of it is still checked."""
    values = grid.values(column.name)
    if column.kind is COUNT:
        return [value if value is None or abs(value) > 1e15 else int(value) for value in values]
    if column.kind is DATE and (column.name == "date" or column.required):
        cells = grid.coded[column.name]
        typed = [not is_blank(cell) for cell in cells.cells]
        # Each unreadable date gets one of its own, so that its row is nobody's duplicate.
        return [
            dt.date(1970, 1, 1) + dt.timedelta(index % 10_000)
            if value is None and (column.required or typed[code])
            else value
            for index, (value, code) in enumerate(zip(values, cells.codes.tolist(), strict=True))
        ]
    if column.kind is parse_hour:  # likewise for each unreadable hour
        return [-1 - index if value is None else value for index, value in enumerate(values)]
    if column.required:
        stand_in = "" if column.kind is parse_id else 1.0
        return [stand_in if value is None else value for value in values]
    return values
