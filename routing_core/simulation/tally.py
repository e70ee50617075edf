"""What one way of choosing deliveries comes to."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(slots=True)
class Tally:
    distances: Mapping[str, float]  # the km from the nearest terminal, by station
    km: float = 0.0
    driving_cost: float = 0.0
    holding_cost: float = 0.0
    fuel_cost: float = 0.0  # the whole bill, which is no part of `cost`
    days_with_no_supply: int = 0  # tank-days that are short for that reason
    stops: int = 0
    loaded_litres: float = 0.0
    capacity_litres: float = 0.0  # summed over the trips
    refused_deliveries: int = 0  # that did not fit in their tanks, wholly or in part
    returned_litres: float = 0.0  # for which a tank had no room
    lost_litres: float = 0.0  # of sales
    days_under_minimum: int = 0  # tank-days, the dry ones too
    days_dry: int = 0
    unmet_requirements: int = 0
    most_tankers: int = 0  # on one day
    trips: Counter[str] = field(default_factory=Counter)  # by tanker
    delivered: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # by station
    loaded_at: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # by terminal
    sold: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # an order counts as sold

    @property
    def cost(self) -> float:
        return self.driving_cost + self.holding_cost

    @property
    def litres(self) -> float:
        return sum(self.delivered.values())

    @property
    def stock_change_litres(self) -> float:
        """With what is still on the road after the last midnight."""
        return self.litres - sum(self.sold.values())

    @property
    def fullness(self) -> float:
        return _ratio(self.loaded_litres, self.capacity_litres)

    @property
    def fuel_cost_per_thousand(self) -> float:
        return self.fuel_cost and 1000 * self.fuel_cost / self.loaded_litres

    @property
    def km_per_thousand(self) -> float:
        return 1000 * _ratio(self.km, self.litres)

    @property
    def cost_per_thousand(self) -> float:
        return 1000 * _ratio(self.cost, self.litres)

    @property
    def evened_cost_per_thousand(self) -> float:
        """Had each station been brought just what it sold, with the driving in step with litres times km.

        So nothing is gained by ending with the far tanks empty and the near ones full.
        """
        sold, delivered = (
            sum(litres * self.distances[station_id] for station_id, litres in amounts.items())
            for amounts in (self.sold, self.delivered)
        )
        cost = self.driving_cost * _ratio(sold, delivered) + self.holding_cost
        return 1000 * _ratio(cost, sum(self.sold.values()))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
