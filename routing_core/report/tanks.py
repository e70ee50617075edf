"""The tanks of a plan, with those in trouble first."""

import datetime as dt
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from routing_core.model import (
    DAY,
    EVEN_HOURS,
    Level,
    Plan,
    Problem,
    Shortfall,
    TankKey,
    elapsed,
    horizon,
    minutes_since_midnight,
    shares_sold,
)
from routing_core.report import wording
from routing_core.report.tank_outlook import run_out_text, sales_ranges
from routing_core.report.text import printable


@dataclass(slots=True)
class Spell:
    """Days on end through which one tank is under its minimum. The first gives the reason."""

    days: list[Shortfall]
    levels: list[Level]  # of those days. A plan from another tool may have none

    def start(self, zone: str) -> str:
        first = self.days[0]
        return f"{wording.day_text(first.date)} {wording.clock(first.start, first.date, zone)}"

    def when(self, zone: str) -> str:
        until = f" into {wording.day_text(self.days[-1].date)}" if len(self.days) > 1 else ""
        return f"from {self.start(zone)}{until}"

    @property
    def depth(self) -> str:
        """Return how bad it gets: the sales lost over all its days, or else how low the tank falls."""
        if (lost := sum(map(lost_litres, self.levels))) >= 1:
            return f"runs dry and loses {lost:,.0f} l of sales"
        if any(level.lowest_litres <= 0 for level in self.levels):
            return "runs dry"
        return f"up to {max(1.0, *(day.litres for day in self.days)):,.0f} l under its minimum"


def lost_litres(level: Level) -> float:
    """Return the part of a day's forecast sales that a tank cannot make, because it is dry."""
    sold = level.opening_litres + level.delivered_litres - level.closing_litres
    return max(0.0, level.sales_litres - sold) if level.lowest_litres <= 0 else 0.0


def spells_of(plan: Plan) -> list[Spell]:
    """Return the spells of all tanks, the soonest first."""
    levels = {(_key(level), level.date): level for level in plan.levels}
    spells: list[Spell] = []
    reaching: dict[tuple[TankKey, dt.date], Spell] = {}
    for entry in sorted(plan.shortfalls, key=lambda entry: entry.start):
        at_midnight = entry.start.astimezone(ZoneInfo(plan.zone)).time() == dt.time()
        spell = reaching.get((_key(entry), entry.date)) if at_midnight else None
        if spell is None:
            spells.append(spell := Spell([], []))
        spell.days.append(entry)
        if level := levels.get((_key(entry), entry.date)):
            spell.levels.append(level)
        reaching[_key(entry), entry.date + dt.timedelta(1)] = spell
    return spells


def tank_charts(plan: Plan, problem: Problem) -> dict[str, Any]:
    """Return the data of the charts: first the tanks that run short, then those that come closest to it."""
    levels: dict[TankKey, list[Level]] = defaultdict(list)
    for level in sorted(plan.levels, key=lambda level: level.date):
        levels[_key(level)].append(level)
    spells: dict[TankKey, Spell] = {}
    for spell in spells_of(plan):
        spells.setdefault(_key(spell.days[0]), spell)
    unloadings, curves = _unloadings(plan), dict[tuple[float, ...], int]()

    def day(level: Level) -> list[object]:
        tank = problem.tanks.get(_key(level))
        curve = (
            shares_sold(tank.hourly, level.date, plan.zone) if tank and tank.hourly != EVEN_HOURS else (0, 1)
        )
        return _day(level, plan, curves.setdefault(curve, len(curves)), unloadings[_key(level), level.date])

    closest_first = sorted(levels, key=lambda key: _days_in_hand(levels[key]))
    return {
        "days": [wording.day_text(date) for date in horizon(plan)],
        "tanks": [
            {
                "station": key[0],
                "product": printable(key[1]),
                "name": printable(wording.tank_label(problem, levels[key][0])),
                "capacity": levels[key][0].capacity_litres,
                "minimum": levels[key][0].min_litres,
                "short": spells[key].start(plan.zone) if key in spells else None,
                "days": [day(level) for level in levels[key]],
                "ranges": [
                    [round(low), round(high)]
                    for low, high in sales_ranges(levels[key], problem.tanks.get(key), problem)
                ],
                "runOut": run_out_text(levels[key], problem.tanks.get(key), problem),
            }
            for key in dict.fromkeys([*spells, *closest_first])
            if key in levels
        ],
        "curves": [[round(share, 4) for share in curve] for curve in curves],
    }


def _key(entry: Level | Shortfall) -> TankKey:
    return entry.station_id, entry.product or ""


def _days_in_hand(levels: list[Level]) -> float:
    """Return how many days of its mean sales a tank has above its minimum, at its lowest."""
    sales = sum(level.sales_litres for level in levels) / len(levels)
    return min(level.lowest_litres - level.min_litres for level in levels) / sales if sales else math.inf


def _unloadings(plan: Plan) -> dict[tuple[TankKey, dt.date], list[tuple[dt.datetime, float]]]:
    """Return the time and the litres of what the plan's stops bring to each station, product and date."""
    found = defaultdict(list)
    for route in plan.routes if plan.levels else ():
        for stop in route.stops:
            for product, litres in stop.litres_by_product.items():
                found[(stop.station_id, product), stop.date or route.date].append((stop.unload, litres))
    return found


def _day(level: Level, plan: Plan, curve: int, unloadings: list[tuple[dt.datetime, float]]) -> list[object]:
    """Return a day's figures as a list, which is short: a large plan has ten thousand.

    After the litres comes the number of the day's sales curve. Each delivery then adds its litres, the share
    of the day that has passed, and its time.
    """
    amounts = level.opening_litres, level.sales_litres, lost_litres(level), level.lowest_litres
    figures: list[object] = [
        (level.date - plan.start).days,
        *map(round, (*amounts, level.closing_litres)),
        curve,
    ]
    for at, litres in _deliveries(level, unloadings):
        share = minutes_since_midnight(level.date, at, plan.zone) / elapsed(level.date, DAY, plan.zone)
        figures.append([round(litres), round(share, 4), wording.clock(at, level.date, plan.zone)])
    return figures


def _deliveries(level: Level, unloadings: list[tuple[dt.datetime, float]]) -> list[tuple[dt.datetime, float]]:
    """Return a day's deliveries in order.

    The level has their total and the time of the first. The later ones are the plan's stops, and the first
    is the rest, since a ticket may have corrected it.
    """
    if level.delivered_at is None:
        return []
    later, rest = list[tuple[dt.datetime, float]](), level.delivered_litres
    for at, litres in sorted(unloadings, reverse=True):
        if at > level.delivered_at and litres < rest - 0.5:
            later, rest = [(at, litres), *later], rest - litres
    return [(level.delivered_at, rest), *later]
