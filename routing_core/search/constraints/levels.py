"""The arithmetic of a tank's level through a day, which the ledger and lot sizing share.

A delivery has a window. Its room is judged at the window's start, and the level before it at the end.
So the tank is neither fuller nor emptier than reckoned, whenever in that window the tanker comes.
"""

import math
from typing import NamedTuple

from routing_core.jit import inlined
from routing_core.search.state import Search, Tank, TankDay

NOISE = 1e-3  # litres that count as none


class Level(NamedTuple):
    """A tank during a day. Take that day's sales so far off `stock`, and the level remains."""

    stock: float  # the opening level, with the deliveries so far and the sales that were lost
    cautious: float  # the same for the room, of which only the sure share of the sales is taken off
    lowest: float
    lost: float


@inlined
def start_of_day(opening: float, unsold: float) -> Level:
    """Return a tank at midnight."""
    return Level(opening, opening + unsold, opening, 0.0)


@inlined
def after_delivery(tank: Tank, level: Level, sold: float, litres: float) -> Level:
    """Return a tank after a delivery that comes when so much of the day's forecast has been sold."""
    left = level.stock - sold
    cautious = max(level.cautious, tank.sure_share * sold) + litres
    return Level(
        max(level.stock, sold) + litres, cautious, min(level.lowest, left), level.lost + max(0.0, -left)
    )


@inlined
def shortfall(tank: Tank, level: Level) -> float:
    """Return the litres by which a day has fallen short so far."""
    short = max(0.0, tank.min_litres - max(0.0, level.lowest)) + level.lost
    return short * (short > NOISE)


@inlined
def safety_cost(tank: Tank, day: TankDay, low: float) -> float:
    """Return the cost of the safety stock that a level has used, before a delivery or at midnight."""
    return tank.safety_cost * max(0.0, day.safe_litres - max(low, tank.min_litres))


@inlined
def end_of_day(tank: Tank, day: TankDay, level: Level) -> tuple[float, float, float]:
    """Return a day's closing level, the litres by which it fell short, and the cost of that closing level."""
    level = after_delivery(tank, level, day.sales, 0.0)
    closing = level.stock - day.sales
    return closing, shortfall(tank, level), tank.holding_cost * closing + safety_cost(tank, day, closing)


@inlined
def sold_by(search: Search, tank: int, day: int, time: float) -> float:
    """Return the sales that are forecast from a day's midnight until a time of that day."""
    minutes, sold = time - search.ledger.days[tank][day].midnight, search.ledger.sold
    if minutes <= 1e-5:
        return 0.0
    hours = minutes / 60
    hour = int(min(hours, sold.shape[2] - 2))
    return float(sold[tank, day, hour] + (sold[tank, day, hour + 1] - sold[tank, day, hour]) * (hours - hour))


@inlined
def time_when_sold(search: Search, tank: int, day: int, litres: float) -> float:
    """Return when a day's sales pass so many litres, or infinity if they do not."""
    today, sold, hour = search.ledger.days[tank][day], search.ledger.sold[tank, day], 0
    if not 0 <= litres < today.sales:
        return today.midnight if litres < 0 else math.inf
    while sold[hour + 1] <= litres:
        hour += 1
    return float(today.midnight + 60 * (hour + (litres - sold[hour]) / (sold[hour + 1] - sold[hour])))


@inlined
def room_at(search: Search, tank: int, day: int, cautious: float, time: float) -> float:
    """Return the litres that are sure to fit in a tank at a time of day."""
    record = search.ledger.tanks[tank]
    surely_sold = record.sure_share * sold_by(search, tank, day, time) if record.sure_share else 0.0
    return record.capacity_litres - max(0.0, cautious - surely_sold)


@inlined
def fits_from(search: Search, tank: int, day: int, cautious: float, litres: float) -> float:
    """Return from when a delivery is sure to fit, or infinity if it never does that day."""
    record = search.ledger.tanks[tank]
    lacking = cautious + litres - record.capacity_litres - 1e-7
    if lacking <= 0 or record.sure_share == 0:
        return search.ledger.days[tank][day].midnight if lacking <= 0 else math.inf
    return time_when_sold(search, tank, day, lacking / record.sure_share)
