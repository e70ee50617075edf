"""The paper's files: one row for each station with columns for each day, and a file of legs."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from routing_core.files.spreadsheets import (
    COUNT,
    DEGREES,
    HOURS,
    KM,
    LITRES,
    Cell,
    Column,
    Grid,
    Reading,
    Source,
    find_header,
    folded,
    parse_clock,
    parse_flag,
    parse_id,
    read_grid,
    trimmed,
)
from routing_core.files.tables import Spelling, legs_of, some_legs
from routing_core.intake import Origin, check_repeats, quoted
from routing_core.model import (
    MAX_DAYS,
    DemandRow,
    Fault,
    InputError,
    Legs,
    ShiftRow,
    Station,
    Tables,
    Terminal,
)

_MOST_SHIFTS = 1000  # of one terminal on one day
_LEG_COLUMNS = (
    Column("id_od", parse_id, True),
    Column("Id_do", parse_id, True),
    Column("km", KM, True),
    Column("czas", HOURS, True),
)
_HEADERS = {  # where a column of the five tables comes from, with {} for the day's number
    **dict.fromkeys(("terminal_id", "station_id"), "ID"),
    **dict.fromkeys(("litres", "capacity_litres"), "Popyt{}"),
    **dict.fromkeys(("service_min", "loading_min"), "Service_time{}"),
    **dict.fromkeys(("deadline", "end"), "Max_godz{}"),
    "max_visits": "MAX_L_ODW",
    "lat": "Szer.geogr",
    "lon": "Dl.geogr.",
    "from_id": "id_od",
    "to_id": "Id_do",
    "minutes": "czas",
}


@dataclass(frozen=True)
class _Place:
    """One row of the station file. Days count from 1, as in its headers."""

    index: int
    cells: dict[str, Any]
    dates: dict[int, dt.date]

    @property
    def id(self) -> str:
        return self.cells["ID"] or ""

    @property
    def point(self) -> dict[str, Any]:
        return {"lat": self.cells["Szer.geogr"], "lon": self.cells["Dl.geogr."]}

    def number(self, name: str, day: int) -> float:
        return self.cells[f"{name}{day}"] or 0.0

    def minutes(self, name: str, day: int) -> float:
        return round(60 * self.number(name, day), 9)

    def takes_delivery(self, day: int) -> bool:
        return self.number("Mozna", day) == 1 and self.number("Popyt", day) > 0


def samat_days(source: Source) -> int:
    """The days of a Samat station file, or 0 if it is something else."""
    header = find_header(source, _columns(1))
    matches = (re.fullmatch(r"popyt(\d{1,9})", folded(title)) for title in (header.titles if header else ()))
    return max((int(match[1]) for match in matches if match), default=0)


def read_samat(
    source: Source, legs_source: Source, start: dt.date, reading: Reading
) -> tuple[Tables, dict[str, Origin]]:
    grid, places = _read_places(source, start, reading)
    rows: dict[str, list[tuple[Any, int, int]]] = {
        "terminals": [],
        "stations": [],
        "shifts": [],
        "demands": [],
    }
    vehicles: dict[int, int] = {}
    for place in places:
        if any(place.number("Popyt", day) < 0 for day in place.dates) and _is_terminal(place):
            terminal = _terminal(place)
            rows["terminals"].append((terminal, place.index, 1))
            rows["shifts"] += _shifts(place, terminal, vehicles, grid.origin, reading)
        else:
            visits = place.cells["MAX_L_ODW"]
            visits = visits if visits is None or abs(visits) > 1e15 else int(visits)
            rows["stations"].append((Station(place.id, max_visits=visits, **place.point), place.index, 1))
            rows["demands"] += _demands(place, grid.origin, reading)
    if not rows["terminals"] and not reading.findings.faults:
        cure = "Give the terminal's row its tankers' capacity with a minus sign, such as -39000."
        reading.findings.faults.append(Fault("no row is a terminal", cure, source.name, None, "Popyt1"))
    origins = {table: _origin(grid.origin, entries) for table, entries in rows.items()}
    legs = Legs.of([])
    try:
        legs, origins["legs"] = _read_legs(legs_source, [place.id for place in places], reading)
        _warn_of_places_without_legs(places, legs, grid.origin, reading)
    except InputError as error:
        reading.findings.faults += error.faults
    tables: dict[str, Any] = {table: tuple(row for row, _, _ in entries) for table, entries in rows.items()}
    return Tables(legs=legs, exhaustive=True, **tables), origins


def _columns(days: int) -> list[Column]:
    columns = [Column("ID", parse_id, True), Column("MAX_L_ODW", COUNT, True)]
    for day in range(1, days + 1):
        columns += [
            Column(f"Popyt{day}", LITRES, True),
            Column(f"Service_time{day}", HOURS, True),
            Column(f"Mozna{day}", _count_or_flag, True),
            Column(f"Musi{day}", parse_flag, True),
            Column(f"Max_godz{day}", _hours),
        ]
    columns += [Column(f"Musi{day}_{day + 1}", parse_flag) for day in range(1, days)]
    return [*columns, Column("Szer.geogr", DEGREES), Column("Dl.geogr.", DEGREES)]


def _count_or_flag(cell: Cell) -> float:
    whole = re.fullmatch(r"(\d{1,9})(?:[.,]0*)?", trimmed(cell))
    return float(whole[1] if whole else parse_flag(cell))


def _hours(cell: Cell) -> float:
    """Decimal hours, as the format has them, or a clock time."""
    text = trimmed(cell).replace(",", ".")
    return float(text) if re.fullmatch(r"-?\d+\.?\d*", text) else parse_clock(cell) / 60


def _read_places(source: Source, start: dt.date, reading: Reading) -> tuple[Grid, list[_Place]]:
    days = samat_days(source)
    if days > MAX_DAYS:
        message = f"{days} days are more than the limit of {MAX_DAYS}"
        raise InputError(Fault(message, "Plan fewer days at a time.", source.name, None, f"Popyt{days}"))
    columns = _columns(days)
    grid = read_grid(source, "stations", columns, reading)
    assert grid is not None  # it has the header by which it was recognised
    names = [column.name for column in columns]
    for title in grid.header.titles:
        if re.fullmatch(r"musi\d+to\d+", folded(title)) and folded(title) not in map(folded, names):
            message = "a requirement can only span two days in a row, both in the file"
            fault = Fault(
                message, "Delete the column, or use the five tables.", source.name, grid.header.row, title
            )
            reading.findings.faults.append(fault)
    dates = {day: start + dt.timedelta(day - 1) for day in range(1, days + 1)}
    first: dict[tuple[Any, ...], int] = {}
    rows = enumerate(zip(*map(grid.values, names), strict=True))
    repeats = {index: first[row] for index, row in rows if first.setdefault(row, index) != index}
    check_repeats(reading.findings, grid.origin, "ID", list(repeats), list(repeats.values()))
    return grid, [_Place(index, dict(zip(names, row, strict=True)), dates) for row, index in first.items()]


def _is_terminal(place: _Place) -> bool:
    """A row with litres of both signs is a station with a slip in it."""
    return all(place.number("Popyt", day) <= 0 for day in place.dates)


def _terminal(place: _Place) -> Terminal:
    working = [day for day in place.dates if place.number("Mozna", day)] or [1]
    return Terminal(
        place.id, loading_min=min(place.minutes("Service_time", day) for day in working), **place.point
    )


def _shifts(
    place: _Place, terminal: Terminal, vehicles: dict[int, int], origin: Origin, reading: Reading
) -> Iterator[tuple[ShiftRow, int, int]]:
    """`vehicles` counts each day's shifts so far, since a second terminal numbers on from the first."""
    for day, date in place.dates.items():
        count = int(place.number("Mozna", day))
        if count > _MOST_SHIFTS:
            message = f"{count:,} shifts are more than the limit of {_MOST_SHIFTS:,}"
            reading.findings.faults.append(origin.fault(place.index, f"Mozna{day}", message, "Correct it."))
            continue
        for _ in range(count):
            vehicles[day] = vehicles.get(day, 0) + 1
            shift = ShiftRow(
                str(vehicles[day]),
                place.id,
                -place.number("Popyt", day),
                date,
                # A terminal has one loading time, so a day's longer one becomes a later start.
                start=place.minutes("Service_time", day) - terminal.loading_min,
                end=place.minutes("Max_godz", day) or None,
                full_load=True,
                min_trips=1,
                tanker_id=f"{date} {vehicles[day]}",  # any tanker, and so never the one of another day
            )
            yield shift, place.index, day


