"""Steer the tanks that have no `end_value`, from what a litre costs to bring to their station."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routing_core.model import Matrix, Problem, Shift, Tank, TankKey, TankRow

VALUE_SHARE = 1.0  # of a litre's cost. With more, trips would be made only to have the fuel out early
SAFETY_SHARE = 0.25
SAFETY_TRIPS = 2.0  # what it is worth to keep a whole safety stock, in direct trips
SMALL_DROP = 0.02  # of a tank's usable litres: so little is worth nothing
TOKEN_LITRES = 1_000  # less than this is not worth connecting a hose for
TOKEN_SHARE = 0.2  # of a tank's usable litres, or of the largest tanker, where that comes to less

_NEIGHBOURS = 4
_ROWS_AT_ONCE = 256


def steered(problem: Problem, rows: Mapping[TankKey, TankRow]) -> dict[TankKey, Tank]:
    """Return the problem's tanks with their steering, estimated as far as their rows leave it open."""
    tanks = dict(problem.tanks)
    keys = [key for key, row in rows.items() if row.end_value is None or tanks[key].stated_safety_litres]
    usable: dict[str, float] = defaultdict(float)
    for key in keys:
        usable[key[0]] += tanks[key].capacity_litres - tanks[key].min_litres
    costs = _litre_and_trip_costs(problem, usable) if keys and problem.shifts else {}
    largest_tanker = max((shift.capacity_litres for shift in problem.fleet), default=0.0)
    for key in keys:
        tank, (litre_cost, trip_cost) = tanks[key], costs.get(key[0], (0.0, 0.0))
        safety_litres = tank.stated_safety_litres or 2 * SAFETY_SHARE * max(tank.sales)
        steering = tank.steering._replace(safety_cost=SAFETY_TRIPS * trip_cost / max(safety_litres, 1.0))
        if rows[key].end_value is None:
            value, own_litres = VALUE_SHARE * litre_cost, tank.capacity_litres - tank.min_litres
            steering = steering._replace(
                end_value=value, delivery_cost=value * SMALL_DROP * own_litres, safety_share=SAFETY_SHARE
            )
            if rows[key].min_drop_litres is None:
                token = min(TOKEN_LITRES, TOKEN_SHARE * min(own_litres, largest_tanker))
                tank = replace(tank, token_litres=float(math.floor(token)))
        tanks[key] = replace(tank, steering=steering)
    return tanks


def _litre_and_trip_costs(problem: Problem, usable: dict[str, float]) -> dict[str, tuple[float, float]]:
    """A litre costs its share of a full load driven straight there, and of a detour from a neighbour."""
    terminal_ids = sorted({shift.terminal_id for shift in problem.fleet})
    station_ids = sorted({*usable, *problem.station_ids})
    km, minutes = problem.roads.matrices(terminal_ids + station_ids, slice(len(terminal_ids)))
    km, minutes = km[:, len(terminal_ids) :], minutes[:, len(terminal_ids) :]
    stations = [problem.stations[station_id] for station_id in station_ids]
    service_min = np.array([station.service_min for station in stations])
    largest = np.array([station.max_vehicle_litres or math.inf for station in stations])
    drop_litres = np.array([max(1.0, usable.get(station_id, 0.0)) for station_id in station_ids])
    near_km, near_min = _legs_to_neighbours(problem, station_ids)
    litre_cost, trip_cost = np.full((2, len(station_ids)), math.inf)
    for shift in {replace(shift, day=0) for shift in problem.fleet if shift.capacity_litres > 0}:
        row = terminal_ids.index(shift.terminal_id)
        served = np.isfinite(km[row]) & (shift.capacity_litres <= largest)
        trip = _trip_cost(shift, 2 * km[row, served], 2 * minutes[row, served] + service_min[served])
        detour = shift.cost_per_km * near_km + shift.cost_per_hour / 60 * (near_min + service_min)
        own = trip / shift.capacity_litres + (detour / np.minimum(drop_litres, shift.capacity_litres))[served]
        litre_cost[served] = np.minimum(litre_cost[served], own)
        trip_cost[served] = np.minimum(trip_cost[served], trip)
    for cost in litre_cost, trip_cost:  # a station with no leg from a terminal is as dear as the dearest
        cost[np.isinf(cost)] = cost.max(initial=0.0, where=np.isfinite(cost))
    return dict(zip(station_ids, zip(litre_cost.tolist(), trip_cost.tolist(), strict=True), strict=True))


def _trip_cost(shift: Shift, km: Matrix, minutes: Matrix) -> Matrix:
    """With the share of the fixed cost that it takes of the shift's trips or of its time."""
    minutes = minutes + shift.loading_min
    length = max(1.0, min(shift.end - shift.start, shift.max_shift_min))
    share = np.clip(minutes / length, 1 / shift.max_trips, 1.0)
    cost: Matrix = shift.cost_per_km * km + shift.cost_per_hour / 60 * minutes + shift.fixed_cost * share
    return cost


def _legs_to_neighbours(problem: Problem, station_ids: list[str]) -> tuple[Matrix, Matrix]:
    """For each station, the mean km and minutes to the few nearest."""
    means = np.zeros((2, len(station_ids)))
    for first in range(0, len(station_ids), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        for mean, legs in zip(means, problem.roads.matrices(station_ids, rows), strict=True):
            count = min(_NEIGHBOURS + 1, len(station_ids))  # with the station itself
            nearest = np.partition(legs, count - 1, axis=1)[:, :count]
            known = np.isfinite(nearest)
            mean[rows] = nearest.sum(axis=1, where=known) / np.maximum(1, known.sum(axis=1) - 1)
    return means[0], means[1]
