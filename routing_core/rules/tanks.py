"""The rules on tanks: their levels day by day, the room for a delivery, and what they fall short by."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from routing_core.model import Call, Drop, OrderKey, Problem, Schedule, Tank, TankKey, litres_text, tank_text
from routing_core.rules.driven import DrivenTrip, Violation

DROP = 0.01  # litres that count as none

_TICK = 1.1 / 60  # the minutes by which a stated time may be off

Drops = Mapping[TankKey, Mapping[int, Drop]]


class TankDay(NamedTuple):
    opening: float
    drop: Drop | None
    lowest: float
    closing: float
    short: float  # litres under the minimum at the lowest, and lost
    short_from: float  # the minute at which it first goes under. Infinite if it does not


Levels = Mapping[TankKey, Sequence[TankDay]]


def follow(problem: Problem, tank: Tank, drops: Mapping[int, Drop]) -> list[TankDay]:
    days, level = [], tank.opening_litres
    for day, sales in enumerate(tank.sales):
        drop, length = tank.given.get(day) or drops.get(day), problem.day_minutes(day)
        minute, litres = drop or (0.0, 0.0)
        before = level - sales * minute / length
        after = max(0.0, before) + litres - sales * (1 - minute / length)
        lowest = max(0.0, min(before, after))
        short = max(0.0, tank.min_litres - lowest) + max(0.0, -before) + max(0.0, -after)
        noise, short_from = DROP + sales * _TICK / length, math.inf
        if short > noise and before < tank.min_litres - noise:
            short_from = _reaches(level, tank.min_litres, sales / length)
        elif short > noise:
            short_from = minute + _reaches(max(0.0, before) + litres, tank.min_litres, sales / length)
        days.append(TankDay(level, drop, lowest, max(0.0, after), short * (short > noise), short_from))
        level = max(0.0, after)
    return days


def _reaches(level: float, floor: float, litres_a_minute: float) -> float:
    """In how many minutes a level is down to a floor."""
    if level < floor:
        return 0.0
    return (level - floor) / litres_a_minute if litres_a_minute else math.inf


def levels_of(problem: Problem, drops: Drops) -> Levels:
    return {key: follow(problem, tank, drops.get(key, {})) for key, tank in problem.tanks.items()}


def drops_of(problem: Problem, shifts: Iterable[tuple[int, Sequence[DrivenTrip]]]) -> Drops:
    """What driven shifts deliver. Each is given with its day."""
    drops: dict[TankKey, dict[int, Drop]] = defaultdict(dict)
    for day, trips in shifts if problem.tanks else ():
        for stop in (stop for trip in trips for stop in trip.stops if problem.has_tanks(stop.call)):
            minute = stop.unload - problem.midnight(stop.call.day, day)
            minute = min(max(0.0, minute), problem.day_minutes(stop.call.day))
            for product, litres in stop.drops.items():
                drops[stop.station_id, product][stop.call.day] = Drop(minute, litres)
    return drops


class Due(NamedTuple):
    """The minutes of its day by which a delivery should start."""

    safe: float  # to leave the safety stock alone
    needed: float  # to keep the minimum


def dues_of(problem: Problem, schedule: Schedule) -> dict[OrderKey, Due]:
    """For the deliveries that cannot wait all day.

    The earlier ones are taken to come at midnight, which loses no sales and so leaves the lowest levels.
    """
    drops: dict[TankKey, dict[int, Drop]] = defaultdict(dict)
    for call in tank_calls(problem, schedule):
        for product, litres in zip(call.products, call.litres, strict=False):
            drops[call.station_id, product][call.day] = Drop(0.0, litres)
    dues = {}
    for key in drops.keys() & problem.tanks.keys():
        tank = problem.tanks[key]
        for day, level in enumerate(follow(problem, tank, drops[key])):
            floors, length = (
                (tank.min_litres + tank.safety_litres(day), tank.min_litres),
                problem.day_minutes(day),
            )
            due = Due(*(_reaches(level.opening, floor, tank.sales[day] / length) for floor in floors))
            if day in drops[key] and due.safe < length:
                dues[day, *key] = due
    return dues


def tank_calls(problem: Problem, schedule: Schedule) -> list[Call]:
    duties = schedule.values() if problem.tanks else ()
    return [call for duty in duties for trip in duty for call in trip if problem.has_tanks(call)]


def excesses(tank: Tank, days: Sequence[TankDay]) -> Iterator[tuple[int, Drop, float]]:
    """The deliveries over the room at the start of their day, and by how much.

    A settled one counts only after a planned one, which must leave room for it.
    """
    planned = False
    for day, level in enumerate(days):
        planned = planned or (level.drop is not None and day not in tank.given)
        if planned and level.drop:
            excess = level.drop.litres - max(0.0, tank.capacity_litres - level.opening)
            if excess > DROP / 2:
                yield day, level.drop, excess


def overflow_violations(problem: Problem, levels: Levels) -> Iterator[Violation]:
    for key, days in levels.items():
        for day, drop, excess in excesses(problem.tanks[key], days):
            yield Violation(
                "overflow",
                f"{problem.date(day)}: {tank_text(key)} gets {litres_text(drop.litres)} litres, and has room "
                f"for {litres_text(round(drop.litres - excess, 2))} when the day starts",
            )


def short_priority(problem: Problem, levels: Levels) -> float:
    return math.fsum(
        problem.stations[key[0]].priority * day.short / problem.tanks[key].capacity_litres
        for key, days in levels.items()
        for day in days
    )


def holding_cost(problem: Problem, levels: Levels) -> float:
    return math.fsum(
        problem.tanks[key].holding_cost * day.closing for key, days in levels.items() for day in days
    )


def steering_cost(problem: Problem, levels: Levels) -> float:
    cost = 0.0
    for key, days in levels.items():
        tank = problem.tanks[key]
        cost -= tank.steering.end_value * days[-1].closing
        for day, level in enumerate(days):
            cost += tank.steering.delivery_cost * (level.drop is not None and day not in tank.given)
            unsafe = tank.min_litres + tank.safety_litres(day) - max(level.lowest, tank.min_litres)
            cost += tank.steering.safety_cost * max(0.0, unsafe)
    return cost
