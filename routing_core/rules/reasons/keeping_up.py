"""The `sure_share` and `stops_per_day` with which a busy tank would keep up, if tankers were to spare."""

import math
from dataclasses import replace
from itertools import product

from routing_core.ledger import falls_to, follow_day
from routing_core.model import Drop, Problem, Span, Tank, TankKey, litres_text, value_at

_MOST_STOPS = 8
_SHARES = tuple(tenths / 10 for tenths in range(1, 11))


class KeepingUp:
    """Tries settings on one tank. Each load is as large as fits, and comes as late as the tank can wait."""

    def __init__(self, problem: Problem, key: TankKey) -> None:
        self._problem, self._key, self._tank = problem, key, problem.tanks[key]
        self._stops = problem.stations[key[0]].stops_per_day
        self._tankers: dict[int, tuple[list[Span], float]] = {}
        self._short: dict[tuple[float, int], list[bool]] = {}

    def advice(self, day: int) -> str:
        """Return a sentence with the least settings that do from a day on, if the present ones fail."""
        tank, present = self._tank, (self._tank.sure_share, self._stops)
        most = 1.0, max(self._stops, _MOST_STOPS)
        if not self._is_short(day, *present) or self._is_short(day, *most):
            return ""
        # Settings that pass this day only by using up the stock would fail on the next.
        days = [later for later in range(day, self._problem.days) if not self._is_short(later, *most)]
        shares = [tank.sure_share, *(share for share in _SHARES if share > tank.sure_share)]
        counts = range(self._stops, max(self._stops, _MOST_STOPS) + 1)
        # More stops are the safer remedy, but not many more for the sake of a tenth.
        trials = sorted(product(shares, counts), key=lambda trial: (trial[0] + 0.25 * trial[1], trial))
        share, stops = next(trial for trial in trials if not any(self._is_short(on, *trial) for on in days))
        settings = [f"stops_per_day to {stops} (now {self._stops})"] * (stops > self._stops)
        settings += [f"sure_share to {share:g} (now {tank.sure_share:g})"] * (share > tank.sure_share)
        return (
            f" To keep up with sales of {litres_text(round(tank.sales[day]))} litres, however many tankers "
            f"there are, set {' and '.join(settings)}."
        )

    def _is_short(self, day: int, share: float, stops: int) -> bool:
        if (share, stops) not in self._short:
            tank, short = replace(self._tank, sure_share=share), []
            level = tank.opening_litres
            for today in range(self._problem.days):
                curve, unsold = self._problem.sales_curve(self._key, today), tank.unsold_on(today)
                drops = self._drops(tank, today, curve, level, unsold, stops)
                followed = follow_day(tank, level, curve, drops, unsold)
                level = followed.closing
                short.append(followed.short > 0)
            self._short[share, stops] = short
        return self._short[share, stops][day]

    def _drops(
        self, tank: Tank, day: int, curve: list[float], opening: float, unsold: float, stops: int
    ) -> list[Drop]:
        spans, load = self._when_and_how_much(day)
        drops = list(tank.settled.get(day, ()))
        for _ in range(stops - len(drops) if spans else 0):
            level = opening + sum(drop.litres for drop in drops)
            due = falls_to(tank.min_litres, level, curve)
            minute = max((min(due, closes) for opens, closes in spans if opens <= due), default=spans[0][0])
            room = tank.capacity_litres - max(0.0, level + unsold - tank.sure_share * value_at(curve, minute))
            litres = min(room, load) // tank.step_litres * tank.step_litres
            if litres < max(1.0, tank.min_drop_litres):
                break
            drops.append(Drop(minute, litres))
        return drops

    def _when_and_how_much(self, day: int) -> tuple[list[Span], float]:
        """Return the spans in which a tanker that drives straight there can unload, and the largest load."""
        if day not in self._tankers:
            problem, (station_id, name) = self._problem, self._key
            demand, spans, load = problem.demands.get((day, *self._key)), list[Span](), 0.0
            for shift in problem.fleet:
                if demand and day in shift.days and problem.admits(station_id, shift):
                    there = problem.roads.leg(shift.terminal_id, station_id) or (0.0, math.inf)
                    back = problem.roads.leg(station_id, shift.home_id) or (0.0, math.inf)
                    midnight = problem.midnight(day, shift.day)
                    first = shift.start + shift.loading_min + there[1] - midnight
                    last = shift.end - back[1] - problem.stop_minutes[station_id] - midnight
                    first, last = max(first, demand.earliest), min(demand.deadline, last)
                    if own := replace(demand, earliest=first, deadline=last).windows():
                        spans, load = spans + own, max(load, problem.most_litres(shift, name))
            self._tankers[day] = sorted(spans), load
        return self._tankers[day]
