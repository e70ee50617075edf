"""The rules on tanks: their levels day by day, the room for a delivery, and what they fall short by."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from routing_core.ledger import DROP as DROP
from routing_core.ledger import TankDay as TankDay
from routing_core.ledger import follow_tank, tick_litres
from routing_core.model import (
    Drop,
    Problem,
    TankKey,
    clock_text,
    litres_text,
    tank_text,
)
from routing_core.rules.driven import DrivenTrip, Violation

Drops = Mapping[TankKey, Sequence[Sequence[Drop]]]  # a tank's deliveries on each day of the horizon
Levels = Mapping[TankKey, Sequence[TankDay]]


def levels_of(problem: Problem, drops: Drops) -> Levels:
    """Return each tank's days, with its settled deliveries and these."""
    return {key: follow_tank(problem, key, drops.get(key, ())) for key in problem.tanks}


def no_drops(problem: Problem) -> dict[TankKey, list[list[Drop]]]:
    """Return an empty `Drops` to be filled in."""
    return defaultdict(lambda: [[] for _ in range(problem.days)])


def drops_of(problem: Problem, shifts: Iterable[tuple[int, Sequence[DrivenTrip]]]) -> Drops:
    """Return what driven shifts deliver to tanks. Each shift is given with its day."""
    drops = no_drops(problem)
    for day, trips in shifts if problem.tanks else ():
        for stop in (stop for trip in trips for stop in trip.stops if 0 <= stop.call.day < problem.days):
            minute = stop.unload - problem.midnight(stop.call.day, day)
            minute = min(max(0.0, minute), problem.day_minutes(stop.call.day))
            for product, litres in stop.drops.items():
                if (stop.station_id, product) in problem.tanks:
                    drops[stop.station_id, product][stop.call.day].append(Drop(minute, litres))
    return drops


def planned_drops(problem: Problem, key: TankKey, day: int, level: TankDay) -> list[Drop]:
    """Return those of a day's deliveries that are not settled."""
    settled = problem.tanks[key].settled.get(day)
    return list((Counter(level.drops) - Counter(settled)).elements() if settled else level.drops)


def excesses(problem: Problem, key: TankKey, days: Sequence[TankDay]) -> Iterator[tuple[int, Drop, float]]:
    """Yield the deliveries that are not sure to fit, each with its day and the litres too many.

    A settled one counts only after a planned one, which must leave room for it.
    """
    after_planned = False
    for day, level in enumerate(days):
        planned = planned_drops(problem, key, day, level)
        for drop, room in zip(level.drops, level.rooms, strict=True):
            after_planned = after_planned or drop in planned
            if after_planned and (excess := drop.litres - room) > DROP / 2:
                sold_meanwhile = problem.tanks[key].sure_share * tick_litres(problem.sales_curve(key, day))
                if excess > DROP / 2 + sold_meanwhile:
                    yield day, drop, excess


def overflow_violations(problem: Problem, levels: Levels) -> Iterator[Violation]:
    for key, days in levels.items():
        for day, drop, excess in excesses(problem, key, days):
            date, when = problem.date(day), "when the day starts"
            if (
                problem.tanks[key].sure_share
                or problem.tanks[key].unsold_on(day)
                or drop != days[day].drops[0]
            ):
                when = f"for sure at {clock_text(date, drop.minute, problem.zone)}"
            yield Violation(
                "overflow",
                f"{date}: {tank_text(key)} gets {litres_text(drop.litres)} litres, and has room "
                f"for {litres_text(round(drop.litres - excess, 2))} {when}",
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


def lookahead_cost(problem: Problem, levels: Levels) -> float:
    cost = 0.0
    for key, days in levels.items():
        tank = problem.tanks[key]
        cost -= tank.lookahead.end_value * days[-1].closing
        for day, level in enumerate(days):
            cost += tank.lookahead.delivery_cost * len(planned_drops(problem, key, day, level))
            for low in *level.before, level.closing:
                unsafe = tank.min_litres + tank.safety_litres(day) - max(low, tank.min_litres)
                cost += tank.lookahead.safety_cost * max(0.0, unsafe)
    return cost
