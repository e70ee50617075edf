"""A tank whose deliveries the plan chooses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class Drop(NamedTuple):
    """A delivery to a tank."""

    minute: float  # when unloading starts, on the clock of its day
    litres: float


class Steering(NamedTuple):
    """What the search weighs for the sake of the days after the horizon. It is no part of a plan's cost."""

    end_value: float = 0.0  # of a litre left at the end
    delivery_cost: float = 0.0  # which keeps a product off a stop where it would get next to nothing
    safety_share: float = 0.0  # of the sales, by which they may exceed their forecast
    safety_cost: float = 0.0  # of each litre that a day's lowest level takes from that safety stock


@dataclass(frozen=True, slots=True)
class Tank:
    capacity_litres: float
    min_litres: float
    opening_litres: float  # at the horizon's first midnight
    sales: tuple[float, ...]  # by day
    holding_cost: float = 0.0
    steering: Steering = field(default_factory=Steering)
    # By day, the deliveries that are settled. One takes the place of whatever a schedule brings that day.
    given: Mapping[int, Drop] = field(default_factory=dict)

    def safety_litres(self, day: int) -> float:
        """What sales may stray by, between the last reading that can set off a trip and its arrival."""
        exposed = 0.75 * self.sales[day] + (self.sales[day - 1] if day else 0.0)
        next_morning = self.sales[day] / 2 if day == len(self.sales) - 1 else 0.0
        share = self.steering.safety_share
        return share and min(share * exposed + next_morning, (self.capacity_litres - self.min_litres) / 4)
