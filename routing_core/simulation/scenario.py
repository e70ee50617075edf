"""What is simulated, and whether an input allows it."""

import datetime as dt
from dataclasses import dataclass, replace

from routing_core.intake import quoted
from routing_core.model import MAX_DAYS, Fault, InputError, Tables, listed, natural_order

MAX_NIGHTS = 366


@dataclass(frozen=True, slots=True, kw_only=True)
class Scenario:
    nights: int = 28
    days: int = 7  # that each night's plan looks ahead
    stray: float = 25.0  # the percentage by which a day's sales may differ from their forecast, either way
    without: tuple[str, ...] = ()  # the vehicles or tankers that stay off the road
    start: dt.date | None = None

    def __post_init__(self) -> None:
        ranges = {"nights": (1, MAX_NIGHTS), "days": (1, MAX_DAYS), "stray": (0, 100)}
        faults = [
            Fault(f"--{name} cannot be {getattr(self, name):g}", f"The limits are {least} and {most}.")
            for name, (least, most) in ranges.items()
            if not least <= getattr(self, name) <= most
        ]
        if faults:
            raise InputError(*faults)


def with_fleet(tables: Tables, without: tuple[str, ...]) -> Tables:
    known = {name for row in tables.shifts for name in (row.vehicle_id, row.tanker_id) if name}
    cure = f"The shifts have {listed(sorted(known, key=natural_order), 12)}."
    if unknown := [name for name in without if name not in known]:
        raise InputError(
            *(Fault(f"--without names {quoted(name)}, which has no shift", cure) for name in unknown)
        )
    # A dated row takes the place of the standing one, and so has to stay, as a day off.
    rows = (
        replace(row, min_trips=0, max_trips=0)
        if row.vehicle_id in without or row.tanker_id in without
        else row
        for row in tables.shifts
    )
    return replace(tables, shifts=tuple(rows))


def last_shift_date(tables: Tables) -> dt.date:
    """The last date with a shift, which is `date.max` if some shift stands for every day."""
    return max((row.date or dt.date.max for row in tables.shifts if row.max_trips), default=dt.date.min)


def refuse_unfit(tables: Tables, start: dt.date, nights: int) -> None:
    if not tables.tanks:
        cure = "Add a tanks table. `fuelroute generate FOLDER --tanks` writes an example."
        raise InputError(Fault("the input has no tanks, so there are no sales to simulate", cure))
    last = last_shift_date(tables)
    if last < start:
        raise InputError(
            Fault(f"no vehicle has a shift from {start} on", "Check --start, --without and the shifts.")
        )
    if (covered := (last - start).days + 1) < nights:
        cure = f"Use --nights {covered}, or add shifts with no date, which stand for every day."
        raise InputError(Fault(f"the shifts end on {last}, before the {nights} nights do", cure))


def running_out(tables: Tables, last: dt.date) -> list[str]:
    """Return a warning if the demands end before the last date simulated."""
    if tables.demands and (ordered := max(row.due or row.date for row in tables.demands)) < last:
        return [f"The demands end on {ordered}. After that, only the stations with tanks get fuel."]
    return []
