"""A trip as it is driven, with the rules that it breaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from routing_core.model import Call, Demand, Loading, Span


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule. `code` is stable; `message` says where, and gives the figures."""

    code: str
    message: str

    def __str__(self) -> str:
        return self.message


class Window(NamedTuple):
    """When a delivery to tanks may start, and by when it should."""

    fits_from: float = -math.inf
    safe_until: float = math.inf  # when a tank is down to its safety stock, if that is the same day
    needed_by: float = math.inf  # and to its minimum
    runs_out: float = math.inf  # the same, but looking into the next day where the delivery waits for room
    keeps_margin: bool = False  # whether the timetable should stay as far from both ends as it can

    def later(self, minutes: float) -> "Window":
        """Return the same window on a clock that started so much earlier."""
        fits_from, safe_until, needed_by, runs_out = (moment + minutes for moment in self[:4])
        return Window(fits_from, safe_until, needed_by, runs_out, self.keeps_margin)

    def together_with(self, other: "Window") -> "Window":
        """Return the window of a stop that makes both deliveries."""
        safe_until, needed_by, runs_out = map(min, self[1:4], other[1:4])
        return Window(
            max(self.fits_from, other.fits_from), safe_until, needed_by, runs_out, self.keeps_margin
        )


@dataclass(slots=True)
class DrivenStop:
    call: Call
    demand: Demand | None  # on the shift's clock; None if the stop may deliver nothing
    drops: dict[str, float] = field(default_factory=dict)  # litres, by product
    filled: bool = False
    arrive: float = 0.0
    unload: float = 0.0
    leave: float = 0.0
    window: Window | None = None  # on the shift's clock, if it delivers to tanks and other stops are known

    @property
    def fits_from(self) -> float:
        return self.window.fits_from if self.window else -math.inf

    @property
    def safe_until(self) -> float:
        return self.window.safe_until if self.window else math.inf

    @property
    def station_id(self) -> str:
        return self.call.station_id

    @property
    def litres(self) -> float:
        return sum(self.drops.values())


@dataclass(slots=True)
class DrivenApproach:
    """The drive from where a shift starts to its first terminal."""

    from_id: str
    km: float
    minutes: float
    depart: float = 0.0
    arrive: float = 0.0


@dataclass(slots=True)
class DrivenTrip:
    loading: Loading
    to_id: str  # where it ends: the next trip's terminal, or home
    approach: DrivenApproach | None = None
    loading_min: float = 0.0
    loading_hours: Sequence[Span] = ((-math.inf, math.inf),)  # on the shift's clock
    premium: float = 0.0  # on all its fuel
    stops: list[DrivenStop] = field(default_factory=list)
    km: float = 0.0  # with the approach
    leg_minutes: list[float] = field(default_factory=list)  # to each stop, and to its end
    load: float = 0.0  # when loading starts
    depart: float = 0.0
    back: float = 0.0
    breaks: list[Span] = field(default_factory=list)  # on legs
    duty_min: float = 0.0  # with the wait before it, if the shift had begun
    break_min: float = 0.0  # on legs and in waits
    driven_since_break: float = 0.0  # when it is back
    worked_since_break: float = 0.0
    violations: list[Violation] = field(default_factory=list)

    @property
    def start(self) -> float:
        """When its approach begins, or else its loading."""
        return self.approach.depart if self.approach else self.load

    @property
    def driving_min(self) -> float:
        return math.fsum(self.leg_minutes) + (self.approach.minutes if self.approach else 0.0)

    @property
    def litres_by_product(self) -> dict[str, float]:
        litres: dict[str, float] = {}
        for stop in self.stops:
            for product, amount in stop.drops.items():
                litres[product] = litres.get(product, 0.0) + amount
        return litres

    def violates(self, code: str, message: str) -> None:
        self.violations.append(Violation(code, message))
