"""The rule to beat: fill a tank today if it would fall under its minimum before the end of tomorrow."""

import math
from dataclasses import replace

from routing_core.ledger import follow_tank
from routing_core.model import Problem, Requirement, Shift, TankKey, value_at
from routing_core.rules import cargo_violations

_HALVINGS = 10
_NOT_WORTH_A_TRIP = 0.2  # of a tanker
# A station that takes several tankers a day is sent them so long before it runs short, and by noon.
_NOTICE_MIN, _NOON = 180.0, 720.0


def as_orders(problem: Problem) -> Problem:
    """Return the problem with orders for today in place of its tanks. Other orders stay as they are."""
    demands = {key: demand for key, demand in problem.demands.items() if key[1:] not in problem.tanks}
    shifts = {key: shift for key, shift in problem.shifts.items() if demands or shift.day == 0}
    requirements = [entry for entry in problem.requirements if entry.tank not in problem.tanks]
    ordered = {
        entry.tank
        for entry in problem.requirements
        if (0, *entry.tank) in problem.tank_orders and not entry.last_day
    }
    today = [shift for shift in problem.fleet if shift.day == 0]
    spare_room_helps = any(shift.full_load or shift.min_trips for shift in today)
    for station_id in sorted(problem.stations_with_tanks):
        keys = [(station_id, name) for name in problem.products_at.get((0, station_id), ())]
        lasts = {key[1]: _days_left(problem, key) for key in keys if key in problem.tanks}
        earliest = _best_start(problem, station_id, min(lasts.values(), default=math.inf))
        rooms = {name: room for name in lasts if (room := _room(problem, (station_id, name), earliest))}
        until = _next_chance(problem, station_id) + 1
        due = {
            name: room for name, room in rooms.items() if lasts[name] < until or (station_id, name) in ordered
        }
        least = problem.stations[station_id].min_drop_litres
        if due and sum(due.values()) < least:  # the other tanks may make it worth the stop
            due = rooms if sum(rooms.values()) >= least else {}
        suited = [shift for shift in today if problem.admits(station_id, shift)]
        due, loads = _fewest_loads(problem, suited, due, problem.stops_allowed((0, station_id)))
        spare = {product: room for product, room in rooms.items() if spare_room_helps and room >= least}
        for product, litres in (spare | due).items():
            # A night shift may come after midnight, if the tank lasts until then.
            demand, step = (
                problem.demands[0, station_id, product],
                problem.tanks[station_id, product].step_litres,
            )
            times = earliest, max(demand.deadline, min(lasts[product], 2.0) * problem.day_minutes(0))
            if lasts[product] < 1 and problem.stations[station_id].stops_per_day > 1:
                times = earliest, _urgent_deadline(problem, suited, (station_id, product), earliest)
            if (station_id, product) in ordered:
                order = problem.tank_orders[0, station_id, product]
                times = (
                    max(min(earliest, order.deadline), order.earliest),
                    min(demand.deadline, order.deadline),
                )
            demands[0, station_id, product] = replace(
                demand,
                litres=step * max(1, litres // step),
                earliest=times[0],
                deadline=times[1],
                split=loads > 1,
                service_min=problem.stop_minutes[station_id] / max(1, len(due)),
            )
        requirements += [Requirement(station_id, 0, 0, product) for product in due]
    return replace(
        problem,
        shifts=shifts,
        demands=demands,
        requirements=tuple(requirements),
        tanks={},
        tank_orders={},
        stop_minutes={},
    )


def _best_start(problem: Problem, station_id: str, days_left: float) -> float:
    """Return the minute from which a station is served. A busy one waits for the morning's sales."""
    if problem.stations[station_id].stops_per_day == 1 or days_left >= 1:
        return 0.0
    return min(max(0.0, days_left * problem.day_minutes(0) - _NOTICE_MIN), _NOON)


def _urgent_deadline(problem: Problem, shifts: list[Shift], key: TankKey, earliest: float) -> float:
    """Return when a tank runs short today, or as much later as its loads need to get there."""
    demand = problem.demands[0, *key]
    legs = ((shift, problem.roads.leg(shift.terminal_id, key[0])) for shift in shifts)
    arrival = min((shift.start + shift.loading_min + leg[1] for shift, leg in legs if leg), default=0.0)
    spans = replace(demand, earliest=max(arrival, earliest)).windows()
    runs_short = _days_left(problem, key) * problem.day_minutes(0)
    return min(demand.deadline, max(runs_short, spans[0][0] + _NOTICE_MIN)) if spans else demand.deadline


def _room(problem: Problem, key: TankKey, minute: float) -> float:
    """Return the whole litres that a tank is sure to have room for, or 0 if that is too little to bring."""
    tank = problem.tanks[key]
    sold = tank.sure_share * value_at(problem.sales_curve(key, 0), minute)
    coming = sum(drop.litres for drop in tank.settled.get(0, ()))
    room = math.floor(tank.capacity_litres - max(0.0, tank.opening_litres - sold) - coming)
    return float(room) if room >= max(tank.step_litres, tank.min_drop_litres) else 0.0


def _fewest_loads(
    problem: Problem, shifts: list[Shift], rooms: dict[str, float], stops: int
) -> tuple[dict[str, float], int]:
    """Return the rooms, cut to a number of loads that is within `stops`, and that number."""
    largest = max((shift.capacity_litres for shift in shifts), default=math.inf)
    loads = max(1, min(stops, math.ceil(sum(rooms.values()) / largest - _NOT_WORTH_A_TRIP)))
    one = _largest_load(problem, shifts, {product: room / loads for product, room in rooms.items()})
    return {product: loads * litres for product, litres in one.items()}, loads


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
