"""The checks on readings and tickets."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

from routing_core.intake.audit import Audit
from routing_core.intake.findings import Findings, Origin, quoted
from routing_core.intake.ranges import check_ranges
from routing_core.intake.repeats import check_repeats
from routing_core.intake.tanks import check_minimums, warn_of_units
from routing_core.model import Legs, ReadingRow, Tables, TankRow, tank_text

_TIMES = {"readings": "measured_at", "tickets": "delivered_at"}


def check_readings(audit: Audit) -> None:
    """A repeat counts once. Two rows for one tank and moment that differ are refused."""
    for table, time in _TIMES.items():
        rows, first = audit.rows(table), dict[object, int]()
        again = {
            index: earlier
            for index, row in enumerate(rows)
            if (earlier := first.setdefault((row.station_id, row.product, getattr(row, time)), index))
            != index
        }
        equal = {index: earlier for index, earlier in again.items() if rows[index] == rows[earlier]}

        def describe(index: int, table: str = table, again: dict[int, int] = again) -> tuple[str, str]:
            row = audit.rows(table)[index]
            return (
                f"{quoted(tank_text((row.station_id, row.product)))} at this time is a duplicate of row "
                f"{audit.origin(table).row(again[index])}, but differs from it",
                "Keep the one that is right, or give each its own time.",
            )

        audit.refuse(table, time, [index for index in again if index not in equal], describe)
        check_repeats(audit.findings, audit.origin(table), time, list(equal), list(equal.values()))


def check_stocks(audit: Audit) -> None:
    """Refuse the tanks that have neither a stock nor a reading."""
    read, tanks = {(row.station_id, row.product) for row in audit.tables.readings}, audit.tables.tanks
    is_filled = audit.origin("tanks").is_filled
    audit.refuse(
        "tanks",
        "stock_litres",
        [
            index
            for index, row in enumerate(tanks)
            if row.stock_litres is None
            and (row.station_id, row.product) not in read
            and not is_filled(index, "stock_litres")  # a cell that could not be read is a fault already
        ],
        lambda _: (
            "the value is missing, and the tank has no reading",
            "Fill it in, or add a row to readings.",
        ),
    )


def warn_of_readings(audit: Audit) -> None:
    tanks = {(row.station_id, row.product) for row in audit.tables.tanks}
    stations = {row.station_id for row in audit.tables.stations}
    readings, tickets = audit.tables.readings, audit.tables.tickets
    audit.warn(
        "readings",
        "station_id",
        audit.where("readings", lambda row: (row.station_id, row.product) not in tanks),
        lambda index: (
            f"there is no tank {quoted(tank_text((readings[index].station_id, readings[index].product)))}, "
            "so the row has no effect",
            "Correct the station or the product.",
        ),
    )
    audit.warn(
        "tickets",
        "station_id",
        audit.where("tickets", lambda row: row.station_id not in stations),
        lambda index: (
            f"unknown station {quoted(tickets[index].station_id)}, so the row has no effect",
            "Correct the id.",
        ),
    )


def check_alone(
    readings: Sequence[ReadingRow],
    tanks: Sequence[TankRow],
    litres_column: str,
    origin: Origin,
    findings: Findings,
) -> None:
    """Check a table each of whose rows is a reading, and may change its tank. Raises InputError."""
    tables = Tables((), (), Legs.of([]), (), ())
    stocks = tuple(replace(tank, stock_litres=row.litres) for tank, row in zip(tanks, readings, strict=True))
    as_readings = Audit(replace(tables, readings=tuple(readings)), findings, {"readings": origin})
    as_tanks = Audit(
        replace(tables, tanks=tuple(tanks) if litres_column == "litres" else stocks),
        findings,
        {"tanks": origin},
    )
    for audit in (as_readings, as_tanks) if litres_column == "litres" else (as_tanks,):
        check_ranges(audit)
    check_minimums(as_tanks)
    check_readings(as_readings)
    findings.raise_faults()
    warn_of_units(replace(as_tanks, tables=replace(tables, tanks=stocks)), litres_column)


def warn_of_future(audit: Audit, zone: str) -> None:
    """A trial for dates to come may have readings to match, so those up to its first date are let off."""
    latest = dt.datetime.now(dt.UTC) + dt.timedelta(minutes=15)
    first = min(audit.tables.dates(), default=dt.date.min)
    for table, time in {**_TIMES, "tanks": "measured_at"}.items():
        local = [(at := getattr(row, time)) and at.astimezone(ZoneInfo(zone)) for row in audit.rows(table)]

        def describe(index: int, local: list[dt.datetime] = local) -> tuple[str, str]:
            cure = "Check its date and time zone, unless you are trying out a plan for that time."
            return f"{local[index]:%Y-%m-%d %H:%M} is in the future", cure

        audit.warn(
            table,
            time,
            [index for index, at in enumerate(local) if at and at > latest and at.date() > first],
            describe,
        )
