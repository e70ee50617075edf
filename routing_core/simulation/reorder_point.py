"""The rule to beat: fill a tank today if it would fall under its minimum before the end of tomorrow."""

import math
from collections import defaultdict
from dataclasses import replace

from routing_core.ledger import follow_tank
from routing_core.model import Problem, Requirement, Shift, TankKey
from routing_core.rules import cargo_violations

_HALVINGS = 10


def as_orders(problem: Problem) -> Problem:
    """The problem with orders for today in place of its tanks. Other stations' orders stay as they are."""
    demands = {key: demand for key, demand in problem.demands.items() if key[1:] not in problem.tanks}
    shifts = {key: shift for key, shift in problem.shifts.items() if demands or shift.day == 0}
    requirements = list(problem.requirements)
    today = [shift for shift in problem.fleet if shift.day == 0]
    spare_room_helps = any(shift.full_load or shift.min_trips for shift in today)
    for station_id, rooms in _rooms(problem).items():
        lasts = {product: _days_left(problem, (station_id, product)) for product in rooms}
        until = _next_chance(problem, station_id) + 1
        due = {product: room for product, room in rooms.items() if lasts[product] < until}
        least = problem.stations[station_id].min_drop_litres
        if due and sum(due.values()) < least:  # the other tanks may make it worth the stop
            due = rooms if sum(rooms.values()) >= least else {}
        due = _largest_load(problem, [shift for shift in today if problem.admits(station_id, shift)], due)
        spare = {product: room for product, room in rooms.items() if spare_room_helps and room >= least}
        for product, litres in (spare | due).items():
            # A night shift may come after midnight, if the tank lasts until then.
            demand = problem.demands[0, station_id, product]
            deadline = max(demand.deadline, min(lasts[product], 2.0) * problem.day_minutes(0))
            demands[0, station_id, product] = replace(demand, litres=litres, deadline=deadline)
        requirements += [Requirement(station_id, 0, 0, product) for product in due]
    return replace(problem, shifts=shifts, demands=demands, requirements=tuple(requirements), tanks={})


def _rooms(problem: Problem) -> dict[str, dict[str, float]]:
    """The whole litres that each tank has room for, but for those that already get a delivery today."""
    rooms: dict[str, dict[str, float]] = defaultdict(dict)
    for key, tank in problem.tanks.items():
        room = math.floor(tank.capacity_litres - tank.opening_litres)
        if room >= 1 and (0, *key) in problem.demands and 0 not in tank.settled:
            rooms[key[0]][key[1]] = float(room)
    return rooms


def _days_left(problem: Problem, key: TankKey) -> float:
    """Return the days until a tank falls under its minimum, by the forecast."""
    for day, level in enumerate(follow_tank(problem, key)):
        if level.short:
            return day + level.short_from / problem.day_minutes(day)
    return math.inf


def _next_chance(problem: Problem, station_id: str) -> int:
    """Tomorrow, unless no tanker works then or the station is closed: a dispatcher sees a weekend coming."""
    for day in range(1, problem.days):
        products = problem.products_at.get((day, station_id))
        is_open = products and problem.demands[day, station_id, products[0]].windows()
        if is_open and any(shift.day == day and problem.admits(station_id, shift) for shift in problem.fleet):
            return day
    return 1


def _largest_load(problem: Problem, shifts: list[Shift], rooms: dict[str, float]) -> dict[str, float]:
    """The rooms, cut by one share to what a tanker can bring. One that takes part loads, if there is any."""
    shifts = [shift for shift in shifts if not shift.full_load] or shifts

    def load(share: float) -> dict[str, float]:
        return {product: float(max(1, math.floor(share * room + 1e-6))) for product, room in rooms.items()}

    def largest_share(shift: Shift) -> float:
        fits, too_much = 0.0, min(1.0, shift.capacity_litres / sum(rooms.values()))
        if not any(cargo_violations(problem, shift, [load(too_much)])):
            return too_much
        for _ in range(_HALVINGS):
            share = (fits + too_much) / 2
            too_large = any(cargo_violations(problem, shift, [load(share)]))
            fits, too_much = (fits, share) if too_large else (share, too_much)
        return fits

    return load(max(map(largest_share, shifts), default=0.0) or 1.0) if rooms else {}
