"""Number a problem's stations, their visits and their deliveries. What no shift can bring is left out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from routing_core.evaluator import SLACK, Access, Closures, Delivery
from routing_core.jit import Table, table_from
from routing_core.model import EPS, Demand, Drop, Problem, Span, TankKey, value_at
from routing_core.search.state import Coverage, Station

_MOST_TURNS = 12  # at one station on one day

Row = dict[str, Any]


class Slot(NamedTuple):
    """What a visit stands for: a stop that may be made, or one `settled` delivery of a product."""

    day: int
    station_id: str
    turn: int = 0
    settled: tuple[str, Drop] | None = None


class Stations:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._midnights = [problem.midnight(day) for day in range(problem.days + 1)]
        self._demands: dict[str, dict[int, dict[str, Demand]]] = defaultdict(lambda: defaultdict(dict))
        for (day, station_id, product), demand in sorted(problem.demands.items()):
            may_come = (
                problem.visit_limits[station_id, product] > 0 and problem.stops_allowed((day, station_id)) > 0
            )
            if may_come and day in problem.working_days and demand.windows():
                may_split = demand.split and problem.stops_allowed((day, station_id)) > 1
                self._demands[station_id][day][product] = (
                    replace(demand, split=may_split) if demand.split else demand
                )
        self.ids = sorted(self._demands)
        self.products = {
            name: sorted({product for own in self._demands[name].values() for product in own})
            for name in self.ids
        }
        self.tank_keys: list[TankKey] = [
            (name, product) for name in self.ids for product in self.products[name]
        ]
        self.slots = [slot for name in self.ids for slot in self._slots(name)]
        self.visits_on = Counter(slot.day for slot in self.slots if not slot.settled)
        self._requirements: dict[TankKey, list[int]] = defaultdict(list)
        for requirement in problem.requirements:
            self._requirements[requirement.tank].append(sum(1 << day for day in requirement.days))
        self.requirements = np.array(
            [days for key in self.tank_keys for days in self._requirements[key]], np.int64
        )

    def _slots(self, name: str) -> Iterator[Slot]:
        """Yield a station's visits in the order in which its tanks' deliveries count."""
        problem, tanks = (
            self._problem,
            [(name, product) for product in self.products[name] if (name, product) in self._problem.tanks],
        )
        for day in range(problem.days) if tanks else self._demands[name]:
            demands = self._demands[name].get(day, {})
            repeats = any(
                demand.split or (name, product) in problem.tanks for product, demand in demands.items()
            )
            turns = min(_MOST_TURNS if repeats else len(demands), problem.stops_allowed((day, name)))
            settled = sorted((drop, key) for key in tanks for drop in problem.tanks[key].settled.get(day, ()))
            early = [self._lasts_until(key, day, drop) for drop, key in settled] if turns else []
            before = early.index(False) if False in early else len(settled)
            yield from (Slot(day, name, 0, (key[1], drop)) for drop, key in settled[:before])
            yield from (Slot(day, name, turn) for turn in range(turns))
            yield from (Slot(day, name, 0, (key[1], drop)) for drop, key in settled[before:])

    def _lasts_until(self, key: TankKey, day: int, drop: Drop) -> bool:
        """Return whether a settled delivery comes so early, or so timely, that new stops count after it."""
        problem, tank = self._problem, self._problem.tanks[key]
        starts = (
            shift.start - problem.midnight(day, shift.day) for shift in problem.fleet if day in shift.days
        )
        brought = sum(
            other.litres for on, drops in tank.settled.items() for other in drops if (on, other) < (day, drop)
        )
        sold = sum(tank.sales[:day]) + value_at(problem.sales_curve(key, day), drop.minute)
        return tank.opening_litres + brought - sold >= tank.min_litres or drop.minute <= min(starts)

    def tables(
        self, closures: Closures, access: Access, first_place: int
    ) -> tuple[list[Row], Table[Delivery]]:
        """Return the rows of the visits, each with all of its day's orders, and the deliveries."""
        problem, visits, deliveries = self._problem, list[Row](), list[Row]()
        stations = {name: number for number, name in enumerate(self.ids)}
        tanks = {key: number for number, key in enumerate(self.tank_keys)}
        for number, slot in enumerate(self.slots):
            day, name, products = slot.day, slot.station_id, self.products[slot.station_id]
            demands = {} if slot.settled else self._demands[name][day]
            own = [
                self._delivery(slot, product, demands.get(product))
                | {"visit": number, "tank": tanks[name, product]}
                for product in products
            ]
            visits.append(
                closures.window(_open_to_any(demands), self._midnights[day], own[0]["service_min"])
                | {
                    "litres": sum(demand.litres for demand in demands.values()),
                    "least_litres": own[0]["least_litres"],
                    "required": any(row["required"] for row in own),
                    "place": first_place + stations[name],
                    "access": access.to_station(day, name),
                    "station": stations[name],
                    "day": day,
                    "first_delivery": len(deliveries),
                    "end_delivery": len(deliveries) + len(own),
                    "tank_min": problem.stop_minutes.get(name, 0.0),
                }
            )
            deliveries += own
        return visits, table_from(Delivery, deliveries)

    def _delivery(self, slot: Slot, product: str, demand: Demand | None) -> Row:
        problem, key, midnight = self._problem, (slot.station_id, product), self._midnights[slot.day]
        tank, spans = problem.tanks.get(key), demand.windows() if demand else [(0.0, 0.0)]
        order = problem.tank_orders.get((slot.day, *key)) if tank else demand
        is_required = bool(order) and any(days >> slot.day & 1 for days in self._requirements[key])
        ordered = order.litres if order and demand and (is_required or not tank) else 0.0
        least = math.inf
        if demand and tank:
            least = tank.step_litres * math.ceil(max(1.0, tank.min_drop_litres) / tank.step_litres - 1e-9)
        elif demand:
            least = min(
                max(problem.stations[slot.station_id].min_drop_litres, 1.0 if demand.split else 4 * EPS),
                ordered,
            )
        earliest, deadline = midnight + spans[0][0], midnight + spans[-1][1] + SLACK
        drop = slot.settled[1] if slot.settled and slot.settled[0] == product else None
        return {
            "litres": drop.litres if drop else 0.0 if tank else ordered,
            "opens": midnight + drop.minute if drop else earliest,
            "closes": midnight + drop.minute if drop else deadline,
            "for_order": not tank,
            "to_tank": bool(tank),
            "split": bool(demand and demand.split and not tank),
            "required": bool(demand) and (is_required or bool(tank)),
            "settled": bool(slot.settled),
            "day": slot.day,
            "product": problem.products.index(product),
            "ordered_litres": ordered,
            "least_litres": least,
            "service_min": demand.service_min if demand else 0.0,
            "earliest": earliest,
            "deadline": deadline,
            "order_earliest": midnight + order.earliest if tank and order else -math.inf,
            "order_deadline": midnight + order.deadline + SLACK if tank and order else math.inf,
        }

    def stations_and_coverage(self) -> tuple[Table[Station], Table[Coverage]]:
        """Return a row for each station, and one for each of its products."""
        problem, counts = self._problem, Counter(slot.station_id for slot in self.slots)
        stations, coverage, visit, delivery, requirement = list[Row](), list[Row](), 0, 0, 0
        for number, name in enumerate(self.ids):
            keys, first_tank = [(name, product) for product in self.products[name]], len(coverage)
            for rank, key in enumerate(keys):
                coverage.append(
                    {
                        **dict.fromkeys(("max_visits", "visits_left"), min(problem.visit_limits[key], 64)),
                        "station": number,
                        "first_requirement": requirement,
                        "end_requirement": (requirement := requirement + len(self._requirements[key])),
                        "first_delivery": delivery + rank,
                        "end_delivery": delivery + counts[name] * len(keys),
                        "stride": len(keys),
                        "by_level": key in problem.tanks,
                        "is_counted": bool(
                            key not in problem.tanks
                            or self._requirements[key]
                            or problem.visit_limits[key] < problem.days
                        ),
                    }
                )
            stations.append(
                {
                    "priority": problem.stations[name].priority,
                    "min_drop": problem.stations[name].min_drop_litres,
                    "first_visit": visit,
                    "end_visit": visit + counts[name],
                    "first_tank": first_tank,
                    "end_tank": len(coverage),
                    "has_tanks": any(key in problem.tanks for key in keys),
                    "has_split": any(
                        demand.split for own in self._demands[name].values() for demand in own.values()
                    ),
                }
            )
            visit, delivery = visit + counts[name], delivery + counts[name] * len(keys)
        return table_from(Station, stations), table_from(Coverage, coverage)


def _open_to_any(demands: Mapping[str, Demand]) -> list[Span]:
    """Return a station's windows, from the first opening of any of these orders to the last closing."""
    if len(demands) < 2:
        return [span for demand in demands.values() for span in demand.windows()]
    hours = max((demand.hours for demand in demands.values()), key=lambda hours: len(hours or ()))
    earliest, deadline = (
        min(one.earliest for one in demands.values()),
        max(one.deadline for one in demands.values()),
    )
    return Demand(0.0, 0.0, earliest, deadline, hours).windows()
