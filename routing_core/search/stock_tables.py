"""Set out the tanks whose litres the search chooses, and the deliveries that a schedule makes to them."""

import math
from itertools import accumulate

import numpy as np

from routing_core.feasibility import Records
from routing_core.model import OrderKey, Problem, Schedule, Tank
from routing_core.rules import evaluate
from routing_core.search.demand_tables import DemandTables
from routing_core.search.stock_arrays import STOCK, STOCK_DAY


def stock_tables(problem: Problem, demands: DemandTables) -> tuple[Records, Records]:
    """By tank, and by tank and day. A tank that is served by orders has no capacity."""
    count = len(demands.tank_keys) if demands.visits["stocked"].any() else 0
    stocks, days = np.zeros(count, STOCK), np.zeros((count, problem.days), STOCK_DAY)
    midnights = np.array([problem.midnight(day) for day in range(problem.days + 1)])
    days["midnight"], days["visit"] = midnights[:-1], -1
    for number, key in enumerate(demands.tank_keys[:count]):
        if tank := problem.tanks.get(key):
            stocks[number] = (
                tank.capacity_litres,
                tank.min_litres,
                tank.opening_litres,
                tank.holding_cost,
                *tank.steering[:2],
                tank.steering.safety_cost,
                problem.stations[key[0]].priority / tank.capacity_litres,
                _bare_days(tank),
            )
            own = days[number]
            own["sales"] = tank.sales
            own["safe_litres"] = [tank.min_litres + tank.safety_litres(day) for day in range(problem.days)]
            for day, drop in tank.given.items():
                own["given_minute"][day], own["given_litres"][day] = drop
    days["litres_a_minute"] = days["sales"] / np.diff(midnights)
    nights = problem.days - np.arange(problem.days)
    days["litre_value"] = stocks["end_value"][:, None] - stocks["holding_cost"][:, None] * nights
    for visit in np.flatnonzero(demands.visits["stocked"] & ~demands.visits["twin"]).tolist():
        facts = demands.visits[visit]
        tanks = demands.orders["tank"][facts["first_order"] :][: facts["orders"]]
        days["visit"][tanks, facts["day"]], days["rank"][tanks, facts["day"]] = visit, np.arange(len(tanks))
    return stocks, days


def _bare_days(tank: Tank) -> float:
    usable = tank.opening_litres - tank.min_litres
    for day, sold in enumerate(accumulate(tank.sales)):
        if sold > usable:
            return day + 1 - (sold - usable) / max(tank.sales[day], 1.0)
    return len(tank.sales) * usable / max(sum(tank.sales), 1e-3)


def deliveries_of(problem: Problem, schedule: Schedule) -> dict[OrderKey, tuple[float, float]]:
    """The whole litres of each delivery to a tank, and when it is due, on the horizon's clock."""
    driven = evaluate(problem, schedule).trips if problem.tanks else {}
    return {
        (stop.call.day, stop.station_id, product): (
            math.floor(litres),
            problem.midnight(day) + max(stop.unload, stop.safe_until),
        )
        for (day, _), trips in driven.items()
        for trip in trips
        for stop in trip.stops
        for product, litres in stop.drops.items()
        if litres >= 1 and problem.has_tanks(stop.call)
    }
