"""The level of a tank as it sells fuel and gets more. Every level outside the kernels is worked out here."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from routing_core.model import Drop, Problem, Tank, TankKey, shares_sold, value_at

DROP = 0.01  # litres that count as none

_TICK = 1.1 / 60  # the minutes by which a stated time may be off


class Course(NamedTuple):
    """What a level does over a stretch of time."""

    before: list[float]  # the level just before each delivery
    closing: float
    lost: float  # the sales that an empty tank could not make
    refused: list[float]  # the litres of each delivery that did not fit

    @property
    def lowest(self) -> float:
        return min([*self.before, self.closing])


def follow(
    level: float, deliveries: Iterable[tuple[float, float]], sales: float, capacity: float = math.inf
) -> Course:
    """Follow a level through a stretch of time in which `sales` litres are asked for.

    Each delivery is a pair of the litres asked for by then and its own litres. They are in order of time.
    """
    before, refused, lost, passed = [], [], 0.0, 0.0
    for asked, litres in (*deliveries, (sales, 0.0)):
        level, passed = round(level - (asked - passed), 9), asked  # so that whole litres stay whole
        if level < 0:
            level, lost = 0.0, lost - level
        before.append(level)
        refused.append(max(0.0, litres - max(0.0, capacity - level)))
        level += litres - refused[-1]
    return Course(before[:-1], level, lost, refused[:-1])


class TankDay(NamedTuple):
    """One tank on one day of a horizon."""

    opening: float
    drops: tuple[Drop, ...]  # settled and planned, in order of time
    before: Sequence[float]  # the level just before each of them
    rooms: Sequence[float]  # the litres that each is sure to have room for
    lowest: float
    closing: float
    short: float  # litres under the minimum at the lowest, and lost
    short_from: float  # the minute at which it first goes under. Infinite if it does not
    lost: float

    @property
    def drop(self) -> Drop | None:
        """The day's deliveries as one, at the time of the first."""
        return Drop.total(self.drops) if self.drops else None


def follow_day(
    tank: Tank, opening: float, curve: Sequence[float], drops: Iterable[Drop], unsold: float = 0.0
) -> TankDay:
    """Follow a tank through a day whose sales add up along `curve`, which has an entry for each hour.

    Room is followed from `unsold` litres above the opening level, with only the sure share of the sales.
    """
    drops = tuple(sorted(drops))
    deliveries = [(value_at(curve, drop.minute), drop.litres) for drop in drops]
    course = follow(opening, deliveries, curve[-1])
    rooms: list[float] = []
    if drops:
        sure = [(tank.sure_share * asked, litres) for asked, litres in deliveries]
        fullest = follow(opening + unsold, sure, tank.sure_share * curve[-1]).before
        rooms = [max(0.0, tank.capacity_litres - level) for level in fullest]
    lowest = course.lowest
    short, short_from = max(0.0, tank.min_litres - lowest) + course.lost, math.inf
    if short and short > (noise := tick_litres(curve) + DROP):
        starts = [(0.0, opening)]
        starts += [
            (drop.minute, level + drop.litres) for drop, level in zip(drops, course.before, strict=True)
        ]
        ends = [asked for asked, _ in deliveries]
        for (since, level), until in zip(starts, [*ends, math.inf], strict=True):
            if level - (until - value_at(curve, since)) < tank.min_litres - noise:
                short_from = falls_to(tank.min_litres, level, curve, since)
                break
    short *= short_from < math.inf
    return TankDay(
        opening, drops, course.before, rooms, lowest, course.closing, short, short_from, course.lost
    )


def follow_tank(problem: Problem, key: TankKey, planned: Sequence[Iterable[Drop]] = ()) -> list[TankDay]:
    """Follow a tank through the horizon, with its settled deliveries and those `planned` for each day."""
    tank, days = problem.tanks[key], list[TankDay]()
    level = tank.opening_litres
    for day, sales in enumerate(tank.sales):
        curve = [sales * share for share in shares_sold(tank.hourly, problem.date(day), problem.zone)]
        drops = *tank.settled.get(day, ()), *(planned[day] if planned else ())
        days.append(follow_day(tank, level, curve, drops, tank.unsold_on(day)))
        level = days[-1].closing
    return days


def falls_to(floor: float, level: float, curve: Sequence[float], since: float = 0.0) -> float:
    """Return the minute after which a level is under a floor: infinite if the day sells too little."""
    if level < floor:
        return since
    asked = value_at(curve, since) + level - floor
    hour = bisect_right(curve, asked) - 1
    return max(since, _minute_in(hour, curve, asked)) if hour < len(curve) - 1 else math.inf


def sold_by(curve: Sequence[float], litres: float) -> float:
    """Return the first minute by which so many litres are sold: infinite if the day sells fewer."""
    if litres <= 0 or litres > curve[-1]:
        return 0.0 if litres <= 0 else math.inf
    return _minute_in(bisect_left(curve, litres) - 1, curve, litres)


def tick_litres(curve: Sequence[float]) -> float:
    """Return the most that is sold in the second or so by which a stated time may be off."""
    return max(later - earlier for earlier, later in pairwise(curve)) * _TICK / 60


def _minute_in(hour: int, curve: Sequence[float], litres: float) -> float:
    return 60 * (hour + (litres - curve[hour]) / (curve[hour + 1] - curve[hour]))
