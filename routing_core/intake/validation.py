"""The checks that all input meets, whether it comes from files or from Postgres."""

import dataclasses
from collections.abc import Mapping, Sequence
from operator import attrgetter

import numpy as np

from routing_core.intake.audit import KEYS, Audit
from routing_core.intake.findings import Findings, Origin, quoted
from routing_core.intake.products import check_products, warn_of_products
from routing_core.intake.ranges import check_ranges
from routing_core.intake.readings import check_readings, check_stocks, warn_of_readings
from routing_core.intake.references import check_known, unknown
from routing_core.intake.repeats import check_repeats
from routing_core.intake.slips import warn_of_slips
from routing_core.intake.spelling import with_one_spelling
from routing_core.intake.supply_checks import check_supply, warn_of_supply
from routing_core.intake.tankers import check_starts
from routing_core.intake.tanks import check_tanks, warn_of_tanks
from routing_core.model import MAX_ROWS, DemandRow, Fault, Tables, litres_text, parse_terminals

_SECOND_TANK = (
    "Put further readings in a table readings. For two tanks of one product, give their sums in one row."
)


def validate(
    tables: Tables,
    origins: Mapping[str, Origin] | None = None,
    findings: Findings | None = None,
    *,
    stocks_needed: bool = True,
) -> tuple[str, ...]:
    """Return the warnings, or raise InputError with every fault.

    Faults name the table and the row's key, unless a reader gives `origins` for the tables that it could
    read. `findings` holds what the reader has found already. Stocks are not needed where the database
    may hold the readings.
    """
    audit = Audit(with_one_spelling(tables), findings or Findings(), origins)
    oversized = [table for table, limit in MAX_ROWS.items() if len(getattr(tables, table, ())) > limit]
    audit.findings.faults += [too_many_rows(table, audit.origin(table).file) for table in oversized]
    if not oversized:
        check_ranges(audit)
        _check_within_rows(audit)
        for table in KEYS:
            _check_duplicates(audit, table)
        _check_duplicate_legs(audit)
        check_starts(audit)
        check_products(audit)
        _check_references(audit)
        check_tanks(audit)
        check_readings(audit)
        if stocks_needed:
            check_stocks(audit)
        check_supply(audit)
        _check_leg_ends(audit)
        _check_roads_can_be_estimated(audit)
    audit.findings.raise_faults()
    warn_of_slips(audit)
    warn_of_products(audit)
    warn_of_tanks(audit)
    warn_of_readings(audit)
    warn_of_supply(audit)
    return tuple(audit.findings.warnings)


def too_many_rows(table: str, file: str, limit: int | None = None) -> Fault:
    message = f"there are more {table} than the limit of {limit or MAX_ROWS[table]:,}"
    return Fault(message, "Plan fewer regions or days at a time.", file)


def _check_within_rows(audit: Audit) -> None:
    shifts, demands = audit.tables.shifts, audit.tables.demands
    audit.refuse(
        "shifts",
        "min_trips",
        audit.where("shifts", lambda row: row.min_trips > row.max_trips >= 0),
        lambda index: (
            f"min_trips is {shifts[index].min_trips}, but max_trips is {shifts[index].max_trips}",
            "Lower min_trips, or raise max_trips.",
        ),
    )
    audit.refuse(
        "shifts",
        "capacity_litres",
        audit.where("shifts", lambda row: row.capacity_litres == 0 and row.max_trips),
        lambda _: ("the tanker holds nothing", "Give its litres, or take it off the road with max_trips 0."),
    )
    audit.refuse(
        "demands",
        "due",
        audit.where("demands", lambda row: row.due and row.due < row.date),
        lambda index: (
            f"the due date {demands[index].due} is before the date {demands[index].date}",
            "Give the last day on which the station may be filled, or leave it empty.",
        ),
    )


def _check_duplicates(audit: Audit, table: str) -> None:
    rows, key, column = audit.rows(table), attrgetter(*KEYS[table]), KEYS[table][-1]
    first: dict[object, int] = {}
    again = {
        index: first[key(row)]
        for index, row in enumerate(rows)
        if first.setdefault(key(row), index) != index and getattr(row, column) not in (None, "")
    }
    equal = {index: earlier for index, earlier in again.items() if rows[index] == rows[earlier]}

    def describe(index: int) -> tuple[str, str]:
        row, earlier = rows[index], first[key(rows[index])]
        names = [field.name for field in dataclasses.fields(row)]
        differing = [name for name in names if getattr(row, name) != getattr(rows[earlier], name)]
        on_date = f" on {row.date}" if getattr(row, "date", None) else ""
        product = f" with {quoted(row.product)}" if "product" in KEYS[table][:-1] and row.product else ""
        return (
            f"{quoted(getattr(row, column))}{product}{on_date} is a duplicate of row "
            f"{audit.origin(table).row(earlier)}, but differs in {', '.join(differing)}",
            _second_shift(row.vehicle_id)
            if table == "shifts"
            else _SECOND_TANK
            if table == "tanks"
            else _second_order([rows[earlier], *(rows[at] for at in again if again[at] == earlier)])
            if table == "demands"
            else "Keep one of the two rows.",
        )

    audit.refuse(table, column, [index for index in again if index not in equal], describe)
    check_repeats(audit.findings, audit.origin(table), column, list(equal), list(equal.values()))


