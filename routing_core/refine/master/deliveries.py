"""The rows that tanks and split orders add to the master problem. They keep what a plan already serves."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from routing_core.ledger import TankDay, follow_day
from routing_core.mip import ModelBuilder
from routing_core.model import EPS, Drop, OrderKey, Problem, Tank, TankKey
from routing_core.rules import Outcome


class Delivery(NamedTuple):
    """One product at one stop of a column."""

    order: OrderKey
    minute: float  # of its day, when unloading starts
    in_time: bool  # for the orders at that stop's tanks
    column: int
    variable: int  # which is the column, if the litres are fixed
    litres: float  # for each unit of the variable
    decimals: int = 0  # of the variable

    @property
    def term(self) -> tuple[int, float]:
        return self.variable, self.litres


def add_order_rows(
    builder: ModelBuilder, problem: Problem, key: TankKey, deliveries: Sequence[Delivery], outcome: Outcome
) -> None:
    """Hold one station and product to its visits and its orders, and meet what `outcome` meets."""
    by_order: dict[OrderKey, list[Delivery]] = defaultdict(list)
    for delivery in deliveries:
        by_order[delivery.order].append(delivery)
    counts_dates, dates, filled = problem.visit_limits.get(key, 0) < len(by_order), [], {}
    for order, own in by_order.items():
        is_tank = key in problem.tanks
        if counts_dates or not is_tank:
            most = problem.stops_allowed(order[:2]) if is_tank or order in problem.split_orders else 1
            dates.append((builder.variable(upper=1, integer=True), 1.0))
            builder.row([*((one.column, 1.0) for one in own), (dates[-1][0], -most)], upper=0)
        if demand := problem.tank_orders.get(order) if is_tank else problem.demands[order]:
            filled[order] = builder.variable(upper=1, integer=True)
            timely = [one.term for one in own if one.in_time or not is_tank]
            builder.row([*timely, (filled[order], -demand.litres)], lower=0)
            if not is_tank:
                builder.row(timely, upper=demand.litres)
    if counts_dates:
        builder.row(dates, upper=problem.visit_limits[key])
    for requirement in problem.requirements:
        if requirement.tank == key and not outcome.filled.isdisjoint(requirement.orders):
            builder.row([(filled[order], 1.0) for order in requirement.orders if order in filled], lower=1)


def add_tank_rows(
    builder: ModelBuilder,
    problem: Problem,
    key: TankKey,
    deliveries: Sequence[Delivery],
    days: Sequence[TankDay],
) -> None:
    """Have each delivery fit, and let no day fall shorter than in `days`, which the present plan gives.

    Levels are written as changes to those of that plan, so the ledger answers for sales and readings.
    """
    tank, change = problem.tanks[key], list[tuple[int, float]]()  # terms for the change in level so far
    for day, level in enumerate(days):
        own, settled = [one for one in deliveries if one.order[0] == day], tank.settled.get(day, ())
        minutes = sorted({one.minute for one in own} | {drop.minute for drop in level.drops})
        probes, unsold = [Drop(minute, 0.0) for minute in minutes], tank.unsold_on(day)
        probed = follow_day(
            tank, level.opening, problem.sales_curve(key, day), [*level.drops, *probes], unsold
        )
        planned = [*level.drops, *(Drop(minute, -litres) for minute, litres in settled)]
        lowest = builder.variable(0.0, min(tank.min_litres, level.lowest))
        for probe in probes:
            at, replaced = probed.drops.index(probe), _litres_before(planned, probe.minute)
            builder.row([*change, (lowest, -1)], lower=replaced - probed.before[at])
            _add_safety_row(builder, tank, day, change, probed.before[at] - replaced)
            change += [one.term for one in own if one.minute == probe.minute]
            if tank.sure_share or probe == probes[-1]:
                spare = probed.rooms[at] - sum(
                    drop.litres for drop in level.drops if drop.minute == probe.minute
                )
                builder.row(change, upper=_litres_before(planned, probe.minute + EPS) + max(0.0, spare))
        cost = tank.holding_cost - tank.steering.end_value * (day == len(days) - 1)
        closing, replaced = builder.variable(cost, -level.closing), _litres_before(planned, math.inf)
        builder.row([*change, (closing, -1)], replaced, replaced)
        change = [(closing, 1.0)]
        builder.row([*change, (lowest, -1)], lower=-level.closing)
        _add_safety_row(builder, tank, day, change, level.closing)


def _add_safety_row(
    builder: ModelBuilder, tank: Tank, day: int, change: list[tuple[int, float]], low: float
) -> None:
    """Pay for the safety stock that is used at a moment when the level is `low` and the `change`."""
    if safety := tank.safety_litres(day):
        builder.row(
            [*change, (builder.variable(tank.steering.safety_cost), 1)], lower=tank.min_litres + safety - low
        )


def _litres_before(drops: Sequence[Drop], minute: float) -> float:
    return sum(drop.litres for drop in drops if drop.minute < minute)
