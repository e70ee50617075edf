"""Number a problem's stations, tanks, orders and visits, and set them out as the kernels' tables."""

import math
from collections import defaultdict
from itertools import groupby

import numpy as np

from routing_core.feasibility import SLACK, Closures, Records, table_of
from routing_core.model import EPS, Demand, OrderKey, Problem, TankKey, VisitKey
from routing_core.search import arrays


class DemandTables:
    """What no shift can ever bring is left out. A visit starts out bringing all the orders of its day."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.order_keys: list[OrderKey] = sorted(
            key
            for key, demand in problem.demands.items()
            if key[0] in problem.working_days
            and problem.visit_limits[key[1:]] > 0
            and problem.stops_allowed(key[:2]) > 0
            and demand.windows()
        )
        self.tank_keys: list[TankKey] = sorted({key[1:] for key in self.order_keys})
        self.station_ids = sorted({station_id for station_id, _ in self.tank_keys})
        self._windows: dict[TankKey, list[int]] = defaultdict(list)
        for requirement in problem.requirements:
            self._windows[requirement.tank].append(sum(1 << day for day in requirement.days))
        self.windows = np.array([window for key in self.tank_keys for window in self._windows[key]], np.int64)
        self.tanks = self._tanks()
        order_rows = self._order_rows()
        self.orders = table_of(order_rows, arrays.ORDER)
        self.visit_keys: list[VisitKey] = []
        self._closures = Closures()
        self.visits = self._visits(order_rows)
        self.closures = self._closures.table()
        self.stations = self._stations()

    def _tanks(self) -> Records:
        tanks = np.zeros(len(self.tank_keys), arrays.TANK)
        tanks["priority"] = [self._problem.stations[station_id].priority for station_id, _ in self.tank_keys]
        tanks["max_visits"] = [min(self._problem.visit_limits[key], 64) for key in self.tank_keys]
        _set_ranges(tanks, "window", [len(self._windows[key]) for key in self.tank_keys])
        return tanks

    def _order_rows(self) -> list[dict[str, float]]:
        problem, rows = self._problem, []
        tank_number = {key: number for number, key in enumerate(self.tank_keys)}
        for day, station_id, product in self.order_keys:
            demand, midnight = problem.demands[day, station_id, product], problem.midnight(day)
            spans, min_drop = demand.windows(), problem.stations[station_id].min_drop_litres
            stocked = (station_id, product) in problem.tanks  # then it brings the least, unless it is planned
            litres = max(1, math.ceil(min_drop)) if stocked else demand.litres
            rows.append(
                {
                    "litres": litres,
                    "service_min": demand.service_min,
                    "opens": midnight + spans[0][0],
                    "closes": midnight + spans[-1][1] + SLACK,
                    "least_litres": min(max(min_drop, 4 * EPS), litres),
                    "tank": tank_number[station_id, product],
                    "product": problem.products.index(product),
                    "required": stocked
                    or any(window >> day & 1 for window in self._windows[station_id, product]),
                }
            )
        return rows

    def _visits(self, orders: list[dict[str, float]]) -> Records:
        problem, rows, first = self._problem, [], 0
        station_number = {station_id: number for number, station_id in enumerate(self.station_ids)}
        for (day, station_id), group in groupby(self.order_keys, key=lambda key: key[:2]):
            demands = [problem.demands[key] for key in group]
            own, largest = (
                orders[first : first + len(demands)],
                problem.stations[station_id].max_vehicle_litres,
            )
            row = {
                "station": station_number[station_id],
                "day": day,
                **self._closures.window(
                    _open_to_any(demands),
                    problem.midnight(day),
                    own[0]["service_min"] + problem.stop_minutes.get(station_id, 0.0),
                ),
                "litres": sum(demand.litres for demand in demands),
                "largest_tanker": math.inf if largest is None else largest,
                **{name: own[0][name] for name in ("least_litres", "required", "tank")},
                "stocked": (station_id, self.order_keys[first][2]) in problem.tanks,
                "first_order": first,
                "orders": len(own),
                **dict.fromkeys(("brought", "allowed"), (1 << len(own)) - 1),
            }
            for stop in range(min(len(own), problem.stops_allowed((day, station_id)))):
                rows.append(row | {"twin": stop > 0})
                self.visit_keys.append((day, station_id))
            first += len(own)
        return table_of(rows, arrays.VISIT)

    def _stations(self) -> Records:
        stations = np.zeros(len(self.station_ids), arrays.STATION)
        stations["priority"] = [
            self._problem.stations[station_id].priority for station_id in self.station_ids
        ]
        stations["stop_min"] = [self._problem.stop_minutes.get(name, 0.0) for name in self.station_ids]
        stations["min_drop"] = [self._problem.stations[name].min_drop_litres for name in self.station_ids]
        _set_ranges(stations, "visit", np.bincount(self.visits["station"]).tolist())
        _set_ranges(
            stations, "tank", [len([*own]) for _, own in groupby(self.tank_keys, key=lambda key: key[0])]
        )
        return stations


def _open_to_any(demands: list[Demand]) -> list[tuple[float, float]]:
    """A station's windows from the first opening of any of its orders to the last closing."""
    if len(demands) == 1:
        return demands[0].windows()
    hours = max((demand.hours for demand in demands), key=lambda hours: len(hours or ()))
    earliest, deadline = (
        min(demand.earliest for demand in demands),
        max(demand.deadline for demand in demands),
    )
    return Demand(0.0, 0.0, earliest, deadline, hours).windows()


def _set_ranges(table: Records, name: str, counts: list[int]) -> None:
    table[f"end_{name}"] = np.cumsum(counts)
    table[f"first_{name}"] = table[f"end_{name}"] - counts
