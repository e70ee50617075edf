"""Warnings of input that is valid, but probably not what was meant."""

import math
import statistics

from routing_core.intake.audit import Audit
from routing_core.intake.dated_shifts import warn_of_dropped_details
from routing_core.intake.leg_slips import warn_of_legs
from routing_core.intake.tankers import warn_of_spellings
from routing_core.model import DAY, ShiftRow, names_holidays

# How spreadsheets and their users label a row of sums.
TOTALS = frozenset(
    spelt + colon
    for word in ("Total", "Grand Total", "Sum", "Suma", "Suma końcowa", "Razem", "Ogółem")
    for spelt in (word, word.lower(), word.upper())
    for colon in ("", ":")
)

# Up to these, a figure is likelier to be hours than minutes.
_LIKE_HOURS = {
    "max_shift_min": 24,
    "max_driving_min": 24,
    "break_after_min": 24,
    "break_after_work_min": 24,
    "break_min": 3,
}
_POLAND = (49.0, 55.0), (14.0, 24.2)  # the spans of its latitude and longitude


def warn_of_slips(audit: Audit) -> None:
    _coordinates(audit)
    _totals(audit)
    _stations(audit)
    _demands(audit)
    _vehicles(audit)
    _idle_breaks(audit)
    warn_of_dropped_details(audit)
    if audit.tables.zone is None:  # the figures of a format with a zone of its own have no units
        warn_of_legs(audit)
        _litre_units(audit)
        _limit_units(audit)
        _late_times(audit)
        _midnight_deadlines(audit)


def _coordinates(audit: Audit) -> None:
    places = audit.tables.places().values()
    points = [(row.lat, row.lon) for row in places if None not in (row.lat, row.lon)] or [(0.0, 0.0)]
    centre = [statistics.median(axis) for axis in zip(*points, strict=True)]

    def is_swapped(lat: float, lon: float) -> bool:
        # When every place is swapped there is no outlier, but Poland then lies in the Arabian desert.
        in_poland = all(low <= at <= high for at, (low, high) in zip((lon, lat), _POLAND, strict=True))
        return in_poland or math.dist((lat, lon), centre) > max(5, 3 * math.dist((lon, lat), centre))

    def slip(lat: float | None, lon: float | None) -> str | None:
        if lat is None or lon is None:
            return None if lat == lon else "only one of lat and lon is given"
        if is_swapped(lat, lon):
            return f"lat {lat:g} and lon {lon:g} look swapped"
        if math.dist((lat, lon), centre) > 20:
            return f"lat {lat:g} and lon {lon:g} lie far from the other places"
        return None

    def check(table: str) -> None:
        slips = [slip(row.lat, row.lon) for row in audit.rows(table)]
        indexes = [index for index, found in enumerate(slips) if found]
        cure = "Check the coordinates: Warsaw is at lat 52.23, lon 21.01."
        audit.warn(table, "lat", indexes, lambda index: (str(slips[index]), cure))

    check("terminals")
    check("yards")
    check("stations")


def _totals(audit: Audit) -> None:
    unused = TOTALS - {row.terminal_id for row in audit.tables.shifts}
    unused -= {row.station_id for row in (*audit.rows("demands"), *audit.rows("tanks"))}
    complaint = "this looks like a row of totals, but is read as a place", "Delete it if it is one."
    terminals = audit.where("terminals", lambda row: row.terminal_id in unused)
    audit.warn("terminals", "terminal_id", terminals, lambda _: complaint)
    stations = audit.where("stations", lambda row: row.station_id in unused)
    audit.warn("stations", "station_id", stations, lambda _: complaint)
    as_product = "this looks like a row of totals, but is read as a product", complaint[1]
    products = audit.where("products", lambda row: row.product in TOTALS)
    audit.warn("products", "product", products, lambda _: as_product)


