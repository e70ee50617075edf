"""A trip as it is driven, with the rules that it breaks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from routing_core.model import Call, Demand, Loading, Span


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule. `code` is stable; `message` says where, and gives the figures."""

    code: str
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(slots=True)
class DrivenStop:
    call: Call
    demand: Demand | None  # on the shift's clock; None if the stop may deliver nothing
    drops: dict[str, float] = field(default_factory=dict)  # litres, by product
    filled: bool = False
    arrive: float = 0.0
    unload: float = 0.0
    leave: float = 0.0
    safe_until: float = math.inf  # when one of its tanks is down to its safety stock
    needed_by: float = math.inf  # and to its minimum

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
