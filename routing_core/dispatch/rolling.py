"""Choose the horizon that a run plans, and cut its input out of the tables."""

import datetime as dt
from dataclasses import dataclass, replace

from routing_core.model import DemandRow, Tables
from routing_core.store import Heading, HorizonInput

_DAY = dt.timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Situation:
    """What a run that nobody started by hand has to go on."""

    today: dt.date
    locks: frozenset[tuple[dt.date, str]]
    current: Heading | None  # the current plan
    tomorrows: Heading | None  # the plan that stands for tomorrow
    running: list[Heading]  # newest first

    @property
    def latest(self) -> Heading | None:
        """What will be current once the runs under way have published."""
        return self.running[0] if self.running else self.current


def cut(tables: Tables, start: dt.date, days: int, zone: str) -> HorizonInput:
    """The whole network, with the shifts and demands that bear on the horizon."""
    last = start + (days - 1) * _DAY
    shifts = tuple(row for row in tables.shifts if row.date is None or start <= row.date <= last)
    demands = tuple(row for row in tables.demands if row.date <= last and _last_date(row) >= start)
    return HorizonInput(start, days, zone, replace(tables, shifts=shifts, demands=demands))


def has_demand(horizon: HorizonInput) -> bool:
    return any(row.litres > 0 for row in horizon.tables.demands)


def dates_of_interest(horizon: HorizonInput) -> tuple[dt.date, dt.date]:
    """The first and last date on which a delivery could meet one of the horizon's requirements."""
    rows = horizon.tables.demands
    return min([horizon.start, *(row.date for row in rows)]), max([horizon.last, *map(_last_date, rows)])


def changed_horizon(tables: Tables, situation: Situation, days: int, zone: str) -> HorizonInput | None:
    """The horizon to plan again after a change, or None if the plans already reflect the input."""
    horizon = _horizon_in_hand(tables, situation, days, zone)
    if horizon is None:
        return None
    if not all(_reflects(made, horizon, situation) for made in [situation.current, *situation.running]):
        return horizon
    return passed_over(tables, situation, horizon)


def passed_over(tables: Tables, situation: Situation, horizon: HorizonInput) -> HorizonInput | None:
    """The horizon that stands for tomorrow, if its input has changed and `horizon` leaves tomorrow out.

    A plan made by hand for other dates is current, but it is the one before it that will be driven.
    """
    if situation.tomorrows is None or horizon.start <= situation.today + _DAY <= horizon.last:
        return None
    near = cut(tables, situation.tomorrows.start, situation.tomorrows.days, horizon.zone)
    return near if has_demand(near) and not _reflects(situation.tomorrows, near, situation) else None


def _horizon_in_hand(tables: Tables, situation: Situation, days: int, zone: str) -> HorizonInput | None:
    """The latest plan's, unless that is over or empty and there is demand to come."""
    latest = cut(tables, situation.latest.start, situation.latest.days, zone) if situation.latest else None
    if latest and latest.last >= situation.today and has_demand(latest):
        return latest
    tomorrow = situation.today + _DAY
    coming = [row.date for row in tables.demands if row.litres > 0 and _last_date(row) >= tomorrow]
    return cut(tables, max(tomorrow, min(coming)), days, zone) if coming else latest


def _reflects(made: Heading | None, horizon: HorizonInput, situation: Situation) -> bool:
    """Whether a plan has this very input, and was held back by no lock that has since been lifted."""
    if made is None or made.digest != horizon.digest:
        return False
    return all(lock in situation.locks for lock in made.dispatch.locks if lock[0] >= situation.today)


def _last_date(row: DemandRow) -> dt.date:
    return row.due if row.due and row.need == "must" else row.date