def _demands(audit: Audit) -> None:
    audit.warn(
        "demands",
        "deadline",
        audit.where(
            "demands",
            lambda row: row.litres and row.deadline is not None and row.deadline < (row.earliest or 0),
        ),
        lambda _: (
            "the deadline is before the earliest time, so nothing can be delivered that day",
            "A time on the next morning is written past 24:00, as in 26:30.",
        ),
    )
    audit.warn(
        "demands",
        "due",
        audit.where("demands", lambda row: row.need == "may" and row.due not in (None, row.date)),
        lambda _: ("a due date has no effect on a may row", "Set need to must if it is a requirement."),
    )


def _vehicles(audit: Audit) -> None:
    shifts = audit.tables.shifts
    if not shifts and audit.supplied():
        audit.findings.warnings.append("There are no shifts, so nothing can be delivered.")
    warn_of_spellings(audit)


def _idle_breaks(audit: Audit) -> None:
    default, is_filled = ShiftRow("", "", 0).break_min, audit.origin("shifts").is_filled
    audit.warn(
        "shifts",
        "break_min",
        [
            index
            for index, row in enumerate(audit.tables.shifts)
            if row.max_trips
            and row.break_after_min is None
            and row.break_after_work_min is None
            and (row.break_min != default or is_filled(index, "break_min"))
        ],
        lambda _: (
            "no break is planned, since break_after_min is empty",
            "Give the most driving between breaks there, such as 270.",
        ),
    )


def _limit_units(audit: Audit) -> None:
    def check(column: str, most: float) -> None:
        values = [getattr(row, column) for row in audit.tables.shifts]
        audit.warn(
            "shifts",
            column,
            [index for index, minutes in enumerate(values) if minutes is not None and minutes <= most],
            lambda index: (
                f"{values[index]:g} minutes is very short",
                f"If it means hours, write {60 * values[index]:g}.",
            ),
        )

    for column, most in _LIKE_HOURS.items():
        check(column, most)


def _stations(audit: Audit) -> None:
    audit.warn(
        "stations",
        "priority",
        audit.where("stations", lambda row: row.priority == 0),
        lambda _: (
            "priority 0 means that the station is not worth a km, so it may go unserved beside idle tankers",
            "For the lowest priority give a small number, such as 0.1. Higher numbers are served first.",
        ),
    )
    audit.warn(
        "stations",
        "delivery_hours",
        audit.where("stations", lambda row: row.delivery_hours and names_holidays(row.delivery_hours)),
        lambda _: (
            "holidays are not known, so a holiday has the hours of its weekday",
            "On such a date, give the demand an earliest time and a deadline, or 0 litres.",
        ),
    )


def _litre_units(audit: Audit) -> None:
    shifts, demands = audit.tables.shifts, audit.tables.demands
    largest_tanker = max((row.capacity_litres for row in shifts), default=0)
    largest_demand = max(
        (*(row.litres for row in demands), *(row.capacity_litres for row in audit.tables.tanks)), default=0
    )
    cure = "Check that it is in litres, not in cubic metres or thousands."
    audit.warn(
        "demands",
        "litres",
        audit.where("demands", lambda row: 0 < row.litres < min(50, largest_tanker / 500)),
        lambda index: (f"{demands[index].litres:g} litres is very little for these tankers", cure),
    )
    audit.warn(
        "shifts",
        "capacity_litres",
        audit.where("shifts", lambda row: 0 < row.capacity_litres < min(100, largest_demand / 20)),
        lambda index: (f"{shifts[index].capacity_litres:g} litres is very little for these stations", cure),
    )


def _midnight_deadlines(audit: Audit) -> None:
    audit.warn(
        "demands",
        "deadline",
        audit.where("demands", lambda row: row.litres and row.deadline == 0 and not row.earliest),
        lambda _: (
            "a deadline of 00:00 is the start of the day",
            "Write 24:00 for its end, or leave the cell empty for no deadline.",
        ),
    )


def _late_times(audit: Audit) -> None:
    def check(table: str, column: str) -> None:
        audit.warn(
            table,
            column,
            audit.where(table, lambda row: (getattr(row, column) or 0) > 3 * DAY),
            lambda _: ("the time is more than three days after its date begins", "Check the hours."),
        )

    for table, column in (
        ("shifts", "start"),
        ("shifts", "end"),
        ("demands", "earliest"),
        ("demands", "deadline"),
    ):
        check(table, column)
