"""A tank whose deliveries the plan chooses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from routing_core.model.sales_hours import EVEN_HOURS


class Drop(NamedTuple):
    """A delivery to a tank."""

    minute: float  # when unloading starts, on the clock of its day
    litres: float

    @classmethod
    def total(cls, drops: Sequence["Drop"]) -> "Drop":
        """Return some deliveries as one, at the time of the first."""
        return cls(min(drop.minute for drop in drops), sum(drop.litres for drop in drops))


class Lookahead(NamedTuple):
    """What the search weighs for the sake of the days after the horizon. It is no part of a plan's cost."""

    end_value: float = 0.0  # of a litre left at the end
    delivery_cost: float = 0.0  # which keeps a product off a stop where it would get next to nothing
    safety_share: float = 0.0  # of the sales, by which they may exceed their forecast
    safety_cost: float = 0.0  # of each litre taken from that stock, before a delivery and at midnight


@dataclass(frozen=True, slots=True)
class Tank:
    capacity_litres: float
    min_litres: float
    opening_litres: float  # at the horizon's first midnight
    sales: tuple[float, ...]  # by day
    holding_cost: float = 0.0
    lookahead: Lookahead = field(default_factory=Lookahead)
    # By day, the deliveries that come besides those of any schedule, in order of time.
    settled: Mapping[int, tuple[Drop, ...]] = field(default_factory=dict)
    hourly: tuple[float, ...] = EVEN_HOURS  # the shares of a day's sales in the clock hours 0 to 23
    sure_share: float = 0.0  # of the forecast sales: only these make room during a day
    min_drop_litres: float = 0.0
    step_litres: float = 1.0
    unsold_litres: float = 0.0  # by which the level may be above `opening_litres`, for the room on day 0
    token_litres: float = 0.0  # solvers bring less than this only if the tank would otherwise run short
    stated_safety_litres: float | None = None  # None is estimated
    # By day, the deliveries that are over and that `opening_litres` holds already. Plans only show them.
    earlier: Mapping[int, tuple[Drop, ...]] = field(default_factory=dict)
    traced_from: float | None = (
        None  # the level within the horizon from which `opening_litres` was traced back
    )
    sales_source: str = "stated"  # or "none", or what they are learnt from: "tills", "readings" or "sales"
    sales_band: tuple[tuple[float, float], ...] = ()  # by day, the low and the high of learnt sales

    # By day, the same as `unsold_litres` for the midnight after a reading from within the horizon.
    later_unsold: Mapping[int, float] = field(default_factory=dict)

    @property
    def given(self) -> dict[int, Drop]:
        """Each day's settled deliveries as one."""
        return {day: Drop.total(drops) for day, drops in self.settled.items()}

    def unsold_on(self, day: int) -> float:
        """Return the litres by which the level may be above the forecast at a day's start, for its room."""
        return self.later_unsold.get(day, 0.0) if day else self.unsold_litres

    def safety_litres(self, day: int) -> float:
        """Return the stock above the minimum that the search tries to keep.

        Unless it is stated, it is what sales may stray by, between the last reading that can set off a trip
        and that trip's arrival.
        """
        if self.stated_safety_litres is not None:
            return self.stated_safety_litres
        exposed = 0.75 * self.sales[day] + (self.sales[day - 1] if day else 0.0)
        next_morning = self.sales[day] / 2 if day == len(self.sales) - 1 else 0.0
        share = self.lookahead.safety_share
        return share and min(share * exposed + next_morning, (self.capacity_litres - self.min_litres) / 4)