def _demands(place: _Place, origin: Origin, reading: Reading) -> Iterator[tuple[DemandRow, int, int]]:
    """A row for every day, with no litres where `Mozna` forbids it, so that no window fills the gap."""
    last_days = _requirements(place)
    for day, date in place.dates.items():
        litres, last = place.number("Popyt", day), last_days.get(day)
        # With its litres unreadable, this may well be the terminal's row.
        if place.number("Mozna", day) > 1 and place.cells[f"Popyt{day}"] is not None:
            message = f"{place.number('Mozna', day):g} is neither yes nor no"
            reading.findings.faults.append(origin.fault(place.index, f"Mozna{day}", message, "Write 1 or 0."))
        row = DemandRow(
            date,
            place.id,
            litres if place.takes_delivery(day) else min(litres, 0.0),
            place.minutes("Service_time", day),
            deadline=place.minutes("Max_godz", day) or None,
            need="may" if last is None else "must",
            due=place.dates[last] if last and last > day else None,
        )
        if last and litres >= 0 and not any(map(place.takes_delivery, range(day, last + 1))):
            # With no litres the requirement would vanish. A window that never opens keeps it, as unserved.
            row = replace(row, litres=litres or 1.0, earliest=1.0, deadline=0.0)
            message = f"{quoted(place.id)} must be served, but Mozna or Popyt is 0, so it will be unserved"
            column = f"Musi{day}" if last == day else f"Musi{day}_{last}"
            reading.warn(origin.fault(place.index, column, message, "Allow the day, or clear Musi."))
        yield row, place.index, day


