"""Estimate the lookahead of tanks without an `end_value`, from what it costs to bring them a litre."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routing_core.intake.supply_lookahead import HaulCosts, expected_premiums, with_reserves
from routing_core.model import Matrix, Problem, Shift, TankKey, TankRow

VALUE_SHARE = 1.0  # of a litre's cost. With more, trips would be made only to have the fuel out early
SAFETY_SHARE = 0.25
SAFETY_TRIPS = 2.0  # what it is worth to keep a whole safety stock, in direct trips
SMALL_DROP = 0.02  # of a tank's usable litres: so little is worth nothing
TOKEN_LITRES = 1_000  # less than this is not worth connecting a hose for
TOKEN_SHARE = 0.2  # of a tank's usable litres, or of the largest tanker, where that comes to less

_NEIGHBOURS = 4
_ROWS_AT_ONCE = 256


def with_lookahead(problem: Problem, rows: Mapping[TankKey, TankRow]) -> Problem:
    """Return the problem with its reserves, and a lookahead for the tanks whose rows leave it open."""
    tanks = dict(problem.tanks)
    keys = [key for key, row in rows.items() if row.end_value is None or tanks[key].stated_safety_litres]
    usable: dict[str, float] = defaultdict(float)
    for key in keys:
        usable[key[0]] += tanks[key].capacity_litres - tanks[key].min_litres
    is_needed = problem.shifts and (keys or problem.allowances)
    costs, hauls = _litre_and_trip_costs(problem, usable) if is_needed else ({}, {})
    premiums = expected_premiums(problem, hauls)
    largest_tanker = max((shift.capacity_litres for shift in problem.fleet), default=0.0)
    for key in keys:
        tank, (litre_cost, trip_cost) = tanks[key], costs.get(key[0], (0.0, 0.0))
        safety_litres = tank.stated_safety_litres or min(
            2 * SAFETY_SHARE * max(tank.sales), (tank.capacity_litres - tank.min_litres) / 4
        )
        lookahead = tank.lookahead._replace(safety_cost=SAFETY_TRIPS * trip_cost / max(safety_litres, 1.0))
        if rows[key].end_value is None:
            value, own_litres = VALUE_SHARE * litre_cost, tank.capacity_litres - tank.min_litres
            lookahead = lookahead._replace(
                end_value=value + premiums.get(key, 0.0) if any(tank.sales) else 0.0,
                delivery_cost=value * SMALL_DROP * own_litres,
                safety_share=SAFETY_SHARE,
            )
            if rows[key].min_drop_litres is None:
                token = min(TOKEN_LITRES, TOKEN_SHARE * min(own_litres, largest_tanker))
                tank = replace(tank, token_litres=float(math.floor(token)))
        tanks[key] = replace(tank, lookahead=lookahead)
    return replace(problem, tanks=tanks, allowances=with_reserves(problem, hauls))


def _litre_and_trip_costs(
    problem: Problem, usable: dict[str, float]
) -> tuple[dict[str, tuple[float, float]], HaulCosts]:
    """Return each station's least cost of a litre and of a trip, and that of a litre from each terminal.

    A litre costs its share of a full load driven straight there, and of a detour from a neighbour.
    """
    base_ids = sorted({place for shift in problem.fleet for place in (shift.home_id, *shift.terminal_ids)})
    station_ids = sorted({*usable, *problem.station_ids})
    legs = np.array(problem.roads.matrices(base_ids + station_ids, slice(len(base_ids))))  # km, and minutes
    stations = [problem.stations[station_id] for station_id in station_ids]
    service_min = np.array([station.service_min for station in stations])
    drop_litres = np.array([max(1.0, usable.get(station_id, 0.0)) for station_id in station_ids])
    near_km, near_min = _legs_to_neighbours(problem, station_ids)
    supplied = np.array([[problem.supplies(base, place) for place in station_ids] for base in base_ids])
    hauls, trips = np.full((2, len(base_ids), len(station_ids)), math.inf)
    for shift in {replace(shift, day=0) for shift in problem.fleet if shift.capacity_litres > 0}:
        admitted = np.array([problem.admits(station_id, shift) for station_id in station_ids])
        detour = shift.cost_per_km * near_km + shift.cost_per_hour / 60 * (near_min + service_min)
        detour /= np.minimum(drop_litres, shift.capacity_litres)
        home = base_ids.index(shift.home_id)
        for row in map(base_ids.index, shift.terminal_ids):
            there, from_home = legs[:, row, len(base_ids) :], legs[:, home, len(base_ids) :]
            served = admitted & supplied[row] & np.isfinite(there[0] + from_home[0] + legs[0, home, row])
            # The shift's trips share the way from home to the terminal, and from their last stop back.
            away = legs[:, home, row, None] + from_home[:, served] - there[:, served]
            km, minutes = 2 * there[:, served] + away / shift.max_trips
            trip = _trip_cost(shift, km, minutes + service_min[served])
            hauls[row, served] = np.minimum(hauls[row, served], trip / shift.capacity_litres + detour[served])
            trips[row, served] = np.minimum(trips[row, served], trip)
    litre_cost, trip_cost = hauls.min(axis=0), trips.min(axis=0)
    for cost in litre_cost, trip_cost:  # a station with no leg from a terminal is as dear as the dearest
        cost[np.isinf(cost)] = cost.max(initial=0.0, where=np.isfinite(cost))
    least = dict(zip(station_ids, zip(litre_cost.tolist(), trip_cost.tolist(), strict=True), strict=True))
    return least, {
        station_id: {base_ids[row]: float(costs[row]) for row in np.flatnonzero(np.isfinite(costs))}
        or dict.fromkeys(_indirect_sources(problem, station_id), least[station_id][0])
        for station_id, costs in zip(station_ids, hauls.T, strict=True)
    }


def _indirect_sources(problem: Problem, station_id: str) -> list[str]:
    """Return the terminals that may supply a station which trips reach only by way of others."""
    usable = {terminal_id for shift in problem.fleet for terminal_id in shift.terminal_ids}
    return sorted(terminal_id for terminal_id in usable if problem.supplies(terminal_id, station_id))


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
