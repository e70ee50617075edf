"""What the ledger holds. Its moments have fixed offsets, so that their differences are elapsed times."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from routing_core.model import Route, Stop, TankKey

DemandKey = tuple[dt.date, str, str]  # date, station id, product

ENOUGH = 0.98  # of the litres planned. Meters and temperature differ by less, and no trip is made for that
CLOCKS_DIFFER = dt.timedelta(minutes=15)  # a time that is no further ahead than this is not in the future
UNLOADING = dt.timedelta(hours=1)  # the longest that one takes. A ticket may bear the time of either end
OFF_SCHEDULE = dt.timedelta(hours=3)  # by which a tanker may be early or late, unless a ticket says more
FAR_OFF = dt.timedelta(hours=12)  # beyond which a ticket or a rise is not that of a planned delivery


class Status(StrEnum):
    """What is known of a delivery."""

    ASSUMED = "assumed"  # nothing: it counts as planned
    SEEN = "seen"  # a reading shows it
    MISSED = "missed"  # a reading shows that it has not come
    CONFIRMED = "confirmed"  # a ticket or a day's total reports it, with 0 litres if it failed


class Reading(NamedTuple):
    at: dt.datetime
    litres: float


@dataclass(frozen=True, slots=True)
class Planned:
    """One product of one stop of a standing plan."""

    delivery_id: str
    key: DemandKey
    route: Route
    stop: Stop
    litres: float
    known_litres: float | None = None  # what its demand was known to have had when it was planned

    @property
    def leeway_litres(self) -> float:
        """The litres by which it may differ from the plan, and still be as planned."""
        return (1 - ENOUGH) * ((self.known_litres or 0.0) + self.litres)


@dataclass(frozen=True, slots=True)
class Unloading:
    """A delivery as the ledger takes it to have gone, or to be going."""

    key: DemandKey
    at: dt.datetime  # the best guess of when it starts
    litres: float
    status: Status
    earliest: dt.datetime  # the fuel flows between this and `latest`
    latest: dt.datetime
    planned: Planned | None = None
    has_ticket: bool = False

    @classmethod
    def assumed(cls, planned: Planned) -> "Unloading":
        stop = planned.stop
        latest = max(stop.unload + OFF_SCHEDULE, stop.leave + UNLOADING)
        earliest = stop.unload - OFF_SCHEDULE
        return cls(planned.key, stop.unload, planned.litres, Status.ASSUMED, earliest, latest, planned)

    @classmethod
    def timed(cls, key: DemandKey, at: dt.datetime, litres: float, planned: Planned | None) -> "Unloading":
        return cls(key, at, litres, Status.CONFIRMED, at - UNLOADING, at + UNLOADING, planned)

    @property
    def fell_short(self) -> bool:
        return self.planned is not None and self.litres < self.planned.litres - self.planned.leeway_litres

    @property
    def as_planned(self) -> bool:
        """Whether it went as planned. More than that is news only where the plan left room for it."""
        if self.planned is None or self.fell_short:
            return False
        return self.planned.stop.filled or self.litres <= self.planned.litres + self.planned.leeway_litres


class Doubt(NamedTuple):
    """Something that the ledger cannot reconcile, and someone should look at."""

    tank: TankKey
    kind: str  # a stable code, such as `missed`
    at: dt.datetime  # when it came to light
    about: str  # tells it from the tank's other doubts of its kind
    detail: str  # sentences with the figures, what the ledger makes of them, and the cure
