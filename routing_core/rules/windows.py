"""The window of each delivery to a tank: from when it fits, until the tank would run short without it.

The trade calls these the retain time and the run-out time. A tank's deliveries of one day are counted in the
order of their turns, so a window depends on litres alone. Two deliveries that keep their windows both fit,
whichever comes first.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from routing_core.ledger import DROP, falls_to, follow_tank, sold_by
from routing_core.model import Drop, OrderKey, Problem, Schedule, ShiftKey, Tank, TankKey, value_at
from routing_core.rules.driven import DrivenTrip, Window
from routing_core.rules.tanks import Levels, excesses

Place = tuple[int, int]  # of a stop in its duty: the trip and the stop, both from 0
Windows = dict[ShiftKey, dict[Place, Window]]  # on each shift's clock

_NOISE = DROP / 5  # litres by which a solver's arithmetic may differ from ours


class _Delivery(NamedTuple):
    """These sort into the order in which they count."""

    turn: int
    shift_start: float  # on the clock of the delivery's day
    key: ShiftKey
    place: Place
    litres: float


def windows_of(problem: Problem, schedule: Schedule, keep_margins: bool = False) -> Windows:
    """Return the windows of a schedule's stops at tanks.

    Earlier days' deliveries are taken to come at midnight, which loses no sales and so leaves the lowest
    levels.
    """
    windows: Windows = defaultdict(dict)
    for tank, days in _deliveries(problem, schedule).items():
        levels = follow_tank(problem, tank, [[Drop(0.0, one.litres) for one in day] for day in days])
        for day, deliveries in enumerate(days):
            for one, window in _day_windows(problem, tank, day, levels[day].opening, sorted(deliveries)):
                own = windows[one.key]
                joint = own.get(one.place, Window(keeps_margin=keep_margins))
                own[one.place] = joint.together_with(window.later(problem.midnight(day, one.key[0])))
    return windows


def _deliveries(problem: Problem, schedule: Schedule) -> dict[TankKey, list[list[_Delivery]]]:
    """Return each tank's deliveries on each day."""
    found: dict[TankKey, list[list[_Delivery]]] = defaultdict(lambda: [[] for _ in range(problem.days)])
    for key in schedule.keys() & problem.shifts.keys() if problem.tanks else ():
        calls = (((at, n), call) for at, trip in enumerate(schedule[key]) for n, call in enumerate(trip))
        for place, call in calls:
            for product, litres in zip(call.products, call.litres, strict=False):
                if (call.station_id, product) in problem.tanks and 0 <= call.day < problem.days:
                    start = problem.shifts[key].start - problem.midnight(call.day, key[0])
                    delivery = _Delivery(call.turn, start, key, place, litres)
                    found[call.station_id, product][call.day].append(delivery)
    return found


def _day_windows(
    problem: Problem, key: TankKey, day: int, opening: float, deliveries: Sequence[_Delivery]
) -> Iterator[tuple[_Delivery, Window]]:
    if not deliveries:
        return
    tank, curve = problem.tanks[key], problem.sales_curve(key, day)
    settled, level = tank.settled.get(day, ()), opening
    doubt = tank.unsold_on(day)
    for delivery in deliveries:
        fits_from = _fits_from(tank, curve, level + doubt + delivery.litres, settled)
        since = max(fits_from, delivery.shift_start)
        safe_until = _falls_to(tank.min_litres + tank.safety_litres(day), level, curve, settled, since)
        needed_by = runs_out = _falls_to(tank.min_litres, level, curve, settled, since)
        if needed_by == math.inf and fits_from > 0:
            left = level + sum(drop.litres for drop in settled) - curve[-1]
            tomorrow = problem.sales_curve(key, min(day + 1, problem.days - 1))
            lasts = min(falls_to(tank.min_litres, left, tomorrow), problem.day_minutes(day + 1))
            runs_out = problem.day_minutes(day) + lasts
        yield delivery, Window(fits_from or -math.inf, safe_until, needed_by, runs_out)
        level += delivery.litres


def _fits_from(tank: Tank, curve: Sequence[float], total: float, settled: Sequence[Drop]) -> float:
    """Return the first minute at which a delivery fits, and leaves room for the settled ones after it.

    `total` is the level that it would make with no sales. If it never fits, waiting is of no use: that is 0.
    """
    if not tank.sure_share:
        return 0.0
    for count in range(len(settled), -1, -1):
        excess = total + sum(drop.litres for drop in settled[:count]) - tank.capacity_litres - _NOISE
        minute = sold_by(curve, excess / tank.sure_share)
        if not count or minute > settled[count - 1].minute:
            break
    return minute if minute < math.inf else 0.0


def _falls_to(
    floor: float, level: float, curve: Sequence[float], settled: Sequence[Drop], since: float
) -> float:
    """Return when a level is down to a floor. A dip that is over by `since` is past help."""
    minute = falls_to(floor, level, curve)
    for drop in settled:
        if drop.minute <= max(minute, since):
            level += drop.litres
            minute = falls_to(floor, level, curve)
    return minute


def put_off_overflows(
    problem: Problem, windows: Windows, driven: Mapping[ShiftKey, Sequence[DrivenTrip]], levels: Levels
) -> set[ShiftKey]:
    """Open the windows later where deliveries did not fit after all, and return the shifts that this touches.

    A tank that ran dry has sold less than the windows counted on, and so holds more afterwards.
    """
    fits_from: dict[OrderKey, list[tuple[Drop, float]]] = defaultdict(list)
    for key, days in levels.items():
        if (sure_share := problem.tanks[key].sure_share) and any(level.lost for level in days):
            for day, drop, excess in excesses(problem, key, days):
                curve = problem.sales_curve(key, day)
                minute = sold_by(curve, value_at(curve, drop.minute) + excess / sure_share)
                fits_from[day, *key] += [(drop, minute)] * (minute < math.inf)
    touched = set()
    for shift_key, own in windows.items() if fits_from else ():
        for trip, number in own:
            stop = driven[shift_key][trip].stops[number]
            midnight = problem.midnight(stop.call.day, shift_key[0])
            minutes = [
                midnight + minute
                for order in stop.call.orders
                for drop, minute in fits_from.get(order, ())
                if math.isclose(midnight + drop.minute, stop.unload)
            ]
            if minutes and max(minutes) > stop.fits_from:
                own[trip, number] = own[trip, number]._replace(fits_from=max(minutes))
                touched.add(shift_key)
    return touched