def _second_order(rows: Sequence[DemandRow]) -> str:
    total = litres_text(sum(row.litres for row in rows))
    return (
        f"If all are to be delivered, give their total of {total} litres "
        "in one row, with split yes if it may come in parts. If one corrects another, keep only that one."
    )


def _second_shift(vehicle_id: str) -> str:
    day, night = (quoted(f"{vehicle_id}-{part}") for part in ("day", "night"))
    return (
        "Keep one of the two rows. For two shifts of one truck, give each a vehicle_id of its own, "
        f"such as {day} and {night}, and both the tanker_id {quoted(vehicle_id)}."
    )


def _check_duplicate_legs(audit: Audit) -> None:
    legs = audit.tables.legs
    pairs = legs.origin.astype(np.int64) * len(legs.ids) + legs.destination
    order = np.argsort(pairs, kind="stable")
    pairs = pairs[order]
    repeats = np.flatnonzero(pairs[1:] == pairs[:-1])
    earlier, later = order[repeats], order[repeats + 1]

    def describe(index: int) -> tuple[str, str]:
        ends = f"from {quoted(legs.ids[legs.origin[index]])} to {quoted(legs.ids[legs.destination[index]])}"
        other = int(earlier[later == index][0])
        how = "with other figures" if legs.closed[index] == legs.closed[other] else "and only one is closed"
        row = audit.origin("legs").row(other)
        return f"the leg {ends} is a duplicate of row {row}, {how}", "Keep one of the two rows."

    both_open = ~legs.closed[earlier] & ~legs.closed[later]
    other_km = both_open & (legs.km[earlier] != legs.km[later])
    other_minutes = both_open & (legs.minutes[earlier] != legs.minutes[later])
    audit.refuse("legs", "closed", np.sort(later[legs.closed[earlier] != legs.closed[later]]), describe)
    audit.refuse("legs", "km", np.sort(later[other_km]), describe)
    audit.refuse("legs", "minutes", np.sort(later[other_minutes & ~other_km]), describe)
    equal = np.flatnonzero((legs.closed[earlier] == legs.closed[later]) & ~other_km & ~other_minutes)
    equal = equal[np.argsort(later[equal])]
    check_repeats(audit.findings, audit.origin("legs"), "to_id", later[equal], earlier[equal])


def _check_references(audit: Audit) -> None:
    terminals = {row.terminal_id for row in audit.tables.terminals}
    stations = {row.station_id for row in audit.tables.stations}
    audit.refuse(
        "stations",
        "station_id",
        audit.where("stations", lambda row: row.station_id and row.station_id in terminals),
        lambda index: (
            f"{quoted(audit.tables.stations[index].station_id)} is also the id of a terminal",
            "Give each place an id of its own, since legs name both kinds.",
        ),
    )
    check_known(audit, "shifts", "terminal", terminals)
    for table in "demands", "tanks", "sales":
        check_known(audit, table, "station", stations)
    if audit.origins is not None:  # in Postgres, the hours of a deleted station must not stop the planning
        check_known(audit, "sales_hours", "station", stations)


def _check_leg_ends(audit: Audit) -> None:
    """An unknown place is reported once for each column, since a matrix repeats it in thousands of rows."""
    if not audit.has("terminals", "stations") or (audit.tables.yards == () and _names_yards(audit)):
        return
    tables, legs = audit.tables, audit.tables.legs
    known = tables.places()
    is_unknown = np.array([not place or place not in known for place in legs.ids], bool)

    def check(column: str, ends: np.ndarray) -> None:
        def describe(index: int) -> tuple[str, str]:
            message, cure = unknown(legs.ids[ends[index]], "place", known)
            others = np.count_nonzero(ends == ends[index]) - 1
            return message + (f" (here and in {others:,} more rows)" if others else ""), cure

        rows = np.flatnonzero(is_unknown[ends])
        audit.refuse("legs", column, np.sort(rows[np.unique(ends[rows], return_index=True)[1]]), describe)

    check("from_id", legs.origin)
    check("to_id", legs.destination)


def _names_yards(audit: Audit) -> bool:
    """Return whether shifts are parked away from terminals. With no yards, that is a fault of its own."""
    terminal_ids = {None, *(row.terminal_id for row in audit.tables.terminals)}
    return any(row.yard_id not in terminal_ids for row in audit.tables.shifts)


def _check_roads_can_be_estimated(audit: Audit) -> None:
    tables = audit.tables
    if not tables.legs.closed.all() or not audit.has("legs"):
        return
    legs = "open legs" if len(tables.legs) else "legs"
    used = audit.supplied()
    terminal_ids = dict.fromkeys(row.terminal_id for row in tables.terminals)
    for own, yard_id, load_at in {
        (row.terminal_id, row.yard_id, row.load_at) for row in tables.shifts if used
    }:
        used |= {own, yard_id or own, *parse_terminals(load_at, terminal_ids)}
    for table in "terminals", "yards", "stations":
        rows, key = audit.rows(table), attrgetter(KEYS[table][0])
        audit.refuse(
            table,
            "lat",
            [index for index, row in enumerate(rows) if key(row) in used and None in (row.lat, row.lon)],
            lambda _: (
                f"there are no {legs}, and no coordinates to estimate them from",
                "Give the legs table, or lat and lon for every place.",
            ),
        )
