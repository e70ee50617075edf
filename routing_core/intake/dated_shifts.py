"""Warn of a dated shift that leaves out what its vehicle's undated row states."""

from dataclasses import MISSING, fields

from routing_core.intake.audit import Audit
from routing_core.model import ShiftRow, listed

_DEFAULTS = {field.name: field.default for field in fields(ShiftRow) if field.default is not MISSING}


def warn_of_dropped_details(audit: Audit) -> None:
    """A dated row replaces the undated one whole, though it is often written to change one cell."""
    shifts, is_filled = audit.tables.shifts, audit.origin("shifts").is_filled
    stated = {row.vehicle_id: _stated(row) for row in shifts if row.date is None}
    dropped = {}
    for index, row in enumerate(shifts):
        if row.date is not None and row.max_trips:
            columns = [
                column
                for column in stated.get(row.vehicle_id, ())
                if getattr(row, column) == _DEFAULTS[column] and not is_filled(index, column)
            ]
            if columns:
                dropped[index] = listed(columns, len(columns))
    audit.warn(
        "shifts",
        "date",
        list(dropped),
        lambda index: (
            "a dated row replaces its vehicle's undated row whole, so on that date the defaults hold for "
            f"{dropped[index]}",
            "Copy the undated row's values into it if they still apply.",
        ),
    )


def _stated(row: ShiftRow) -> list[str]:
    """Return the columns in which a row differs from the defaults. That it stays at home is no detail."""
    return [
        column
        for column, default in _DEFAULTS.items()
        if getattr(row, column) != default
        and (column, getattr(row, column)) not in (("max_trips", 0), ("tanker_id", row.vehicle_id))
    ]
