"""The checks that a tanker's shifts can follow one another."""

import datetime as dt

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.model import DAY, MAX_MINUTES, ShiftRow


def check_starts(audit: Audit) -> None:
    """Of two shifts that start together, one would end at the moment at which it starts."""
    shifts = audit.tables.shifts
    clashes = _clashes(shifts)

    def describe(index: int) -> tuple[str, str]:
        row, other = shifts[index], shifts[clashes[index]]
        return (
            f"the tanker {quoted(_tanker(row))} starts two shifts at once: {_shift_text(row)}, and "
            f"{_shift_text(other)} in row {audit.origin('shifts').row(clashes[index])}",
            "Correct a start, or give each shift its own tanker_id if they have different trucks.",
        )

    audit.refuse("shifts", "start", sorted(clashes), describe)


def _clashes(shifts: tuple[ShiftRow, ...]) -> dict[int, int]:
    """For each row that starts together with another of its tanker, the index of that other."""
    keys: dict[tuple[dt.date | None, str], int] = {}
    for index, row in enumerate(shifts):
        keys.setdefault((row.date, row.vehicle_id), index)  # a second row is a fault of its own
    standing: dict[tuple[str, float], int] = {}
    dated: dict[tuple[str, float, int], int] = {}
    clashes = {}
    for index in sorted(keys.values(), key=lambda index: shifts[index].date is not None):
        row = shifts[index]
        if not (row.max_trips and row.vehicle_id and 0 <= row.start <= MAX_MINUTES):
            continue
        slot = _tanker(row), round(row.start % DAY, 6)
        if row.date is None:
            other = standing.setdefault(slot, index)
        else:
            day = row.date.toordinal() + int(row.start // DAY)
            other = dated.setdefault((*slot, day), index)
            if other == index and slot in standing:
                daily = shifts[standing[slot]]
                ordinal = min(max(1, day - int(daily.start // DAY)), dt.date.max.toordinal())
                if (dt.date.fromordinal(ordinal), daily.vehicle_id) not in keys:  # else it is replaced
                    other = standing[slot]
        if other != index:
            clashes[index] = other
    return clashes


def warn_of_spellings(audit: Audit) -> None:
    """Vehicles and tankers whose ids differ only in letter case or leading zeros."""
    shifts = audit.tables.shifts

    def check(column: str, noun: str, ids: list[str]) -> None:
        first: dict[str, int] = {}
        firsts = [first.setdefault(name.casefold().lstrip("0"), index) for index, name in enumerate(ids)]
        audit.warn(
            "shifts",
            column,
            [
                index
                for index, other in enumerate(firsts)
                if ids[index] != ids[other] and any(getattr(shifts[at], column) for at in (index, other))
            ],
            lambda index: (
                f"{quoted(ids[index])} and {quoted(ids[firsts[index]])} count as two {noun}",
                "Spell them alike if they are one.",
            ),
        )

    check("vehicle_id", "vehicles", [row.vehicle_id for row in shifts])
    check("tanker_id", "tankers", list(map(_tanker, shifts)))


def _tanker(row: ShiftRow) -> str:
    return row.tanker_id or row.vehicle_id


def _shift_text(row: ShiftRow) -> str:
    clock = "{:02}:{:02}".format(*divmod(int(row.start), 60))
    return f"{quoted(row.vehicle_id)} at {clock} {f'on {row.date}' if row.date else 'every day'}"
