"""The rows that tanks and split orders add to the master problem: on loads, on orders and on levels."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from routing_core.ledger import follow_day
from routing_core.mip import ModelBuilder
from routing_core.model import Drop, OrderKey, Problem, Shift, TankKey
from routing_core.rules import Outcome

Terms = list[tuple[int, float]]  # variables, each with its coefficient

_SHORTFALL_COST = 100.0  # of a litre: so much that serving comes before any cost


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


class DeliveryRows:
    """Writes rows that keep the rules, and serve whatever the present plan's `outcome` serves."""

    def __init__(self, builder: ModelBuilder, problem: Problem, outcome: Outcome) -> None:
        self._row, self._variable = builder.row, builder.variable
        self._problem, self._outcome = problem, outcome

    def add_trip(self, shift: Shift, stops: list[list[Delivery]]) -> None:
        """Hold a trip to the stations' minimum drops, and to the tanker's capacity and weight limit."""
        problem, column = self._problem, stops[0][0].column
        for stop in stops:
            least = problem.stations[stop[0].order[1]].min_drop_litres
            if least and any(own.order[1:] in problem.tanks for own in stop):
                self._row([*(own.term for own in stop), (column, -least)], lower=0)
        deliveries, least = [own for stop in stops for own in stop], 0 if shift.full_load else -math.inf
        self._row([*(own.term for own in deliveries), (column, -shift.capacity_litres)], least, 0)
        if shift.max_load_kg < math.inf:
            kg = [(own.variable, own.litres * problem.densities.get(own.order[2], 0)) for own in deliveries]
            self._row([*kg, (column, -shift.max_load_kg)], upper=0)
        if shift.compartments:
            self._add_compartments(shift, stops)

    def _add_compartments(self, shift: Shift, stops: list[list[Delivery]]) -> None:
        """Give each lot compartments of its own. It is a product, or with no meter one stop's share of it."""
        lots: dict[tuple[str, int], Terms] = defaultdict(list)
        for position, stop in enumerate(stops):
            for own in stop:
                lots[own.order[2], 0 if shift.metered else position].append(own.term)
        for litres, only in shift.compartments:
            uses = {lot: self._variable(upper=1, integer=True) for lot in lots if only in ("", lot[0])}
            self._row([*((use, 1.0) for use in uses.values()), (stops[0][0].column, -1)], upper=0)
            for lot, use in uses.items():
                lots[lot].append((use, -litres))
        for terms in lots.values():
            self._row(terms, upper=0)

    def add_orders(self, key: TankKey, deliveries: Sequence[Delivery]) -> None:
        """Hold one station and product to its `max_visits`, and to its orders."""
        problem, is_tank, dates, filled = self._problem, key in self._problem.tanks, [], {}
        orders = sorted({one.order for one in deliveries})
        limits_dates = problem.visit_limits.get(key, 0) < len(orders)
        for order in orders:
            own = [one for one in deliveries if one.order == order]
            if limits_dates or not is_tank:
                most = problem.stops_allowed(order[:2]) if is_tank or order in problem.split_orders else 1
                dates.append(self._variable(upper=1, integer=True))
                self._row([*((one.column, 1.0) for one in own), (dates[-1], -most)], upper=0)
            if not is_tank:
                self._row([one.term for one in own], upper=problem.demands[order].litres)
            if demand := (problem.tank_orders if is_tank else problem.demands).get(order):
                filled[order] = self._variable(upper=1, integer=True)
                timely = [one.term for one in own if one.in_time or not is_tank]
                self._row([*timely, (filled[order], -demand.litres)], lower=0)
        if limits_dates:
            self._row([(date, 1.0) for date in dates], upper=problem.visit_limits[key])
        for requirement in problem.requirements:
            if requirement.tank == key and not self._outcome.filled.isdisjoint(requirement.orders):
                self._row([(filled[order], 1.0) for order in requirement.orders if order in filled], lower=1)

    def add_tank(self, key: TankKey, deliveries: Sequence[Delivery]) -> None:
        """Have each delivery fit, and let no day fall shorter than it does.

        Levels are written as changes to the present plan's, so the ledger answers for sales and readings.
        """
        tank, days, change = self._problem.tanks[key], self._outcome.levels[key], Terms()
        never_dry = not any(level.lost for level in days)  # or more litres would be sold, and not be in stock
        for day, level in enumerate(days):
            lowest = self._variable(0.0, min(tank.min_litres, level.lowest))
            own = [one for one in deliveries if one.order[0] == day]
            replaced = self._add_day(key, day, own, change, lowest)
            cost = tank.holding_cost - tank.lookahead.end_value * (day == len(days) - 1)
            closing = self._variable(cost, -level.closing)
            self._row([*change, (closing, -1)], replaced, replaced)
            self._row([(closing, 1), (lowest, -1)], lower=-level.closing)
            change = [(closing, 1.0)]
            self._charge_safety_stock(key, day, change, level.closing)
            if level.short and never_dry:
                self._row([(lowest, 1), (self._variable(_SHORTFALL_COST), 1)], lower=tank.min_litres)

    def _add_day(self, key: TankKey, day: int, own: list[Delivery], change: Terms, lowest: int) -> float:
        """Check the level and the room at each time of delivery, adding the deliveries to `change`.

        Return the litres that the present plan brings that day, which those deliveries replace.
        """
        tank, level, replaced = self._problem.tanks[key], self._outcome.levels[key][day], 0.0
        minutes = {one.minute for one in own} | {drop.minute for drop in level.drops}
        probes = [Drop(minute, 0.0) for minute in sorted(minutes)]
        curve, unsold = self._problem.sales_curve(key, day), tank.unsold_on(day)
        probed = follow_day(tank, level.opening, curve, [*level.drops, *probes], unsold)
        all_settled = tank.settled.get(day, ())
        for probe in probes:
            at = probed.drops.index(probe)
            self._row([*change, (lowest, -1)], lower=replaced - probed.before[at])
            now = [one for one in own if one.minute == probe.minute]
            arriving, settled = (_litres_at(drops, probe.minute) for drops in (level.drops, all_settled))
            # The safety stock is charged for only if a delivery comes. Otherwise this much is waived.
            waived = 0.0 if settled else tank.safety_litres(day) + max(0.0, tank.min_litres - level.lowest)
            terms = [*change, *((one.column, -waived) for one in now)]
            self._charge_safety_stock(key, day, terms, probed.before[at] - replaced + waived)
            change += [one.term for one in now]
            replaced += arriving - settled
            if tank.sure_share or probe == probes[-1]:
                self._row(change, upper=replaced + max(0.0, probed.rooms[at] - arriving))
        return replaced

    def _charge_safety_stock(self, key: TankKey, day: int, terms: Terms, level: float) -> None:
        """Pay for what is taken of a tank's safety stock, when it holds `level` plus the terms."""
        tank = self._problem.tanks[key]
        if safety := tank.safety_litres(day):
            taken = self._variable(tank.lookahead.safety_cost)
            self._row([*terms, (taken, 1)], lower=tank.min_litres + safety - level)


def _litres_at(drops: Sequence[Drop], minute: float) -> float:
    return sum(drop.litres for drop in drops if drop.minute == minute)
