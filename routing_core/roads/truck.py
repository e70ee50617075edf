"""The tanker for which an engine is asked to route."""

from typing import NamedTuple


class Truck(NamedTuple):
    """A loaded tanker's figures, under the names that Valhalla gives them."""

    weight: float  # tonnes
    height: float  # metres
    length: float  # metres
    width: float  # metres
    axle_load: float  # tonnes
    top_speed: float  # km/h

    def __str__(self) -> str:
        size = f"{self.length:g}x{self.width:g}x{self.height:g}m"
        return f"{self.weight:g}t {size} {self.axle_load:g}t/axle {self.top_speed:g}km/h"