def _requirements(place: _Place) -> dict[int, int]:
    """The last day of each requirement, by its first."""
    last_days = {day: day for day in place.dates if place.cells[f"Musi{day}"]}
    for day in place.dates:
        if place.cells.get(f"Musi{day}_{day + 1}"):
            # A day has one row. Beside MusiK, this is met along with it, or else falls to the next day.
            first = day + 1 if day in last_days and not place.takes_delivery(day) else day
            last_days.setdefault(first, day + 1)
    return last_days


def _origin(file: Origin, entries: Sequence[tuple[Any, int, int]]) -> Origin:
    return Origin(
        file.file,
        lambda index: file.row(entries[index][1]),
        lambda index, column: _HEADERS.get(column, column).format(entries[index][2]),
    )


def _warn_of_places_without_legs(places: list[_Place], legs: Legs, origin: Origin, reading: Reading) -> None:
    """Legs to unknown places are dropped, so nothing else would show a mistyped id."""
    joined, ids = set(legs.ids), {place.index: place.id for place in places}
    reading.findings.warn(
        origin,
        "ID",
        [place.index for place in places if place.id not in joined],
        lambda index: (f"{quoted(ids[index])} has no legs", "Check the id, or add its legs."),
    )


def _read_legs(source: Source, places: list[str], reading: Reading) -> tuple[Legs, Origin]:
    grid = read_grid(source, "legs", _LEG_COLUMNS, reading)
    spelling, wanted = Spelling(places), {"", *places}
    legs = legs_of(grid, ("id_od", "Id_do", "km", "czas"), spelling) if grid else Legs.of([])
    spelling.warn(source.name, reading)
    is_wanted = np.array([place in wanted for place in legs.ids], bool)
    rows = np.flatnonzero(is_wanted[legs.origin] & is_wanted[legs.destination])
    if grid is None or not len(rows):
        message = "no leg joins two places of the station file"
        if places and legs.ids:
            message += f", which has ids such as {quoted(places[0])} where this has {quoted(legs.ids[0])}"
        cure = "Give the legs of this region, and check that both files spell ids alike."
        raise InputError(Fault(message, cure, source.name))
    legs, file = some_legs(legs, rows), grid.origin
    origin = Origin(
        file.file,
        lambda at: file.row(rows[at]),
        lambda _, column: _HEADERS.get(column, column),
        unread=lambda later, earlier: file.unread(rows[later], rows[earlier]) if file.unread else {},
    )
    return replace(legs, minutes=np.round(60 * legs.minutes, 9)), origin
